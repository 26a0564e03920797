//! What a block's name says about it: whether it is air or liquid, and its preview colour.

use map_format::Hash;

use super::content::Fill;

/// The fill of a Minecraft block.
pub(super) fn minecraft_fill(name: &str) -> Fill {
    match name.strip_prefix("minecraft:").unwrap_or(name) {
        "structure_void" => Fill::Keep,
        "air" | "cave_air" | "void_air" => Fill::Air,
        "water" | "lava" | "flowing_water" | "flowing_lava" | "bubble_column" => Fill::Liquid,
        _ => Fill::Solid,
    }
}

/// The fill of a Luanti node. Games name their liquids like `default:river_water_source`.
pub(super) fn luanti_fill(name: &str) -> Fill {
    let mut words = name.rsplit([':', '_']);
    match (name, words.next(), words.next()) {
        ("ignore", ..) => Fill::Keep,
        ("air", ..) => Fill::Air,
        (_, Some("source" | "flowing"), Some("water" | "lava")) => Fill::Liquid,
        _ => Fill::Solid,
    }
}

/// Parts of names, apart by spaces, and their colour. The first row that fits wins.
const KEYWORDS: &[(&str, u32)] = &[
    ("waterlily lily vine fern cactus kelp seagrass sapling papyrus bamboo bush", 0x4f8f3a),
    ("water bubble", 0x3a6fd0),
    ("lava magma fire", 0xe8661c),
    ("cherry_leaves", 0xe8b0c8),
    ("needles spruce_leaves spruceleaves", 0x2f5d3a),
    ("leaves leaf azalea", 0x3f7f32),
    ("torch lantern glowstone lamp candle shroomlight", 0xf2cf6b),
    ("mossy", 0x6b7d5c),
    ("grass moss", 0x62a044),
    ("snow quartz calcite diorite bone", 0xecf0f2),
    ("glass", 0xbfe0e8),
    ("red_sand desert_stone", 0xb9682e),
    ("sand end_stone", 0xdacd9b),
    ("nether crimson", 0x6b2f35),
    ("obsidian blackstone deepslate basalt coal bedrock", 0x3b3a42),
    ("prismarine warped", 0x4f9a8e),
    ("redstone mesecon apple rose poppy", 0xb8322a),
    ("cobble gravel andesite tuff furnace", 0x7a7a78),
    ("stone _ore", 0x8c8c8c),
    ("brick terracotta granite copper", 0xa3604a),
    ("dirt mud podzol farmland soil mycelium", 0x7a5738),
    ("_log tree trunk stem bark root", 0x6a4c2c),
    ("iron steel anvil chain clay cauldron hopper rail", 0xaeb2ba),
    ("gold hay wheat honey sponge", 0xdcb93f),
    ("dark_oak spruce", 0x63472a),
    ("birch aspen", 0xc9b783),
    ("plank wood oak acacia jungle mangrove fence door chest barrel ladder sign book", 0xa5814f),
    ("mushroom", 0xa87c62),
    ("_ice", 0xa5c6f2),
];

/// Dyes, which count only as whole words.
const DYES: &[(&str, u32)] = &[
    ("light_blue", 0x5aaede),
    ("light_gray", 0x9c9c96),
    ("white", 0xe9ecec),
    ("orange", 0xe8801f),
    ("magenta", 0xb84cb0),
    ("yellow", 0xf0c830),
    ("lime", 0x74b828),
    ("pink", 0xec90ac),
    ("gray", 0x4a4f52),
    ("grey", 0x7c7f80),
    ("cyan", 0x1c8c94),
    ("purple", 0x7a30aa),
    ("blue", 0x3840a0),
    ("brown", 0x74492a),
    ("green", 0x566e20),
    ("red", 0xa42c26),
    ("black", 0x1c1c20),
];

/// A preview colour. A name without a known keyword gets a muted colour from its hash.
pub(super) fn color(name: &str) -> [u8; 3] {
    let block = format!("_{}_", name.rsplit(':').next().unwrap_or(name).to_ascii_lowercase());
    let keyword = || KEYWORDS.iter().find(|(parts, _)| parts.split(' ').any(|p| block.contains(p)));
    let dye = || DYES.iter().find(|(dye, _)| block.contains(&format!("_{dye}_")));
    let takes_dye = ["glass", "terracotta", "clay"].iter().any(|part| block.contains(part));
    let row = if takes_dye { dye().or_else(keyword) } else { keyword().or_else(dye) };
    let hashed = || (Hash::new(0).with_name(name).draw(0) & 0x7f7f7f) + 0x505050;
    let [_, rgb @ ..] = row.map_or_else(hashed, |&(_, rgb)| rgb).to_be_bytes();
    rgb
}
