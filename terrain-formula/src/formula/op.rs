//! The operations of a program: what each gives, and within which interval.

use crate::{
    fixed::{self, Factor, ONE},
    image::Raster,
    noise::{Noise, Noise3},
};

/// A value, by the index of the operation that gives it.
pub(crate) type Id = usize;

/// A *margin* is how a condition is stored: it holds where its margin is above zero, and the margin is about
/// the distance in voxels to where that changes. So `&&` is a minimum, and a cave's wall can be smooth.
/// Margins stop here, where a wall no longer thins a voxel.
pub(crate) const EDGE: i32 = 4 * ONE;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Constant(i32),
    Input(Input),
    /// Reads the land at the column, which two values move along X and Z.
    Probe(Probe, Option<[Id; 2]>),
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Div(Id, Id),
    Min(Id, Id),
    Max(Id, Id),
    Abs(Id),
    Floor(Id),
    Ease(Id),
    Scale(Id, Factor),
    /// Turns a difference into a margin, by multiplying it with a power of two.
    Gap(Id, i32),
    /// The second value where the first, a margin, holds. Otherwise the third.
    Select(Id, Id, Id),
}

/// What a program is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Input {
    Height,
    Slope,
    River,
    Y,
    Depth,
    /// One of [`Sources::noises3`].
    Noise3(usize),
    /// A value that the column worked out once for all its voxels.
    Carried(usize),
}

/// The ways in which a column's position enters a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Probe {
    Noise(usize),
    Image(usize),
    /// The distance to an image's edge, or zero within it.
    Outside(usize),
    Distance([i32; 2]),
}

/// What probes and inputs refer to.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    pub(crate) noises: Vec<Noise>,
    pub(crate) noises3: Vec<Noise3>,
    pub(crate) images: Vec<Raster>,
}

impl Probe {
    pub(crate) fn value(self, sources: &Sources, at: [i32; 2], by: [i32; 2]) -> i32 {
        match self {
            Self::Noise(index) => sources.noises[index].value(at, by),
            Self::Image(index) => sources.images[index].value(at, by),
            Self::Outside(index) => sources.images[index].outside(at, by),
            Self::Distance(from) => fixed::distance_from(from, at, by),
        }
    }
}

/// `difference × 2^power` within [`EDGE`], rounded up, so that it keeps its sign.
#[inline(always)]
pub(crate) fn gap(difference: i32, power: i32) -> i32 {
    let (up, down) = (power.max(0), (-power).max(0));
    (-(-difference >> down)).max(-EDGE >> up).min(EDGE >> up) << up
}

/// The least and the greatest that a value can be. It is wide enough to show an overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) low: i64,
    pub(crate) high: i64,
}

impl Interval {
    pub(crate) fn new(low: impl Into<i64>, high: impl Into<i64>) -> Self {
        Self { low: low.into(), high: high.into() }
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        Self::new(self.low.clamp(other.low, other.high), self.high.clamp(other.low, other.high))
    }

    pub(crate) fn magnitude(self) -> i64 {
        self.low.abs().max(self.high.abs())
    }

    /// Its ends as a user would write them.
    pub(crate) fn decimals(self) -> [f64; 2] {
        [self.low, self.high].map(|end| end as f64 / f64::from(ONE))
    }

    fn abs(self) -> Self {
        Self::new(self.low.max(-self.high).max(0), self.magnitude())
    }

    /// The image under a function that never falls.
    fn map(self, rising: impl Fn(i32) -> i64) -> Self {
        Self::new(rising(self.low as i32), rising(self.high as i32))
    }

    /// The image under a function whose extremes lie at the corners.
    fn corners(self, other: Self, function: impl Fn(i64, i64) -> i64) -> Self {
        let at = |a, b| Self::new(function(a, b), function(a, b));
        let row = |a| at(a, other.low).hull(at(a, other.high));
        row(self.low).hull(row(self.high))
    }
}

impl Op {
    /// The same operation on other values.
    pub(crate) fn map(self, mut to: impl FnMut(Id) -> Id) -> Self {
        match self {
            Self::Constant(_) | Self::Input(_) => self,
            Self::Probe(probe, by) => Self::Probe(probe, by.map(|by| by.map(to))),
            Self::Add(a, b) => Self::Add(to(a), to(b)),
            Self::Sub(a, b) => Self::Sub(to(a), to(b)),
            Self::Mul(a, b) => Self::Mul(to(a), to(b)),
            Self::Div(a, b) => Self::Div(to(a), to(b)),
            Self::Min(a, b) => Self::Min(to(a), to(b)),
            Self::Max(a, b) => Self::Max(to(a), to(b)),
            Self::Abs(a) => Self::Abs(to(a)),
            Self::Floor(a) => Self::Floor(to(a)),
            Self::Ease(a) => Self::Ease(to(a)),
            Self::Scale(a, factor) => Self::Scale(to(a), factor),
            Self::Gap(a, power) => Self::Gap(to(a), power),
            Self::Select(test, yes, no) => Self::Select(to(test), to(yes), to(no)),
        }
    }

    pub(crate) fn for_each_operand(self, mut visit: impl FnMut(Id)) {
        self.map(|id| {
            visit(id);
            id
        });
    }

    /// The reference. `of` gives earlier values, and `given` those of inputs and probes.
    #[inline]
    pub(crate) fn value(self, of: impl Fn(Id) -> i32, given: impl FnOnce() -> i32) -> i32 {
        match self {
            Self::Constant(value) => value,
            Self::Input(_) | Self::Probe(..) => given(),
            Self::Add(a, b) => of(a) + of(b),
            Self::Sub(a, b) => of(a) - of(b),
            Self::Mul(a, b) => fixed::mul(of(a), of(b)),
            Self::Div(a, b) => fixed::div(of(a), of(b)),
            Self::Min(a, b) => of(a).min(of(b)),
            Self::Max(a, b) => of(a).max(of(b)),
            Self::Abs(a) => of(a).abs(),
            Self::Floor(a) => of(a) & -ONE,
            Self::Ease(a) => fixed::ease(of(a)),
            Self::Scale(a, factor) => factor.of(of(a)) as i32,
            Self::Gap(a, power) => gap(of(a), power),
            Self::Select(test, yes, no) => of(if of(test) > 0 { yes } else { no }),
        }
    }

    /// An interval around its value, from those of its operands. Inputs and probes have none to go by.
    pub(crate) fn interval(self, of: impl Fn(Id) -> Interval) -> Option<Interval> {
        Some(match self {
            Self::Constant(value) => Interval::new(value, value),
            Self::Input(_) | Self::Probe(..) => return None,
            Self::Add(a, b) => of(a).corners(of(b), |a, b| a + b),
            Self::Sub(a, b) => of(a).corners(of(b), |a, b| a - b),
            Self::Mul(a, b) if a == b => of(a).abs().map(|a| i64::from(a).pow(2) >> 16),
            Self::Mul(a, b) => of(a).corners(of(b), |a, b| (a * b) >> 16),
            Self::Div(a, b) => of(a).corners(of(b), |a, b| (a << 16) / b),
            Self::Min(a, b) => of(a).corners(of(b), i64::min),
            Self::Max(a, b) => of(a).corners(of(b), i64::max),
            Self::Abs(a) => of(a).abs(),
            Self::Floor(a) => of(a).map(|a| (a & -ONE).into()),
            // Its rounding makes it fall here and there, by less than this.
            Self::Ease(a) => {
                let Interval { low, high } = of(a).map(|a| fixed::ease(a).into());
                Interval::new(low - 4, high + 4).intersection(Interval::new(0, ONE))
            }
            Self::Scale(a, factor) => of(a).map(|a| factor.of(a)),
            Self::Gap(a, power) => of(a).map(|a| gap(a, power).into()),
            Self::Select(test, yes, _) if of(test).low > 0 => of(yes),
            Self::Select(test, _, no) if of(test).high <= 0 => of(no),
            Self::Select(_, yes, no) => of(yes).hull(of(no)),
        })
    }
}
