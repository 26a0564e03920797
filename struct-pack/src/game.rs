//! What the game knows and no pack says: its blocks' properties, its tags, and the old names of blocks.

use std::{collections::HashMap, sync::LazyLock};

use map_format::BlockState;

use crate::id::Id;

/// The rest of each line by its first word.
type Table = LazyLock<HashMap<&'static str, &'static str>>;

static BLOCKS: Table = LazyLock::new(|| rows(include_str!("../tables/blocks.txt")));
static TAGS: Table = LazyLock::new(|| rows(include_str!("../tables/tags.txt")));

/// Names that no longer exist, with their successors.
const RENAMED: [(&str, &str); 4] = [
    ("minecraft:grass_path", "minecraft:dirt_path"),
    ("minecraft:grass", "minecraft:short_grass"),
    ("minecraft:sign", "minecraft:oak_sign"),
    ("minecraft:wall_sign", "minecraft:oak_wall_sign"),
];
/// The last `DataVersion` of 1.13, whose `stone_slab` is the smooth one.
const LAST_OF_1_13: u32 = 1631;

fn rows(text: &str) -> HashMap<&str, &str> {
    text.lines().skip(1).map(|line| line.split_once(' ').unwrap_or((line, ""))).collect()
}

/// The blocks of one of the game's own tags.
pub(crate) fn tag(tag: &Id) -> Option<impl Iterator<Item = Id> + use<>> {
    Some(TAGS.get(&*tag.vanilla()?.replace('/', "_"))?.split_whitespace().map(Id::new))
}

/// The properties of one of the game's own blocks, each with its default.
fn defaults(block: &str) -> Option<impl Iterator<Item = (&'static str, &'static str)> + use<>> {
    let row = BLOCKS.get(known_as(block).strip_prefix("minecraft:")?)?;
    Some(row.split_whitespace().filter_map(|pair| pair.split_once('=')))
}

/// The name under which rules know a block, whichever version of the game wrote it.
pub(crate) fn known_as(block: &str) -> &str {
    // This one was renamed after the version that is followed.
    if block == "minecraft:iron_chain" { "minecraft:chain" } else { new_name(block) }
}

/// The name that a block has had since it was last renamed.
pub(crate) fn new_name(block: &str) -> &str {
    RENAMED.iter().find(|(old, _)| *old == block).map_or(block, |(_, new)| new)
}

/// A state as rules see it: with each property that it leaves out, and without any that its block lacks.
pub(crate) fn in_full(state: &BlockState) -> BlockState {
    let Some(defaults) = defaults(state.name()) else { return state.clone() };
    let given = defaults.map(|(key, default)| (key, state.property(key).unwrap_or(default)));
    BlockState::new(known_as(state.name()), given)
}

/// The state `new`, with those properties of `old` that it can have. A mod's block takes them all.
pub(crate) fn with_properties_of(new: &BlockState, old: &BlockState) -> BlockState {
    let can_have =
        |key: &str| defaults(new.name()).is_none_or(|mut all| all.any(|own| own.0 == key));
    let kept = old.properties().filter(|(key, _)| can_have(key));
    BlockState::new(new.name(), new.properties().chain(kept))
}

/// What the game makes of a state from an older version. `version` is its file's `DataVersion`.
pub(crate) fn updated(state: &BlockState, version: Option<u32>) -> BlockState {
    let name = match (state.name(), state.property("level")) {
        ("minecraft:stone_slab", _) if version.is_some_and(|own| own <= LAST_OF_1_13) => {
            "minecraft:smooth_stone_slab"
        }
        ("minecraft:cauldron", Some("0")) => return BlockState::of_material(state.name()),
        ("minecraft:cauldron", Some(_)) => "minecraft:water_cauldron",
        (name, _) => new_name(name),
    };
    // A wall's sides were once only there or not.
    let is_wall = name.starts_with("minecraft:") && name.ends_with("_wall");
    let properties = state.properties().map(|(key, value)| match (key, value) {
        ("north" | "east" | "south" | "west", "true") if is_wall => (key, "low"),
        ("north" | "east" | "south" | "west", "false") if is_wall => (key, "none"),
        _ => (key, value),
    });
    BlockState::new(name, properties)
}
