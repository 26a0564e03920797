//! Moves the views, and unloads the chunks that nobody sees any more.

use chunk_hash::Store;
use map_format::ChunkPos;

use super::{Streamer, crowd::Step, ledger::Ledger};
use crate::Error;

/// What a view does when the store refuses an edited chunk that leaves it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refusal {
    /// It stays where it is, so the table never holds more than one view.
    StayBehind,
    /// It moves, and the chunk stays loaded as a stray.
    MoveOn,
}

impl Streamer {
    /// Takes the viewers' steps. The edited chunks that leave become strays.
    pub(super) fn follow(
        &mut self,
        steps: &[Step],
        refusal: Refusal,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        if steps.is_empty() {
            return Ok(());
        } else if refusal == Refusal::StayBehind {
            let (table, mut ledger) = (self.holder.table(), Ledger::lock(&self.ledger));
            let leaving = steps.iter().flat_map(|step| step.sight.left());
            let mut edited = leaving.filter_map(|pos| table.chunk(pos)).filter(|c| c.is_edited());
            edited.try_for_each(|chunk| ledger.send_home(chunk, store))?;
        }
        // All move first, so that a chunk stays if one viewer takes another's place.
        self.crowd.take(steps)?;
        let mut gone = Vec::new();
        for step in steps {
            self.news.update.note_sight(step.id, step.sight);
            let mut others = self.crowd.seats_near(step.sight.before);
            others.retain(|&seat| self.crowd.id_at(seat) != step.id);
            step.sight.left().for_each(|pos| {
                let is_seen = !others.is_empty()
                    && self.crowd.hand_over(&others, pos, self.holder.coming_lod(pos));
                if !is_seen {
                    self.unload(pos, &mut gone);
                }
            });
        }
        self.news.evicted(gone);
        steps.iter().filter_map(|step| step.to).for_each(|center| self.holder.follow(center));
        Ok(())
    }

    fn unload(&mut self, pos: ChunkPos, gone: &mut Vec<ChunkPos>) {
        let table = self.holder.table();
        match table.chunk(pos) {
            Some(chunk) if chunk.is_edited() => {
                self.strays.insert(pos);
                return;
            }
            Some(_) => gone.push(pos),
            None => gone.extend(table.gpu_only(pos).map(|_| pos)),
        }
        if let Some(chunk) = self.holder.remove(pos).into_chunk() {
            self.pool.give(chunk.into_map());
        }
    }

    /// Unloads each stray that the store takes. It gives the first error, after it has tried them all.
    pub(super) fn unload_strays(&mut self, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
        if self.strays.is_empty() {
            return Ok(());
        }
        self.strays.retain(|&pos| !self.crowd.sees(pos));
        let (table, mut ledger) = (self.holder.table(), Ledger::lock(&self.ledger));
        let (mut gone, mut outcome) = (Vec::new(), Ok(()));
        for chunk in self.strays.iter().filter_map(|&pos| table.chunk(pos)) {
            outcome = outcome.and(ledger.send_home(chunk, store).map(|()| gone.push(chunk.pos())));
        }
        for &pos in &gone {
            // An edited chunk returns with storage of its own, so pooling this would pile up.
            drop(self.holder.remove(pos));
            self.strays.remove(&pos);
            self.history.forget(pos);
            ledger.forget(pos);
        }
        self.news.evicted(gone);
        outcome
    }
}
