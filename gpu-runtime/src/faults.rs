//! Lets tests provoke what real devices do and software drivers never do.

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering::Relaxed},
};

/// The faults of one [`Gpu`](crate::Gpu) and its clones. Each happens once.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    pub(crate) allocation: Countdown,
    pub(crate) command: Countdown,
    patches: Vec<(String, String)>,
}

impl Faults {
    /// Compiles the kernels with one piece of their WGSL replaced, as a wrong compiler might.
    #[must_use]
    pub fn with_patch(mut self, from: &str, to: &str) -> Self {
        self.patches.push((from.to_owned(), to.to_owned()));
        self
    }

    /// Fails the `nth` allocation from now, counted from 1. Zero calls it off.
    pub fn fail_allocation(&self, nth: u32) {
        self.allocation.0.store(nth, Relaxed);
    }

    /// Silently loses the `nth` command from now and the rest of its pass, as a watchdog does on Metal.
    pub fn kill_command(&self, nth: u32) {
        self.command.0.store(nth, Relaxed);
    }

    /// Whether a fault is still to come.
    pub fn is_pending(&self) -> bool {
        self.allocation.0.load(Relaxed) > 0 || self.command.0.load(Relaxed) > 0
    }

    pub(crate) fn patched(&self, source: String) -> String {
        self.patches.iter().fold(source, |source, (from, to)| {
            assert!(source.contains(from), "the kernels no longer contain `{from}`");
            source.replace(from, to)
        })
    }
}

/// The events that are left until a fault, or zero for none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Countdown(Arc<AtomicU32>);

impl Countdown {
    /// Counts one event, and tells whether it is the one that fails.
    pub(crate) fn strikes(&self) -> bool {
        self.0.try_update(Relaxed, Relaxed, |left| left.checked_sub(1)) == Ok(1)
    }
}
