//! Applied edits that wait, because their chunk is not loaded or has no sample for them.

use std::collections::BTreeMap;

use chunk_hash::{Chunk, ChunkSize, EditsError};
use map_format::{ChunkPos, GridPos, Lod, Word};

/// These bound the memory that a peer can fill. The largest chunk fits whole.
const MAX_CHUNKS: usize = 1 << 16;
const MAX_VOXELS: usize = ChunkSize::MAX.voxels();

pub(super) struct Inbox {
    size: ChunkSize,
    parcels: BTreeMap<ChunkPos, Parcel>,
    voxels: usize,
}

/// What waits for one chunk. It has at least one edit.
#[derive(Default)]
pub(super) struct Parcel {
    /// By their voxels' indices.
    words: BTreeMap<u32, Word>,
    /// A level that has no sample for any of them.
    pub(super) too_coarse: Option<Lod>,
    /// The chunk as it was generated for them, while the store is asked for older edits.
    pub(super) fresh: Option<Chunk>,
}

impl Inbox {
    pub(super) fn new(size: ChunkSize) -> Self {
        Self { size, parcels: BTreeMap::new(), voxels: 0 }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.parcels.is_empty()
    }

    /// Fails unless this many more edits of one chunk fit.
    pub(super) fn check_room(&self, pos: ChunkPos, voxels: usize) -> Result<(), EditsError> {
        let has_place = self.parcels.len() < MAX_CHUNKS || self.parcels.contains_key(&pos);
        let fits = has_place && self.voxels + voxels <= MAX_VOXELS;
        if fits { Ok(()) } else { Err(EditsError::Backlog) }
    }

    pub(super) fn add(&mut self, at: GridPos, word: Word) {
        let parcel = self.parcels.entry(self.size.chunk_of(at)).or_default();
        self.voxels += usize::from(parcel.words.insert(self.size.index_of(at), word).is_none());
        parcel.too_coarse = None;
    }

    /// Drops the edit that waits for a voxel, since the table now has that one or a later one.
    pub(super) fn withdraw(&mut self, at: GridPos) {
        let pos = self.size.chunk_of(at);
        let Some(parcel) = self.parcels.get_mut(&pos) else { return };
        self.voxels -= usize::from(parcel.words.remove(&self.size.index_of(at)).is_some());
        if parcel.words.is_empty() {
            self.parcels.remove(&pos);
        }
    }

    pub(super) fn remove(&mut self, pos: ChunkPos) {
        self.voxels -= self.parcels.remove(&pos).map_or(0, |parcel| parcel.words.len());
    }

    pub(super) fn parcel(&mut self, pos: ChunkPos) -> Option<&mut Parcel> {
        self.parcels.get_mut(&pos)
    }

    pub(super) fn parcels(&self) -> impl Iterator<Item = (ChunkPos, &Parcel)> {
        self.parcels.iter().map(|(&pos, parcel)| (pos, parcel))
    }

    /// The edits that wait for a chunk.
    pub(super) fn edits(&self, pos: ChunkPos) -> impl Iterator<Item = (GridPos, Word)> + '_ {
        let words = self.parcels.get(&pos).into_iter().flat_map(|parcel| &parcel.words);
        words.map(move |(&index, &word)| (self.size.voxel_at(pos, index), word))
    }
}
