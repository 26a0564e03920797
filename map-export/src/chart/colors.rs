//! The colours of water, of values and of classes.

use glam::Vec3;

use super::{
    ink::{from_bytes, rgb},
    land::Land,
};

/// From the shore to the deep.
pub(super) const WATER: [u32; 4] = [0x8fd0d8, 0x4fa3cf, 0x2f74b5, 0x1f4d8f];
/// From the lowest value to the highest. It gets steadily lighter, so it also reads without its hues.
const RAMP: [u32; 6] = [0x3b2f6b, 0x35609a, 0x2f9398, 0x68b974, 0xd3cf62, 0xfff3d0];
/// Colours that are easy to tell apart, of which neighbours differ most.
const DISTINCT: [u32; 14] = [
    0xd9534a, 0x3f88c5, 0xf2c14e, 0xa571b8, 0xf08c3c, 0x62c4bb, 0xee9fbd, 0x2f7a48, 0x8d6748,
    0xa3cc5a, 0x555f9e, 0x9a9691, 0xeee0b0, 0xf0f3f7,
];

pub(super) fn gradient(stops: &[u32], share: f32) -> Vec3 {
    let at = share.clamp(0.0, 1.0) * (stops.len() - 1) as f32;
    let low = (at as usize).min(stops.len() - 2);
    rgb(stops[low]).lerp(rgb(stops[low + 1]), at - low as f32)
}

pub(super) fn ramp(share: f32) -> Vec3 {
    gradient(&RAMP, share)
}

/// After the first round come darker ones, and then lighter.
pub(super) fn distinct(index: usize) -> Vec3 {
    let color = rgb(DISTINCT[index % DISTINCT.len()]);
    [color, color * 0.65, color.lerp(Vec3::splat(255.0), 0.5)][index / DISTINCT.len() % 3]
}

/// A distinct colour for each class, as like its real look as can be, so that a sea is blue and snow white.
/// The commonest class chooses first.
pub(super) fn class_colors(land: &Land, count: usize) -> Vec<Vec3> {
    let mut looks = vec![(glam::DVec3::ZERO, 0u32); count];
    for cell in &land.cells {
        if let Some((sum, cells)) = looks.get_mut(cell.value as usize) {
            let color = if cell.depth > 2 { rgb(WATER[1]) } else { from_bytes(cell.color) };
            (*sum, *cells) = (*sum + color.as_dvec3(), *cells + 1);
        }
    }
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by_key(|&class| std::cmp::Reverse(looks[class].1));
    let mut free: Vec<_> = (0..count.max(DISTINCT.len())).map(distinct).collect();
    let mut colors = vec![Vec3::ZERO; count];
    for class in order {
        let look = (looks[class].0 / f64::from(looks[class].1.max(1))).as_vec3();
        let nearest =
            (0..free.len()).min_by_key(|&index| free[index].distance_squared(look) as u32);
        colors[class] = free.remove(nearest.expect("there is a colour for each class"));
    }
    colors
}
