//! The game's blocks and block tags, as the names of materials.

use map_format::BlockState;
use serde_json::Value;
use struct_assemble::Blocks;
use struct_model::import::Block;

use crate::{id::Id, json::Lenient};

/// The game's blocks that the built-in terrains have under other names.
const TERRAIN: [(&str, &[&str]); 7] = [
    ("stone", &["stone"]),
    ("dirt", &["dirt"]),
    ("grass_block", &["grass", "moss", "heath"]),
    ("sand", &["sand"]),
    ("gravel", &["gravel"]),
    ("snow_block", &["snow"]),
    ("water", &["water"]),
];

/// The blocks that are nothing in a world, and that the full reading tells from air until the chain ends.
/// Until then each is a liquid of its own name, since a liquid gives a piece no ground and no footing.
pub(crate) const STAND_INS: [&str; 3] =
    ["minecraft:cave_air", "minecraft:void_air", "minecraft:structure_void"];

const WOODS: &str =
    "oak spruce birch jungle acacia dark_oak mangrove cherry pale_oak bamboo crimson warped";
const DYES: &str = "white orange magenta light_blue yellow lime pink gray light_gray cyan purple blue \
                    brown green red black";

/// The game's own tags that the basic reading knows. No pack holds them. In a block's name, `*` stands
/// for each of the row's words.
const TAGS: [(&str, &str, &str); 13] = [
    ("air", "", "air"),
    ("base_stone_overworld stone_ore_replaceables", "", "stone granite diorite andesite"),
    ("dirt", "", "dirt grass_block podzol coarse_dirt mycelium rooted_dirt moss_block mud"),
    ("sand", "", "sand red_sand suspicious_sand"),
    ("doors wooden_doors", WOODS, "*_door"),
    ("planks", WOODS, "*_planks"),
    ("logs", WOODS, "*_log *_wood *_stem stripped_*_log stripped_*_wood stripped_*_stem"),
    ("leaves", WOODS, "*_leaves"),
    ("fences wooden_fences", WOODS, "*_fence"),
    ("trapdoors wooden_trapdoors", WOODS, "*_trapdoor"),
    ("wool", DYES, "*_wool"),
    ("wool_carpets carpets", DYES, "*_carpet"),
    ("beds", DYES, "*_bed"),
];

/// The blocks of one of the game's own tags, if it is among the known ones.
pub(crate) fn vanilla_tag(tag: &Id) -> Option<impl Iterator<Item = Id> + use<>> {
    let tag = tag.vanilla()?;
    let &(_, words, blocks) = TAGS.iter().find(|row| row.0.split(' ').any(|name| name == tag))?;
    let of_word =
        move |word| blocks.split(' ').map(move |block| Id::new(&block.replace('*', word)));
    Some(words.split(' ').flat_map(of_word))
}

/// The materials that a block, or a state of it, may be in a template or in the terrain.
pub(crate) fn materials(state: &str) -> impl Iterator<Item = &str> {
    let block = state.split('[').next().and_then(|name| name.strip_prefix("minecraft:"));
    let is_air = state.split('[').next().is_some_and(is_air);
    let terrain = TERRAIN.iter().filter(move |row| Some(row.0) == block).flat_map(|row| row.1);
    [if is_air { "air" } else { state }].into_iter().chain(terrain.copied())
}

/// Whether a block is one of the three kinds of air.
pub(crate) fn is_air(block: &str) -> bool {
    matches!(block, "minecraft:air" | "minecraft:cave_air" | "minecraft:void_air")
}

/// The name of a state's material in a stamp.
pub(crate) fn material(state: &BlockState) -> &str {
    if state.name() == "minecraft:air" { "air" } else { state.as_str() }
}

/// The reverse of [`material`].
pub(crate) fn of_material(name: &str) -> BlockState {
    BlockState::of_material(if name == "air" { "minecraft:air" } else { name })
}

/// The solid materials of the built-in terrains.
pub(crate) fn ground() -> Blocks {
    Blocks::named(TERRAIN.iter().filter(|row| row.0 != "water").flat_map(|row| row.1).copied())
}

/// A block state, as `{Name, Properties}`, as the newer `{id, properties}`, or as text.
pub(crate) fn state(json: &Value) -> Option<Block> {
    let named: BlockState =
        json.name().or(json["Name"].name()).or(json["id"].name())?.parse().ok()?;
    let listed = json.get("Properties").or(json.get("properties")).and_then(Value::as_object);
    let listed = listed.into_iter().flatten().map(|(key, value)| {
        (key.as_str(), value.as_str().map_or_else(|| value.to_string(), String::from))
    });
    let properties = named.properties().map(|(key, value)| (key, value.to_owned())).chain(listed);
    Some(Block::new(&BlockState::new(named.name(), properties)))
}
