//! Fixed-point arithmetic. Its twin is `shaders/fixed.wgsl`.
//!
//! A *number* is an `i32` with 16 bits of fraction. A *fine* length has 8, so it counts 256ths of a voxel.

/// The number 1.
pub(crate) const ONE: i32 = 1 << 16;
/// `y`, `depth` and distances stop at this many voxels, which leaves a formula room to add and double.
pub(crate) const FAR: i32 = 16_000;

/// The product, rounded down.
#[inline(always)]
pub(crate) fn mul(a: i32, b: i32) -> i32 {
    ((i64::from(a) * i64::from(b)) >> 16) as i32
}

/// The quotient, rounded toward zero.
#[inline(always)]
pub(crate) fn div(a: i32, b: i32) -> i32 {
    ((i64::from(a) << 16) / i64::from(b)) as i32
}

/// A smooth step from 0 to 1, for a share from 0 to 1.
#[inline(always)]
pub(crate) fn ease(share: i32) -> i32 {
    mul(mul(share, share), 3 * ONE - 2 * share)
}

/// The length of a vector whose parts are below 2²³, rounded down.
#[inline(always)]
pub(crate) fn length(a: i32, b: i32) -> i32 {
    // The float only guesses, many times faster than `isqrt`. Adding 2⁵² rounds it into the lowest bits.
    let guess = (f64::from(a) * f64::from(a) + f64::from(b) * f64::from(b)).sqrt();
    let root = (guess + (1u64 << 52) as f64).to_bits() as i32;
    // Integers decide. The difference of the squares is small, so their lowest bits tell it.
    let square = a.wrapping_mul(a).wrapping_add(b.wrapping_mul(b));
    let rest = square.wrapping_sub(root.wrapping_mul(root));
    root - i32::from(rest < 0) + i32::from(rest > 2 * root)
}

/// The same within 0.7%, with no root: the longest of the vector's shadows on a few directions.
#[inline(always)]
pub(crate) fn rough_length(a: i32, b: i32) -> i32 {
    let (long, short) = (a.abs().max(b.abs()), a.abs().min(b.abs()));
    let shadow = |cos: i32, sin: i32| long * cos + short * sin;
    long.max(shadow(250, 57).max(shadow(231, 111)).max(shadow(200, 160)) >> 8)
}

/// The fine distance from `from` to `at`, which a warp moves by the number `by`. It stops at `most` voxels.
#[inline(always)]
pub(crate) fn offset(at: i32, by: i32, from: i32, most: i32) -> i32 {
    // A warp moves by less than 2¹⁵, so nothing that is cut here could come back within `most`.
    let reach = most + (1 << 15);
    let whole = at.max(from - reach).min(from + reach) - from;
    ((whole << 8) + (by >> 8)).max(-most << 8).min(most << 8)
}

/// The length of a vector of fine lengths within [`FAR`], as a number that stops there.
#[inline(always)]
pub(crate) fn distance(a: i32, b: i32) -> i32 {
    length(a, b).min(FAR << 8) << 8
}

/// The same from a point to a column, which a warp moves by the numbers `by`.
#[inline(always)]
pub(crate) fn distance_from(from: [i32; 2], at: [i32; 2], by: [i32; 2]) -> i32 {
    distance(offset(at[0], by[0], from[0], FAR), offset(at[1], by[1], from[1], FAR))
}

/// A positive constant with 31 significant bits: `times / 2^shift`. Unlike a number, it keeps its precision
/// however small it is, so dividing by a constant can be a multiplication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Factor {
    pub(crate) times: i32,
    /// From 1 to 62.
    pub(crate) shift: u32,
}

impl Factor {
    /// The ratio of two positive values. None if it is 2³⁰ or more.
    pub(crate) fn new(above: i64, below: i64) -> Option<Self> {
        let (above, below) = (i128::from(above), i128::from(below));
        (1..=62).rev().find_map(|shift| {
            let times = i32::try_from(((above << shift) + below / 2) / below).ok()?;
            Some(Self { times, shift })
        })
    }

    /// The product, rounded to the nearest, so that `30 * 0.1` is exactly 3.
    #[inline(always)]
    pub(crate) fn of(self, value: i32) -> i64 {
        (i64::from(value) * i64::from(self.times) + (1 << (self.shift - 1))) >> self.shift
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_length_is_the_whole_root_also_beside_perfect_squares() {
        for a in (0..1 << 23).step_by(4099).chain([(1 << 23) - 1]) {
            for b in [0, 1, a / 4 * 3, (2 * a as u32).isqrt() as i32, -a] {
                let square = i64::from(a).pow(2) + i64::from(b).pow(2);
                assert_eq!(i64::from(super::length(a, b)), square.isqrt(), "{a}, {b}");
            }
        }
    }
}
