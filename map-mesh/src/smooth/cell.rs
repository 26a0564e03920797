//! The vertex of one cell. Its twin is `lanes.rs`.

use glam::{UVec3, Vec3, Vec3Swizzles, Vec4};
use map_format::{Iso, Material, Word};

use crate::{
    looks::{Kind, Looks},
    padded::Samples,
};

/// The numbers of a cell's samples, in the order in which they may give it their material.
pub(super) const UPPER_FIRST: [usize; 8] = [2, 3, 6, 7, 0, 1, 4, 5];

/// Where the sample with this number lies in a cell.
#[inline(always)]
pub(super) fn offset_of(number: usize) -> UVec3 {
    UVec3::new(number as u32 >> 2, number as u32 >> 1 & 1, number as u32 & 1)
}

/// The eight samples around a corner.
pub(super) struct Cell {
    words: [Word; 8],
    /// Their solid amounts. What is drawn in another way, such as glass, counts as air.
    amounts: [u8; 8],
}

impl Cell {
    #[inline]
    pub(super) fn read(samples: &Samples, corner: UVec3, looks: &Looks) -> Self {
        let first = samples.index(corner);
        let words = std::array::from_fn(|i| samples.words[first + samples.index(offset_of(i))]);
        let amount = |word: Word| match looks.kind(word.material()) {
            Kind::Opaque => word.solid(),
            _ => 0,
        };
        Self { words, amounts: std::array::from_fn(|i| amount(words[i])) }
    }

    /// Whether every solid sample is full, as in a building. Such a corner stays sharp. The others need not
    /// be empty, since the ground's amounts fade out over the first voxels of a wall.
    #[inline]
    pub(super) fn is_blocky(&self, iso: Iso) -> bool {
        self.amounts.iter().all(|&amount| amount < iso.level() || amount == u8::MAX)
    }

    /// The point of the surface, from 0 to 1 on each axis.
    #[inline]
    pub(super) fn crossing(&self, iso: Iso) -> Vec3 {
        let heights = self.amounts.map(|amount| f32::from(amount) - f32::from(iso.level()) + 0.5);
        let mut count = 0.0;
        // The four edges along an axis at once, since no branch could guess which of them are crossed.
        let mut edges = |starts: [usize; 4], stride: usize| {
            let ends = |skip: usize| {
                let [a, b, c, d] = starts;
                Vec4::new(
                    heights[a + skip],
                    heights[b + skip],
                    heights[c + skip],
                    heights[d + skip],
                )
            };
            let (from, to) = (ends(0), ends(stride));
            let crossed = (from * to).cmplt(Vec4::ZERO);
            let ones = Vec4::select(crossed, Vec4::ONE, Vec4::ZERO);
            count += ones.element_sum();
            let along = Vec4::select(crossed, from / (from - to), Vec4::ZERO);
            // The order of this sum decides its rounding, so it is not left to the platform.
            let along = (along.x + along.y) + (along.z + along.w);
            // The sums along the edges, and on the lower and the higher of the other two axes.
            Vec3::new(along, ones.z + ones.w, ones.y + ones.w)
        };
        let mut sum =
            edges([0, 1, 2, 3], 4) + edges([0, 1, 4, 5], 2).yxz() + edges([0, 2, 4, 6], 1).yzx();
        if count == 0.0 {
            // On a seam, the coarser samples can miss what the finer ones see. Those that come nearest to
            // the surface tell best where it is.
            let nearest = heights.iter().fold(f32::MAX, |least, height| least.min(height.abs()));
            for number in (0..8).filter(|&number| heights[number].abs() == nearest) {
                sum += offset_of(number).as_vec3();
                count += 1.0;
            }
        }
        sum / count
    }

    /// How the amounts, blended across the cell, grow at a point of it.
    #[inline]
    pub(super) fn gradient(&self, at: Vec3) -> Vec3 {
        let rise = |starts: [usize; 4], stride: usize, u: f32, v: f32| {
            let [a, b, c, d] =
                starts.map(|i| f32::from(self.amounts[i + stride]) - f32::from(self.amounts[i]));
            (a + (b - a) * v) * (1.0 - u) + (c + (d - c) * v) * u
        };
        Vec3::new(
            rise([0, 1, 2, 3], 4, at.y, at.z),
            rise([0, 1, 4, 5], 2, at.x, at.z),
            rise([0, 2, 4, 6], 1, at.x, at.y),
        )
    }

    /// The material of the solid sample that lies nearest the surface: the emptiest, and among equals an
    /// upper one, so that grass shows and not the soil under it.
    #[inline]
    pub(super) fn material(&self, iso: Iso) -> Option<Material> {
        let solid = UPPER_FIRST.into_iter().filter(|&i| self.amounts[i] >= iso.level());
        solid.min_by_key(|&i| self.amounts[i]).map(|i| self.words[i].material())
    }
}
