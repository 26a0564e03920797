//! Brings the edits in the inbox into their chunks.
//!
//! | the chunk | what happens |
//! |---|---|
//! | has a sample for the edit | It is written. |
//! | is in view, and not loaded yet | It waits for the view to load the chunk. |
//! | is loaded, but too coarse or on the GPU alone | A worker generates the chunk at full detail, for the table. |
//! | is in no view | A worker generates the chunk at full detail, for the store. |

use std::io;

use chunk_hash::{Chunk, ChunkSize, Store, Stored};
use map_format::{ChunkPos, GridPos, Lod, Region, Word};

use super::{
    Streamer,
    ledger::{checked, save},
};
use crate::{Error, World};

/// A chunk as the world defines it.
pub(super) fn fresh_chunk(world: &World, size: ChunkSize, region: Region) -> Result<Chunk, Error> {
    Ok(Chunk::new(size, world.generate(region)?)?)
}

impl Streamer {
    /// Writes each waiting edit for which the table has got a sample.
    pub(super) fn write_waiting_edits(&mut self) -> Result<(), Error> {
        if self.inbox.is_empty() {
            return Ok(());
        }
        let table = self.holder.table();
        let untried = self.inbox.parcels().filter_map(|(pos, parcel)| {
            let lod = table.chunk(pos)?.lod();
            (parcel.too_coarse != Some(lod)).then_some((pos, lod))
        });
        for (pos, lod) in untried.collect::<Vec<_>>() {
            for (at, word) in self.inbox.edits(pos).collect::<Vec<_>>() {
                self.write_if_sampled(at, word)?;
            }
            self.inbox.parcel(pos).into_iter().for_each(|parcel| parcel.too_coarse = Some(lod));
        }
        Ok(())
    }

    /// Tells whether the table has a sample for an edit. A word that is there already changes nothing.
    pub(super) fn write_if_sampled(&mut self, at: GridPos, word: Word) -> Result<bool, Error> {
        match self.table().get_exact(at) {
            None => return Ok(false),
            Some(old) if old == word.with_flag(true) => self.inbox.withdraw(at),
            Some(_) => _ = self.set(at, word)?,
        }
        Ok(true)
    }

    /// Uses the fresh chunks that have come, and starts more from a part of the budget. It gives the first
    /// error, after it has tried every chunk.
    pub(super) fn deliver(
        &mut self,
        budget: &mut usize,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        while let Some((pos, fresh)) = self.fresh_chunks.next_done() {
            if let Some(parcel) = self.inbox.parcel(pos) {
                parcel.fresh = Some(fresh?);
            }
        }
        self.write_waiting_edits()?;
        if self.inbox.is_empty() {
            return Ok(());
        }
        let (ready, lacking): (Vec<_>, Vec<_>) =
            self.inbox.parcels().map(|(pos, p)| (pos, p.fresh.is_some())).partition(|&(_, is)| is);
        // Those that wait for the store count too, which bounds the memory while that fails.
        let (most, mut outcome) = (budget.div_ceil(4), Ok(()));
        for (pos, _) in lacking {
            if self.fresh_chunks.count() + ready.len() >= most {
                break;
            } else if !self.is_coming(pos) {
                *budget -= usize::from(self.fresh_chunks.start(pos));
            }
        }
        for (pos, _) in ready {
            outcome = outcome.and(self.use_fresh(pos, store));
        }
        self.write_waiting_edits().and(outcome)
    }

    /// Whether a view is going to load a chunk that the table lacks.
    fn is_coming(&self, pos: ChunkPos) -> bool {
        !self.table().is_loaded(pos) && self.crowd.sees(pos)
    }

    fn use_fresh(&mut self, pos: ChunkPos, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
        let (size, is_loaded) = (self.view.chunk_size(), self.table().is_loaded(pos));
        let stored = match self.crowd.sees(pos) || is_loaded {
            true => Stored::Absent,
            false => store.load(pos).map_err(|error| Error::Store(pos, error))?,
        };
        let older = match stored {
            Stored::Absent => None,
            Stored::Found(chunk) => Some(checked(size, pos, chunk)?),
            _ => return Ok(()),
        };
        let Some(fresh) = self.inbox.parcel(pos).and_then(|parcel| parcel.fresh.take()) else {
            return Ok(());
        };
        if is_loaded {
            let chunk =
                edited(size, fresh, self.table().chunk(pos).into_iter().flat_map(edits_of))?;
            drop(self.holder.table_mut().insert(chunk)?);
            self.news.refined(pos);
        } else if !self.crowd.sees(pos) {
            let base = self.at_full_detail(older, || Ok(fresh.clone()))?;
            match save(&edited(size, base, self.inbox.edits(pos))?, store) {
                Ok(()) => self.inbox.remove(pos),
                Err(error) => {
                    self.inbox.parcel(pos).into_iter().for_each(|p| p.fresh = Some(fresh.clone()));
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    /// Saves each chunk for which edits wait, with those edits. They go on waiting, since this store may
    /// be only a backup.
    pub(super) fn save_inbox(&self, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
        let size = self.view.chunk_size();
        for (pos, _) in self.inbox.parcels() {
            let older = match self.table().chunk(pos) {
                Some(held) => Some(held.clone()),
                None => match store.wait_for(pos).map_err(|error| Error::Store(pos, error))? {
                    Stored::Absent => None,
                    Stored::Found(chunk) => Some(checked(size, pos, chunk)?),
                    _ => return Err(Error::Store(pos, io::ErrorKind::WouldBlock.into())),
                },
            };
            let generate = || fresh_chunk(&self.world, size, size.region(pos, Lod::FULL)?);
            let base = self.at_full_detail(older, generate)?;
            let has_all = self.inbox.edits(pos).all(|(at, word)| base.map().get(at) == Some(word));
            if !has_all {
                save(&edited(size, base, self.inbox.edits(pos))?, store)?;
            }
        }
        Ok(())
    }

    /// A chunk that has full detail, or else a fresh one with its edits.
    fn at_full_detail(
        &self,
        older: Option<Chunk>,
        fresh: impl FnOnce() -> Result<Chunk, Error>,
    ) -> Result<Chunk, Error> {
        match older {
            Some(older) if older.lod() == Lod::FULL => Ok(older),
            _ => edited(self.view.chunk_size(), fresh()?, older.iter().flat_map(edits_of)),
        }
    }
}

/// The edits of a chunk, in index order.
pub(super) fn edits_of(chunk: &Chunk) -> impl Iterator<Item = (GridPos, Word)> + '_ {
    chunk.map().iter().filter(|(_, word)| word.flag())
}

/// A chunk of full detail with more edits.
fn edited(
    size: ChunkSize,
    chunk: Chunk,
    edits: impl Iterator<Item = (GridPos, Word)>,
) -> Result<Chunk, Error> {
    let mut map = chunk.into_map();
    for (at, word) in edits {
        *map.get_mut(at).expect("full detail has every voxel of the chunk") = word.with_flag(true);
    }
    Ok(Chunk::new(size, map)?)
}
