//! Keeps layouts, so that the chunks of one village share one assembly.

use std::{
    collections::HashMap,
    fmt,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use struct_assemble::{Failure, PieceLayout};

use crate::{district::Districts, site::SiteKey};

pub(crate) type Grown = Result<Arc<PieceLayout>, Failure>;

/// What a slot is charged besides its layout: its cell, and its row in a table that is partly empty.
const SLOT_BYTES: usize = 256;

/// The layouts that were last asked for, within a bound on memory. It never changes an answer.
///
/// It serves one pruner on one terrain. Threads that ask for the same layout wait for one of them to
/// assemble it. Beside them it keeps the ground around the latest chunks, in at most 8 MiB.
pub struct LayoutCache {
    limit: usize,
    slots: Mutex<Slots>,
    pub(crate) districts: Districts,
}

#[derive(Default)]
struct Slots {
    table: HashMap<SiteKey, Slot>,
    bytes: usize,
    clock: u64,
}

#[derive(Default)]
struct Slot {
    cell: Arc<OnceLock<Grown>>,
    /// 0 while its layout grows.
    bytes: usize,
    used: u64,
}

impl LayoutCache {
    /// The bound of the default cache, which holds about 380,000 pieces.
    pub const DEFAULT_BYTES: usize = 64 << 20;

    /// An empty cache that holds at most this many bytes. Making one allocates nothing.
    pub fn new(bytes: usize) -> Self {
        Self { limit: bytes, slots: Mutex::default(), districts: Districts::default() }
    }

    /// The memory that its layouts take now.
    pub fn bytes(&self) -> usize {
        self.lock().bytes
    }

    fn lock(&self) -> MutexGuard<'_, Slots> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The lock is not held while `grow` runs, so different layouts grow side by side.
    pub(crate) fn get_or_grow(&self, key: SiteKey, grow: impl FnOnce() -> Grown) -> Grown {
        let (cell, mut is_new) = (self.lock().touch(key).cell.clone(), false);
        let grown = cell.get_or_init(|| {
            is_new = true;
            grow()
        });
        if is_new {
            let bytes = SLOT_BYTES + grown.as_ref().map_or(0, |layout| layout.bytes());
            let mut slots = self.lock();
            slots.touch(key).bytes = bytes;
            slots.bytes += bytes;
            if slots.bytes > self.limit {
                // A quarter goes at once, so that the sorting is rare.
                slots.shrink_to(self.limit - self.limit / 4);
            }
        }
        grown.clone()
    }
}

impl Slots {
    fn touch(&mut self, key: SiteKey) -> &mut Slot {
        self.clock += 1;
        let slot = self.table.entry(key).or_default();
        slot.used = self.clock;
        slot
    }

    /// Drops the layouts that have waited longest. Those that are still growing stay.
    fn shrink_to(&mut self, bytes: usize) {
        let done = self.table.iter().filter(|(_, slot)| slot.bytes > 0);
        let mut ages: Vec<_> = done.map(|(&key, slot)| (slot.used, key)).collect();
        ages.sort_unstable_by_key(|&(used, _)| used);
        for (_, key) in ages {
            if self.bytes <= bytes {
                break;
            }
            self.bytes -= self.table.remove(&key).map_or(0, |slot| slot.bytes);
        }
    }
}

impl Default for LayoutCache {
    fn default() -> Self {
        Self::new(Self::DEFAULT_BYTES)
    }
}

impl fmt::Debug for LayoutCache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LayoutCache").field("limit", &self.limit).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{
        Barrier,
        atomic::{AtomicU32, Ordering},
    };

    use super::*;
    use crate::Site;

    /// Asks for a key, and counts in `grown` if that took an assembly.
    fn ask(cache: &LayoutCache, structure: u32, grown: &AtomicU32) {
        let answer = cache.get_or_grow(Site { structure, ..Site::default() }.key(), || {
            grown.fetch_add(1, Ordering::Relaxed);
            std::thread::yield_now();
            Err(Failure::Count)
        });
        assert_eq!(answer.err(), Some(Failure::Count));
    }

    #[test]
    fn many_threads_assemble_each_layout_once() {
        let (cache, grown, start) = (LayoutCache::default(), AtomicU32::new(0), Barrier::new(8));
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    start.wait();
                    (0..100).for_each(|key| ask(&cache, key, &grown));
                });
            }
        });
        assert_eq!(grown.into_inner(), 100);
    }

    #[test]
    fn it_keeps_its_bound_and_the_layout_in_use() {
        let (cache, grown) = (LayoutCache::new(10 * SLOT_BYTES), AtomicU32::new(0));
        for key in 1..=100 {
            ask(&cache, 0, &grown);
            ask(&cache, key, &grown);
            assert!(cache.bytes() <= 10 * SLOT_BYTES && cache.lock().table.len() <= 10);
        }
        assert_eq!(grown.into_inner(), 101);
    }
}
