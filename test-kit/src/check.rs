//! Runs properties, and counts what they compare.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    fmt::Debug,
    panic,
    sync::Once,
};

use map_format::DenseMap;
use proptest::{
    strategy::Strategy,
    test_runner::{Config, RngSeed, TestError, TestRunner},
};

use crate::effort::{case_count, effort, is_improvised, seed};

thread_local! {
    /// How many things of each kind the running property has compared.
    static COMPARED: RefCell<BTreeMap<&'static str, u64>> = const { RefCell::new(BTreeMap::new()) };
    /// Set while a failing case shrinks, when each try would otherwise print its own panic.
    static SHRINKING: Cell<bool> = const { Cell::new(false) };
}

/// The settings for `proptest!`. A thorough run has `cases` cases, and a quick one the first quarter.
pub fn config(cases: u32) -> Config {
    Config {
        cases: case_count(cases),
        rng_seed: RngSeed::Fixed(seed()),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Runs a property on seeded cases: `cases` of them in a thorough run, and the first quarter in a quick one.
///
/// The test says how much each case found, so that a property cannot pass on empty cases. The sum must
/// reach `least` in a thorough run, an eighth of that in a quick one, and 1 with a chosen seed or count.
/// A failure prints the smallest failing case.
#[track_caller]
pub fn check<T: Debug>(
    cases: u32,
    least: usize,
    strategy: impl Strategy<Value = T>,
    test: impl Fn(T) -> usize,
) {
    hush_shrinking();
    COMPARED.take();
    let config = Config { max_shrink_iters: 400, max_shrink_time: 60_000, ..config(cases) };
    let (cases, found) = (config.cases, Cell::new(0));
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        match panic::catch_unwind(panic::AssertUnwindSafe(|| test(case))) {
            Ok(count) => found.set(found.get() + count),
            Err(cause) => {
                SHRINKING.set(true);
                panic::resume_unwind(cause)
            }
        }
        Ok(())
    });
    SHRINKING.set(false);
    match outcome {
        Ok(()) => {}
        Err(TestError::Fail(cause, case)) => {
            panic!("{cause}\nThe smallest failing case, from seed {}, is {case:#?}", seed())
        }
        Err(error) => panic!("{error}"),
    }
    let least = if is_improvised() { least.min(1) } else { effort(least.div_ceil(8), least) };
    assert!(found.get() >= least, "{cases} cases found only {}, of {least} needed", found.get());
    let counts = COMPARED.take().into_iter().map(|(what, count)| format!(", {count} {what}"));
    println!("{cases} cases{}", counts.collect::<String>());
}

/// Adds to the counts that [`check`] prints, as in `compared(list.len(), "instances")`.
pub fn compared(count: usize, what: &'static str) {
    COMPARED.with_borrow_mut(|counts| *counts.entry(what).or_default() += count as u64);
}

/// Fails at the first voxel in which two maps differ. It counts the voxels as [`compared`].
#[track_caller]
pub fn assert_same(map: &DenseMap, expected: &DenseMap) {
    compared(expected.words().len(), "voxels");
    assert_eq!(map.region(), expected.region());
    if map != expected {
        let (found, expected) = map.iter().zip(expected.iter()).find(|(a, b)| a != b).unwrap();
        panic!("{map:?} has {found:?} in place of {expected:?}");
    }
}

fn hush_shrinking() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !SHRINKING.get() {
                usual(info);
            }
        }));
    });
}
