use std::sync::atomic::{AtomicU64, Ordering};

use glam::UVec3;
use map_format::{ChunkPos, DenseMap, GridPos, Lod, Word};

use crate::{ChunkError, ChunkSize};

/// The samples of one chunk, at one detail level.
///
/// A chunk is *edited* when any of its words has the flag. So its position, level and words are all
/// that a game needs to save.
#[derive(Clone, Debug, Eq)]
pub struct Chunk {
    map: DenseMap,
    /// The size of the map's bounds, kept so that a read need not work it out.
    extent: UVec3,
    pos: ChunkPos,
    edited: bool,
    revision: u64,
}

impl PartialEq for Chunk {
    /// Chunks with the same samples are equal, whatever their revisions.
    fn eq(&self, other: &Self) -> bool {
        self.pos == other.pos && self.map == other.map
    }
}

fn next_revision() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Chunk {
    /// Takes over a map whose region came from [`ChunkSize::region`], without a copy.
    pub fn new(size: ChunkSize, map: DenseMap) -> Result<Self, ChunkError> {
        let region = map.region();
        let pos = size.chunk_of(region.first());
        if size.region(pos, region.lod()) != Ok(region) {
            return Err(ChunkError::NotAChunk(Box::new(map), size));
        }
        // A fold with no early exit is vectorised, and most chunks have no flag to stop at.
        let edited = map.words().iter().fold(false, |any, word| any | word.flag());
        Ok(Self { map, extent: region.bounds().size(), pos, edited, revision: next_revision() })
    }

    /// Rebuilds a chunk from saved words.
    pub fn from_words(
        size: ChunkSize,
        pos: ChunkPos,
        lod: Lod,
        words: Vec<Word>,
    ) -> Result<Self, ChunkError> {
        Self::new(size, DenseMap::from_words(size.region(pos, lod)?, words)?)
    }

    /// The chunk's coordinate.
    #[inline]
    pub fn pos(&self) -> ChunkPos {
        self.pos
    }

    /// The detail level.
    #[inline]
    pub fn lod(&self) -> Lod {
        self.map.region().lod()
    }

    /// Whether the chunk holds an edit, which generating it again would lose.
    #[inline]
    pub fn is_edited(&self) -> bool {
        self.edited
    }

    /// A number that is new for each chunk that is made and after each edit, and that clones share.
    /// So chunks of one revision are equal. It means nothing in another process.
    #[inline]
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The samples.
    #[inline]
    pub fn map(&self) -> &DenseMap {
        &self.map
    }

    /// Gives up the samples, to save them or to reuse their storage.
    pub fn into_map(self) -> DenseMap {
        self.map
    }

    /// The index of the sample at or below a position, if that lies in this chunk.
    #[inline]
    pub(crate) fn index(&self, at: GridPos) -> Option<usize> {
        let region = self.map.region();
        let offset = at.to_vec().wrapping_sub(region.first().to_vec()).as_uvec3();
        let inside =
            offset.x < self.extent.x && offset.y < self.extent.y && offset.z < self.extent.z;
        inside.then(|| region.index((offset >> region.lod().level()).into()))
    }

    /// Writes a flagged word and returns the old one, if the chunk has a sample there.
    pub(crate) fn set(&mut self, at: GridPos, word: Word) -> Option<Word> {
        let old = std::mem::replace(self.map.get_mut(at)?, word.with_flag(true));
        if old != word.with_flag(true) {
            self.revision = next_revision();
        }
        self.edited = true;
        Some(old)
    }
}

/// What a slot held before it was taken or emptied.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "an evicted chunk may hold edits, which are lost unless it is saved"]
pub enum Evicted {
    /// No chunk left the table.
    Nothing,
    /// A chunk that can be generated again. Its storage can be reused.
    Unedited(Chunk),
    /// The only copy of some edits.
    Edited(Chunk),
}

impl Evicted {
    pub(crate) fn of(chunk: Option<Chunk>) -> Self {
        match chunk {
            None => Self::Nothing,
            Some(chunk) if chunk.edited => Self::Edited(chunk),
            Some(chunk) => Self::Unedited(chunk),
        }
    }

    /// The chunk, edited or not.
    #[must_use = "an evicted chunk may hold edits, which are lost unless it is saved"]
    pub fn into_chunk(self) -> Option<Chunk> {
        match self {
            Self::Nothing => None,
            Self::Unedited(chunk) | Self::Edited(chunk) => Some(chunk),
        }
    }
}
