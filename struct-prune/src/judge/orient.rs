//! The reference for a site's variant, turn and box. Its twin is `orient` in `shaders/prune.wgsl`.

use glam::IVec3;
use map_format::{Hash, below, gpu::hash_to_vec};
use struct_model::Orientation;
use struct_plan::gpu::jitter;

use super::{Spot, fair::stable_variant};
use crate::{
    Site,
    rulebook::tables::{EntryRow, LayerRow, NONE, Task},
    site::NO_FLOOD,
};

/// Purposes of draws from a site's hash.
pub(crate) const DRAW_VARIANT: u32 = 18;
pub(crate) const DRAW_TURN: u32 = 19;
/// The index of the first mirrored [`Orientation`].
pub(crate) const FIRST_MIRRORED: u32 = 24;

/// The site with its variant and its turn, before it snaps. Its foundation is still the most allowed.
#[inline(always)]
pub(crate) fn orient(spot: &Spot, task: &Task, entry_index: u32, entry: &EntryRow) -> Site {
    let (tables, layer, origin) = (spot.judge.tables(), &task.rules, spot.origin);
    let mut hash = origin.hash();
    if layer.fair != 0 {
        // So that an instance's id never passes to another structure.
        hash = hash.with(entry.name.x).with(entry.name.y);
    }
    let variant = match (entry.shapes, layer.fair) {
        (1, _) => 0,
        (count, 0) => below(hash.draw(DRAW_VARIANT), count),
        (count, _) => stable_variant(hash.draw(DRAW_VARIANT), count),
    };
    let mut orientation = tables.word(entry.first_turn + below(hash.draw(DRAW_TURN), entry.turns));
    if let Some(yaw) = origin.yaw() {
        // A facing leaves only the mirror to chance.
        orientation = orientation / FIRST_MIRRORED * FIRST_MIRRORED + yaw;
    }
    let turn = Orientation::from_index(orientation).unwrap_or_default();
    let shape = &tables.shapes[(entry.first_shape + variant) as usize];
    let size = turn.turn_size(shape.size.as_uvec3()).as_ivec3();
    let to_anchor = turn.turn_voxel(shape.anchor, shape.size.as_uvec3());

    let mut anchor = origin.position().to_vec();
    // A scatter origin is a stamp's lowest corner. The box that holds every layout is far larger than
    // any one of them, so for pieces the origin is the anchor.
    if layer.grid == 0 && entry.grows == 0 {
        anchor += to_anchor;
    } else if layer.confine != NONE {
        anchor = confine(layer, origin.hash(), anchor, size, to_anchor);
    }
    Site {
        min: anchor - to_anchor,
        layer: task.layer,
        size,
        structure: entry.structure,
        anchor,
        variant,
        hash: hash_to_vec(hash),
        orientation,
        flood: NO_FLOOD,
        entry: entry_index,
        longest: entry.longest,
        foundation: entry.foundation,
        clearance: entry.clearance,
        rank: entry.rank,
        near_marks: layer.near_marks,
        level: 0,
    }
}

/// The anchor jittered again, over only the part of its cell where the box fits.
#[inline(always)]
fn confine(layer: &LayerRow, hash: Hash, anchor: IVec3, size: IVec3, to_anchor: IVec3) -> IVec3 {
    let cell = layer.confine as i32;
    let along = |axis: usize| {
        let fit = |offset: i32| offset.clamp(to_anchor[axis], cell - size[axis] + to_anchor[axis]);
        let offset = jitter(hash, axis as u32, fit(layer.inset), fit(cell - 1 - layer.inset));
        anchor[axis].div_euclid(cell) * cell + offset
    };
    IVec3::new(along(0), 0, along(2))
}
