use glam::{DVec2, DVec3};

use super::{options::Corner, scene::Scene};

/// In degrees. The view is off the diagonal, where the edges of cubes would line up and hide depth.
const AZIMUTH: f64 = 39.0;
const ELEVATION: f64 = 31.0;
/// The sun stands to the viewer's left, so that one visible side is lit and one is in shade.
const SUN_AZIMUTH: f64 = -27.0;
const SUN_ELEVATION: f64 = 41.0;
/// The border around the content, as a share of the picture's width.
const MARGIN: f64 = 0.04;
/// The least and the most height of a picture, over its width.
const ASPECT: [f64; 2] = [0.4, 1.25];

/// An orthographic view, in the coordinates of a [`Scene`].
pub(super) struct Camera {
    /// The unit vector into the picture.
    pub(super) forward: DVec3,
    pub(super) right: DVec3,
    pub(super) down: DVec3,
    /// The unit vector to the sun.
    pub(super) sun: DVec3,
    /// The voxels to a pixel.
    pub(super) scale: f64,
    /// In pixels.
    pub(super) size: DVec2,
    top_left: DVec2,
}

impl Camera {
    pub(super) fn framing(scene: &Scene, corner: Corner, width: u32) -> Self {
        let direction = |azimuth: f64, elevation: f64| {
            let (x, z) = (azimuth + 90.0 * corner as u8 as f64).to_radians().sin_cos();
            let (y, level) = elevation.to_radians().sin_cos();
            DVec3::new(x * level, y, z * level)
        };
        let forward = -direction(AZIMUTH, ELEVATION);
        let right = forward.cross(DVec3::Y).normalize();
        let down = forward.cross(right);

        let project = |at: DVec3| DVec2::new(at.dot(right), at.dot(down));
        let outlines = scene.content().map(|[min, end]| {
            let (min, half) = (min.as_dvec3(), (end - min).as_dvec3() / 2.0);
            let reach = DVec2::new(half.dot(right.abs()), half.dot(down.abs()));
            (project(min + half) - reach, project(min + half) + reach)
        });
        let outline = outlines.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = outline.unwrap_or((DVec2::ZERO, DVec2::new(2.0, 1.0)));

        let (extent, width) = (high - low, f64::from(width));
        let aspect = extent.y / extent.x * (1.0 - 2.0 * MARGIN) + 2.0 * MARGIN;
        let size = DVec2::new(width, (width * aspect.clamp(ASPECT[0], ASPECT[1])).ceil());
        let scale = (extent / (size - 2.0 * MARGIN * width)).max_element();
        let top_left = (low + high - size * scale) / 2.0;
        let sun = direction(SUN_AZIMUTH, SUN_ELEVATION);
        Self { forward, right, down, sun, scale, size, top_left }
    }

    pub(super) fn height(&self) -> u32 {
        self.size.y as u32
    }

    /// A point on the line of sight through a point of the picture.
    pub(super) fn through(&self, pixel: DVec2) -> DVec3 {
        let at = self.top_left + pixel * self.scale;
        self.right * at.x + self.down * at.y
    }
}
