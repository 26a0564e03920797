//! How far the reading of a world file has come.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Counts steps: a variant of a generator, a structure file, or a structure of pieces.
pub(super) struct Progress<'a> {
    done: AtomicU64,
    known: AtomicU64,
    tell: &'a (dyn Fn(u64, u64) + Sync),
}

impl<'a> Progress<'a> {
    pub(super) fn new(tell: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        Self { done: AtomicU64::new(0), known: AtomicU64::new(0), tell }
    }

    /// Announces steps that are yet to come.
    pub(super) fn expect(&self, steps: usize) {
        self.known.fetch_add(steps as u64, Relaxed);
    }

    pub(super) fn step(&self) {
        (self.tell)(self.done.fetch_add(1, Relaxed) + 1, self.known.load(Relaxed));
    }
}
