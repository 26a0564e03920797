use glam::DVec3;
use map_format::{GridPos, WORLD_LIMIT};

use crate::ChunkError;

/// Converts between the grid and a game's world space: `world = grid · scale + offset`.
///
/// It uses `f64`, because `f32` cannot tell voxels apart beyond 2²⁴.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WorldSpace {
    scale: f64,
    offset: DVec3,
}

impl WorldSpace {
    /// Beyond this many voxels, rounding would come close to a voxel's width.
    const MAX_OFFSET: f64 = (1u64 << 48) as f64;

    /// A space in which a voxel is `scale` wide and grid position zero lies at `offset`.
    pub fn new(scale: f64, offset: impl Into<DVec3>) -> Result<Self, ChunkError> {
        let offset = offset.into();
        let usable =
            scale.is_normal() && scale > 0.0 && (scale * 2.0 * Self::MAX_OFFSET).is_finite();
        if !usable || !offset.abs().cmple(DVec3::splat(scale * Self::MAX_OFFSET)).all() {
            return Err(ChunkError::Space(scale, offset.to_array()));
        }
        Ok(Self { scale, offset })
    }

    /// The width of a voxel.
    pub fn scale(self) -> f64 {
        self.scale
    }

    /// Where grid position zero lies.
    pub fn offset(self) -> DVec3 {
        self.offset
    }

    /// The lowest corner of a voxel, where its sample lies.
    #[inline]
    pub fn to_world(self, at: GridPos) -> DVec3 {
        self.corner(at.to_vec().as_dvec3())
    }

    /// The voxel that holds a point. It undoes [`to_world`](Self::to_world) exactly.
    pub fn to_grid(self, point: impl Into<DVec3>) -> Result<GridPos, ChunkError> {
        let point = point.into();
        // The quotient may round across a face, so the nearest corner itself settles the side.
        let nearest = ((point - self.offset) / self.scale).round();
        let at = DVec3::select(self.corner(nearest).cmple(point), nearest, nearest - 1.0);
        if !at.abs().cmple(DVec3::splat(WORLD_LIMIT.into())).all() {
            return Err(ChunkError::Point(point.to_array()));
        }
        Ok(at.as_ivec3().into())
    }

    #[inline]
    fn corner(self, at: DVec3) -> DVec3 {
        at * self.scale + self.offset
    }
}

impl Default for WorldSpace {
    /// One unit for each voxel, with no offset.
    fn default() -> Self {
        Self { scale: 1.0, offset: DVec3::ZERO }
    }
}
