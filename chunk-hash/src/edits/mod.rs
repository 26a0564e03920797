//! The edits of one chunk, in the form in which they travel.

mod bytes;
mod error;

use map_format::{ChunkPos, GridPos, Word};

pub use self::error::EditsError;
use crate::ChunkSize;

/// Some edited voxels of one chunk of one world. It has at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edits {
    /// A digest of the world.
    world: u32,
    size: ChunkSize,
    pos: ChunkPos,
    /// Ascending, and as long as they can be.
    runs: Vec<Run>,
}

/// Voxels that follow each other in index order and have one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    first: u32,
    end: u32,
    word: Word,
}

impl Edits {
    /// Takes voxels of one chunk, in index order. It gives `None` if there are none.
    #[doc(hidden)]
    pub fn new(
        world: u32,
        size: ChunkSize,
        voxels: impl Iterator<Item = (GridPos, Word)>,
    ) -> Option<Self> {
        let mut voxels = voxels.peekable();
        let pos = size.chunk_of(voxels.peek()?.0);
        let mut edits = Self { world, size, pos, runs: Vec::new() };
        for (at, word) in voxels {
            let first = size.index_of(at);
            assert!(size.chunk_of(at) == pos && edits.end() <= first, "{at} is out of order");
            edits.push(Run { first, end: first + 1, word: word.with_flag(true) });
        }
        Some(edits)
    }

    /// The chunk.
    pub fn pos(&self) -> ChunkPos {
        self.pos
    }

    /// How many voxels it has.
    pub fn count(&self) -> usize {
        self.runs.iter().map(|run| (run.end - run.first) as usize).sum()
    }

    /// Each voxel with its new word, which has the flag, in index order. A server can judge a client's
    /// edits by these.
    pub fn voxels(&self) -> impl Iterator<Item = (GridPos, Word)> + '_ {
        self.runs.iter().flat_map(move |run| {
            (run.first..run.end).map(move |index| (self.size.voxel_at(self.pos, index), run.word))
        })
    }

    /// Every word that it has, at least once.
    #[doc(hidden)]
    pub fn words(&self) -> impl Iterator<Item = Word> + '_ {
        self.runs.iter().map(|run| run.word)
    }

    /// Fails unless it is for this world and chunk size.
    #[doc(hidden)]
    pub fn check_origin(&self, world: u32, size: ChunkSize) -> Result<(), EditsError> {
        if self.world != world {
            Err(EditsError::Foreign)
        } else if self.size != size {
            Err(EditsError::ChunkSize(self.size.get()))
        } else {
            Ok(())
        }
    }

    /// The index after the last voxel.
    fn end(&self) -> u32 {
        self.runs.last().map_or(0, |run| run.end)
    }

    fn push(&mut self, run: Run) {
        match self.runs.last_mut() {
            Some(last) if last.end == run.first && last.word == run.word => last.end = run.end,
            _ => self.runs.push(run),
        }
    }
}
