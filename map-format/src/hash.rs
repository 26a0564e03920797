use glam::IVec3;

use crate::MapError;

/// The odd number nearest 2³² over the golden ratio, which spreads small purposes over all bits.
pub(crate) const GOLDEN: u32 = 0x9E37_79B9;

/// Scrambles 32 bits, one to one. The constants are Chris Wellons's public-domain `lowbias32`.
#[inline(always)]
pub const fn mix(mut x: u32) -> u32 {
    x = (x ^ x >> 16).wrapping_mul(0x7FEB_352D);
    x = (x ^ x >> 15).wrapping_mul(0x846C_A68B);
    x ^ x >> 16
}

/// Scales a draw to `0..count`. It is also the product of two 32-bit fractions.
#[inline(always)]
pub const fn below(draw: u32, count: u32) -> u32 {
    ((draw as u64 * count as u64) >> 32) as u32
}

/// A 64-bit digest of a sequence of values, from which independent random numbers are drawn.
///
/// Each value passes through the whole state before the next one enters, so neither reordered nor
/// shifted sequences coincide, as they do when separate hashes are combined by XOR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hash {
    a: u32,
    b: u32,
}

impl Hash {
    /// The digest of a seed.
    pub const fn new(seed: u64) -> Self {
        let start = Self { a: GOLDEN, b: !GOLDEN };
        start.with(seed as u32).with((seed >> 32) as u32)
    }

    /// The digest with one more value.
    #[inline(always)]
    #[must_use]
    pub const fn with(self, value: u32) -> Self {
        let b = mix(self.a ^ value);
        Self { a: mix(self.b.wrapping_add(b)), b }
    }

    /// The digest with three more values.
    #[inline(always)]
    #[must_use]
    pub const fn with_vec(self, v: IVec3) -> Self {
        self.with(v.x as u32).with(v.y as u32).with(v.z as u32)
    }

    /// The digest with a name.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        let start = self.with(name.len() as u32);
        name.bytes().fold(start, |hash, byte| hash.with(byte.into()))
    }

    /// 32 random bits. Each purpose gives a number independent of the others.
    #[inline(always)]
    pub const fn draw(self, purpose: u32) -> u32 {
        mix(mix(self.a ^ purpose.wrapping_mul(GOLDEN)).wrapping_add(self.b))
    }

    /// The whole state.
    #[inline]
    pub const fn bits(self) -> u64 {
        (self.b as u64) << 32 | self.a as u64
    }

    /// The digest with this state.
    #[inline]
    pub const fn from_bits(bits: u64) -> Self {
        Self { a: bits as u32, b: (bits >> 32) as u32 }
    }
}

/// A probability as an integer threshold, in steps of 2⁻³¹. Both 0 and 1 are exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Chance(u32);

impl Chance {
    /// Probability 0.
    pub const NEVER: Self = Self(0);
    /// Probability 1.
    pub const ALWAYS: Self = Self(1 << 31);

    /// The nearest threshold to a probability from 0 to 1.
    pub fn new(probability: f64) -> Result<Self, MapError> {
        if !(0.0..=1.0).contains(&probability) {
            return Err(MapError::Chance(probability));
        }
        Ok(Self((probability * f64::from(Self::ALWAYS.0)).round() as u32))
    }

    /// `count` in `total`. It is certain when `count` reaches `total`.
    pub const fn ratio(count: u32, total: u32) -> Self {
        if count >= total {
            return Self::ALWAYS;
        }
        Self((((count as u64) << 31) / total as u64) as u32)
    }

    /// The chance with this threshold, or certainty above 2³¹.
    #[inline]
    pub const fn from_threshold(threshold: u32) -> Self {
        if threshold > Self::ALWAYS.0 { Self::ALWAYS } else { Self(threshold) }
    }

    /// The probability times 2³¹.
    #[inline]
    pub const fn threshold(self) -> u32 {
        self.0
    }

    /// Whether a draw falls within the chance.
    #[inline(always)]
    pub const fn passes(self, draw: u32) -> bool {
        draw >> 1 < self.0
    }
}
