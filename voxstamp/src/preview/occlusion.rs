//! Ambient occlusion without noise: cube corners for creases, and a blurred map for hollows.

use glam::{DVec3, I64Vec3, Vec3};

use super::scene::{BRICK_SHIFT, Blocks, SOLID, Scene, index};

/// The solid share of each brick, blurred over its neighbours.
pub(super) struct Fullness(Blocks<u8>);

impl Fullness {
    pub(super) fn new(scene: &Scene) -> Self {
        let mut blocks = Blocks::<u8>::new(scene.shape, BRICK_SHIFT);
        for (value, brick) in blocks.values.iter_mut().zip(&scene.bricks.values) {
            *value = (brick.solid.count_ones() * 255 / 64) as u8;
        }
        let [x, y, z] = blocks.shape.to_array().map(|len| len as usize);
        for (stride, len) in [(1, z), (z, y), (y * z, x)] {
            let sharp = blocks.values.clone();
            for (i, value) in blocks.values.iter_mut().enumerate() {
                let at = i / stride % len;
                let before = if at > 0 { i - stride } else { i };
                let after = if at + 1 < len { i + stride } else { i };
                let sum: u32 = [before, i, i, after].iter().map(|&i| u32::from(sharp[i])).sum();
                *value = ((sum + 2) / 4) as u8;
            }
        }
        Self(blocks)
    }

    /// How much of the sky a surface sees, from 0 to 1.
    pub(super) fn openness(&self, at: DVec3, normal: Vec3) -> f32 {
        let near = self.at(at + (normal * 4.0 + Vec3::Y).as_dvec3());
        let far = self.at(at + (normal * 5.0 + Vec3::Y * 7.0).as_dvec3());
        (1.12 - near).min(1.0) * (1.0 - 0.8 * far)
    }

    fn at(&self, at: DVec3) -> f32 {
        let Blocks { shape, ref values, .. } = self.0;
        // One is added so that the cast rounds down just outside the map too.
        let at = (at / f64::from(1 << BRICK_SHIFT) + 0.5).max(DVec3::ZERO);
        let high = at.as_i64vec3();
        let part = (at - high.as_dvec3()).as_vec3();
        let value = |x, y, z| {
            let at = high - I64Vec3::new(x, y, z);
            let inside = at.cmpge(I64Vec3::ZERO).all() && at.cmplt(shape).all();
            if inside { f32::from(values[index(at, shape)]) } else { 0.0 }
        };
        let row = |x, y| mix(value(x, y, 1), value(x, y, 0), part.z);
        let plane = |x| mix(row(x, 1), row(x, 0), part.y);
        mix(plane(1), plane(0), part.x) / 255.0
    }
}

/// How free a point on a face is of the cubes around it, from 0 to 1. `front` is the voxel before the face.
pub(super) fn crease(scene: &Scene, front: I64Vec3, axis: usize, at: DVec3) -> f32 {
    let within = (at - front.as_dvec3() - 0.5).as_vec3();
    let [(u, near_u), (v, near_v)] = [1, 2].map(|turn| {
        let axis = (axis + turn) % 3;
        let side = if within[axis] < 0.0 { -1 } else { 1 };
        (I64Vec3::AXES[axis] * side, within[axis].abs())
    });
    let solid = |offset| f32::from(scene.medium(front + offset) == SOLID);
    let (beside_u, beside_v) = (solid(u), solid(v));
    let corner = solid(u + v).max(beside_u * beside_v);
    1.0 - mix(beside_u * near_u, mix(beside_v, corner, near_u), near_v)
}

pub(super) fn mix(from: f32, to: f32, part: f32) -> f32 {
    from + (to - from) * part
}
