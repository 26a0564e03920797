//! Room for the chunks of more than one view.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use map_format::ChunkPos;

/// The chunks that found their own slot taken. Each has an extra slot, after those of the view.
#[derive(Default)]
pub(crate) struct Guests {
    /// Otherwise a chunk evicts the one in its slot.
    pub(crate) are_welcome: bool,
    slots: HashMap<ChunkPos, usize, RandomState>,
    free: Vec<usize>,
}

impl Guests {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    /// It is kept out of line, so that the reads of a table with one view stay small.
    #[inline(never)]
    pub(crate) fn slot_of(&self, pos: ChunkPos) -> Option<usize> {
        self.slots.get(&pos).copied()
    }

    /// Gives a chunk an extra slot: a free one, or else `next`, which the caller must then add.
    pub(crate) fn admit(&mut self, pos: ChunkPos, next: usize) -> usize {
        let slot = self.free.pop().unwrap_or(next);
        self.slots.insert(pos, slot);
        slot
    }

    /// Frees a chunk's extra slot, if it has one. The slot must be empty.
    pub(crate) fn dismiss(&mut self, pos: ChunkPos) {
        if !self.is_empty() {
            self.free.extend(self.slots.remove(&pos));
        }
    }

    pub(crate) fn free_slots(&self) -> usize {
        self.free.len()
    }

    /// Forgets every extra slot.
    pub(crate) fn clear(&mut self) {
        *self = Self { are_welcome: self.are_welcome, ..Self::default() };
    }
}
