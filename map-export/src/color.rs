//! Colours. All lighting is done on linear values.

use glam::Vec3;
use map_format::{Material, Materials};
pub(crate) use map_mesh::{color_of, from_srgb};

/// The linear colour of every material id.
pub(crate) fn palette(materials: &Materials) -> Vec<Vec3> {
    let ids = (0..=u32::from(Material::MAX.id())).map(Material::from_bits);
    ids.map(|id| from_srgb(color_of(materials, id))).collect()
}

pub(crate) fn to_srgb(color: Vec3) -> [u8; 3] {
    let encode =
        |c: f32| if c <= 0.003_130_8 { c * 12.92 } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
    color.to_array().map(|c| (encode(c) * 255.0 + 0.5) as u8)
}

/// Bends bright values towards 1, so that sunlit snow keeps its shape.
pub(crate) fn compress(color: Vec3) -> Vec3 {
    const KNEE: f32 = 0.6;
    let over = (color - KNEE).max(Vec3::ZERO);
    color - over + over / (1.0 + over / (1.08 - KNEE))
}
