//! Works through the agenda, and starts the loads that the view lacks.

use chunk_hash::{Chunk, Due, Store, Stored};
use map_format::{ChunkPos, Lod};

use super::{Loaded, Streamer, ledger::Ledger};
use crate::Error;

/// What a chunk that is due needs.
enum Need {
    Nothing,
    /// Something is on its way, and may not be what the view wants now. It stays due.
    Patience,
    Load(Lod),
}

impl Streamer {
    /// Starts at most `budget` loads, nearest first.
    pub(super) fn request(
        &mut self,
        budget: usize,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        // A short queue keeps the nearest chunks first when the viewer turns away.
        let mut left = budget.min(budget.saturating_mul(2).saturating_sub(self.holder.in_flight()));
        let mut last = None;
        while let Some(due) = self.agenda.next(last) {
            last = Some(due);
            match self.need(due) {
                Need::Nothing => self.agenda.strike(due),
                Need::Patience => {}
                Need::Load(_) if left == 0 => break,
                Need::Load(lod) => {
                    // A chunk that waits for room takes no budget from those that will free some.
                    left -= usize::from(self.load(due.pos, lod, store)?);
                    // A move that changes what the view wants of it makes it due again. A chunk for
                    // the GPU alone stays due, since it is not certain to land as one.
                    if self.table().pending(due.pos).is_some() && self.holder.keeps_words(due.pos) {
                        self.agenda.strike(due);
                    }
                }
            }
        }
        Ok(())
    }

    /// It also calls off a load that is no longer wanted.
    fn need(&mut self, Due { pos, offset, .. }: Due) -> Need {
        let keeps_words = self.holder.keeps_words(pos);
        let (table, lod) = (self.holder.table_mut(), self.view.lod_at(offset));
        // Coarser samples could not hold an edited chunk's edits.
        let suits = |held: &Chunk| held.lod() == lod || (held.is_edited() && held.lod() < lod);
        if let Some(held) = table.chunk(pos).filter(|held| suits(held)) {
            let stays = keeps_words || held.is_edited();
            table.pending(pos).map(|ticket| table.cancel(ticket));
            if stays {
                Need::Nothing
            } else if self.holder.leave_to_gpu(pos, &mut self.pool) {
                self.update.changed.push(pos);
                Need::Nothing
            } else {
                // It has yet to be uploaded.
                Need::Patience
            }
        } else if table.pending(pos).is_some() {
            Need::Patience
        } else if !keeps_words && table.gpu_only(pos) == Some(lod) {
            Need::Nothing
        } else if table.chunk_size().region(pos, lod).is_ok() {
            Need::Load(lod)
        } else {
            // It lies beyond the world's edge.
            Need::Nothing
        }
    }

    /// It gives `false` if the GPU has no room for the chunk yet.
    fn load(
        &mut self,
        pos: ChunkPos,
        lod: Lod,
        store: &mut (impl Store + ?Sized),
    ) -> Result<bool, Error> {
        let is_loaded = self.table().is_loaded(pos);
        let stored = if is_loaded { Ok(Stored::Absent) } else { store.load(pos) };
        match stored.map_err(|error| Error::Store(pos, error))? {
            Stored::Absent => self.holder.request(pos, lod, &mut self.pool),
            Stored::Found(chunk) => self.restore(pos, chunk).map(|()| true),
            // The store cannot tell yet, so the chunk stays due.
            _ => Ok(true),
        }
    }

    fn restore(&mut self, pos: ChunkPos, mut chunk: Chunk) -> Result<(), Error> {
        let size = self.view.chunk_size();
        if size.region(pos, chunk.lod()) != Ok(chunk.map().region()) {
            return Err(Error::WrongChunk(pos));
        } else if !chunk.is_edited() {
            // Otherwise its next detail level would be generated over it.
            let mut map = chunk.into_map();
            map.words_mut().iter_mut().for_each(|word| *word = word.with_flag(true));
            chunk = Chunk::new(size, map)?;
        }
        Ledger::lock(&self.ledger).note_home(&chunk);
        self.update.loaded.push(Loaded { pos, restored: true, markers: Vec::new() });
        let displaced = self.holder.table_mut().insert(chunk)?.into_chunk();
        debug_assert!(displaced.is_none(), "eviction has emptied the slot");
        Ok(())
    }
}
