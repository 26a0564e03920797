use std::{collections::HashMap, hash::BuildHasher};

use chunk_hash::Chunk;
use map_format::ChunkPos;

/// Where a game keeps edited chunks while they are out of view. A `HashMap` is one.
///
/// Both calls run within a frame, so a store on disk should write in the background.
pub trait Store {
    /// Takes an edited chunk, in place of any earlier one at its position.
    fn save(&mut self, chunk: Chunk);

    /// The chunk that was last saved at a position. With `None` it is generated.
    fn load(&mut self, pos: ChunkPos) -> Option<Chunk>;
}

impl<S: BuildHasher> Store for HashMap<ChunkPos, Chunk, S> {
    fn save(&mut self, chunk: Chunk) {
        self.insert(chunk.pos(), chunk);
    }

    fn load(&mut self, pos: ChunkPos) -> Option<Chunk> {
        self.get(&pos).cloned()
    }
}
