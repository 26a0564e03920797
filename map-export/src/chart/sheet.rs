//! Where the land lies in the picture.

use glam::{DVec2, IVec2, UVec2};

/// The room left of the land and above it, for the coordinates.
const MARGIN: u32 = 30;
/// The room to its right.
const RIGHT_MARGIN: u32 = 16;
/// A narrower picture has no room for a frame.
const LEAST_FRAMED: u32 = 320;
/// The most height of the land, over its width.
const TALLEST: f64 = 2.0;

/// The window of a picture that shows the land.
#[derive(Clone, Copy)]
pub struct Sheet {
    /// In voxels.
    pub(super) min: DVec2,
    pub(super) size: DVec2,
    /// The picture's width, and the window's top left pixel and size.
    pub(super) width: u32,
    pub(super) corner: UVec2,
    pub(super) pixels: UVec2,
    /// The voxels to a pixel.
    pub scale: f64,
}

impl Sheet {
    /// An area in a picture of this width.
    pub fn new(min: IVec2, size: UVec2, width: u32) -> Self {
        let (margin, right) = if width < LEAST_FRAMED { (0, 0) } else { (MARGIN, RIGHT_MARGIN) };
        let (size, room) = (size.as_dvec2(), f64::from(width - margin - right));
        let scale = (size / DVec2::new(room, TALLEST * room)).max_element();
        let pixels = (size / scale).round().as_uvec2().max(UVec2::ONE);
        Self { min: min.as_dvec2(), size, width, corner: UVec2::splat(margin), pixels, scale }
    }

    pub(super) fn is_framed(&self) -> bool {
        self.corner.x > 0
    }

    /// The window's lowest and highest corner.
    pub fn window(&self) -> [DVec2; 2] {
        [self.corner.as_dvec2(), (self.corner + self.pixels).as_dvec2()]
    }

    pub(super) fn pixel(&self, at: DVec2) -> DVec2 {
        self.corner.as_dvec2() + (at - self.min) / self.scale
    }

    pub(super) fn point(&self, pixel: DVec2) -> DVec2 {
        self.min + (pixel - self.corner.as_dvec2()) * self.scale
    }
}
