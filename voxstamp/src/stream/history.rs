//! Remembers when the voxels of the loaded chunks were edited.

use std::collections::HashMap;

use chunk_hash::ChunkSize;
use map_format::{ChunkPos, GridPos};

/// A point between two edits of one streamer. It means nothing to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment(u64);

impl Moment {
    /// Before all edits, those of earlier runs included.
    pub const START: Self = Self(0);
}

pub(super) struct History {
    size: ChunkSize,
    now: Moment,
    /// One for each loaded chunk that is edited.
    logs: HashMap<ChunkPos, Log>,
    /// The moment of the last report, and the chunks that have changed since.
    reported: Moment,
    touched: Vec<ChunkPos>,
}

/// The latest edits of a chunk.
#[derive(Default)]
struct Log {
    /// It has every edit after this moment.
    start: Moment,
    /// Each with its voxel's index, oldest first.
    edits: Vec<(Moment, u32)>,
}

impl Log {
    fn end(&self) -> Moment {
        self.edits.last().map_or(self.start, |&(moment, _)| moment)
    }
}

impl History {
    pub(super) fn new(size: ChunkSize) -> Self {
        let (now, logs, reported, touched) = Default::default();
        Self { size, now, logs, reported, touched }
    }

    pub(super) fn now(&self) -> Moment {
        self.now
    }

    pub(super) fn note_edit(&mut self, at: GridPos) {
        let pos = self.size.chunk_of(at);
        let log = self.logs.entry(pos).or_default();
        if log.end() <= self.reported {
            self.touched.push(pos);
        }
        // This keeps a log below half of its chunk's memory, unless chunks are tiny.
        let half = (self.size.voxels() / 16).max(8);
        if log.edits.len() >= 2 * half {
            log.start = log.edits[half - 1].0;
            log.edits.drain(..half);
        }
        self.now.0 += 1;
        log.edits.push((self.now, self.size.index_of(at)));
    }

    /// Nobody knows when the edits of a chunk from the store were made, so they count as new.
    pub(super) fn note_restored(&mut self, pos: ChunkPos) {
        self.now.0 += 1;
        self.logs.insert(pos, Log { start: self.now, edits: Vec::new() });
        self.touched.push(pos);
    }

    pub(super) fn forget(&mut self, pos: ChunkPos) {
        self.logs.remove(&pos);
    }

    /// The loaded chunks that are edited.
    pub(super) fn edited(&self) -> impl ExactSizeIterator<Item = ChunkPos> + '_ {
        self.logs.keys().copied()
    }

    pub(super) fn is_edited(&self, pos: ChunkPos) -> bool {
        self.logs.contains_key(&pos)
    }

    /// The indices of a chunk's voxels that were edited after a moment, ascending. It gives `None` if it
    /// cannot tell.
    pub(super) fn since(&self, pos: ChunkPos, since: Moment) -> Option<Vec<u32>> {
        let log = self.logs.get(&pos).filter(|log| (log.start..=self.now).contains(&since))?;
        let later = &log.edits[log.edits.partition_point(|&(moment, _)| moment <= since)..];
        let mut indices: Vec<_> = later.iter().map(|&(_, index)| index).collect();
        indices.sort_unstable();
        indices.dedup();
        Some(indices)
    }

    /// The moment of the last report, and the loaded chunks that have changed since, ascending.
    pub(super) fn report(&mut self) -> (Moment, Vec<ChunkPos>) {
        let mut touched = std::mem::take(&mut self.touched);
        touched.retain(|&pos| self.is_edited(pos));
        touched.sort_unstable();
        touched.dedup();
        (std::mem::replace(&mut self.reported, self.now), touched)
    }
}
