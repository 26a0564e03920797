//! Reports the chunks that have changed.

use std::ops::Range;

use glam::IVec3;
use map_format::{ChunkPos, GridBox};

use crate::{ChunkTable, dirty::Mark};

/// How one held chunk has changed since the last [`ChunkTable::drain_dirty`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pos: ChunkPos,
    edits: Option<GridBox>,
    words: Range<usize>,
}

impl Change {
    /// The chunk.
    pub fn pos(&self) -> ChunkPos {
        self.pos
    }

    /// The box around the voxels that were edited, or `None` if the chunk only needs uploading.
    pub fn edits(&self) -> Option<GridBox> {
        self.edits
    }

    /// The run of the chunk's words to upload, along with its directory entry.
    pub fn words(&self) -> Range<usize> {
        self.words.clone()
    }
}

impl ChunkTable {
    /// One change for each dirty chunk, in slot order. They are all clean afterwards.
    ///
    /// The cost follows the number of dirty chunks, not the size of the table.
    #[must_use = "each change is reported only once"]
    pub fn drain_dirty(&mut self) -> Vec<Change> {
        let marks = std::mem::take(&mut self.dirty.marks);
        for (&slot, mark) in &marks {
            if self.tickets[slot].is_some() {
                self.dirty.overwritten.insert(slot);
            } else if mark.whole {
                // Its reservation was given up, and this upload makes the GPU's copy true again.
                self.dirty.overwritten.remove(&slot);
            }
        }
        marks.into_iter().filter_map(|(slot, mark)| self.change(slot, &mark)).collect()
    }

    /// Marks a held chunk for upload, such as one that landed from a CPU worker.
    pub fn mark_dirty(&mut self, pos: ChunkPos) {
        if self.chunk(pos).is_some() {
            self.dirty.mark_whole(self.slot_of(pos));
        }
    }

    fn change(&self, slot: usize, mark: &Mark) -> Option<Change> {
        let chunk = self.held[slot].as_ref()?;
        // A GPU may already have put another level into a reserved slot, so a part would not do.
        let whole = mark.whole || self.tickets[slot].is_some();
        let words = match mark.edits.filter(|_| !whole) {
            Some(edits) => {
                chunk.index(edits.min())?..chunk.index(edits.end() + IVec3::NEG_ONE)? + 1
            }
            None => 0..chunk.map().words().len(),
        };
        Some(Change { pos: chunk.pos(), edits: mark.edits, words })
    }
}
