//! Noise in space. It is worked out on a coarse grid of voxels, and blended between them.

use map_format::Hash;

use super::{PRIMES, cell_bits, halvings, spread, step};

/// A sixth of a cell, whose side is 2¹⁴.
const SIXTH: i32 = 2731;

/// One call of `noise3`.
#[derive(Clone, Debug)]
pub(crate) struct Noise3 {
    /// In whole voxels.
    pub(crate) wavelength: u32,
    /// The grid's points are `2^grid` voxels apart: at most 8, and at most a fifth of the finest wavelength.
    pub(crate) grid: u32,
    pub(crate) octaves: Vec<Octave3>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Octave3 {
    /// For each of the lattice's axes, what it gains with a voxel along X, Y and Z, and its origin.
    pub(crate) rows: [[u32; 4]; 3],
    pub(crate) seed: u32,
    pub(crate) bits: u32,
}

impl Noise3 {
    /// `wavelength` is a fine length.
    pub(crate) fn new(hash: Hash, wavelength: u32, octaves: u32) -> Self {
        let octaves =
            halvings(hash, wavelength, octaves).map(|(hash, fine)| Octave3::new(hash, fine));
        let octaves: Vec<_> = octaves.collect();
        let finest = wavelength >> (7 + octaves.len());
        Self { wavelength: wavelength >> 8, grid: (finest / 5).clamp(1, 8).ilog2(), octaves }
    }

    /// The value at a point of the grid.
    pub(crate) fn point(&self, at: [i32; 3]) -> i32 {
        Self::finish(
            self.octaves.iter().enumerate().map(|(index, octave)| octave.value(at) >> index).sum(),
        )
    }

    /// Turns the sum of the octaves into the value.
    #[inline(always)]
    pub(crate) fn finish(sum: i32) -> i32 {
        spread(sum, 45)
    }

    /// The blend of the four points of the grid around a column, at a height of the grid. It is not yet
    /// divided by the weights, so the order of blending does not matter.
    pub(crate) fn layer(&self, [x, y, z]: [i32; 3]) -> i32 {
        let size = 1 << self.grid;
        let ends = |at: i32| {
            [
                (at & -size, size - (at & (size - 1))),
                ((at & -size).wrapping_add(size), at & (size - 1)),
            ]
        };
        let corners =
            ends(x).into_iter().flat_map(|(x, a)| ends(z).map(|(z, b)| ([x, y, z], a * b)));
        corners.filter(|corner| corner.1 > 0).map(|(at, weight)| weight * self.point(at)).sum()
    }

    /// The value at a height between two layers.
    #[inline(always)]
    pub(crate) fn between(&self, [under, over]: [i32; 2], y: i32) -> i32 {
        ((under << self.grid) + (over - under) * (y & ((1 << self.grid) - 1))) >> (3 * self.grid)
    }
}

impl Octave3 {
    fn new(hash: Hash, wavelength: u32) -> Self {
        // A quaternion of whole numbers gives a turn whose matrix holds fractions.
        let [w, x, y, z] =
            [0, 1, 2, 3].map(|purpose| i128::from(hash.draw(purpose) as i32 >> 16 | 1));
        let turn = [
            [w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)],
            [2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)],
            [2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z],
        ];
        let (bits, length) = (cell_bits(wavelength), w * w + x * x + y * y + z * z);
        let rows = [0, 1, 2].map(|row| {
            let [x, y, z] = [0, 1, 2].map(|axis| {
                let skewed = 3 * turn[row][axis] + turn.iter().map(|row| row[axis]).sum::<i128>();
                // At 13/16, a corner reaches as far as one of noise over the plane.
                step((13 * skewed) << (bits + 8), 48 * length * i128::from(wavelength))
                    | u32::from(axis == row)
            });
            [x, y, z, hash.draw(4 + row as u32)]
        });
        Self { rows, seed: hash.draw(7), bits }
    }

    /// The value, with 18 bits of fraction. It has no branches, so that many points can share a vector.
    #[inline(always)]
    pub(crate) fn value(&self, at: [i32; 3]) -> i32 {
        let locate = |[x, y, z, origin]: [u32; 4]| {
            let along = |axis: usize, step: u32| at[axis].cast_unsigned().wrapping_mul(step);
            origin.wrapping_add(along(0, x)).wrapping_add(along(1, y)).wrapping_add(along(2, z))
        };
        let place = [locate(self.rows[0]), locate(self.rows[1]), locate(self.rows[2])];
        let within = |axis: usize| (place[axis] >> (self.bits - 14) & 0x3FFF).cast_signed();
        let (u, v, w) = (within(0), within(1), within(2));
        let skew = ((u + v + w) * 10_923) >> 16;
        let point = [u - skew, v - skew, w - skew];
        // The tetrahedron's corners step along the axes in the order of how far the point has come on them.
        let (uv, vw, uw) = (i32::from(u >= v), i32::from(v >= w), i32::from(u >= w));
        let second = [uv & uw, (1 - uv) & vw, (1 - uw) & (1 - vw)];
        let third = [uv | uw, (1 - uv) | vw, (1 - uw) | (1 - vw)];
        (self.corner(place, point, [0; 3], 0)
            + self.corner(place, point, second, 1)
            + self.corner(place, point, third, 2)
            + self.corner(place, point, [1; 3], 3))
            >> 12
    }

    /// `steps` is the sum of `cells`.
    #[inline(always)]
    fn corner(&self, place: [u32; 3], point: [i32; 3], cells: [i32; 3], steps: i32) -> i32 {
        let cell =
            |axis: usize| place[axis].wrapping_add_signed(cells[axis] << self.bits) >> self.bits;
        let mixed = ((cell(0) << 16 | cell(1)) ^ self.seed).wrapping_mul(PRIMES[0]);
        let mixed = (mixed ^ mixed >> 15 ^ cell(2)).wrapping_mul(PRIMES[1]);
        let hash = (mixed ^ mixed >> 15).wrapping_mul(PRIMES[0]);
        let byte = |index: u32| ((hash ^ hash >> 16) << (8 * index)).cast_signed() >> 24;
        let offset = |axis: usize| point[axis] - (cells[axis] << 14) + steps * SIXTH;
        let (x, y, z) = (offset(0), offset(1), offset(2));
        let nearness = ((1 << 27) - 1 - x * x - y * y - z * z).max(0).cast_unsigned() >> 11;
        let weight = (((nearness * nearness) >> 16) * nearness) >> 16;
        ((x * byte(0) + y * byte(1) + z * byte(2) + 2900 * byte(3)) >> 7) * weight.cast_signed()
    }
}
