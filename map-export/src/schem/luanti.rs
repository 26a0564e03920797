//! Minecraft blocks that are like Luanti's nodes.

use map_format::BlockState;

use super::known;

/// The mods of Minetest Game. Those of VoxeLibre and Mesecons are told by how they start.
const MODS: &str = "default stairs doors flowers farming wool walls xpanes beds bones carts fire vessels tnt \
                    butterflies fireflies";

/// Parts of nodes' names, and a block for them. The first row that fits wins.
const LIKE: &[(&str, &str)] = &[
    ("dirt_with_grass dirt_with_rainforest", "grass_block"),
    ("dirt soil", "dirt"),
    ("sapling", "{wood}_sapling"),
    ("leaves needles", "{wood}_leaves[persistent=true]"),
    ("fence gate", "{wood}_fence"),
    ("trapdoor", "{wood}_trapdoor"),
    ("bookshelf", "bookshelf"),
    ("chest", "chest"),
    ("furnace", "furnace"),
    ("torch", "torch"),
    ("tree trunk bush_stem", "{wood}_log"),
    ("wood", "{wood}_planks"),
    ("mossycobble", "mossy_cobblestone"),
    ("cobble", "cobblestone"),
    ("stonebrickmossy", "mossy_stone_bricks"),
    ("stonebrickcracked", "cracked_stone_bricks"),
    ("stonebrickcarved", "chiseled_stone_bricks"),
    ("sandstone", "sandstone"),
    ("stonebrick", "stone_bricks"),
    ("brick", "bricks"),
    ("pane", "glass_pane"),
    ("glass", "glass"),
    ("snowblock", "snow_block"),
    ("dry_shrub deadbush", "dead_bush"),
    ("grass fern", "short_grass"),
    ("papyrus reeds", "sugar_cane"),
    ("mushroom_brown", "brown_mushroom"),
    ("mushroom_red", "red_mushroom"),
    ("rose tulip", "poppy"),
    ("dandelion", "dandelion"),
    ("geranium viola", "cornflower"),
    ("waterlily", "lily_pad"),
];

/// Parts of nodes' names, and Minecraft's wood for them.
const WOODS: [(&str, &str); 7] = [
    ("jungle", "jungle"),
    ("acacia", "acacia"),
    ("pine", "spruce"),
    ("spruce", "spruce"),
    ("aspen", "birch"),
    ("birch", "birch"),
    ("dark", "dark_oak"),
];

/// Whether a block is surely Luanti's. A node of another mod cannot be told from a Minecraft mod's block.
pub(super) fn is_node(state: &BlockState) -> bool {
    let namespace = state.name().split(':').next().unwrap_or_default();
    state.property("param2").is_some()
        || MODS.split_whitespace().any(|own| own == namespace)
        || ["mcl_", "mesecons"].iter().any(|start| namespace.starts_with(start))
}

/// A block for a node, which is named without its mod. Stairs, slabs and doors become whole blocks.
pub(super) fn like(node: &str) -> Option<String> {
    // A name that both games have means the same, such as `glass`. Leaves need a state, or they decay.
    let block = if known::has(node) && !node.contains("leaves") {
        node
    } else {
        LIKE.iter().find(|row| row.0.split(' ').any(|part| node.contains(part)))?.1
    };
    let wood = WOODS.iter().find(|row| node.contains(row.0)).map_or("oak", |row| row.1);
    Some(format!("minecraft:{}", block.replace("{wood}", wood)))
}
