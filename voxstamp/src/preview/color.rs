//! Colours. All lighting is done on linear values.

use glam::Vec3;
use map_format::{Hash, Material, Materials};

/// The linear colour of every material id.
pub(super) fn palette(materials: &Materials) -> Vec<Vec3> {
    let ids = (0..=u32::from(Material::MAX.id())).map(Material::from_bits);
    ids.map(|id| from_srgb(color_of(materials, id))).collect()
}

/// A material's sRGB colour. An id that the table lacks gets one of its own.
pub(crate) fn color_of(materials: &Materials, material: Material) -> [u8; 3] {
    let id = material.id();
    match materials.get(material) {
        // Air's black is no colour: matter of id 0 would be a hole in the picture.
        Some(info) if id != 0 || info.color() != [0; 3] => info.color(),
        _ => [0, 1, 2].map(|channel| 80 + (Hash::new(id.into()).draw(channel) % 144) as u8),
    }
}

pub(crate) fn from_srgb(color: [u8; 3]) -> Vec3 {
    Vec3::from(color.map(|c| f32::from(c) / 255.0))
        .map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
}

pub(super) fn to_srgb(color: Vec3) -> [u8; 3] {
    let encode =
        |c: f32| if c <= 0.003_130_8 { c * 12.92 } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
    color.to_array().map(|c| (encode(c) * 255.0 + 0.5) as u8)
}

/// Bends bright values towards 1, so that sunlit snow keeps its shape.
pub(super) fn compress(color: Vec3) -> Vec3 {
    const KNEE: f32 = 0.6;
    let over = (color - KNEE).max(Vec3::ZERO);
    color - over + over / (1.0 + over / (1.08 - KNEE))
}
