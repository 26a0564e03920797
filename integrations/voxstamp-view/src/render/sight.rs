use glam::UVec2;

use crate::camera::Camera;

/// All that the picture depends on, apart from the map.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Sight {
    pub(crate) camera: Camera,
    pub(crate) size: UVec2,
    /// The highest voxel that is drawn.
    pub(crate) cut: Option<i32>,
}
