//! The rules that need only one column of terrain.

use glam::IVec3;
use terrain_field::{Biome, Column};

use crate::{
    Rule, Snap,
    rulebook::tables::{EntryRow, NONE, TOP_LIMIT, Tables},
};

/// The top that a snap stands on. One that searches a cave counts from the soil.
#[inline]
pub(crate) fn top_of(column: Column, snap: u32) -> i32 {
    let top = match snap {
        _ if snap == Snap::Rock as u32 => column.rock(),
        _ if snap == Snap::Water as u32 => column.water(),
        _ => column.soil(),
    };
    top.clamp(-TOP_LIMIT, TOP_LIMIT)
}

/// Whether the water over a column is within the entry's range.
#[inline]
pub(crate) fn water_suits(entry: &EntryRow, column: Column) -> bool {
    let depth = top_of(column, Snap::Water as u32).abs_diff(top_of(column, Snap::Soil as u32));
    depth >= entry.water_depth.x && depth <= entry.water_depth.y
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

/// Fails if an anchor on top of the column at `at` is sure to be dropped, whatever its hash. `levels` says
/// that the entry levels the ground, so that its height is not known yet.
#[inline]
pub(crate) fn land_suits(
    tables: &Tables,
    (entry, levels): (&EntryRow, bool),
    at: IVec3,
    (column, biome): (Column, Biome),
) -> Result<(), Rule> {
    let elevation = top_of(column, entry.snap) + 1;
    if entry.has_distance != 0 && !within_distance(entry, at) {
        Err(Rule::Distance)
    } else if entry.biomes != NONE && !tables.in_set(entry.biomes, biome.index().into()) {
        Err(Rule::Biome)
    } else if !water_suits(entry, column) {
        Err(Rule::Water)
    } else if !levels && (elevation < entry.elevation.x || elevation > entry.elevation.y) {
        Err(Rule::Elevation)
    } else {
        Ok(())
    }
}
