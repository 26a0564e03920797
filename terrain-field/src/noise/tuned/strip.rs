//! The profiles of 16 columns at once.

use fearless_simd::{i16x32, i32x16, prelude::*, u32x16};
use map_format::noise::NOISE_PRIMES;

use crate::{
    Column,
    noise::profile::{OCTAVES, Settings, shape},
};

pub(super) const LANES: usize = 16;

/// The profiles of 16 columns, field by field. Materials are shifted to their place in a word.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Strip {
    pub(super) ground: [i32; LANES],
    pub(super) middles: [[i32; LANES]; 3],
    pub(super) radii: [[i32; LANES]; 3],
    pub(super) rock_line: [i32; LANES],
    pub(super) dry_line: [i32; LANES],
    pub(super) cover: [i32; LANES],
    pub(super) subsoil: [i32; LANES],
    pub(super) biome: [i32; LANES],
}

impl Strip {
    /// The twin of `terrain_profile`.
    #[inline(always)]
    pub(super) fn fill<S: Simd>(&mut self, settings: &Settings, x: u32x16<S>, z: u32x16<S>) {
        let (simd, mut noises) = (x.simd, [[0; LANES]; OCTAVES]);
        for (values, o) in noises.iter_mut().zip(&settings.octaves) {
            let octave = [
                u32x16::splat(simd, o.along),
                u32x16::splat(simd, o.across),
                u32x16::splat(simd, o.shift),
                u32x16::splat(simd, o.seed),
            ];
            noise(octave, x, z).store_slice(values);
        }
        // The compiler turns this loop into vector code, since `shape` has no branches.
        for lane in 0..LANES {
            let mut column = [0; OCTAVES];
            for (value, values) in column.iter_mut().zip(&noises) {
                *value = values[lane];
            }
            let profile = shape(settings, column);
            self.ground[lane] = profile.ground;
            for hollow in 0..3 {
                self.middles[hollow][lane] = profile.middles[hollow];
                self.radii[hollow][lane] = profile.radii[hollow];
            }
            self.rock_line[lane] = profile.rock_line;
            self.dry_line[lane] = profile.dry_line;
            self.cover[lane] = profile.cover << 16;
            self.subsoil[lane] = profile.subsoil << 16;
            self.biome[lane] = profile.biome;
        }
    }

    /// The twin of `column_of`.
    #[inline(always)]
    pub(super) fn tops<S: Simd>(&self, simd: S, sea: i32) -> impl Iterator<Item = Column> {
        let soil = self.floor_from(i32x16::from_slice(simd, &self.ground) >> 8);
        let rock = self.floor_from(soil.min(i32x16::from_slice(simd, &self.rock_line)));
        let (soil, rock) = ((soil + sea).to_array(), (rock + sea).to_array());
        (0..LANES).map(move |lane| Column::new(soil[lane]).with_rock(rock[lane]).with_water(sea))
    }

    #[inline(always)]
    fn floor_from<S: Simd>(&self, mut y: i32x16<S>) -> i32x16<S> {
        for hollow in [0, 1, 0] {
            let middle = i32x16::from_slice(y.simd, &self.middles[hollow]);
            let radius = i32x16::from_slice(y.simd, &self.radii[hollow]);
            y = ((y << 8) - middle).abs().simd_lt(radius).select((middle - radius) >> 8, y);
        }
        y
    }
}

/// The twin of `map_format::noise::noise`.
#[inline(always)]
pub(super) fn noise<S: Simd>(octave: [u32x16<S>; 4], x: u32x16<S>, z: u32x16<S>) -> i32x16<S> {
    /// `offsets` has `du` in its upper half and `dv` in its lower. With the gradient's bytes at the tops
    /// of the same halves, one instruction gives 256 times the dot product.
    #[inline(always)]
    fn corner<S: Simd>(key: u32x16<S>, offsets: u32x16<S>) -> i32x16<S> {
        let h = key * NOISE_PRIMES[2];
        let h = (h ^ (h >> 15)) * NOISE_PRIMES[3];
        let gradient: i16x32<S> = ((h & 0xFF00_0000) | ((h >> 8) & 0xFF00)).bitcast();
        gradient.pairwise_dot_product(offsets.bitcast::<i16x32<S>>()) >> 11
    }
    #[inline(always)]
    fn fade<S: Simd>(f: i32x16<S>) -> i32x16<S> {
        (((f * f) >> 12) * (3 * 4096 - (f << 1))) >> 12
    }
    #[inline(always)]
    fn lerp<S: Simd>(a: i32x16<S>, b: i32x16<S>, t: i32x16<S>) -> i32x16<S> {
        a + (((b - a) * t) >> 12)
    }
    let [along, across, shift, seed] = octave;
    let u = x * along + z * across + (shift & 0xFFFF);
    let v = z * along - x * across + (shift >> 16);
    let [pu, pv, ..] = NOISE_PRIMES;
    let (u0, u1) = (((u >> 16) * pu) ^ seed, (((u + 0x1_0000) >> 16) * pu) ^ seed);
    let (v0, v1) = ((v >> 16) * pv, ((v + 0x1_0000) >> 16) * pv);
    let (fu, fv) = ((u >> 4) & 0xFFF, (v >> 4) & 0xFFF);
    // Setting a half's top four bits takes 4096 from it.
    let (offsets, past_u, past_v) = ((fu << 16) | fv, 0xF000_0000, 0xF000);
    let (tu, tv) = (fade(fu.cast_signed()), fade(fv.cast_signed()));
    let near = lerp(corner(u0 ^ v0, offsets), corner(u1 ^ v0, offsets | past_u), tu);
    let far =
        lerp(corner(u0 ^ v1, offsets | past_v), corner(u1 ^ v1, offsets | (past_u | past_v)), tu);
    lerp(near, far, tv) >> 3
}
