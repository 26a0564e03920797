//! The values of all of a terrain's formulas. Each is stored once, and refused if it could overflow.

use std::collections::HashMap;

use super::{Id, Input, Interval, Op, Probe, Sources};
use crate::{
    Problem,
    column::NO_RIVER,
    fixed::{FAR, ONE},
    noise::Kind,
};

const MAX_OPERATIONS: usize = 2048;
/// Compilers copy a probe's code into each place that has one.
const MAX_PROBES: usize = 40;
/// The rate of a value that changes by 1 from one voxel to the next.
const STEADY: i64 = 1 << 24;

/// When a value can be known, in the order in which a voxel is worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// From the column's position alone.
    Relief,
    /// Once the column has its `height`, `slope` and `river`.
    Surface,
    /// For each voxel.
    Voxel,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) op: Op,
    pub(crate) interval: Interval,
    pub(crate) stage: Stage,
    /// A guess at how much it changes from one voxel to the next, out of [`STEADY`]. It scales margins,
    /// so it shapes the amounts in a cave's wall and is frozen like the rest.
    rate: i64,
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    pub(crate) sources: Sources,
    /// The interval of the finished ground, once its formula is compiled.
    pub(crate) ground: Option<Interval>,
    known: HashMap<Op, Id>,
    probes: usize,
}

impl Graph {
    pub(crate) fn interval(&self, id: Id) -> Interval {
        self.nodes[id].interval
    }

    pub(crate) fn push(&mut self, op: Op) -> Result<Id, Problem> {
        if let Op::Div(_, divisor) = op {
            let interval = self.interval(divisor);
            if interval.low <= 0 && interval.high >= 0 {
                let [low, high] = interval.decimals().map(|end| (end * 1e3).round() / 1e3);
                return Err(Problem::DivisionByZero { low, high });
            }
        }
        self.push_within(op, Interval::new(i64::MIN, i64::MAX))
    }

    /// Adds a value that is known to lie `within`, though its operands' intervals may not show it.
    pub(super) fn push_within(&mut self, op: Op, within: Interval) -> Result<Id, Problem> {
        if let Some(&id) = self.known.get(&op) {
            self.nodes[id].interval = self.interval(id).intersection(within);
            return Ok(id);
        }
        let (interval, rate) = match op.interval(|id| self.interval(id)) {
            Some(interval) => (interval.intersection(within), self.rate(op)),
            None => self.leaf(op),
        };
        if interval.magnitude() > i32::MAX.into() {
            let [low, high] = interval.decimals();
            return Err(Problem::Overflow(if high >= -low { high } else { low }));
        }
        self.probes += usize::from(matches!(op, Op::Probe(..)));
        let cure = "use a field for what is repeated, and warp less";
        Problem::within(self.probes, MAX_PROBES, "reads of noise, images and distances", cure)?;
        Problem::within(self.nodes.len() + 1, MAX_OPERATIONS, "operations", cure)?;
        let mut stage = match op {
            Op::Input(Input::Height | Input::Slope | Input::River) => Stage::Surface,
            Op::Input(_) => Stage::Voxel,
            _ => Stage::Relief,
        };
        op.for_each_operand(|id| stage = stage.max(self.nodes[id].stage));
        self.known.insert(op, self.nodes.len());
        self.nodes.push(Node { op, interval, stage, rate: rate.min(STEADY << 12) });
        Ok(self.nodes.len() - 1)
    }

    /// The margin of `above > below`.
    pub(super) fn exceeds(&mut self, above: Id, below: Id) -> Result<Id, Problem> {
        let difference = match self.push(Op::Sub(above, below)) {
            Err(Problem::Overflow(_)) => {
                let above = self.drawn_near(above, below)?;
                let below = self.drawn_near(below, above)?;
                self.push(Op::Sub(above, below))?
            }
            difference => difference?,
        };
        // Dividing by the rate turns the difference into voxels. A power of two is near enough.
        let rate = (self.nodes[difference].rate * 3 / 2).max(1);
        let power = STEADY.ilog2() as i32 - rate.ilog2() as i32;
        self.push(Op::Gap(difference, power.clamp(-8, 18)))
    }

    /// Clamps a value to a little beyond the interval of another. It then compares as before, and the
    /// difference is smaller.
    fn drawn_near(&mut self, value: Id, other: Id) -> Result<Id, Problem> {
        let (Interval { low, high }, beyond) = (self.interval(other), 256 * i64::from(ONE));
        let limit =
            |end: i64| Op::Constant(end.clamp(-i64::from(i32::MAX), i32::MAX.into()) as i32);
        let (low, high) = (self.push(limit(low - beyond))?, self.push(limit(high + beyond))?);
        let raised = self.push(Op::Max(value, low))?;
        self.push(Op::Min(raised, high))
    }

    /// The interval and the rate of an input or a probe.
    fn leaf(&self, op: Op) -> (Interval, i64) {
        let whole = |low: i32, high: i32| Interval::new(low * ONE, high * ONE);
        let waves = |wavelength: u32, octaves: usize| {
            STEADY * (2 + octaves as i64) / (2 * i64::from(wavelength))
        };
        match op {
            Op::Input(Input::Height) => (self.ground.unwrap_or(whole(0, 0)), STEADY / 2),
            Op::Input(Input::Slope) => (whole(0, crate::column::MAX_SLOPE), STEADY / 16),
            Op::Input(Input::River) => (whole(0, NO_RIVER), STEADY),
            Op::Input(Input::Y) => (whole(-FAR, FAR), STEADY),
            Op::Input(Input::Noise3(index)) => {
                let noise = &self.sources.noises3[index];
                (whole(-1, 1), waves(noise.wavelength, noise.octaves.len()))
            }
            Op::Probe(Probe::Noise(index), _) => {
                let noise = &self.sources.noises[index];
                let low = if matches!(noise.kind, Kind::Ridged | Kind::Cells) { 0 } else { -1 };
                (whole(low, 1), waves(noise.wavelength, noise.octaves.len()))
            }
            Op::Probe(Probe::Image(index), _) => {
                let image = &self.sources.images[index];
                let rate = (i64::from(image.span) << 10) / i64::from(image.scale);
                (Interval::new(image.low, image.low + image.span), rate)
            }
            _ => (whole(0, FAR), STEADY),
        }
    }

    fn rate(&self, op: Op) -> i64 {
        let of = |id: Id| self.nodes[id].rate;
        // A value that varies is seldom near the far end of a wide interval.
        let size = |id: Id| match self.nodes[id].op {
            Op::Constant(value) => i64::from(value).abs(),
            _ => self.interval(id).magnitude().min(i64::from(64 * ONE)),
        };
        match op {
            Op::Mul(a, b) => of(a).saturating_mul(size(b)).max(of(b).saturating_mul(size(a))) >> 16,
            Op::Div(a, b) => ((of(a) << 16) / size(b).max(1)).max(of(b)),
            Op::Scale(a, factor) => of(a).saturating_mul(factor.of(ONE).max(1)) >> 16,
            Op::Select(_, yes, no) => of(yes).max(of(no)),
            _ => {
                let mut rate = 0;
                op.for_each_operand(|id| rate = rate.max(of(id)));
                rate
            }
        }
    }
}
