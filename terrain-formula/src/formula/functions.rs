//! Spells out the language's operators and functions in a graph's operations.

use map_format::WORLD_LIMIT;

use super::{
    Graph, Id, Interval, Op, Probe,
    parse::{UNIT, narrow},
};
use crate::{
    Problem,
    fixed::{Factor, ONE},
};

/// Each function, and how to call it.
pub(super) const FUNCTIONS: [(&str, &str); 18] = [
    ("abs", "`abs(value)`"),
    ("cells", "`cells(wavelength, octaves)`, with constants"),
    ("clamp", "`clamp(value, low, high)`"),
    (
        "distance",
        "`distance(x, z)`, with the whole coordinates of a place, such as `distance(0, 0)`",
    ),
    ("eroded", "`eroded(wavelength, octaves)`, with constants"),
    ("floor", "`floor(value)`"),
    ("max", "`max(a, b, …)`"),
    ("min", "`min(a, b, …)`"),
    ("mix", "`mix(a, b, share)`"),
    ("noise", "`noise(wavelength, octaves)`, with constants"),
    ("noise3", "`noise3(wavelength, octaves)`, with constants"),
    ("over", "`over(image, base)`, with the name of an image"),
    ("ridged", "`ridged(wavelength, octaves)`, with constants"),
    ("select", "`select(condition, yes, no)`"),
    ("smoothstep", "`smoothstep(from, to, value)`, with edges that cannot meet"),
    ("spline", "`spline(t, t0, v0, t1, v1, …)`, with constants t0, t1, … that rise"),
    (
        "terrace",
        "`terrace(value, step, riser)`, with a constant step above 0 and a riser from 0 to 1",
    ),
    ("warp", "`warp(value, dx, dz)`"),
];

type Result<T> = std::result::Result<T, Problem>;

/// What a term gives.
#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    /// Out of [`UNIT`].
    Constant(i64),
    Number(Id),
    /// A margin.
    Condition(Id),
}

use Value::{Condition, Constant, Number};

impl Value {
    pub(super) fn id(self) -> Option<Id> {
        match self {
            Constant(_) => None,
            Number(id) | Condition(id) => Some(id),
        }
    }
}

pub(super) fn usage(name: &str) -> Problem {
    let usage = FUNCTIONS.iter().find(|function| function.0 == name).map_or(name, |f| f.1);
    Problem::misuse(format!("these are not the arguments of `{name}`; write {usage}"))
}

impl Graph {
    /// A condition counts as 1 where it holds, and 0 elsewhere.
    pub(super) fn number(&mut self, value: Value) -> Result<Id> {
        match value {
            Constant(value) => {
                let rounded = i32::try_from(((value >> 15) + 1) >> 1);
                self.push(Op::Constant(
                    rounded.map_err(|_| Problem::Overflow((value / UNIT) as f64))?,
                ))
            }
            Number(id) => Ok(id),
            Condition(test) => {
                let (yes, no) = (self.push(Op::Constant(ONE))?, self.push(Op::Constant(0))?);
                self.push(Op::Select(test, yes, no))
            }
        }
    }

    pub(super) fn condition(&mut self, value: Value) -> Result<Id> {
        let Condition(id) = value else {
            return Err(Problem::misuse(
                "a condition is needed, not a number; compare it, as in `it > 0`",
            ));
        };
        Ok(id)
    }

    pub(super) fn call(
        &mut self,
        name: &str,
        values: &[Value],
        warp: Option<[Id; 2]>,
    ) -> Result<Value> {
        match (name, values) {
            ("-", &[a]) => self.sub(Constant(0), a),
            ("+", &[a, b]) => self.add(a, b),
            ("-", &[a, b]) => self.sub(a, b),
            ("*", &[a, b]) => self.mul(a, b),
            ("/", &[a, b]) => self.div(a, b),
            (">", &[a, b]) | ("<", &[b, a]) => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                self.exceeds(a, b).map(Condition)
            }
            ("<=", &[a, b]) | (">=", &[b, a]) => {
                let exceeds = self.call(">", &[a, b], warp)?;
                self.call("!", &[exceeds], warp)
            }
            ("==", _) => {
                let both = [self.call("<=", values, warp)?, self.call(">=", values, warp)?];
                self.call("&&", &both, warp)
            }
            ("!=", _) => {
                let equal = self.call("==", values, warp)?;
                self.call("!", &[equal], warp)
            }
            ("!", &[a]) => {
                // A margin of zero does not hold, so its opposite is the least that does.
                let (least, margin) = (self.push(Op::Constant(1))?, self.condition(a)?);
                self.push(Op::Sub(least, margin)).map(Condition)
            }
            ("&&" | "||", &[a, b]) => {
                let (a, b) = (self.condition(a)?, self.condition(b)?);
                self.push(if name == "&&" { Op::Min(a, b) } else { Op::Max(a, b) }).map(Condition)
            }
            ("abs", &[a]) => self.unary(Op::Abs, a),
            ("floor", &[a]) => self.unary(Op::Floor, a),
            ("min" | "max", [first, rest @ ..]) if !rest.is_empty() => {
                let op = if name == "min" { Op::Min } else { Op::Max };
                rest.iter().try_fold(*first, |a, &b| self.binary(op, a, b))
            }
            ("clamp", &[_, Constant(low), Constant(high)]) if low > high => Err(usage(name)),
            ("clamp", &[value, low, high]) => self.clamp(value, low, high),
            ("mix", &[a, b, share]) => self.mix(a, b, share),
            ("select", &[test, yes, no]) => {
                let op = Op::Select(self.condition(test)?, self.number(yes)?, self.number(no)?);
                self.push(op).map(Number)
            }
            ("smoothstep", &[from, to, value]) => self.smoothstep(from, to, value),
            ("spline", [t, knots @ ..]) => self.spline(*t, knots),
            ("terrace", &[value, step]) => {
                self.call(name, &[value, step, Constant(UNIT / 4)], warp)
            }
            ("terrace", &[value, Constant(step @ 1..), Constant(riser @ 0..=UNIT)]) => {
                self.terrace(value, step, riser)
            }
            ("distance", &[Constant(x), Constant(z)]) if (x | z) % UNIT == 0 => {
                let from = [x, z].map(|at| (at / UNIT) as i32);
                let limits = [-WORLD_LIMIT, WORLD_LIMIT];
                from.iter().try_for_each(|&at| Problem::in_range("a coordinate", at, limits))?;
                self.push(Op::Probe(Probe::Distance(from), warp)).map(Number)
            }
            ("over", &[Number(image), base]) => {
                let Op::Probe(Probe::Image(index), warp) = self.nodes[image].op else {
                    return Err(usage(name));
                };
                let outside = Number(self.push(Op::Probe(Probe::Outside(index), warp))?);
                let fade = (i64::from(self.sources.images[index].fade) * UNIT).max(UNIT >> 8);
                let share = self.smoothstep(Constant(0), Constant(fade), outside)?;
                self.mix(Number(image), base, share)
            }
            _ => Err(usage(name)),
        }
    }

    fn unary(&mut self, op: impl Fn(Id) -> Op, a: Value) -> Result<Value> {
        let a = self.number(a)?;
        self.push(op(a)).map(Number)
    }

    fn binary(&mut self, op: fn(Id, Id) -> Op, a: Value, b: Value) -> Result<Value> {
        let op = op(self.number(a)?, self.number(b)?);
        self.push(op).map(Number)
    }

    fn add(&mut self, a: Value, b: Value) -> Result<Value> {
        match (a, b) {
            (Constant(a), Constant(b)) => narrow(i128::from(a) + i128::from(b)).map(Constant),
            (Number(id), Constant(0)) | (Constant(0), Number(id)) => Ok(Number(id)),
            _ => self.binary(Op::Add, a, b),
        }
    }

    fn sub(&mut self, a: Value, b: Value) -> Result<Value> {
        match (a, b) {
            (Constant(_), Constant(b)) | (_, Constant(b @ 0)) => self.add(a, Constant(-b)),
            _ => self.binary(Op::Sub, a, b),
        }
    }

    fn mul(&mut self, a: Value, b: Value) -> Result<Value> {
        match (a, b) {
            (value, Constant(by)) | (Constant(by), value) => self.ratio(value, by, UNIT),
            _ => self.binary(Op::Mul, a, b),
        }
    }

    fn div(&mut self, a: Value, b: Value) -> Result<Value> {
        match b {
            Constant(0) => Err(Problem::DivisionByZero { low: 0.0, high: 0.0 }),
            Constant(by) => self.ratio(a, UNIT * by.signum(), by.abs()),
            _ => self.binary(Op::Div, a, b),
        }
    }

    /// `value × above / below`, for a positive `below`.
    fn ratio(&mut self, value: Value, above: i64, below: i64) -> Result<Value> {
        if let Constant(value) = value {
            return narrow(i128::from(value) * i128::from(above) / i128::from(below)).map(Constant);
        } else if above == 0 {
            return Ok(Constant(0));
        }
        let factor = Factor::new(above.abs(), below);
        let factor = factor.ok_or(Problem::Overflow(above as f64 / below as f64))?;
        let scaled = self.unary(|id| Op::Scale(id, factor), value)?;
        if above < 0 { self.sub(Constant(0), scaled) } else { Ok(scaled) }
    }

    fn clamp(&mut self, value: Value, low: Value, high: Value) -> Result<Value> {
        let raised = self.binary(Op::Max, value, low)?;
        self.binary(Op::Min, raised, high)
    }

    fn mix(&mut self, a: Value, b: Value, share: Value) -> Result<Value> {
        let (a, b, share) = (self.number(a)?, self.number(b)?, self.number(share)?);
        let difference = self.push(Op::Sub(b, a))?;
        let (sum, shares) =
            (Op::Add(a, self.push(Op::Mul(difference, share))?), self.interval(share));
        match shares.low >= 0 && shares.high <= ONE.into() {
            true => self.push_within(sum, self.interval(a).hull(self.interval(b))).map(Number),
            false => self.push(sum).map(Number),
        }
    }

    /// How far `value` has come from one constant to a greater one, and the whole way, both as numbers would
    /// round them. None if they round alike.
    fn along(&mut self, value: Value, from: i64, to: i64) -> Result<Option<(Value, i64)>> {
        let [low, high] = [self.number(Constant(from))?, self.number(Constant(to))?];
        let way = self.interval(high).low - self.interval(low).low;
        let held = self.clamp(value, Number(low), Number(high))?;
        let come = self.sub(held, Constant(from))?;
        Ok((1..=i32::MAX.into()).contains(&way).then_some((come, way << 16)))
    }

    fn smoothstep(&mut self, from: Value, to: Value, value: Value) -> Result<Value> {
        let share = if let (Constant(from), Constant(to)) = (from, to) {
            let along = self.along(value, from.min(to), from.max(to))?;
            let (come, way) = along.ok_or_else(|| usage("smoothstep"))?;
            let share = self.ratio(come, UNIT, way)?;
            if from < to { share } else { self.sub(Constant(UNIT), share)? }
        } else {
            let (way, come) = (self.sub(to, from)?, self.sub(value, from)?);
            let divisor = self.number(way)?;
            let held = match self.interval(divisor) {
                Interval { low: 1.., .. } => self.clamp(come, Constant(0), way)?,
                Interval { high: ..0, .. } => self.clamp(come, way, Constant(0))?,
                _ => return Err(usage("smoothstep")),
            };
            let op = Op::Div(self.number(held)?, divisor);
            Number(self.push_within(op, Interval::new(0, ONE))?)
        };
        self.unary(Op::Ease, share)
    }

    /// Straight lines between the knots, and level beyond them.
    fn spline(&mut self, t: Value, knots: &[Value]) -> Result<Value> {
        let (knots @ [[_, first], _, ..], []) = knots.as_chunks() else {
            return Err(usage("spline"));
        };
        let (mut sum, mut levels) = (*first, Vec::new());
        for pair in knots.windows(2) {
            let [[Constant(from), low], [Constant(to), high]] = *pair else {
                return Err(usage("spline"));
            };
            let (come, way) = self.along(t, from, to)?.ok_or_else(|| usage("spline"))?;
            let ends = [self.number(low)?, self.number(high)?];
            levels.extend(ends.map(|end| self.interval(end)));
            let rise = match (low, high) {
                // The rise between the rounded ends, so that the sum meets each knot exactly.
                (Constant(_), Constant(_)) => {
                    let rise = self.interval(ends[1]).low - self.interval(ends[0]).low;
                    self.ratio(come, rise, way >> 16)?
                }
                _ => {
                    let (rise, share) = (self.sub(high, low)?, self.ratio(come, UNIT, way)?);
                    self.mul(rise, share)?
                }
            };
            // The earlier lines are whole before this one starts, so the sum stays among the knots so far.
            let within = levels.iter().fold(levels[0], |hull, &level| hull.hull(level));
            let op = Op::Add(self.number(sum)?, self.number(rise)?);
            sum = Number(self.push_within(op, within)?);
        }
        Ok(sum)
    }

    /// Level for most of each step, and then rising to the next within the share `riser` of it.
    fn terrace(&mut self, value: Value, step: i64, riser: i64) -> Result<Value> {
        let steps = self.ratio(value, UNIT, step)?;
        let mut level = self.unary(Op::Floor, steps)?;
        if riser >= UNIT >> 15 {
            let op = Op::Sub(self.number(steps)?, self.number(level)?);
            let part = Number(self.push_within(op, Interval::new(0, ONE))?);
            let rise = self.smoothstep(Constant(UNIT - riser), Constant(UNIT), part)?;
            level = self.add(level, rise)?;
        }
        self.ratio(level, step, UNIT)
    }
}
