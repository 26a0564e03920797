//! Up to 32³ samples of a chunk as bit masks, from which the visible faces follow a row at a time.
//!
//! A tile counts its samples from 1, so that its border has the indices 0 and `shape + 1`.

use std::{cmp::Ordering, ops::Range};

use glam::{IVec3, UVec3, Vec3};
use map_format::{Iso, Word};

use crate::{
    Padded,
    looks::{Kind, Looks},
};

pub(crate) const SIDE: usize = 32;
pub(crate) const PADDED: usize = SIDE + 2;

/// A sample's index on each axis.
pub(crate) type At = [usize; 3];

/// One bit for each sample: `mask[x][y] >> z & 1`.
pub(crate) type Mask = [[u64; PADDED]; PADDED];
pub(crate) const EMPTY: Mask = [[0; PADDED]; PADDED];

#[inline]
pub(crate) fn has(mask: &Mask, [x, y, z]: At) -> bool {
    mask[x][y] >> z & 1 != 0
}

pub(crate) fn union(a: &Mask, b: &Mask) -> Mask {
    std::array::from_fn(|x| std::array::from_fn(|y| a[x][y] | b[x][y]))
}

/// The places of the set bits, lowest first.
#[inline]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// One of the six directions in which a face looks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Side {
    pub(crate) axis: usize,
    pub(crate) positive: bool,
}

/// Runs a block for each side. The copies let the compiler fold each side's arithmetic.
macro_rules! for_each_side {
    ($side:ident => $body:block) => {
        for_each_side!($side => $body, (0, false) (0, true) (1, false) (1, true) (2, false) (2, true))
    };
    ($side:ident => $body:block, $(($axis:literal, $positive:literal))*) => {{
        $({
            let $side = $crate::tile::Side { axis: $axis, positive: $positive };
            $body
        })*
    }};
}
pub(crate) use for_each_side;

impl Side {
    pub(crate) const UP: Self = Self { axis: 1, positive: true };

    /// The two axes that lie in the face, in rising order.
    #[inline(always)]
    pub(crate) fn tangents(self) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][self.axis]
    }

    /// A face's corners along its tangents, counter-clockwise as seen from outside.
    #[inline(always)]
    pub(crate) fn corners(self) -> [[usize; 2]; 4] {
        // X × Z points down, while the other two pairs of tangents point along their axis.
        if self.positive == (self.axis == 1) {
            [[0, 0], [0, 1], [1, 1], [1, 0]]
        } else {
            [[0, 0], [1, 0], [1, 1], [0, 1]]
        }
    }

    /// The point that lies at `depth` on the axis, and at `u` and `v` on the tangents.
    #[inline(always)]
    pub(crate) fn point<T>(self, depth: T, u: T, v: T) -> [T; 3] {
        match self.axis {
            0 => [depth, u, v],
            1 => [u, depth, v],
            _ => [u, v, depth],
        }
    }

    #[inline(always)]
    pub(crate) fn normal(self) -> [f32; 3] {
        self.point(if self.positive { 1.0 } else { -1.0 }, 0.0, 0.0)
    }

    /// The sample that a face of `at` looks at.
    #[inline(always)]
    pub(crate) fn before(self, mut at: At) -> At {
        at[self.axis] = if self.positive { at[self.axis] + 1 } else { at[self.axis] - 1 };
        at
    }
}

pub(crate) struct Tile<'a> {
    pub(crate) padded: &'a Padded,
    /// The chunk's words, from the tile's index 0.
    words: &'a [Word],
    strides: [usize; 3],
    /// How many of the chunk's samples lie before the tile's first.
    pub(crate) offset: UVec3,
    pub(crate) shape: At,
    /// For the low and the high end of each axis, how the level beyond compares with the tile's.
    beyond: [[Ordering; 2]; 3],
    pub(crate) opaque: Mask,
    pub(crate) glass: Mask,
    pub(crate) shaped: Mask,
    pub(crate) liquid: Mask,
    pub(crate) has_special: bool,
    pub(crate) has_liquid: bool,
}

impl<'a> Tile<'a> {
    pub(crate) fn new(padded: &'a Padded, offset: UVec3) -> Self {
        let (samples, whole) = (padded.own(), padded.region().shape());
        let shape = (whole - offset).min(UVec3::splat(SIDE as u32));
        let beyond = [0, 1, 2].map(|axis| {
            let ends = [(offset[axis] == 0, -1), (offset[axis] + shape[axis] == whole[axis], 1)];
            ends.map(|(at_end, way)| {
                padded.level(IVec3::AXES[axis] * way * i32::from(at_end)).cmp(&samples.lod)
            })
        });
        Self {
            padded,
            words: &samples.words[samples.index(offset)..],
            strides: samples.strides,
            offset,
            shape: shape.to_array().map(|side| side as usize),
            beyond,
            opaque: EMPTY,
            glass: EMPTY,
            shaped: EMPTY,
            liquid: EMPTY,
            has_special: false,
            has_liquid: false,
        }
    }

    /// Fills the masks.
    pub(crate) fn classify(&mut self, looks: &Looks, iso: Iso) {
        let [width, height, length] = self.shape.map(|side| side + 2);
        let mut short = [Word::AIR; PADDED];
        for x in 0..width {
            for y in 0..height {
                let row = &self.words[x * self.strides[0] + y * self.strides[1]..][..length];
                let row = row.try_into().unwrap_or_else(|_| {
                    short[..length].copy_from_slice(row);
                    &short
                });
                let [solid, dense, late] = row_masks(row, iso, looks.first_special);
                (self.opaque[x][y], self.liquid[x][y]) = (solid, dense & !solid);
                self.has_liquid |= dense != solid;
                for z in ones(solid & late) {
                    let mask = match looks.kind(row[z].material()) {
                        Kind::Opaque => continue,
                        Kind::Glass => &mut self.glass,
                        Kind::Shaped => &mut self.shaped,
                    };
                    mask[x][y] |= 1 << z;
                    self.opaque[x][y] &= !(1 << z);
                    self.has_special = true;
                }
            }
        }
    }

    #[inline(always)]
    pub(crate) fn word(&self, [x, y, z]: At) -> Word {
        self.words[x * self.strides[0] + y * self.strides[1] + z]
    }

    /// The length of a sample's cube.
    #[inline]
    pub(crate) fn step(&self) -> f32 {
        self.padded.region().lod().step() as f32
    }

    /// Where the cube at index 0 begins, from the chunk's first sample.
    #[inline]
    pub(crate) fn origin(&self) -> Vec3 {
        (self.offset.as_vec3() - 1.0) * self.step()
    }

    /// The indices along a side's axis of the samples whose faces on that side this tile draws.
    ///
    /// Where two levels meet, only the finer chunk knows the cubes on both sides of the plane. So it draws
    /// all faces in that plane, its neighbour's too, and the coarser one draws none.
    #[inline(always)]
    pub(crate) fn layers(&self, side: Side) -> Range<usize> {
        let ([low, high], end) = (self.beyond[side.axis], self.shape[side.axis] + 1);
        if side.positive {
            1 - usize::from(low.is_gt())..end - usize::from(high.is_lt())
        } else {
            1 + usize::from(low.is_lt())..end + usize::from(high.is_gt())
        }
    }

    /// Visits `x`, `y` and the bits along z of the samples of `own` whose face on a side is not covered by one
    /// of `hiding`.
    #[inline(always)]
    pub(crate) fn faces(
        &self,
        side: Side,
        own: &Mask,
        hiding: &Mask,
        mut visit: impl FnMut(usize, usize, u64),
    ) {
        let mut ranges = self.shape.map(|side| 1..side + 1);
        ranges[side.axis] = self.layers(side);
        let [xs, ys, zs] = ranges;
        let within = (1u64 << zs.end) - (1 << zs.start);
        for x in xs {
            for y in ys.clone() {
                let [next_x, next_y, _] = side.before([x, y, 1]);
                let hidden = match (side.axis, side.positive) {
                    (2, true) => hiding[x][y] >> 1,
                    (2, false) => hiding[x][y] << 1,
                    _ => hiding[next_x][next_y],
                };
                let bits = own[x][y] & !hidden & within;
                if bits != 0 {
                    visit(x, y, bits);
                }
            }
        }
    }

    /// How many opaque cubes hem in each corner of a face, in the order of [`Side::corners`].
    #[inline(always)]
    pub(crate) fn occlusion(&self, side: Side, at: At) -> [u8; 4] {
        let (front, [u, v]) = (side.before(at), side.tangents());
        let opaque = |du: usize, dv: usize| {
            let near = side.point(front[side.axis], front[u] + du - 1, front[v] + dv - 1);
            u8::from(has(&self.opaque, near))
        };
        let corner = |[du, dv]: [usize; 2]| {
            let (a, b) = (opaque(2 * du, 1), opaque(1, 2 * dv));
            // Two cubes that meet at an edge hide whatever lies behind it.
            a + b + (a & b | opaque(2 * du, 2 * dv))
        };
        let [a, b, c, d] = side.corners();
        [corner(a), corner(b), corner(c), corner(d)]
    }
}

/// The bits of the words that are solid, that are solid or liquid, and whose id is `first_late` or more.
#[inline]
fn row_masks(row: &[Word; PADDED], iso: Iso, first_late: u16) -> [u64; 3] {
    let (level, least_product) = (iso.level(), u16::from(iso.level()) * 255 - 127);
    // This is `Word::is_solid` without its division, so that a loop of it becomes SIMD code.
    let flags = |word: Word| {
        let solid = u16::from(word.density()) * u16::from(word.viscosity()) >= least_product;
        let (dense, late) = (word.density() >= level, word.material().id() >= first_late);
        u8::from(solid) | u8::from(dense) << 1 | u8::from(late) << 2
    };
    // Most rows lie wholly in the sky or in rock.
    if row.iter().fold(0, |differs, word| differs | word.bits() ^ row[0].bits()) == 0 {
        let flags = flags(row[0]);
        return [0, 1, 2].map(|flag| u64::from(flags >> flag & 1) * ((1 << PADDED) - 1));
    }
    let mut bytes = [0; PADDED.next_multiple_of(8)];
    bytes.iter_mut().zip(row).for_each(|(byte, &word)| *byte = flags(word));
    let mut masks = [0; 3];
    for (i, eight) in bytes.as_chunks().0.iter().enumerate() {
        for (flag, mask) in masks.iter_mut().enumerate() {
            // The product gathers the lowest bit of each byte in the highest byte.
            let lowest = u64::from_le_bytes(*eight) >> flag & 0x0101_0101_0101_0101;
            *mask |= lowest.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * i);
        }
    }
    masks
}
