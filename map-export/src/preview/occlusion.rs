//! Ambient occlusion without noise: cube corners for creases, and a blurred map for hollows.

use glam::{DVec3, I64Vec3, Vec3};

use super::scene::{BRICK_SHIFT, Blocks, Scene, index};

/// The solid share of each brick, blurred over its neighbours.
pub(super) struct Fullness {
    /// One more than the bricks on each axis.
    shape: I64Vec3,
    /// For each point where eight bricks meet, their values in index order. One read then serves a sample.
    corners: Vec<[u8; 8]>,
}

impl Fullness {
    pub(super) fn new(scene: &Scene) -> Self {
        let mut blocks = Blocks::<u8>::new(scene.shape, BRICK_SHIFT);
        for (value, brick) in blocks.values.iter_mut().zip(&scene.bricks.values) {
            *value = (brick.solid.count_ones() * 255 / 64) as u8;
        }
        let [x, y, z] = blocks.shape.to_array().map(|len| len as usize);
        for (stride, len) in [(1, z), (z, y), (y * z, x)] {
            let sharp = blocks.values.clone();
            for (line, sharp) in
                blocks.values.chunks_mut(stride * len).zip(sharp.chunks(stride * len))
            {
                for (i, value) in line.iter_mut().enumerate() {
                    let before = i.checked_sub(stride).unwrap_or(i);
                    let after = if i + stride < sharp.len() { i + stride } else { i };
                    let sum: u32 = [before, i, i, after].iter().map(|&i| u32::from(sharp[i])).sum();
                    *value = ((sum + 2) / 4) as u8;
                }
            }
        }
        let shape = blocks.shape + 1;
        let mut corners = vec![[0; 8]; shape.element_product() as usize];
        for (at, value) in blocks.iter().filter(|&(_, value)| value != 0) {
            for slot in 0..8 {
                let offset = I64Vec3::new(slot >> 2, slot >> 1 & 1, slot & 1);
                corners[index((at >> BRICK_SHIFT) + 1 - offset, shape)][slot as usize] = value;
            }
        }
        Self { shape, corners }
    }

    /// How much of the sky a surface sees, from 0 to 1.
    pub(super) fn openness(&self, at: DVec3, normal: Vec3) -> f32 {
        let near = self.at(at + (normal * 4.0 + Vec3::Y).as_dvec3());
        let far = self.at(at + (normal * 5.0 + Vec3::Y * 7.0).as_dvec3());
        (1.12 - near).min(1.0) * (1.0 - 0.8 * far)
    }

    #[inline]
    fn at(&self, at: DVec3) -> f32 {
        // One is added so that the cast rounds down just outside the map too.
        let at = (at / f64::from(1 << BRICK_SHIFT) + 0.5).max(DVec3::ZERO);
        let high = at.as_i64vec3();
        let part = (at - high.as_dvec3()).as_vec3();
        if !high.cmplt(self.shape).all() {
            return 0.0;
        }
        let values = self.corners[index(high, self.shape)].map(f32::from);
        let row = |first: usize| mix(values[first], values[first + 1], part.z);
        let plane = |first| mix(row(first), row(first + 2), part.y);
        mix(plane(0), plane(4), part.x) / 255.0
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
    let solid = |offset| f32::from(scene.is_solid(front + offset));
    let (beside_u, beside_v) = (solid(u), solid(v));
    let corner = solid(u + v).max(beside_u * beside_v);
    1.0 - mix(beside_u * near_u, mix(beside_v, corner, near_u), near_v)
}

pub(super) fn mix(from: f32, to: f32, part: f32) -> f32 {
    from + (to - from) * part
}
