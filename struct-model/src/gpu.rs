//! The WGSL twin of [`Orientation`](crate::Orientation).

use map_format::gpu::Declarations;

use crate::orientation::ORIENTATIONS;

/// `turn_offset`, `turn_size`, `turn_voxel` and `turned_down`.
pub const WGSL: &str = concat!(
    include_str!("../shaders/generated.wgsl"),
    include_str!("../shaders/orientation.wgsl"),
);

/// The text of `shaders/generated.wgsl`.
pub fn declarations() -> String {
    Declarations::default().table("ORIENTATIONS", &ORIENTATIONS).finish()
}
