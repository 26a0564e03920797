//! Works through the viewers' agendas, and starts the loads that their views lack.

use std::collections::VecDeque;

use chunk_hash::{Chunk, Due, Store, Stored};
use map_format::{ChunkPos, Lod};

use super::{
    Streamer,
    ledger::{Ledger, checked},
};
use crate::Error;

/// What a chunk that is due needs.
enum Need {
    Nothing,
    /// Something is on its way, and may not be what the view wants now. It stays due.
    Patience,
    Load(Lod),
}

impl Streamer {
    /// Starts at most `budget` loads. The viewers take turns, so one with much to load starves no other.
    /// An error ends only that viewer's turns.
    pub(super) fn request(
        &mut self,
        budget: usize,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        // A short queue keeps the nearest chunks first when a viewer turns away.
        let mut left = budget.min(budget.saturating_mul(2).saturating_sub(self.holder.in_flight()));
        let mut turns: VecDeque<_> =
            self.crowd.seats_with_work().map(|seat| (seat, None)).collect();
        let mut outcome = Ok(());
        while let Some((seat, last)) = turns.pop_front() {
            match self.serve(seat, last, &mut left, store) {
                Ok(None) => {}
                Ok(loaded) => turns.push_back((seat, loaded)),
                Err(error) => outcome = outcome.and(Err(error)),
            }
        }
        outcome
    }

    /// Goes through a viewer's agenda from `last` on, and gives the first chunk that it tried to load.
    fn serve(
        &mut self,
        seat: usize,
        mut last: Option<Due>,
        left: &mut usize,
        store: &mut (impl Store + ?Sized),
    ) -> Result<Option<Due>, Error> {
        while let Some(due) = self.crowd.agenda(seat).next(last) {
            last = Some(due);
            match self.need(seat, due) {
                Need::Nothing => self.crowd.agenda(seat).strike(due),
                Need::Patience => {}
                Need::Load(_) if *left == 0 => break,
                Need::Load(lod) => {
                    self.crowd.served(seat);
                    // A chunk that waits for room takes no budget from those that will free some.
                    *left -= usize::from(self.load(due.pos, lod, store)?);
                    // A move that changes what the view wants of it makes it due again. A chunk for
                    // the GPU alone stays due, since it is not certain to land as one.
                    if self.table().pending(due.pos).is_some() && self.holder.keeps_words(due.pos) {
                        self.crowd.agenda(seat).strike(due);
                    }
                    return Ok(last);
                }
            }
        }
        Ok(None)
    }

    /// It also calls off a load that is no longer wanted.
    fn need(&mut self, seat: usize, due: Due) -> Need {
        let (pos, keeps_words) = (due.pos, self.holder.keeps_words(due.pos));
        let (is_on_cpu, table) = (self.holder.can_grow(), self.holder.table_mut());
        let (held, pending) = table.chunk_and_ticket(pos);
        let coming = pending.map(|ticket| ticket.region().lod());
        let lod = self.crowd.wanted(seat, due, coming.or(held.map(Chunk::lod)));
        // Coarser samples could not hold an edited chunk's edits.
        let suits = |held: &Chunk| held.lod() == lod || (held.is_edited() && held.lod() < lod);
        if let Some(held) = held.filter(|held| suits(held)) {
            let stays = keeps_words || held.is_edited();
            pending.map(|ticket| table.cancel(ticket));
            if stays {
                Need::Nothing
            } else if self.holder.leave_to_gpu(pos, &mut self.pool) {
                self.news.update.changed.push(pos);
                Need::Nothing
            } else {
                // It has yet to be uploaded.
                Need::Patience
            }
        } else if let Some(coming) = coming {
            // On the GPU, even the right level may land without the CPU copy that is wanted now.
            if is_on_cpu && coming == lod { Need::Nothing } else { Need::Patience }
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

    fn restore(&mut self, pos: ChunkPos, chunk: Chunk) -> Result<(), Error> {
        let chunk = checked(self.view.chunk_size(), pos, chunk)?;
        Ledger::lock(&self.ledger).note_home(&chunk);
        self.history.note_restored(pos);
        self.news.restored(pos, chunk.lod());
        let displaced = self.holder.table_mut().insert(chunk)?.into_chunk();
        debug_assert!(displaced.is_none(), "eviction has emptied the slot");
        Ok(())
    }
}
