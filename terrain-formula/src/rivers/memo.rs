//! Remembers what was worked out for the cells of a lattice, for all threads and in bounded memory.

use std::{
    collections::HashMap,
    fmt,
    sync::{Mutex, MutexGuard, PoisonError},
};

use foldhash::fast::FixedState;

/// Threads seldom want the same one at once.
const SHARDS: usize = 16;

type Shard<V> = HashMap<[i32; 2], V, FixedState>;

pub(super) struct Memo<V> {
    shards: [Mutex<Shard<V>>; SHARDS],
    capacity: usize,
}

impl<V: Clone> Memo<V> {
    pub(super) fn new(capacity: usize) -> Self {
        Self { shards: Default::default(), capacity }
    }

    /// No lock is held while `make` runs, so it may ask for other cells. Two threads may both run it.
    pub(super) fn get(&self, cell: [i32; 2], make: impl FnOnce() -> V) -> V {
        if let Some(known) = self.shard(cell).get(&cell) {
            return known.clone();
        }
        let (value, mut shard) = (make(), self.shard(cell));
        if shard.len() >= self.capacity / SHARDS {
            shard.clear();
        }
        shard.insert(cell, value.clone());
        value
    }

    fn shard(&self, [x, z]: [i32; 2]) -> MutexGuard<'_, Shard<V>> {
        let index = map_format::mix((x << 16 ^ z).cast_unsigned()) as usize % SHARDS;
        self.shards[index].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<V> fmt::Debug for Memo<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memo").field("capacity", &self.capacity).finish_non_exhaustive()
    }
}
