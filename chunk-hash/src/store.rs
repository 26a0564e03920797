use std::{collections::HashMap, hash::BuildHasher, io};

use map_format::ChunkPos;

use crate::Chunk;

/// Where a game keeps edited chunks while they are out of view. A `HashMap` is one.
///
/// Its calls run within a frame. After an error the streamer asks again in the next one.
pub trait Store {
    /// Keeps a copy of an edited chunk, in place of any earlier one at its position.
    /// The chunk stays loaded until this succeeds.
    fn save(&mut self, chunk: &Chunk) -> io::Result<()>;

    /// A copy of the chunk that was last saved at a position.
    fn load(&mut self, pos: ChunkPos) -> io::Result<Stored>;

    /// Whether it has this very chunk already, so that saving it again would change nothing.
    /// `false` is always safe.
    ///
    /// The streamer asks only when a chunk is unchanged since some store took it, and it cannot tell
    /// whether that was this one. The default loads the chunk and compares. A store that cannot load
    /// at once can remember [`Chunk::revision`] instead.
    fn has(&mut self, chunk: &Chunk) -> bool {
        matches!(self.load(chunk.pos()), Ok(Stored::Found(kept)) if kept == *chunk)
    }

    /// Like [`load`](Self::load), but it may wait in place of answering [`Stored::Pending`]. No update calls
    /// it. Saving a streamer does, for a chunk that has edits from elsewhere and is not loaded.
    fn wait_for(&mut self, pos: ChunkPos) -> io::Result<Stored> {
        self.load(pos)
    }

    /// Keeps a note that the marker with this key was met. By default it keeps none, and the streamer
    /// remembers the marker for as long as it lives.
    fn note_met(&mut self, _key: &str) -> io::Result<()> {
        Ok(())
    }

    /// Whether it has a note from [`note_met`](Self::note_met).
    ///
    /// It is asked for each marker of a chunk that has arrived, and cannot fail or be pending. So keep the
    /// notes in memory. A wrong `false` offers the marker again.
    fn has_met(&self, _key: &str) -> bool {
        false
    }
}

/// What a [`Store`] has at a position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stored {
    /// Nothing, so the chunk is generated.
    Absent,
    /// It cannot tell yet, as when a read is under way. The streamer asks again in the next frame.
    Pending,
    /// The chunk. Its flagged words are its edits; if none has the flag, all of them get it.
    Found(Chunk),
}

impl<S: BuildHasher> Store for HashMap<ChunkPos, Chunk, S> {
    fn save(&mut self, chunk: &Chunk) -> io::Result<()> {
        self.insert(chunk.pos(), chunk.clone());
        Ok(())
    }

    fn load(&mut self, pos: ChunkPos) -> io::Result<Stored> {
        Ok(self.get(&pos).cloned().map_or(Stored::Absent, Stored::Found))
    }

    fn has(&mut self, chunk: &Chunk) -> bool {
        self.get(&chunk.pos()).is_some_and(|kept| kept.revision() == chunk.revision())
    }
}
