use std::ops::RangeInclusive;

use crate::formula::{Interval, Program};

/// A value that every column of a [`Formula`](crate::Formula) terrain has, which
/// [`Formula::sample`](crate::Formula::sample) can read.
#[derive(Clone, Debug)]
pub struct Field {
    name: String,
    interval: Interval,
    pub(crate) program: Program,
}

impl Field {
    pub(crate) fn new(name: &str, interval: Interval, program: Program) -> Self {
        Self { name: name.to_owned(), interval, program }
    }

    /// The name by which formulas read it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A range that holds its value at every column. The values seldom come near its ends.
    pub fn range(&self) -> RangeInclusive<f64> {
        let [low, high] = self.interval.decimals();
        low..=high
    }
}
