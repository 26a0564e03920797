use glam::{IVec2, IVec3, Vec3Swizzles};
use map_format::GridPos;

use crate::RouteError;

/// Where a road may leave a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exit {
    pub(crate) at: IVec3,
    pub(crate) outward: IVec2,
}

impl Exit {
    /// The voxel in which a walker's feet are, and the side towards which it sets out.
    pub fn new(at: impl Into<GridPos>, outward: IVec3) -> Result<Self, RouteError> {
        let is_side = [IVec3::X, IVec3::NEG_X, IVec3::Z, IVec3::NEG_Z].contains(&outward);
        let exit = Self { at: at.into().to_vec(), outward: outward.xz() };
        is_side.then_some(exit).ok_or(RouteError::Facing)
    }
}
