//! The blocks of Minecraft 1.21, and the states that each can have.

use std::{collections::BTreeMap, sync::LazyLock};

use map_format::BlockState;

/// For each block without its namespace, its properties as `key=value|value …`.
static BLOCKS: LazyLock<BTreeMap<&str, &str>> = LazyLock::new(|| {
    let groups = include_str!("blocks.txt").lines().filter_map(|line| line.split_once(" : "));
    groups.flat_map(|(names, states)| names.split(' ').map(move |name| (name, states))).collect()
});

/// Whether the game has a block, which is named without its namespace.
pub(super) fn has(name: &str) -> bool {
    BLOCKS.contains_key(name)
}

/// For a block that the game has: the state with the properties that it accepts, and the state with the
/// others, if there are any.
pub(super) fn valid_part(state: &BlockState) -> Option<(BlockState, Option<BlockState>)> {
    let properties = BLOCKS.get(state.name().strip_prefix("minecraft:")?)?;
    let is_valid = |&(key, value): &(&str, &str)| {
        let own = properties.split(' ').find_map(|own| own.strip_prefix(key)?.strip_prefix('='));
        match own.and_then(|values| values.split_once("..")) {
            Some((low, high)) => match [low, value, high].map(str::parse::<u8>) {
                [Ok(low), Ok(value), Ok(high)] => (low..=high).contains(&value),
                _ => false,
            },
            None if own == Some("?") => value == "true" || value == "false",
            None => own.is_some_and(|values| values.split('|').any(|own| own == value)),
        }
    };
    let (valid, lost): (Vec<_>, Vec<_>) = state.properties().partition(is_valid);
    let lost = (!lost.is_empty()).then(|| BlockState::new(state.name(), lost));
    Some((BlockState::new(state.name(), valid), lost))
}
