//! The questions that are more than one survey. Each answers by the same stages as a chunk does.

mod explain;
mod explain_roads;
mod fixed;
mod locate;
mod obstacle;
mod report;
mod tally;

pub use self::report::{EntryReport, LayerReport, PieceReport};
pub(crate) use self::{
    explain::{explain, suspects},
    fixed::fix_origins,
    locate::{default_radius, locate},
    obstacle::obstacles,
};

use glam::IVec3;
use map_format::{GridBox, GridPos};

use crate::Key;

/// The key of an entry, by its place in the definition.
fn entry_key(layer: usize, listed: usize) -> Key {
    Key::default().field("layers").item(layer).field("entries").item(listed)
}

/// The part of `limit` that lies within a radius of a voxel along each axis.
fn cube(centre: GridPos, radius: u32, limit: GridBox) -> GridBox {
    let radius = IVec3::splat(radius.min(i32::MAX as u32) as i32);
    GridBox::from_corners(centre, centre + IVec3::ONE).grown(radius, radius).intersection(limit)
}
