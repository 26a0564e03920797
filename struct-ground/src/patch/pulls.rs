//! The SIMD twin of `Pull`.

use fearless_simd::{i32x8, mask32x8, prelude::*, u32x8};

use super::strip::{LANES, Surfaces};
use crate::{
    change::LAYERS,
    pad::{DRY, Pad},
    pull::{BIAS, EVEN, Pull},
};

/// The sums of the level pads that reach each column of a strip.
pub(super) struct Pulls<S: Simd> {
    odds: u32x8<S>,
    moments: [u64; LANES],
    nearest: (i32x8<S>, i32x8<S>),
    pub(super) flood: (i32x8<S>, i32x8<S>),
}

impl<S: Simd> Pulls<S> {
    #[inline(always)]
    pub(super) fn none(simd: S) -> Self {
        let zero = i32x8::splat(simd, 0);
        let (nearest, flood) = ((zero + i32::MAX, zero), (zero + DRY, zero));
        Self { odds: zero.cast_unsigned(), moments: [0; LANES], nearest, flood }
    }

    /// Adds a level pad whose reach holds `x`, and some lane of `z`.
    #[inline(always)]
    pub(super) fn add(&mut self, pad: &Pad, table: &[u32], x: i32, z: i32x8<S>, old: Surfaces<S>) {
        let (simd, zero) = (z.simd, i32x8::splat(z.simd, 0));
        let outside_x = (pad.min.x - x).max(x + 1 - pad.end.x);
        let outside_z = (pad.min.z - z).max(z + (1 - pad.end.z)).min(pad.blend + 1);
        let distance = outside_z.max(0) * outside_z.max(0) + outside_x.max(0).pow(2);
        let (is_reached, is_inside) = (distance.simd_lt(table.len() as i32), distance.simd_eq(0));
        if pad.flood != DRY {
            let ((flood, liquid), own) = (self.flood, zero + pad.liquid as i32);
            let is_higher =
                flood.simd_lt(pad.flood) | (flood.simd_eq(pad.flood) & liquid.simd_lt(own));
            let wins = is_reached & is_higher;
            self.flood = (wins.select(zero + pad.flood, flood), wins.select(own, liquid));
        }
        if outside_x <= 0 {
            let ((nearest, top), beyond) = (self.nearest, (outside_z + pad.margin).max(0));
            let own = beyond * beyond + (outside_x + pad.margin).max(0).pow(2);
            let wins =
                is_inside & (own.simd_lt(nearest) | (own.simd_eq(nearest) & top.simd_gt(pad.top)));
            self.nearest = (wins.select(own, nearest), wins.select(zero + pad.top, top));
        }
        let (mut odds, last) = ([0; LANES], table.len() - 1);
        for (odds, distance) in odds.iter_mut().zip(distance.to_array()) {
            *odds = table[last.min(distance as usize)];
        }
        let odds = u32x8::from_slice(simd, &odds);
        let odds = (is_reached & !is_inside).select(odds, zero.cast_unsigned());
        let most = pad.max_change;
        let whole = pad.top - old.top.max(pad.top - most - 1).min(pad.top + most + 1);
        let shift = ((whole << 8) + 128 - old.fraction).max(-256 * most).min(256 * most);
        self.odds += odds;
        let products = odds.to_array().into_iter().zip((shift + BIAS).cast_unsigned().to_array());
        for (moment, (odds, shift)) in self.moments.iter_mut().zip(products) {
            *moment += u64::from(odds) * u64::from(shift);
        }
    }

    /// Which columns a pad wants level, and at what height.
    #[inline(always)]
    pub(super) fn level(&self) -> (mask32x8<S>, i32x8<S>) {
        (self.nearest.0.simd_lt(i32::MAX), self.nearest.1)
    }

    /// How far the surface moves outside every pad, in 256ths of a voxel.
    #[inline(always)]
    pub(super) fn shift(&self) -> i32x8<S> {
        let mut shifts = [0; LANES];
        for ((shift, odds), moment) in shifts.iter_mut().zip(self.odds.to_array()).zip(self.moments)
        {
            *shift = Pull { odds, moment, ..Pull::NONE }.shift();
        }
        i32x8::from_slice(self.odds.simd, &shifts)
    }

    /// The layers that are sealed outside every pad: all, less one for each share of the land's.
    #[inline(always)]
    pub(super) fn seal(&self) -> i32x8<S> {
        let (all, zero) = (LAYERS as u32, i32x8::splat(self.odds.simd, 0));
        let (odds, mut seal) = (self.odds.min(all * EVEN).cast_signed(), zero);
        for shares in 1..=all {
            seal -= odds.simd_gt((all * EVEN / shares - EVEN) as i32).select(!zero, zero);
        }
        seal
    }
}
