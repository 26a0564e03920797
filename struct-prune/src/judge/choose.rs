//! The reference for which entry an origin gets. Its twin is `shaders/choose.wgsl`.
//!
//! This file has the longest-first choice, and `fair.rs` the other.

use std::ops::Range;

use map_format::{Hash, below};
use struct_plan::Sieve;

use super::{Spot, fair::fair};
use crate::{
    Rule,
    rulebook::tables::{LayerRow, NONE, Tables},
};

/// Purposes of draws. Each adds `DRAW_STRIDE` for each entry.
pub(crate) const DRAW_FREQUENCY: u32 = 16;
pub(crate) const DRAW_HEIGHT: u32 = 17;
pub(crate) const DRAW_STRIDE: u32 = 256;

/// The index of the entry that takes an origin, by the plain reference.
/// `note` hears which of the layer's entries each rule ruled out.
pub(crate) fn choose(
    spot: &mut Spot,
    layer: &LayerRow,
    note: &mut impl FnMut(Range<u32>, Rule),
) -> Option<u32> {
    if layer.fair != 0 { fair(spot, layer, note) } else { longest_first(spot, layer, note) }
}

/// The first entry, from the longest down, that takes the origin.
#[inline]
pub(crate) fn longest_first(
    spot: &mut Spot,
    layer: &LayerRow,
    note: &mut impl FnMut(Range<u32>, Rule),
) -> Option<u32> {
    let (tables, hash) = (spot.judge.tables(), spot.origin.hash());
    let mut index = tables.offered(layer, spot.origin.tier()).start;
    note(0..index, Rule::Tier);
    while index < layer.entries {
        let from = index;
        index = next_frequent(tables, layer, hash, from);
        note(from..index, Rule::Frequency);
        if index == layer.entries {
            break;
        }
        let entry = &tables.entries[(layer.first_entry + index) as usize];
        let draw = || hash.draw(DRAW_HEIGHT + index * DRAW_STRIDE);
        match spot.allows(entry) {
            Err(rule) => note(index..index + 1, rule),
            Ok(()) if entry.sides.x != NONE && !spot.preference(entry).passes(draw()) => {
                note(index..index + 1, Rule::Height);
            }
            Ok(()) => {
                note(index + 1..layer.entries, Rule::Taken);
                return Some(index);
            }
        }
        index += 1;
    }
    None
}

/// Drops the origins of a tier at which every entry of a longest-first layer misses by frequency: those
/// for which [`next_frequent`] takes every step that it can.
pub(crate) fn sieve(tables: &Tables, layer: &LayerRow, tier: u32) -> Sieve {
    let first = tables.offered(layer, tier).start;
    if first >= layer.entries || tables.word(layer.odds + first) == 0 {
        return Sieve::default();
    }
    let (mut index, mut all_miss) = (first, u32::MAX);
    for level in (0..layer.levels).rev().filter(|level| (layer.entries - first) >> level & 1 != 0) {
        all_miss = below(all_miss, tables.word(layer.odds + level * layer.entries + index));
        index += 1 << level;
    }
    Sieve { purpose: DRAW_FREQUENCY + first * DRAW_STRIDE, least: all_miss }
}

/// The first entry from `index` that passes by frequency, or the count of entries.
///
/// One draw decides, as if each entry had had its own, so a thousand entries cost ten steps.
#[inline]
fn next_frequent(tables: &Tables, layer: &LayerRow, hash: Hash, mut index: u32) -> u32 {
    // An entry that never misses needs no draw.
    if tables.word(layer.odds + index) == 0 {
        return index;
    }
    let draw = hash.draw(DRAW_FREQUENCY + index * DRAW_STRIDE);
    let mut all_miss = u32::MAX;
    for level in (0..layer.levels).rev() {
        if index < layer.entries {
            let further = below(all_miss, tables.word(layer.odds + level * layer.entries + index));
            let skipped = (index + (1 << level), further);
            (index, all_miss) =
                std::hint::select_unpredictable(draw < further, skipped, (index, all_miss));
        }
    }
    index
}
