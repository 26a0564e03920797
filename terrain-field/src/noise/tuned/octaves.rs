//! The twin of `map_format::noise::noise`, for all octaves of one column or of 16.

use fearless_simd::{i16x32, i32x16, prelude::*, u32x16};
use map_format::noise::{NOISE_PRIMES, Octave};

use super::strip::LANES;
use crate::noise::profile::OCTAVES;

/// The length of a lattice cell, in the unit of `u` and `v`.
const CELL: u32 = 1 << 16;

/// Each field of the octaves, side by side.
#[derive(Clone, Debug)]
pub(super) struct Octaves([[u32; OCTAVES]; 4]);

/// The fields of an [`Octave`] for each lane.
struct Lattice<S: Simd> {
    along: u32x16<S>,
    across: u32x16<S>,
    shift: u32x16<S>,
    seed: u32x16<S>,
}

impl Octaves {
    pub(super) fn new(octaves: [Octave; OCTAVES]) -> Self {
        let rows = octaves.map(|o| [o.along, o.across, o.shift, o.seed]);
        Self(std::array::from_fn(|field| rows.map(|row| row[field])))
    }

    /// The value of each octave.
    #[inline(always)]
    pub(super) fn at_column<S: Simd>(&self, simd: S, x: i32, z: i32) -> [i32; OCTAVES] {
        self.all(simd)
            .noise(u32x16::splat(simd, x as u32), u32x16::splat(simd, z as u32))
            .to_array()
    }

    /// For each octave, its value at each column.
    ///
    /// More than half of the work is hashing a cell's corners, and columns that lie close together share a
    /// cell in most octaves. So the corners are first hashed for the whole group, with an octave in each lane.
    #[inline(always)]
    pub(super) fn at_columns<S: Simd>(
        &self,
        x: u32x16<S>,
        z: u32x16<S>,
        values: &mut [[i32; LANES]; OCTAVES],
    ) {
        let (simd, all) = (x.simd, self.all(x.simd));
        let (low_x, low_z) =
            (x.cast_signed().reduce_min() as u32, z.cast_signed().reduce_min() as u32);
        let (dx, dz) = (x - low_x, z - low_z);
        // Columns that are further apart share no cell, and their distance could overflow.
        let (width, length) = (dx.reduce_max().min(CELL), dz.reduce_max().min(CELL));
        let (u, v) = all.place(u32x16::splat(simd, low_x), u32x16::splat(simd, low_z));
        // Of the box around the columns, `u` is least at that corner, and `v` at the next along X.
        let least_v = v - all.across * width;
        let most_u = (u & (CELL - 1)) + all.along * width + all.across * length;
        let most_v = (least_v & (CELL - 1)) + all.along * length + all.across * width;
        let shared = ((most_u | most_v) >> 16).simd_eq(0).to_bitmask() as u16;
        let [a, b, c, d] = all.gradients(u, least_v);
        let gradients = [a.to_array(), b.to_array(), c.to_array(), d.to_array()];
        // Within a cell, `u` and `v` fit the halves of one number, and so move in one step.
        let first = ((u << 16) | (v & (CELL - 1))).to_array();
        let by_x = ((all.along << 16) - all.across).to_array();
        let by_z = ((all.across << 16) + all.along).to_array();

        for octave in ones(shared) {
            let within = dx * by_x[octave] + dz * by_z[octave] + first[octave];
            let [a, b, c, d] = &gradients;
            let own = [
                u32x16::splat(simd, a[octave]),
                u32x16::splat(simd, b[octave]),
                u32x16::splat(simd, c[octave]),
                u32x16::splat(simd, d[octave]),
            ];
            blend(within, own).store_slice(&mut values[octave]);
        }
        for octave in ones(!shared) {
            self.one(simd, octave).noise(x, z).store_slice(&mut values[octave]);
        }
    }

    /// An octave in each lane.
    #[inline(always)]
    fn all<S: Simd>(&self, simd: S) -> Lattice<S> {
        let [along, across, shift, seed] = &self.0;
        Lattice {
            along: u32x16::from_slice(simd, along),
            across: u32x16::from_slice(simd, across),
            shift: u32x16::from_slice(simd, shift),
            seed: u32x16::from_slice(simd, seed),
        }
    }

    /// The same octave in all lanes.
    #[inline(always)]
    fn one<S: Simd>(&self, simd: S, octave: usize) -> Lattice<S> {
        let [along, across, shift, seed] = &self.0;
        Lattice {
            along: u32x16::splat(simd, along[octave]),
            across: u32x16::splat(simd, across[octave]),
            shift: u32x16::splat(simd, shift[octave]),
            seed: u32x16::splat(simd, seed[octave]),
        }
    }
}

impl<S: Simd> Lattice<S> {
    #[inline(always)]
    fn noise(&self, x: u32x16<S>, z: u32x16<S>) -> i32x16<S> {
        let (u, v) = self.place(x, z);
        blend((u << 16) | (v & (CELL - 1)), self.gradients(u, v))
    }

    /// A column's `u` and `v`.
    #[inline(always)]
    fn place(&self, x: u32x16<S>, z: u32x16<S>) -> (u32x16<S>, u32x16<S>) {
        let u = x * self.along + z * self.across + (self.shift & 0xFFFF);
        (u, z * self.along - x * self.across + (self.shift >> 16))
    }

    /// The gradient at each corner of a place's cell, with its two bytes at the tops of the two halves.
    #[inline(always)]
    fn gradients(&self, u: u32x16<S>, v: u32x16<S>) -> [u32x16<S>; 4] {
        #[inline(always)]
        fn corner<S: Simd>(key: u32x16<S>) -> u32x16<S> {
            let h = key * NOISE_PRIMES[2];
            let h = (h ^ (h >> 15)) * NOISE_PRIMES[3];
            (h & 0xFF00_0000) | ((h >> 8) & 0xFF00)
        }
        let [pu, pv, ..] = NOISE_PRIMES;
        let (u0, u1) = (((u >> 16) * pu) ^ self.seed, (((u + CELL) >> 16) * pu) ^ self.seed);
        let (v0, v1) = ((v >> 16) * pv, ((v + CELL) >> 16) * pv);
        [corner(u0 ^ v0), corner(u1 ^ v0), corner(u0 ^ v1), corner(u1 ^ v1)]
    }
}

/// The value at a place `within` a cell, which has `u` in its upper half and `v` in its lower.
#[inline(always)]
fn blend<S: Simd>(within: u32x16<S>, [a, b, c, d]: [u32x16<S>; 4]) -> i32x16<S> {
    /// One instruction multiplies both halves and adds them, which gives 256 times the dot product.
    #[inline(always)]
    fn dot<S: Simd>(gradient: u32x16<S>, offsets: u32x16<S>) -> i32x16<S> {
        gradient.bitcast::<i16x32<S>>().pairwise_dot_product(offsets.bitcast::<i16x32<S>>()) >> 11
    }
    #[inline(always)]
    fn fade<S: Simd>(f: i32x16<S>) -> i32x16<S> {
        (((f * f) >> 12) * (3 * 4096 - (f << 1))) >> 12
    }
    #[inline(always)]
    fn lerp<S: Simd>(a: i32x16<S>, b: i32x16<S>, t: i32x16<S>) -> i32x16<S> {
        a + (((b - a) * t) >> 12)
    }
    // Setting a half's top four bits takes 4096 from it.
    let (offsets, past_u, past_v) = ((within >> 4) & 0x0FFF_0FFF, 0xF000_0000, 0xF000);
    let (tu, tv) = (fade((within >> 20).cast_signed()), fade((offsets & 0xFFF).cast_signed()));
    let near = lerp(dot(a, offsets), dot(b, offsets | past_u), tu);
    let far = lerp(dot(c, offsets | past_v), dot(d, offsets | (past_u | past_v)), tu);
    lerp(near, far, tv) >> 3
}

/// The places of the set bits.
#[inline(always)]
fn ones(mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = std::num::NonZero::new(bits)?.trailing_zeros();
        bits &= bits - 1;
        Some(place as usize)
    })
}
