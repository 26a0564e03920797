use map_format::{Chance, WORLD_LIMIT};

use crate::{Key, PruneError};

/// A side of a preference has at most this many steps in its table.
const STEPS: u32 = 1024;

/// What a height is measured from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Datum {
    /// 0 is the first voxel above the column's highest solid one.
    #[default]
    Surface,
    /// 0 is y = 0.
    Zero,
}

/// A preference for the height of a scatter origin or a grid anchor.
///
/// It rises from 0 at `low` to 1 at `center` and falls to 0 at `high`. It is then raised to `power` and
/// scaled by `multiplier`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Height {
    pub(crate) from: Datum,
    pub(crate) low: i32,
    pub(crate) center: i32,
    pub(crate) high: i32,
    power: f64,
    pub(crate) multiplier: f64,
}

impl Height {
    /// A preference with straight sides.
    pub fn new(from: Datum, low: i32, center: i32, high: i32) -> Self {
        Self { from, low, center, high, power: 1.0, multiplier: 1.0 }
    }

    /// Sets the power. Above 1 it narrows the peak; 0 makes it 1 from `low` to `high`.
    #[must_use]
    pub fn with_power(self, power: f64) -> Self {
        Self { power, ..self }
    }

    /// Sets the multiplier. The probability stops at 1.
    #[must_use]
    pub fn with_multiplier(self, multiplier: f64) -> Self {
        Self { multiplier, ..self }
    }

    pub(crate) fn validate(&self, key: &Key) -> Result<(), PruneError> {
        let limit = if self.from == Datum::Zero { WORLD_LIMIT } else { 1 << 24 };
        key.in_range("low", self.low, -limit, limit)?;
        key.in_range("center", self.center, self.low, limit)?;
        key.in_range("high", self.high, self.center, limit)?;
        key.in_range("power", self.power, 0, 64)?;
        key.in_range("multiplier", self.multiplier, 0, 1e9)
    }

    /// The side that ends at `edge`: a shift, then for each `distance from the center >> shift` the
    /// chance of staying for an origin that passed the entry's peak probability.
    pub(crate) fn side(&self, edge: i32, frequency: f64) -> Vec<u32> {
        let length = self.center.abs_diff(edge);
        let shift = (0..32).find(|shift| length >> shift <= STEPS).unwrap_or(0);
        let excess = (frequency * self.multiplier).max(1.0);
        let step = |i: u32| {
            let ramp = 1.0 - f64::from(i << shift) / f64::from(length.max(1));
            let stays = (power(ramp, self.power) * excess).min(1.0);
            Chance::new(stays).expect("a power of a fraction is a fraction").threshold()
        };
        [shift].into_iter().chain((0..=length >> shift).map(step)).collect()
    }
}

/// By products and square roots alone, which round alike on every platform.
fn power(mut base: f64, exponent: f64) -> f64 {
    let mut result = (0..exponent as u32).fold(1.0, |product, _| product * base);
    let mut fraction = exponent.fract();
    for _ in 0..32 {
        (base, fraction) = (base.sqrt(), fraction * 2.0);
        if fraction >= 1.0 {
            (result, fraction) = (result * base, fraction - 1.0);
        }
    }
    result
}
