//! Walks a ray from voxel to voxel.

use bevy::{math::DVec3, prelude::*};
use voxstamp::{Iso, Materials, Word, map_format::ShapeBox};

/// Where a ray has met a voxel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VoxelHit {
    /// The voxel.
    pub voxel: IVec3,
    /// Its word.
    pub word: Word,
    /// Out of the face that was met, so `voxel + normal` is where to build. It is zero if the ray starts
    /// inside.
    pub normal: IVec3,
    /// How far along the ray.
    pub distance: f32,
}

/// The ray ends where `get` has no word.
pub(crate) fn cast(
    get: impl Fn(IVec3) -> Option<Word>,
    materials: &Materials,
    iso: Iso,
    ray: Ray3d,
    max_distance: f32,
) -> Option<VoxelHit> {
    let (origin, direction) = (ray.origin.as_dvec3(), ray.direction.as_dvec3());
    if !origin.is_finite() {
        return None;
    }
    let (mut voxel, mut entered) = (origin.floor().as_ivec3(), 0.0);
    while entered <= f64::from(max_distance) {
        let (word, origin) = (get(voxel)?, origin - voxel.as_dvec3());
        if word.is_solid(iso)
            && let Some((distance, normal)) = meet_voxel(materials, word, origin, direction)
        {
            let hit = VoxelHit { voxel, word, normal, distance: distance as f32 };
            return (hit.distance <= max_distance).then_some(hit);
        }
        let (_, exits) = slabs([DVec3::ZERO, DVec3::ONE], origin, direction);
        let axis = exits.min_position();
        voxel[axis] += direction[axis].signum() as i32;
        entered = exits[axis];
    }
    None
}

/// The distance and the normal of the nearest box of a voxel. `origin` counts from the voxel's corner.
fn meet_voxel(
    materials: &Materials,
    word: Word,
    origin: DVec3,
    way: DVec3,
) -> Option<(f64, IVec3)> {
    let shape = materials.get(word.material()).map(|info| info.shape());
    let Some(shape) = shape.filter(|shape| !shape.is_cube()) else {
        return meet_box([DVec3::ZERO, DVec3::ONE], origin, way);
    };
    let corner = |sixteenths: [u8; 3]| DVec3::from(sixteenths.map(f64::from)) / SIDE;
    let boxes = shape.boxes().iter().map(|part| [part.min(), part.max()].map(corner));
    boxes.filter_map(|corners| meet_box(corners, origin, way)).min_by(|a, b| a.0.total_cmp(&b.0))
}

const SIDE: f64 = ShapeBox::SIDE as f64;

fn meet_box(corners: [DVec3; 2], origin: DVec3, direction: DVec3) -> Option<(f64, IVec3)> {
    let (entries, exits) = slabs(corners, origin, direction);
    let (axis, exit) = (entries.max_position(), exits.min_element());
    if entries[axis] > exit || exit <= 0.0 {
        None
    } else if entries[axis] < 0.0 {
        Some((0.0, IVec3::ZERO))
    } else {
        Some((entries[axis], IVec3::AXES[axis] * -direction[axis].signum() as i32))
    }
}

/// On each axis, the distances at which the ray enters and leaves the space between a box's two faces.
fn slabs([low, high]: [DVec3; 2], origin: DVec3, direction: DVec3) -> (DVec3, DVec3) {
    let (a, b) = ((low - origin) / direction, (high - origin) / direction);
    // A ray that runs along the faces is always between them, or never.
    let is_along = direction.cmpeq(DVec3::ZERO);
    let is_between = origin.cmpge(low) & origin.cmplt(high);
    let exit_along = DVec3::select(is_between, DVec3::INFINITY, DVec3::NEG_INFINITY);
    (DVec3::select(is_along, -exit_along, a.min(b)), DVec3::select(is_along, exit_along, a.max(b)))
}
