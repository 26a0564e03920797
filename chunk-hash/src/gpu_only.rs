//! Chunks that are loaded, but whose words only a GPU has.

use map_format::{ChunkPos, DenseMap, Lod};

use crate::{Chunk, ChunkTable, Ticket};

impl ChunkTable {
    /// The detail level of a chunk that lies on the GPU alone, beyond a view's
    /// [readback](crate::View::with_readback). Shaders read it, but here it is not held: reads give `None`,
    /// and edits are refused.
    #[inline]
    pub fn gpu_only(&self, pos: ChunkPos) -> Option<Lod> {
        self.on_gpu[self.slot_of(pos)].filter(|&(own, _)| own == pos).map(|(_, lod)| lod)
    }

    /// Every chunk that is [on the GPU alone](Self::gpu_only), with its level, in slot order.
    pub fn gpu_only_chunks(&self) -> impl Iterator<Item = (ChunkPos, Lod)> + '_ {
        self.on_gpu.iter().flatten().copied()
    }

    /// Whether a chunk is held, or is on the GPU alone.
    #[doc(hidden)]
    #[inline]
    pub fn is_loaded(&self, pos: ChunkPos) -> bool {
        self.chunk(pos).is_some() || self.gpu_only(pos).is_some()
    }

    /// Lands a chunk that the GPU has generated and keeps, and gives the storage that it replaces.
    ///
    /// It gives `None` if the ticket is stale. So it does, and cancels the ticket, if the held chunk has
    /// edits or may have been uploaded over the new one.
    #[doc(hidden)]
    pub fn land_on_gpu(&mut self, ticket: Ticket) -> Option<Option<DenseMap>> {
        let (pos, slot) = (ticket.pos(), self.slot_of(ticket.pos()));
        if self.pending(pos) != Some(ticket) || !self.can_forget(slot) {
            self.cancel(ticket);
            return None;
        }
        let old = self.empty(slot);
        self.on_gpu[slot] = Some((pos, ticket.region().lod()));
        Some(old.map(Chunk::into_map))
    }

    /// Gives up the words of a chunk that the GPU has too, unless it is edited, dirty or being replaced.
    #[doc(hidden)]
    pub fn leave_to_gpu(&mut self, pos: ChunkPos) -> Option<DenseMap> {
        let (slot, lod) = (self.slot_of(pos), self.chunk(pos)?.lod());
        if self.tickets[slot].is_some() || !self.can_forget(slot) {
            return None;
        }
        self.on_gpu[slot] = Some((pos, lod));
        self.held[slot].take().map(Chunk::into_map)
    }

    fn can_forget(&self, slot: usize) -> bool {
        self.dirty.is_clean(slot) && !self.held[slot].as_ref().is_some_and(Chunk::is_edited)
    }
}
