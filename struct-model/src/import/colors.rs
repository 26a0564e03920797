//! Preview colours, guessed from the words of a block's name. They are likenesses, and not a game's own.

use map_format::{BlockState, Hash};

/// Phrases apart by spaces, and their colour. In each table the first row that fits wins.
type Table = &'static [(&'static str, u32)];

/// Names that mislead: a word in them belongs to another block, or to a dye.
const MISLEADING: Table = &[
    ("jack_o_lantern", 0xe89a2a),
    ("sea_lantern", 0xbfe0d8),
    ("soul_lantern soul_torch soul_wall_torch soul_fire soul_campfire", 0x6fd4dc),
    ("soul_sand soul_soil", 0x54402f),
    ("red_sand red_sandstone desert_stone desert_cobble desert_stonebrick", 0xb9682e),
    ("red_nether", 0x4c1518),
    ("nether_wart", 0x8a1c1c),
    ("nether_portal", 0x7a30c8),
    ("nether_quartz_ore nether_gold_ore", 0x7c4038),
    ("blue_ice packed_ice", 0x8cb4f0),
    ("blue_orchid", 0x3aa8e0),
    ("lily_of_the_valley", 0xe8eee0),
    ("red_mushroom mushroom_red", 0xc0342c),
    ("brown_mushroom mushroom_brown", 0x987454),
    ("mushroom_stem", 0xd0c8b8),
    ("pumpkin_stem melon_stem dripleaf", 0x6a9a38),
    ("dried_kelp", 0x343c28),
    ("dead_bush deadbush dry_shrub dry_grass leaf_litter", 0x94703c),
    ("dead", 0x8a827c),
    ("fire_coral", 0xb83038),
    ("tube_coral", 0x3858d0),
    ("brain_coral", 0xd060a0),
    ("bubble_coral", 0xa828a8),
    ("horn_coral", 0xd8c844),
    ("dirt_with_grass dirt_with_rainforest_litter", 0x62a044),
    ("dirt_with_snow", 0xecf0f2),
    ("dirt_path grass_path", 0x9a7c44),
    ("cherry_leaves cherry_sapling pink_petals spore_blossom", 0xe8b0c8),
    ("pale_oak_leaves pale_moss pale_hanging_moss", 0x7e8878),
    ("spruce_leaves spruceleaves needles", 0x2f5d3a),
    ("birch_leaves birchleaves aspen_leaves", 0x648a44),
    ("bamboo_block", 0x8a9a3c),
    ("dark_prismarine", 0x345c4c),
    ("tinted_glass", 0x38303c),
    ("redstone_lamp", 0x9a6238),
    ("redstone_torch redstone_wall_torch", 0xe0402a),
    ("cauldron", 0x4a4a4e),
    ("lightning_rod", 0xc06c50),
    ("heavy_weighted", 0xd4d6d8),
    ("light_weighted", 0xf0cc40),
];

/// The things that come in every dye, with the share of 8 that the dye has in their colour.
const DYED: &[(&str, u32)] = &[
    ("glazed", 7),
    ("terracotta hardened_clay", 4),
    ("glass pane wool carpet concrete bed banner candle shulker tulip dandelion dye", 8),
];
const TERRACOTTA: u32 = 0x9a6248;

const DYES: Table = &[
    ("light_blue", 0x5aaede),
    ("light_gray silver", 0x9c9c96),
    ("white", 0xe9ecec),
    ("orange", 0xe8801f),
    ("magenta", 0xb84cb0),
    ("yellow", 0xf0c830),
    ("lime", 0x74b828),
    ("pink", 0xec90ac),
    ("gray dark_grey", 0x4a4f52),
    ("grey", 0x7c7f80),
    ("cyan", 0x1c8c94),
    ("purple violet", 0x7a30aa),
    ("blue", 0x3840a0),
    ("brown", 0x74492a),
    ("green", 0x566e20),
    ("red", 0xa42c26),
    ("black", 0x1c1c20),
];

/// Plants and lights, which keep their colour whatever tree or stone they are named after.
const LIVING: Table = &[
    ("leaves leaf azalea", 0x3f7f32),
    ("rose poppy apple berry red_flower", 0xc0302a),
    ("dandelion sunflower wildflowers yellow_flower", 0xf0d038),
    ("allium lilac peony viola chorus", 0xb484c8),
    ("cornflower geranium pitcher", 0x5874d8),
    ("daisy bluet eyeblossom", 0xe8eadc),
    ("torchflower pumpkin", 0xd8821c),
    ("melon", 0x74982c),
    ("wheat hay straw", 0xc8a838),
    (
        "waterlily lily vine vines fern cactus kelp seagrass sapling propagule papyrus reeds cane \
         bush pickle carrots potatoes beetroots carrot potato crop double_plant cotton",
        0x4f8f3a,
    ),
    ("lichen", 0x78948a),
    ("cocoa", 0x9a5c28),
    ("torch lantern glowstone lamp candle shroomlight end_rod meselamp light", 0xf2cf6b),
    ("froglight", 0xf0e6d0),
    ("lava magma fire campfire", 0xe8661c),
    ("water bubble", 0x3a6fd0),
];

/// Each kind of tree, with the colours of its planks and of its bark.
const TREES: &[(&str, [u32; 2])] = &[
    ("dark_oak darkwood darktree", [0x4c331a, 0x3c2e1c]),
    ("pale_oak", [0xe0d6d0, 0x5c544e]),
    ("spruce sprucewood sprucetree", [0x745634, 0x40301c]),
    ("birch aspen birchwood birchtree", [0xc9b783, 0xd8d6cc]),
    ("jungle junglewood jungletree", [0xa47452, 0x58461e]),
    ("acacia acaciawood acaciatree", [0xac5c34, 0x686258]),
    ("mangrove", [0x783830, 0x54422a]),
    ("cherry", [0xe0b0a8, 0x3a242e]),
    ("crimson", [0x6c344a, 0x5c1c22]),
    ("warped", [0x2e6c66, 0x3a3c50]),
    ("bamboo", [0xc4b054, 0x6a9430]),
    ("pine", [0xc8a878, 0x54402c]),
    ("oak", [0xa5814f, 0x6a4c2c]),
];
/// The parts of a tree that have bark, unless they are stripped.
const BARKED: &str = "log tree stem hyphae roots trunk bark";

const MINERALS: Table = &[
    ("mossy mossycobble stonebrickmossy", 0x6b7d5c),
    ("grass tallgrass junglegrass moss turf", 0x62a044),
    ("snow snowblock quartz calcite bone cobweb", 0xecf0f2),
    ("diorite", 0xc4c4c2),
    ("glass pane beacon", 0xbfe0e8),
    ("ice", 0xa5c6f2),
    ("sand sandstone sandstonebrick end_stone end_portal_frame", 0xdacd9b),
    ("obsidian dragon_egg respawn_anchor ender_chest end_portal end_gateway", 0x201a30),
    ("blackstone coal_block coalblock netherite wither", 0x322e34),
    ("deepslate basalt bedrock", 0x4c4c52),
    ("netherrack", 0x6e3030),
    ("nether", 0x38202a),
    ("ore stone_with", 0x8c8884),
    ("sculk", 0x12303a),
    ("prismarine conduit", 0x5aa094),
    ("oxidized", 0x54a486),
    ("weathered", 0x6c9a70),
    ("exposed", 0xa48068),
    ("copper copperblock bronzeblock", 0xc06c50),
    ("resin", 0xd06420),
    ("purpur shulker", 0xa87ca8),
    ("amethyst", 0x8c68c4),
    ("diamond diamondblock", 0x68dcd4),
    ("emerald", 0x34c060),
    ("lapis", 0x284c9c),
    ("slime", 0x74c060),
    ("gold goldblock bell honey honeycomb sponge mese", 0xe4bc3c),
    ("redstone mesecon mesecons tnt", 0xb8322a),
    ("mud_brick mud_bricks packed_mud", 0x906c50),
    ("mud", 0x403c3c),
    ("tuff", 0x6c6e66),
    ("dripstone", 0x886c5c),
    ("cobble cobblestone gravel furnace smoker dispenser dropper observer piston lever", 0x7a7a78),
    ("stone stonebrick andesite stonecutter grindstone lodestone repeater comparator", 0x8c8c8c),
    ("brick bricks terracotta hardened_clay granite pot potted", 0xa3604a),
    ("mycelium", 0x70646a),
    ("dirt podzol farmland soil debris", 0x7a5738),
    ("anvil hopper chain spawner vault heavy_core", 0x4a4c50),
    ("iron steel steelblock clay rail bars bar brewing crafter tripwire", 0xaeb2ba),
    ("jigsaw structure command barrier", 0x6c5a74),
    ("skull head egg cake target frogspawn", 0xd4ccb8),
    ("enchanting bed", 0xa42c26),
    ("beehive bee_nest scaffolding", 0xc4a058),
    ("barrel composter jukebox note noteblock", 0x7c5634),
    (BARKED, 0x6a4c2c),
    (
        "planks plank wood wooden fence door trapdoor gate chest ladder sign bookshelf shelf table \
         lectern loom daylight",
        0xa5814f,
    ),
    ("mushroom fungus", 0xa87c62),
    ("rock shale slate", 0x74767a),
    ("coral", 0xd060a0),
    ("wool carpet banner", 0xe9ecec),
];

/// The words that tell a block's form or finish, and not what it is made of.
const FORMS: &str = "brick bricks tile tiles slab stair stairs wall pillar polished chiseled cracked \
                     smooth cut block button pressure plate inner outer";

/// A block's preview colour. A name without a known word is most often a mod's stone, so it gets a tinted
/// grey, which all its forms share.
pub(super) fn color(name: &str) -> [u8; 3] {
    let state = BlockState::of_material(name);
    let name = state.name();
    let (namespace, block) = name.rsplit_once(':').unwrap_or(("", name));
    // Before Minecraft 1.13, a block's colour or kind of wood was a property.
    let kind = state.property("color").or(state.property("variant")).unwrap_or_default();
    let words = format!("_{kind}_{block}_").to_ascii_lowercase();
    let is_form = |word: &str| FORMS.split(' ').any(|form| form == word);
    let substance: String = words.split('_').filter(|word| !is_form(word)).collect();
    // Bricks are red only if they are of nothing else.
    let counts = |phrase: &str| substance.is_empty() || !is_form(phrase);
    let is_word = |phrase: &str| {
        let is_whole =
            |(at, _)| words[..at].ends_with('_') && words[at + phrase.len()..].starts_with('_');
        words.match_indices(phrase).any(is_whole) && counts(phrase)
    };
    // Luanti's names and those of mods run words together, as in `jungleleaves`. Short parts would mislead.
    let is_part = |phrase: &str| phrase.len() > 3 && words.contains(phrase) && counts(phrase);
    // In Minecraft alone, `oak_wood` is bark on every side.
    let has_bark = namespace == "minecraft" && is_word("wood");
    let hashed = || {
        let draw = Hash::new(0).with_name(&substance).draw(0);
        0x010101 * (0x58 + (draw >> 26)) + (draw & 0x1f1f1f)
    };
    let known = guess(is_word, has_bark).or_else(|| guess(is_part, has_bark));
    let [_, rgb @ ..] = known.unwrap_or_else(hashed).to_be_bytes();
    rgb
}

fn guess(has: impl Fn(&str) -> bool, has_bark: bool) -> Option<u32> {
    let fits = |phrases: &str| phrases.split(' ').any(&has);
    let find = |table: Table| table.iter().find(|row| fits(row.0)).map(|row| row.1);
    let dyed = || {
        let &(_, share) = DYED.iter().find(|row| fits(row.0))?;
        Some(mixed(TERRACOTTA, find(DYES)?, share))
    };
    let wooden = || {
        let &(_, [planks, bark]) = TREES.iter().find(|row| fits(row.0))?;
        Some(if (has_bark || fits(BARKED)) && !fits("stripped") { bark } else { planks })
    };
    (find(MISLEADING).or_else(dyed).or_else(|| find(LIVING)).or_else(wooden))
        .or_else(|| find(MINERALS))
        .or_else(|| find(DYES))
}

/// `share` eighths of the way from one colour to another.
fn mixed(from: u32, to: u32, share: u32) -> u32 {
    let channel =
        |shift: u32| ((from >> shift & 255) * (8 - share) + (to >> shift & 255) * share) / 8;
    channel(16) << 16 | channel(8) << 8 | channel(0)
}
