//! One octave over the plane.
//!
//! ```text
//!    (0,1)───(1,1)      A cell is two triangles, with the axes u and v 120° apart.
//!        ╲   ╱   ╲      A corner reaches as far as a triangle is high. That is the
//!         ╲ ╱     ╲     unit of offsets, and they have 14 bits of fraction.
//!        (0,0)───(1,0)
//! ```

use map_format::Hash;

use super::{cell_bits, step};
use crate::fixed::mul;

/// A triangle's edge: 2/√3 of its height.
pub(crate) const EDGE: i32 = 18_918;
/// Where the corners (0,0), (1,1), (1,0) and (0,1) lie.
pub(crate) const CORNERS: [[i32; 2]; 4] =
    [[0, 0], [EDGE / 2, 1 << 14], [EDGE, 0], [-EDGE / 2, 1 << 14]];
/// The multipliers that hash a corner.
pub(crate) const PRIMES: [u32; 2] = [0x9E37_79B1, 0x846C_A68B];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Octave {
    /// What u gains with a voxel along X and along Z, and then the same of v.
    pub(crate) steps: [u32; 4],
    pub(crate) seed: u32,
    /// The bits of u and v within a cell.
    pub(crate) bits: u32,
    /// The cosine and the sine of the lattice's turn, with 14 bits of fraction.
    pub(crate) turn: [i32; 2],
}

/// A corner of the triangle around a point.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// From the corner to the point.
    pub(super) offset: [i32; 2],
    /// A number that falls from just under 1 at the corner to 0 at the end of its reach.
    pub(super) nearness: u32,
    pub(super) hash: u32,
}

impl Octave {
    /// `wavelength` is the fine length of an edge.
    pub(super) fn new(hash: Hash, wavelength: u32) -> Self {
        // Squaring a complex number gives a turn whose cosine and sine are fractions.
        let [p, q] = [0, 1].map(|purpose| i128::from(hash.draw(purpose) as i32 >> 16 | 1));
        let (cos, sin, length) = (p * p - q * q, 2 * p * q, p * p + q * q);
        let (bits, edge) = (cell_bits(wavelength), i128::from(EDGE));
        let skewed =
            [(cos << 15) - sin * edge, (sin << 15) + cos * edge, -2 * sin * edge, 2 * cos * edge];
        let mut steps =
            skewed.map(|part| step(part << (bits + 8), (length * i128::from(wavelength)) << 15));
        // With an odd step, no power of two along an axis is a period.
        (steps[0], steps[3]) = (steps[0] | 1, steps[3] | 1);
        let turn = [cos, sin].map(|part| step(part << 14, length).cast_signed());
        Self { steps, seed: hash.draw(2), bits, turn }
    }

    /// The lattice coordinates of the world's origin.
    #[inline(always)]
    pub(crate) fn origin(&self) -> [u32; 2] {
        PRIMES.map(|prime| self.seed.wrapping_mul(prime))
    }

    /// The lattice coordinates of a column that is moved by two numbers.
    #[inline]
    pub(super) fn locate(&self, at: [i32; 2], by: [i32; 2]) -> [u32; 2] {
        let along = |axis: usize, step: u32| {
            let step = step.cast_signed();
            at[axis].wrapping_mul(step).wrapping_add(mul(by[axis], step)).cast_unsigned()
        };
        let ([ux, uz, vx, vz], [u, v]) = (self.steps, self.origin());
        [
            u.wrapping_add(along(0, ux)).wrapping_add(along(1, uz)),
            v.wrapping_add(along(0, vx)).wrapping_add(along(1, vz)),
        ]
    }

    /// How far into their cell the coordinates lie, with 15 bits.
    #[inline]
    pub(super) fn within(&self, place: [u32; 2]) -> [i32; 2] {
        place.map(|at| (at >> (self.bits - 15) & 0x7FFF).cast_signed())
    }

    /// The random bits of the corner that lies some cells from that of `place`.
    #[inline]
    pub(super) fn hash(&self, place: [u32; 2], cells: [i32; 2]) -> u32 {
        let [u, v] = [0, 1]
            .map(|axis| place[axis].wrapping_add_signed(cells[axis] << self.bits) >> self.bits);
        let mixed = ((u << 16 | v) ^ self.seed).wrapping_mul(PRIMES[0]);
        (mixed ^ mixed >> 15).wrapping_mul(PRIMES[1])
    }

    #[inline]
    pub(super) fn corners(&self, place: [u32; 2]) -> [Corner; 3] {
        let [u, v] = self.within(place);
        let point = [((2 * u - v) * EDGE) >> 16, v >> 1];
        let third = if u > v { ([1, 0], CORNERS[2]) } else { ([0, 1], CORNERS[3]) };
        [([0, 0], CORNERS[0]), ([1, 1], CORNERS[1]), third].map(|(cells, corner)| {
            let [x, y] = [point[0] - corner[0], point[1] - corner[1]];
            let nearness = ((1 << 28) - 1 - x * x - y * y).max(0).cast_unsigned() >> 12;
            Corner { offset: [x, y], nearness, hash: self.hash(place, cells) }
        })
    }

    /// The octave's value, with 18 bits of fraction. Its standard deviation is about 0.15.
    #[inline]
    pub(crate) fn value(&self, at: [i32; 2], by: [i32; 2]) -> i32 {
        let corners = self.corners(self.locate(at, by));
        corners.iter().map(|corner| corner.plane() * corner.weight(3)).sum::<i32>() >> 12
    }
}

impl Corner {
    /// Its slope along each axis, with 15 bits of fraction.
    #[inline]
    pub(super) fn slope(&self) -> [i32; 2] {
        [self.hash.cast_signed() >> 16, i32::from(self.hash as i16)]
    }

    /// The height of its plane at the point, with 14 bits of fraction.
    #[inline]
    pub(super) fn plane(&self) -> i32 {
        let ([x, y], [along_x, along_y]) = (self.offset, self.slope());
        (x * along_x + y * along_y + ((self.hash << 8).cast_signed() >> 4)) >> 15
    }

    /// Its nearness to a power. The third has no crease at the end of its reach, nor has its slope.
    #[inline]
    pub(super) fn weight(&self, power: u32) -> i32 {
        (1..power).fold(self.nearness, |weight, _| (weight * self.nearness) >> 16).cast_signed()
    }
}
