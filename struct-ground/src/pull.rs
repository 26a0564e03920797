//! The reference for where the pads around a column want its surface. Its twin is `shaders/ground.wgsl`.
//!
//! Outside every pad, the surface goes to a weighted mean of its own height and the pads' heights. A pad's
//! weight is the odds `w / (1 − w)` of a smooth step `w` in the distance, against even odds for the land. So
//! a lone pad blends by that step, a near pad outweighs any far ones, and the sums need no order.

use std::sync::OnceLock;

use struct_model::Level;

use crate::pad::{DRY, Pad};

/// The odds of the land's own height.
pub(crate) const EVEN: u32 = 1 << 10;
pub(crate) const MAX_ODDS: u32 = 1 << 20;
/// Added to a fine shift, so that the sums have no sign.
pub(crate) const BIAS: i32 = 256 * Level::MAX_CHANGE as i32;

/// The odds of a pad at a squared distance below `(blend + 1)²`.
fn odds(blend: u32, distance: u32) -> u32 {
    let along = ((distance << 16).isqrt() << 4) / (blend + 1);
    let rest = (((along * along) >> 6) * (3 * 4096 - 2 * along)) >> 14;
    (EVEN * ((1 << 16) - rest) / rest.max(1)).min(MAX_ODDS)
}

/// The odds at each squared distance within a blend.
pub(crate) fn odds_within(blend: i32) -> &'static [u32] {
    const BLENDS: usize = Level::MAX_BLEND as usize + 1;
    static TABLES: [OnceLock<Vec<u32>>; BLENDS] = [const { OnceLock::new() }; BLENDS];
    let blend = blend as u32;
    TABLES[blend as usize].get_or_init(|| (0..(blend + 1).pow(2)).map(|d| odds(blend, d)).collect())
}

/// The sum of the level pads that reach a column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pull {
    pub(crate) odds: u32,
    /// Each pad's odds times its biased fine shift.
    pub(crate) moment: u64,
    /// Of the pads that want the column level, the squared distance to the nearest footprint, and its top.
    pub(crate) nearest: (u32, i32),
    /// The highest flood, and its material.
    pub(crate) flood: (i32, u32),
}

impl Pull {
    pub(crate) const NONE: Self =
        Self { odds: 0, moment: 0, nearest: (u32::MAX, 0), flood: (DRY, 0) };

    /// Adds a level pad whose reach holds the column. The surface lies `fraction` 256ths above `top`.
    #[inline(always)]
    pub(crate) fn add(
        &mut self,
        pad: &Pad,
        table: &[u32],
        [x, z]: [i32; 2],
        (top, fraction): (i32, i32),
    ) {
        let outside =
            [(pad.min.x - x).max(x + 1 - pad.end.x), (pad.min.z - z).max(z + 1 - pad.end.z)];
        let distance =
            |by: i32| ((outside[0] + by).max(0).pow(2) + (outside[1] + by).max(0).pow(2)) as u32;
        let Some(&odds) = table.get(distance(0) as usize) else { return };
        self.flood = self.flood.max((pad.flood, pad.liquid));
        if distance(0) == 0 {
            self.nearest = self.nearest.min((distance(pad.margin), pad.top));
            return;
        }
        let most = pad.max_change;
        let whole = pad.top - top.clamp(pad.top - most - 1, pad.top + most + 1);
        let shift = (256 * whole + 128 - fraction).clamp(-256 * most, 256 * most);
        self.odds = self.odds.wrapping_add(odds);
        self.moment += u64::from(odds) * (shift + BIAS) as u64;
    }

    /// The height at which a pad wants the column level.
    #[inline]
    pub(crate) fn level(&self) -> Option<i32> {
        (self.nearest.0 != u32::MAX).then_some(self.nearest.1)
    }

    /// The sum of the odds, with the land's.
    #[inline]
    pub(crate) fn total(&self) -> u32 {
        self.odds.saturating_add(EVEN)
    }

    /// How far the surface moves outside every pad, in 256ths of a voxel.
    #[inline]
    pub(crate) fn shift(&self) -> i32 {
        let total = u64::from(self.total());
        let moment = self.moment + u64::from(EVEN) * BIAS as u64 + total / 2;
        (moment / total) as i32 - BIAS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_pad_blends_by_a_smooth_step() {
        for blend in [1, 2, 10, 64] {
            for (distance, &odds) in odds_within(blend).iter().enumerate().skip(1) {
                let along = (distance as f64).sqrt() / f64::from(blend + 1);
                let step = 1.0 - along * along * (3.0 - 2.0 * along);
                let weight = f64::from(odds) / f64::from(odds + EVEN);
                assert!(
                    (weight - step).abs() < 0.003,
                    "{weight} for {step} at {distance} of {blend}"
                );
            }
        }
    }
}
