//! Remembers which edited chunks are saved, so that none is saved twice.

use std::{
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

use chunk_hash::{Chunk, ChunkSize, Store};
use map_format::ChunkPos;

use crate::Error;

/// What stores have taken of the loaded chunks.
///
/// The store that updates get is the chunks' *home*. [`Streamer::save`](super::Streamer::save) may get
/// that one or a backup, and cannot tell which, so a store is asked before a chunk is left out.
#[derive(Default)]
pub(super) struct Ledger(HashMap<ChunkPos, Receipt>);

#[derive(Clone, Copy)]
struct Receipt {
    revision: u64,
    is_home: bool,
}

impl Ledger {
    /// A store's panic leaves the receipts true, so a poisoned lock is no harm.
    pub(super) fn lock(ledger: &Mutex<Self>) -> MutexGuard<'_, Self> {
        ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes sure that the home store has a chunk.
    pub(super) fn send_home(
        &mut self,
        chunk: &Chunk,
        home: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        if !self.receipt(chunk).is_some_and(|receipt| receipt.is_home || home.has(chunk)) {
            save(chunk, home)?;
        }
        self.note_home(chunk);
        Ok(())
    }

    /// Makes sure that any store has these chunks.
    pub(super) fn copy<'a>(
        &mut self,
        chunks: impl Iterator<Item = &'a Chunk>,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        // New edits go first, so that they get through to a store that takes a few at a time.
        let (known, new): (Vec<_>, Vec<_>) = chunks.partition(|c| self.receipt(c).is_some());
        for chunk in new {
            save(chunk, store)?;
            self.0.insert(chunk.pos(), Receipt { revision: chunk.revision(), is_home: false });
        }
        known.into_iter().try_for_each(|c| if store.has(c) { Ok(()) } else { save(c, store) })
    }

    /// Notes that the home store has a chunk as it is now.
    pub(super) fn note_home(&mut self, chunk: &Chunk) {
        self.0.insert(chunk.pos(), Receipt { revision: chunk.revision(), is_home: true });
    }

    pub(super) fn forget(&mut self, pos: ChunkPos) {
        self.0.remove(&pos);
    }

    /// The chunk's receipt, unless the chunk has changed since.
    fn receipt(&self, chunk: &Chunk) -> Option<Receipt> {
        self.0.get(&chunk.pos()).copied().filter(|receipt| receipt.revision == chunk.revision())
    }
}

/// A chunk that a store gave for a position, if it is the right one.
pub(super) fn checked(size: ChunkSize, pos: ChunkPos, chunk: Chunk) -> Result<Chunk, Error> {
    if size.region(pos, chunk.lod()) != Ok(chunk.map().region()) {
        return Err(Error::WrongChunk(pos));
    } else if chunk.is_edited() {
        return Ok(chunk);
    }
    // Without flags, its next detail level would be generated over it.
    let mut map = chunk.into_map();
    map.words_mut().iter_mut().for_each(|word| *word = word.with_flag(true));
    Ok(Chunk::new(size, map)?)
}

pub(super) fn save(chunk: &Chunk, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
    store.save(chunk).map_err(|error| Error::Store(chunk.pos(), error))
}
