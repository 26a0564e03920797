//! The reference for which entry an origin gets. Its twin is `shaders/choose.wgsl`.
//!
//! This file has the rules that pass an entry over, and the longest-first choice. `fair.rs` has the other.

use std::ops::Range;

use glam::IVec3;
use map_format::{Chance, Hash, below};
use struct_plan::{Origin, Sieve};
use terrain_field::{Biome, Column};

use crate::{
    Rule, Snap,
    fair::fair,
    prune::{Context, top_of},
    tables::{EntryRow, LayerRow, NONE, Tables},
};

/// Purposes of draws. Each adds `DRAW_STRIDE` for each entry.
pub(crate) const DRAW_FREQUENCY: u32 = 16;
pub(crate) const DRAW_HEIGHT: u32 = 17;
pub(crate) const DRAW_STRIDE: u32 = 256;

/// An origin, with what the base terrain has said of it so far. Most origins never need to ask.
pub(crate) struct Spot<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) origin: &'a Origin,
    /// Whether its anchor will stand on the column's top, so that its own height means nothing.
    pub(crate) on_top: bool,
    pub(crate) column: Option<Column>,
    biome: Option<Biome>,
}

impl<'a> Spot<'a> {
    #[inline]
    pub(crate) fn new(context: Context<'a>, layer: &LayerRow, origin: &'a Origin) -> Self {
        let on_top = layer.grid != 0 && origin.tier() == 0;
        Self { context, origin, on_top, column: None, biome: None }
    }

    /// Spares it the questions about its own column.
    #[inline]
    pub(crate) fn knowing(self, known: Option<(Column, Biome)>) -> Self {
        let (column, biome) = known.unzip();
        Self { column, biome, ..self }
    }

    #[inline]
    fn top(&mut self, snap: u32) -> i32 {
        let (at, terrain) = (self.origin.position(), self.context.base);
        top_of(*self.column.get_or_insert_with(|| terrain.column(at.x, at.z)), snap)
    }

    #[inline]
    fn biome(&mut self) -> Biome {
        if let Some(biome) = self.biome {
            return biome;
        }
        let at = self.origin.position();
        // A grid's biome is the one on the ground, whatever the entry stands on.
        let y = if self.on_top { self.top(Snap::Soil as u32) + 1 } else { at.y };
        *self.biome.insert(self.context.base.biome([at.x, y, at.z].into()))
    }

    /// Fails with the rule that keeps an entry from this origin.
    #[inline]
    pub(crate) fn allows(&mut self, entry: &EntryRow) -> Result<(), Rule> {
        let (tables, at) = (self.context.tables, self.origin.position().to_vec());
        if entry.has_distance != 0 && !within_distance(entry, at) {
            return Err(Rule::Distance);
        }
        if entry.biomes != NONE && !tables.in_set(entry.biomes, self.biome().index().into()) {
            return Err(Rule::Biome);
        }
        // A search may still bring the anchor into the range.
        if entry.has_depth != 0
            && !self.on_top
            && !within_depth(entry, self.top(Snap::Soil as u32), at.y, entry.search)
        {
            return Err(Rule::Depth);
        }
        Ok(())
    }

    /// The share of its peak frequency that an entry with a height preference has here.
    #[inline]
    pub(crate) fn preference(&mut self, entry: &EntryRow) -> Chance {
        let y = match self.on_top {
            true => self.top(entry.snap) + 1 - entry.sink,
            false => self.origin.position().y,
        };
        let datum = if entry.from_surface != 0 { self.top(Snap::Soil as u32) + 1 } else { 0 };
        let (height, [low, center, high]) = (y.wrapping_sub(datum), entry.height.to_array());
        if height < low || height > high {
            return Chance::NEVER;
        }
        let tables = self.context.tables;
        let side = if height < center { entry.sides.x } else { entry.sides.y };
        let step = height.abs_diff(center) >> tables.word(side);
        Chance::from_threshold(tables.word(side + 1 + step))
    }
}

/// Whether a column lies in the entry's band of horizontal distance.
#[inline]
pub(crate) fn within_distance(entry: &EntryRow, at: IVec3) -> bool {
    let square = |length: u32| u64::from(length).pow(2);
    let apart = square(at.x.abs_diff(entry.around.x)) + square(at.z.abs_diff(entry.around.y));
    (square(entry.distance.x)..=square(entry.distance.y)).contains(&apart)
}

/// Whether a height lies in the entry's range below a top, give or take `slack`.
#[inline]
pub(crate) fn within_depth(entry: &EntryRow, top: i32, y: i32, slack: i32) -> bool {
    y >= top - entry.depth.y - slack && y <= top - entry.depth.x + slack
}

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
    let (tables, hash) = (spot.context.tables, spot.origin.hash());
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
