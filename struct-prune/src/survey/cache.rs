//! Keeps what surveys find, so that neighbouring chunks share the work.

use std::{
    any::Any,
    collections::HashMap,
    fmt,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use glam::IVec3;
use map_format::GridBox;

/// What a slot is charged besides its value: its cell, and its row in a table that is partly empty.
const SLOT_BYTES: usize = 256;

/// Names a value in the cache. Each variant has one type of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CacheKey {
    /// All that decides a layout.
    Layout { id: u64, structure: u32, anchor: IVec3, orientation: u32 },
    /// The site of a grid's origin on the base terrain, by its layer, its tier and its place.
    Site { layer: u32, tier: u32, origin: IVec3 },
    /// The groundwork for all small boxes within this one.
    District(GridBox),
    /// All that a query finds, for the parts of its box.
    Lot(crate::Query),
    /// What stands around a cube, when this many origins of fixed layers have been placed.
    Surroundings { cube: IVec3, on_base: bool, fixed: usize },
    /// A step towards roads, likewise.
    Road { key: super::roads::RoadKey, fixed: usize },
}

/// A value that the cache can keep.
pub(crate) trait Kept: Any + Send + Sync {
    /// The memory that it holds.
    fn bytes(&self) -> usize;
}

/// `None` remembers that there is nothing to keep.
impl<T: Kept> Kept for Option<T> {
    fn bytes(&self) -> usize {
        self.as_ref().map_or(0, T::bytes)
    }
}

/// A failure is small.
impl<T: Kept, E: Send + Sync + 'static> Kept for Result<T, E> {
    fn bytes(&self) -> usize {
        self.as_ref().map_or(0, T::bytes)
    }
}

/// A shared value counts for each that keeps it alive.
impl<T: Kept> Kept for Arc<T> {
    fn bytes(&self) -> usize {
        T::bytes(self)
    }
}

impl<T: Kept> Kept for Vec<T> {
    fn bytes(&self) -> usize {
        size_of_val(&self[..]) + self.iter().map(T::bytes).sum::<usize>()
    }
}

/// The values that were last asked for, within a bound on memory. It never changes an answer.
///
/// It serves one pruner on one terrain. Threads that ask for the same value wait for one of them to make it.
pub struct SurveyCache {
    limit: usize,
    /// Whether further questions will follow, so that it pays to survey more than each asks.
    looks_ahead: bool,
    slots: Mutex<Slots>,
}

#[derive(Default)]
struct Slots {
    table: HashMap<CacheKey, Slot>,
    bytes: usize,
    clock: u64,
}

type Cell = OnceLock<Arc<dyn Any + Send + Sync>>;

#[derive(Default)]
struct Slot {
    cell: Arc<Cell>,
    /// 0 while its value is being made.
    bytes: usize,
    used: u64,
}

impl SurveyCache {
    /// The bound of the default cache, which holds about 350,000 pieces.
    pub const DEFAULT_BYTES: usize = 64 << 20;

    /// An empty cache for a world's many questions, which holds at most this many bytes.
    pub fn new(bytes: usize) -> Self {
        // A smaller one could not keep what it had found ahead.
        Self { limit: bytes, looks_ahead: bytes >= 1 << 20, slots: Mutex::default() }
    }

    /// A cache with which a survey reads no more terrain than it needs. Making one allocates nothing.
    pub fn for_one_question() -> Self {
        Self { looks_ahead: false, ..Self::new(Self::DEFAULT_BYTES) }
    }

    /// The memory that its values take now.
    pub fn bytes(&self) -> usize {
        self.lock().bytes
    }

    /// The most bytes that one value found ahead may take. It is 0 if none should be looked for.
    pub(super) fn room_ahead(&self) -> usize {
        if self.looks_ahead { self.limit / 8 } else { 0 }
    }

    /// Whether it cannot keep the roads around one chunk.
    pub(super) fn is_small(&self) -> bool {
        self.limit < 4 << 20
    }

    /// The lock is not held while `make` runs, so different values are made side by side. But `make` must
    /// not use rayon: its thread could take up a job that waits for this very value.
    pub(crate) fn get_or_make<T: Kept>(&self, key: CacheKey, make: impl FnOnce() -> T) -> Arc<T> {
        let cell = self.lock().touch(key).cell.clone();
        self.fill(key, &cell, make)
    }

    /// The same, but it gives nothing where it would wait for another thread. So `make` may use rayon, as a game's
    /// terrain might.
    pub(crate) fn get_unless_busy<T: Kept>(
        &self,
        key: CacheKey,
        make: impl FnOnce() -> T,
    ) -> Option<Arc<T>> {
        let mut slots = self.lock();
        if slots.table.get(&key).is_some_and(|slot| slot.cell.get().is_none()) {
            return None;
        }
        let cell = slots.touch(key).cell.clone();
        drop(slots);
        Some(self.fill(key, &cell, make))
    }

    fn fill<T: Kept>(&self, key: CacheKey, cell: &Cell, make: impl FnOnce() -> T) -> Arc<T> {
        let mut made = None;
        let value = cell.get_or_init(|| {
            let value = make();
            made = Some(SLOT_BYTES + value.bytes());
            Arc::new(value)
        });
        if let Some(bytes) = made {
            let mut slots = self.lock();
            slots.touch(key).bytes = bytes;
            slots.bytes += bytes;
            if slots.bytes > self.limit {
                // A quarter goes at once, so that the sorting is rare.
                slots.shrink_to(self.limit - self.limit / 4);
            }
        }
        value.clone().downcast().expect("each kind of key has one type of value")
    }

    fn lock(&self) -> MutexGuard<'_, Slots> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Slots {
    fn touch(&mut self, key: CacheKey) -> &mut Slot {
        self.clock += 1;
        let slot = self.table.entry(key).or_default();
        slot.used = self.clock;
        slot
    }

    /// Drops the values that have waited longest. Those that are still being made stay.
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

impl fmt::Debug for SurveyCache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SurveyCache").field("limit", &self.limit).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{
        Barrier,
        atomic::{AtomicU32, Ordering},
    };

    use super::*;

    impl Kept for i32 {
        fn bytes(&self) -> usize {
            0
        }
    }

    /// Asks for a key, and counts in `made` if it had to be made.
    fn ask(cache: &SurveyCache, x: i32, made: &AtomicU32) {
        let key = CacheKey::District(GridBox::from_corners([x; 3], [x; 3]));
        let answer = cache.get_or_make(key, || {
            made.fetch_add(1, Ordering::Relaxed);
            std::thread::yield_now();
            x
        });
        assert_eq!(*answer, x);
    }

    #[test]
    fn many_threads_make_each_value_once() {
        let (cache, made, start) =
            (SurveyCache::for_one_question(), AtomicU32::new(0), Barrier::new(8));
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    start.wait();
                    (0..100).for_each(|key| ask(&cache, key, &made));
                });
            }
        });
        assert_eq!(made.into_inner(), 100);
    }

    #[test]
    fn a_value_that_is_being_made_need_not_be_waited_for() {
        let (cache, key) = (SurveyCache::new(1 << 20), CacheKey::District(GridBox::WORLD));
        let made = cache.get_unless_busy(key, || cache.get_unless_busy(key, || 1).map_or(2, |_| 3));
        assert_eq!((made, cache.get_unless_busy(key, || 4)), (Some(2.into()), Some(2.into())));
    }

    #[test]
    fn it_keeps_its_bound_and_the_value_in_use() {
        let (cache, made) = (SurveyCache::new(10 * SLOT_BYTES), AtomicU32::new(0));
        for key in 1..=100 {
            ask(&cache, 0, &made);
            ask(&cache, key, &made);
            assert!(cache.bytes() <= 10 * SLOT_BYTES && cache.lock().table.len() <= 10);
        }
        assert_eq!(made.into_inner(), 101);
    }
}
