//! The streamer's rays, in Bevy's types.

use bevy::prelude::*;
use voxstamp::{
    Materials, Word,
    stream::{Ray, Streamer},
};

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

/// Numbers that make no ray, such as a NaN or a negative distance, meet nothing.
pub(crate) fn cast(
    streamer: &Streamer,
    materials: &Materials,
    ray: Ray3d,
    max_distance: f32,
) -> Option<VoxelHit> {
    let (origin, direction) = (ray.origin.as_dvec3(), ray.direction.as_dvec3());
    let ray = Ray::new(origin.to_array(), direction.to_array(), max_distance.into()).ok()?;
    let hit = streamer.cast_among(&ray, materials)?;
    Some(VoxelHit {
        voxel: hit.at.to_array().into(),
        word: hit.word,
        normal: hit.normal.to_array().into(),
        distance: hit.distance as f32,
    })
}
