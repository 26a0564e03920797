//! The overlays of a `pack.mcmeta`: folders that lie over the pack in some versions of the game.

use std::ops::RangeInclusive;

use serde_json::Value;

use crate::json::Lenient;

/// The pack format of Minecraft 1.21, whose behaviour is followed.
const FORMAT: i32 = 48;

/// Each overlay's folder, in order, and whether it applies.
///
/// The pack is read as the version that it was made for. If that is older than 1.21, it is read as the
/// nearest to 1.21 that it supports.
pub(super) fn overlays(meta: &Value) -> impl Iterator<Item = (&str, bool)> {
    let own = meta["pack"]["pack_format"].int();
    let wanted = own.unwrap_or(FORMAT).max(FORMAT);
    let format = match formats(&meta["pack"], "supported_formats") {
        Some(range) => wanted.min(*range.end()).max(*range.start()),
        None => own.unwrap_or(FORMAT),
    };
    meta["overlays"]["entries"].items().iter().filter_map(move |entry| {
        let applies = formats(entry, "formats").is_none_or(|range| range.contains(&format));
        Some((entry["directory"].name()?, applies))
    })
}

/// A range of formats: under `key` as one number, a pair or an object, or in the keys of 1.21.9.
fn formats(owner: &Value, key: &str) -> Option<RangeInclusive<i32>> {
    // The newer keys may hold a major and a minor number.
    let major = |key: &str| owner[key].items().first()?.int();
    let (range, ends) = (&owner[key], owner[key].items());
    let low = || range["min_inclusive"].int().or_else(|| ends.first()?.int());
    let high = || range["max_inclusive"].int().or_else(|| ends.last()?.int());
    Some(major("min_format").or_else(low)?..=major("max_format").or_else(high)?)
}
