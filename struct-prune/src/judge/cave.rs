//! The reference for snapping to a floor, a ceiling or a wall. Its twin is `shaders/cave.wgsl`.

use glam::IVec3;
use map_format::{Iso, Word};
use struct_model::Facing;
use terrain_field::Terrain;

use crate::{Entry, Site, Snap, rulebook::tables::EntryRow};

/// How far a site moves to put its anchor in the nearest air voxel that touches its kind of surface.
///
/// It looks both ways along the line on which that surface would lie behind the anchor. Of two voxels
/// that are equally near, the one towards the surface wins.
pub(crate) fn search(
    terrain: &dyn Terrain,
    iso: Iso,
    entry: &EntryRow,
    site: &Site,
) -> Option<IVec3> {
    let away = match entry.snap {
        snap if snap == Snap::Floor as u32 => IVec3::Y,
        snap if snap == Snap::Ceiling as u32 => IVec3::NEG_Y,
        _ => site.orientation().turn_facing(Facing::South).to_vec(),
    };
    // The line starts one voxel beyond the search, where the furthest surface would be.
    let mut line = [Word::AIR; 2 * Entry::MAX_SEARCH as usize + 2];
    let line = &mut line[..2 * entry.search as usize + 2];
    let first = site.anchor - away * (entry.search + 1);
    match away.y {
        1 => terrain.fill_column(first.into(), line),
        -1 => {
            terrain.fill_column((site.anchor + away * entry.search).into(), line);
            line.reverse();
        }
        _ => (0..).zip(&mut *line).for_each(|(i, w)| *w = terrain.word((first + away * i).into())),
    }
    // Most lines lie in rock or in the sky. A fold with no early exit tells so with SIMD.
    if line.iter().fold(true, |same, word| same & (*word == line[0])) {
        return None;
    }
    let touches = |pair: &[Word]| pair[1].density() < iso.level() && pair[0].is_solid(iso);
    let steps = (-entry.search..).zip(line.windows(2)).filter(|(_, pair)| touches(pair));
    let nearest = steps.map(|(steps, _)| steps).min_by_key(|steps| steps.abs())?;
    Some(away * (nearest - entry.sink))
}
