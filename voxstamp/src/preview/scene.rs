//! A map made ready for rays. Coordinates count samples from the map's lowest corner.

use glam::{DVec3, I64Vec3};
use map_format::{DenseMap, Iso, Word};
use rayon::prelude::*;

/// What a voxel holds, as one bit of a set.
pub(super) type Media = u8;
pub(super) const AIR: Media = 1;
pub(super) const LIQUID: Media = 2;
pub(super) const SOLID: Media = 4;

/// A brick is 4 voxels wide, so that one bit for each fills a `u64`.
pub(super) const BRICK_SHIFT: u32 = 2;
/// The widths of the blocks that a ray can skip, as powers of two.
const SKIP_SHIFTS: [u32; 4] = [BRICK_SHIFT, 3, 4, 6];

/// One value for each cube of `1 << shift` voxels.
pub(super) struct Blocks<T> {
    shift: u32,
    pub(super) shape: I64Vec3,
    pub(super) values: Vec<T>,
}

impl<T: Copy + Default> Blocks<T> {
    pub(super) fn new(voxels: I64Vec3, shift: u32) -> Self {
        let shape = ((voxels - 1) >> shift) + 1;
        Self { shift, shape, values: vec![T::default(); shape.element_product() as usize] }
    }

    #[inline]
    fn index(&self, voxel: I64Vec3) -> usize {
        index(voxel >> self.shift, self.shape)
    }

    /// The lowest voxel of each block, with the block's value.
    fn iter(&self) -> impl Iterator<Item = (I64Vec3, T)> + '_ {
        let I64Vec3 { y, z, .. } = self.shape;
        let corner = move |i: i64| I64Vec3::new(i / z / y, i / z % y, i % z) << self.shift;
        (0..).map(corner).zip(self.values.iter().copied())
    }
}

#[inline]
pub(super) fn index(at: I64Vec3, shape: I64Vec3) -> usize {
    ((at.x * shape.y + at.y) * shape.z + at.z) as usize
}

/// One bit for each voxel of a brick.
#[derive(Clone, Copy, Default)]
pub(super) struct Brick {
    pub(super) solid: u64,
    liquid: u64,
}

#[inline]
fn bit(at: I64Vec3) -> u64 {
    1 << ((at.x & 3) << 4 | (at.y & 3) << 2 | at.z & 3)
}

/// Where a ray enters a voxel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Crossing {
    /// The distance from the ray's origin.
    pub(super) t: f64,
    pub(super) voxel: I64Vec3,
    /// The axis of the face that it crosses.
    pub(super) axis: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Ray {
    origin: DVec3,
    /// No component is zero.
    direction: DVec3,
    inverse: DVec3,
}

impl Ray {
    pub(super) fn new(origin: DVec3, direction: DVec3) -> Self {
        Self { origin, direction, inverse: direction.recip() }
    }

    #[inline]
    pub(super) fn at(&self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }
}

pub(super) struct Scene<'a> {
    pub(super) map: &'a DenseMap,
    pub(super) shape: I64Vec3,
    pub(super) bricks: Blocks<Brick>,
    /// The media in each block, finest first.
    skips: [Blocks<Media>; SKIP_SHIFTS.len()],
}

impl<'a> Scene<'a> {
    pub(super) fn new(map: &'a DenseMap, iso: Iso) -> Self {
        let shape = map.region().shape().as_i64vec3();
        let mut bricks = Blocks::<Brick>::new(shape, BRICK_SHIFT);
        let (slab, across) = ((bricks.shape.y * bricks.shape.z) as usize, bricks.shape.z as usize);
        let words = map.words().par_chunks(((shape.y * shape.z) as usize) << BRICK_SHIFT);
        bricks.values.par_chunks_mut(slab).zip(words).for_each(|(bricks, words)| {
            for (i, row) in (0..).zip(words.chunks(shape.z as usize)) {
                let (x, y) = (i / shape.y, i % shape.y);
                let first = bit(I64Vec3::new(x, y, 0));
                let bricks = &mut bricks[(y >> BRICK_SHIFT) as usize * across..];
                for (brick, words) in bricks.iter_mut().zip(row.chunks(1 << BRICK_SHIFT)) {
                    for (z, word) in words.iter().enumerate() {
                        brick.solid |= (first << z) * u64::from(word.is_solid(iso));
                        brick.liquid |= (first << z) * u64::from(word.is_liquid(iso));
                    }
                }
            }
        });
        let mut skips = SKIP_SHIFTS.map(|shift| Blocks::new(shape, shift));
        for (at, Brick { solid, liquid }) in bricks.iter() {
            let present = |bits: u64, medium: Media| if bits == 0 { 0 } else { medium };
            let media =
                present(solid, SOLID) | present(liquid, LIQUID) | present(!(solid | liquid), AIR);
            for blocks in &mut skips {
                let index = blocks.index(at);
                blocks.values[index] |= media;
            }
        }
        Self { map, shape, bricks, skips }
    }

    /// Small boxes, each as its lowest corner and its end, that cover all but the air tightly.
    pub(super) fn content(&self) -> impl Iterator<Item = [I64Vec3; 2]> + '_ {
        /// The bits of a brick's lowest layer across each axis, and the shift to the next layer.
        const LAYERS: [(u64, i64); 3] =
            [(0xFFFF, 16), (0x000F_000F_000F_000F, 4), (0x1111_1111_1111_1111, 1)];
        self.bricks.iter().filter_map(|(at, brick)| {
            let mut corners = [at; 2];
            for (axis, (layer, shift)) in LAYERS.into_iter().enumerate() {
                let used =
                    (0..4).filter(|i| (brick.solid | brick.liquid) & layer << (i * shift) != 0);
                corners[0][axis] += used.clone().min()?;
                corners[1][axis] += used.max()? + 1;
            }
            Some(corners)
        })
    }

    #[inline]
    pub(super) fn contains(&self, at: I64Vec3) -> bool {
        (at.x | at.y | at.z) >= 0 && at.cmplt(self.shape).all()
    }

    /// The word of the map's nearest sample.
    #[inline]
    pub(super) fn word(&self, at: I64Vec3) -> Word {
        self.map.words()[index(at.max(I64Vec3::ZERO).min(self.shape - 1), self.shape)]
    }

    /// Outside the map is air.
    #[inline]
    pub(super) fn medium(&self, at: I64Vec3) -> Media {
        if !self.contains(at) {
            return AIR;
        }
        let brick = self.bricks.values[self.bricks.index(at)];
        match (brick.solid & bit(at), brick.liquid & bit(at)) {
            (0, 0) => AIR,
            (0, _) => LIQUID,
            _ => SOLID,
        }
    }

    /// Where the ray's line enters the map, if it does.
    pub(super) fn enter(&self, ray: &Ray) -> Option<Crossing> {
        let (low, high) =
            (-ray.origin * ray.inverse, (self.shape.as_dvec3() - ray.origin) * ray.inverse);
        let (near, far) = (low.min(high), low.max(high));
        let t = near.max_element();
        let voxel = ray.at(t).as_i64vec3().max(I64Vec3::ZERO).min(self.shape - 1);
        (t < far.min_element()).then(|| Crossing { t, voxel, axis: near.max_position() })
    }

    /// Follows a ray to the first voxel that holds one of `stop`, or lies outside the map.
    pub(super) fn march(&self, ray: &Ray, from: Crossing, stop: Media) -> Crossing {
        let ahead = ray.direction.cmpgt(DVec3::ZERO);
        let mut at = from;
        while self.contains(at.voxel) {
            let clear = |blocks: &&Blocks<Media>| blocks.values[blocks.index(at.voxel)] & stop == 0;
            let shift = self.skips.iter().take_while(clear).last().map_or(0, |blocks| blocks.shift);
            if shift == 0 && self.medium(at.voxel) & stop != 0 {
                break;
            }
            let min = at.voxel >> shift << shift;
            let end = (min + (1 << shift)).min(self.shape);
            let exits = (I64Vec3::select(ahead, end, min).as_dvec3() - ray.origin) * ray.inverse;
            let axis = exits.min_position();
            let t = exits[axis];
            let mut voxel = at.voxel;
            if shift > 0 {
                // Rounding must never move the ray back, or it could circle an edge for ever.
                let low = I64Vec3::select(ahead, voxel, min);
                let high = I64Vec3::select(ahead, end - 1, voxel);
                voxel = ray.at(t).as_i64vec3().max(low).min(high);
            }
            voxel[axis] = if ahead.test(axis) { end[axis] } else { min[axis] - 1 };
            at = Crossing { t, voxel, axis };
        }
        at
    }
}
