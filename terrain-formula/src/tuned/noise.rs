//! The SIMD twin of noise over the plane.

use fearless_simd::{i16x32, i32x16, prelude::*, u32x16};

use super::block::{BLOCK, LANES};
use crate::{
    fixed::{ONE, mul},
    noise::{CORNERS, EDGE, Kind, Noise, Octave, PRIMES, ridge, spread},
};

/// The X and Z of up to a block of columns, and the numbers by which they are moved.
#[derive(Clone, Copy)]
pub(super) struct Spots<'a> {
    pub(super) at: [&'a [i32]; 2],
    pub(super) by: Option<[&'a [i32]; 2]>,
}

/// The rarer kinds have only their reference.
pub(super) fn knows(noise: &Noise) -> bool {
    matches!(noise.kind, Kind::Plain | Kind::Ridged)
}

/// Fills whole vectors with a noise that it [`knows`].
#[inline(always)]
pub(super) fn plane<S: Simd>(simd: S, noise: &Noise, spots: Spots, sums: &mut [i32]) {
    let (mut values, mut crests) = ([0; BLOCK], [ONE; BLOCK]);
    let (values, is_plain) = (&mut values[..sums.len()], noise.kind == Kind::Plain);
    sums.fill(0);
    for (index, layer) in noise.octaves.iter().enumerate() {
        octave(simd, layer, spots, values);
        if !is_plain {
            for (value, crest) in values.iter_mut().zip(&mut crests) {
                *crest = ridge(*value, *crest);
                *value = *crest;
            }
        }
        for (sum, value) in sums.iter_mut().zip(&*values) {
            *sum = sum.wrapping_add(value >> index);
        }
    }
    let share = Kind::share(noise.octaves.len());
    for sum in sums {
        *sum = if is_plain { spread(*sum, 27) } else { mul(*sum, share) };
    }
}

/// Two values of 16 bits in one lane, the first in its upper half.
const fn pair([upper, lower]: [i32; 2]) -> u32 {
    (upper << 16 | (lower & 0xFFFF)).cast_unsigned()
}

/// The twin of `Octave::value`. A cell's two indices share a lane, as do the two parts of an offset, so
/// that one instruction gives a dot product.
#[inline(always)]
fn octave<S: Simd>(simd: S, octave: &Octave, spots: Spots, values: &mut [i32]) {
    let ([ux, uz, vx, vz], [u0, v0], bits) = (octave.steps, octave.origin(), octave.bits);
    let (seed, wrap) = (octave.seed, pair([(u32::MAX >> bits).cast_signed(); 2]));
    for (first, values) in (0..).step_by(LANES).zip(values.chunks_exact_mut(LANES)) {
        let [x, z] = [load(simd, spots.at[0], first), load(simd, spots.at[1], first)];
        let (mut u, mut v) = (x * ux + z * uz + u0, x * vx + z * vz + v0);
        if let Some(by) = spots.by {
            let [x, z] = [load(simd, by[0], first), load(simd, by[1], first)];
            (u, v) = (u + times(x, ux) + times(z, uz), v + times(x, vx) + times(z, vz));
        }
        let cell = ((u >> bits) << 16) | (v >> bits);
        let u = ((u >> (bits - 15)) & 0x7FFF).cast_signed();
        let v = ((v >> (bits - 15)) & 0x7FFF).cast_signed();
        let point = halves(((((u + u - v) * EDGE) & !0xFFFF) | (v >> 1)).cast_unsigned());
        let is_along_u = u.simd_gt(v);
        let step = is_along_u.select(pairs(simd, [1, 0]), pairs(simd, [0, 1]));
        let third = is_along_u.select(pairs(simd, CORNERS[2]), pairs(simd, CORNERS[3]));
        let far: u32x16<S> = (halves(cell) + halves(pairs(simd, [1, 1]))).bitcast();
        let beside: u32x16<S> = (halves(cell) + halves(step)).bitcast();
        let sum = corner(cell ^ seed, point)
            + corner((far & wrap) ^ seed, point - halves(pairs(simd, CORNERS[1])))
            + corner((beside & wrap) ^ seed, point - halves(third));
        (sum >> 12).store_slice(values);
    }
}

#[inline(always)]
fn corner<S: Simd>(key: u32x16<S>, offset: i16x32<S>) -> i32x16<S> {
    let mixed = key * PRIMES[0];
    let hash = (mixed ^ (mixed >> 15)) * PRIMES[1];
    let plane =
        (halves(hash).pairwise_dot_product(offset) + ((hash << 8).cast_signed() >> 4)) >> 15;
    let left = i32x16::splat(key.simd, (1 << 28) - 1) - offset.pairwise_dot_product(offset);
    let nearness = left.max(0).cast_unsigned() >> 12;
    plane * ((((nearness * nearness) >> 16) * nearness) >> 16).cast_signed()
}

#[inline(always)]
fn pairs<S: Simd>(simd: S, both: [i32; 2]) -> u32x16<S> {
    u32x16::splat(simd, pair(both))
}

#[inline(always)]
fn halves<S: Simd>(lanes: u32x16<S>) -> i16x32<S> {
    lanes.bitcast()
}

#[inline(always)]
fn load<S: Simd>(simd: S, values: &[i32], first: usize) -> u32x16<S> {
    i32x16::from_slice(simd, &values[first..first + LANES]).cast_unsigned()
}

/// The twin of `fixed::mul`, from halves.
#[inline(always)]
fn times<S: Simd>(number: u32x16<S>, step: u32) -> u32x16<S> {
    let (whole, part) = ((number.cast_signed() >> 16).cast_unsigned(), number & 0xFFFF);
    whole * step
        + part * (step.cast_signed() >> 16).cast_unsigned()
        + ((part * (step & 0xFFFF)) >> 16)
}
