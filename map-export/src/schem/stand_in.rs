//! Minecraft blocks that stand in for materials which are none.

/// The materials of the built-in terrains and generators. Leaves are persistent, or they would decay.
const LIKE: &[(&str, &str)] = &[
    ("stone", "minecraft:stone"),
    ("dirt", "minecraft:dirt"),
    ("grass", "minecraft:grass_block"),
    ("sand", "minecraft:sand"),
    ("snow", "minecraft:snow_block"),
    ("moss", "minecraft:moss_block"),
    ("heath", "minecraft:podzol"),
    ("gravel", "minecraft:gravel"),
    ("wood", "minecraft:oak_wood"),
    ("leaves", "minecraft:oak_leaves[persistent=true]"),
    ("needles", "minecraft:spruce_leaves[persistent=true]"),
    ("fronds", "minecraft:jungle_leaves[persistent=true]"),
    ("brick", "minecraft:stone_bricks"),
    ("cobble", "minecraft:cobblestone"),
    ("planks", "minecraft:oak_planks"),
    ("marble", "minecraft:quartz_block"),
    ("light", "minecraft:glowstone"),
];

/// Plain blocks that neither fall, burn nor melt, each with about its colour.
const PLAIN: &[(u32, &str)] = &[
    (0xd0d6d6, "minecraft:white_concrete"),
    (0x7e7e74, "minecraft:light_gray_concrete"),
    (0x383a3e, "minecraft:gray_concrete"),
    (0x0a0c10, "minecraft:black_concrete"),
    (0x603c20, "minecraft:brown_concrete"),
    (0x8e2020, "minecraft:red_concrete"),
    (0xe06200, "minecraft:orange_concrete"),
    (0xf0b016, "minecraft:yellow_concrete"),
    (0x5ea818, "minecraft:lime_concrete"),
    (0x4a5c24, "minecraft:green_concrete"),
    (0x167888, "minecraft:cyan_concrete"),
    (0x248ac6, "minecraft:light_blue_concrete"),
    (0x2c2e90, "minecraft:blue_concrete"),
    (0x64209c, "minecraft:purple_concrete"),
    (0xaa30a0, "minecraft:magenta_concrete"),
    (0xd6668e, "minecraft:pink_concrete"),
    (0x985e44, "minecraft:terracotta"),
    (0xd2b2a2, "minecraft:white_terracotta"),
    (0xa25426, "minecraft:orange_terracotta"),
    (0xba8624, "minecraft:yellow_terracotta"),
    (0x687634, "minecraft:lime_terracotta"),
    (0x726c8a, "minecraft:light_blue_terracotta"),
    (0xa24e4e, "minecraft:pink_terracotta"),
    (0xe0d6aa, "minecraft:smooth_sandstone"),
    (0xa0a0a0, "minecraft:smooth_stone"),
    (0x345c4c, "minecraft:dark_prismarine"),
    (0x54a486, "minecraft:waxed_oxidized_copper"),
];

/// The block for a material of this name and colour.
pub(super) fn stand_in(name: &str, color: [u8; 3], is_liquid: bool) -> &'static str {
    if is_liquid {
        return if name.contains("lava") { "minecraft:lava" } else { "minecraft:water" };
    }
    let distance = |&&(other, _): &&(u32, &str)| {
        let [_, other @ ..] = other.to_be_bytes();
        (0..3).map(|channel| u32::from(color[channel].abs_diff(other[channel])).pow(2)).sum::<u32>()
    };
    let nearest = || PLAIN.iter().min_by_key(distance).expect("the table has rows").1;
    LIKE.iter().find(|row| row.0 == name).map_or_else(nearest, |row| row.1)
}
