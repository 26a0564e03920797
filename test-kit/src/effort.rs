//! How much work a run does.

use std::{env, str::FromStr};

/// Whether the heavy sweeps run.
pub fn thorough() -> bool {
    setting::<u32>("VOXSTAMP_THOROUGH").is_some_and(|value| value != 0)
}

/// The size of a sweep: the first value in a quick run, and the second in a thorough one.
pub fn effort<T>(quick: T, full: T) -> T {
    if thorough() { full } else { quick }
}

/// The seed from which cases are drawn.
pub fn seed() -> u64 {
    chosen_seed().unwrap_or(1)
}

/// How many to run of a property's `full` number of cases.
pub(crate) fn case_count(full: u32) -> u32 {
    chosen_cases().unwrap_or(effort(full.div_ceil(4).max(full.min(4)), full))
}

/// Whether the cases are others than those that the property's writer saw.
pub(crate) fn is_improvised() -> bool {
    chosen_seed().is_some() || chosen_cases().is_some()
}

fn chosen_seed() -> Option<u64> {
    setting("VOXSTAMP_SEED")
}

fn chosen_cases() -> Option<u32> {
    setting("VOXSTAMP_CASES")
}

fn setting<T: FromStr>(name: &str) -> Option<T> {
    let text = env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} is `{text}`; use a whole number")))
}
