//! How many opaque cubes hem in each corner of a face.

use crate::{
    mask::{At, Mask},
    side::Side,
};

/// For each set of the 3×3 cubes before a face, with `3·u + v` as a cube's bit: the count at each corner,
/// in the pair of bits with the index `2·u + v`.
static COUNTS: [u8; 512] = {
    let mut table = [0; 512];
    let mut entry = 0;
    while entry < 4 * table.len() {
        let (cubes, u, v) = (entry >> 2, entry & 2, 2 * (entry & 1));
        let (a, b) = (cubes >> (3 * u + 1) & 1, cubes >> (3 + v) & 1);
        // Two cubes that meet at an edge hide whatever lies behind it.
        let count = a + b + (a & b | cubes >> (3 * u + v) & 1);
        table[cubes] |= (count << (2 * (entry & 3))) as u8;
        entry += 1;
    }
    table
};

/// The counts at the corners of one face.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Occlusion(u8);

impl Occlusion {
    #[inline(always)]
    pub(crate) fn of(opaque: &Mask, side: Side, at: At) -> Self {
        let ([x, y, z], mut cubes) = (side.before(at), 0);
        for u in 0..3 {
            let three = match side.axis {
                0 => opaque.row(x, y + u - 1) >> (z - 1) & 7,
                1 => opaque.row(x + u - 1, y) >> (z - 1) & 7,
                _ => {
                    let bit = |v: usize| (opaque.row(x + u - 1, y + v - 1) & 1 << z) << v;
                    (bit(0) | bit(1) | bit(2)) >> z & 7
                }
            };
            cubes |= three << (3 * u);
        }
        Self(COUNTS[cubes as usize])
    }

    /// The counts in the order of [`Side::corners`].
    #[inline(always)]
    pub(crate) fn corners(self, side: Side) -> [u8; 4] {
        let ([a, b, c, d], count) =
            (side.corners(), |[u, v]: [usize; 2]| self.0 >> (4 * u + 2 * v) & 3);
        [count(a), count(b), count(c), count(d)]
    }

    #[inline(always)]
    pub(crate) fn bits(self) -> u8 {
        self.0
    }

    #[inline(always)]
    pub(crate) fn from_bits(bits: u8) -> Self {
        Self(bits)
    }
}
