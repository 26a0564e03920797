use map_format::{ChunkPos, DenseMap, Lod};

use crate::{Chunk, ChunkError, ChunkTable, Evicted, Ticket};

/// What became of a map given to [`ChunkTable::land`].
///
/// The maps handed back hold no edit that was made in the table and is now missing from it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "the map may have been refused"]
pub enum Landing {
    /// The map is in the table. If it replaced the same chunk, it took over the edits, and here is
    /// the old storage.
    Landed(Option<DenseMap>),
    /// The ticket was stale. Here is the map.
    Stale(DenseMap),
    /// The held chunk is edited and finer than the map, so it stays. Here is the map.
    KeptEdited(DenseMap),
}

impl ChunkTable {
    /// Reserves a chunk's slot for a worker or a GPU to fill. An earlier ticket for it goes stale.
    ///
    /// Another chunk in the slot is evicted. The same chunk stays, and can be read and edited until
    /// its replacement lands.
    pub fn reserve(&mut self, pos: ChunkPos, lod: Lod) -> Result<(Ticket, Evicted), ChunkError> {
        let region = self.chunk_size().region(pos, lod)?;
        let slot = self.claim(pos);
        let evicted = if self.owner(slot) == Some(pos) { None } else { self.empty(slot) };
        let ticket = Ticket::new(pos, region);
        self.tickets[slot] = Some(ticket);
        Ok((ticket, Evicted::of(evicted)))
    }

    /// Fills a reserved slot, unless the ticket is stale.
    ///
    /// No edit is lost: a map at the held chunk's level or a finer one takes over its edits, and a
    /// coarser map does not replace an edited chunk. Either way the edited chunk becomes dirty.
    /// Other landings leave it clean, because a GPU that generated it already has the words, unless
    /// the old chunk was drained for upload in the meantime.
    pub fn land(&mut self, ticket: Ticket, map: DenseMap) -> Result<Landing, ChunkError> {
        if map.region() != ticket.region() {
            return Err(ChunkError::WrongRegion(Box::new(map), ticket.region()));
        }
        if self.pending(ticket.pos()) != Some(ticket) {
            return Ok(Landing::Stale(map));
        }
        self.land_chunk(ticket, Chunk::new(self.chunk_size(), map)?)
    }

    /// Like [`land`](Self::land), for a worker that has already searched the words for edits.
    #[doc(hidden)]
    pub fn land_chunk(&mut self, ticket: Ticket, mut chunk: Chunk) -> Result<Landing, ChunkError> {
        if chunk.map().region() != ticket.region() {
            return Err(ChunkError::WrongRegion(Box::new(chunk.into_map()), ticket.region()));
        }
        if self.pending(ticket.pos()) != Some(ticket) {
            return Ok(Landing::Stale(chunk.into_map()));
        }
        let slot = self.slot_of(ticket.pos());
        (self.tickets[slot], self.on_gpu[slot]) = (None, None);
        match self.held[slot].as_ref().filter(|old| old.is_edited()) {
            None => self.dirty.landed(slot),
            Some(old) => {
                self.dirty.mark_whole(slot);
                if chunk.lod() > old.lod() {
                    return Ok(Landing::KeptEdited(chunk.into_map()));
                }
                for (at, word) in old.map().iter().filter(|(_, word)| word.flag()) {
                    chunk.set(at, word);
                }
            }
        }
        Ok(Landing::Landed(self.held[slot].replace(chunk).map(Chunk::into_map)))
    }

    /// Gives up a reservation, and tells whether it was still current. A chunk that was waiting to
    /// be replaced stays and becomes dirty, because a GPU may have overwritten its own copy.
    pub fn cancel(&mut self, ticket: Ticket) -> bool {
        let slot = self.slot_of(ticket.pos());
        let current = self.tickets[slot].take_if(|pending| *pending == ticket).is_some();
        if current && self.held[slot].is_some() {
            self.dirty.mark_whole(slot);
        }
        current
    }

    /// A chunk's current ticket.
    pub fn pending(&self, pos: ChunkPos) -> Option<Ticket> {
        self.tickets[self.slot_of(pos)].filter(|ticket| ticket.pos() == pos)
    }

    /// [`chunk`](Self::chunk) and [`pending`](Self::pending), with one look for the slot.
    #[doc(hidden)]
    #[inline]
    pub fn chunk_and_ticket(&self, pos: ChunkPos) -> (Option<&Chunk>, Option<Ticket>) {
        let slot = self.slot_of(pos);
        let held = self.held[slot].as_ref().filter(|chunk| chunk.pos() == pos);
        (held, self.tickets[slot].filter(|ticket| ticket.pos() == pos))
    }

    /// Every current ticket, in slot order.
    pub fn tickets(&self) -> impl Iterator<Item = Ticket> + '_ {
        self.tickets.iter().flatten().copied()
    }
}
