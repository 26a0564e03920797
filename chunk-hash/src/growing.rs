//! A table that holds the views of many viewers.

use glam::UVec3;
use map_format::ChunkPos;

use crate::{Chunk, ChunkError, ChunkSize, ChunkTable, Ticket};

impl ChunkTable {
    /// A table in which no chunk evicts another. One whose slot is taken gets an extra slot, which a hash
    /// map finds. While it holds only one view, it is like any other.
    #[doc(hidden)]
    pub fn growing(size: ChunkSize, radius: impl Into<UVec3>) -> Result<Self, ChunkError> {
        let mut table = Self::new(size, radius)?;
        table.guests.are_welcome = true;
        Ok(table)
    }

    /// The slot that a chunk is to be put into.
    pub(crate) fn claim(&mut self, pos: ChunkPos) -> usize {
        let slot = self.slot_of(pos);
        if !self.guests.are_welcome || self.owner(slot).is_none_or(|owner| owner == pos) {
            return slot;
        }
        let slot = self.guests.admit(pos, self.held.len());
        if slot == self.held.len() {
            self.held.push(None);
            self.tickets.push(None);
            self.on_gpu.push(None);
        }
        slot
    }

    /// Gives the extra slots back if over a quarter of all slots are unused ones, or if it holds no chunk,
    /// and tells whether it did. Chunks may change slots, so it does nothing while any is dirty.
    #[doc(hidden)]
    pub fn shrink(&mut self) -> bool {
        let free = self.guests.free_slots();
        let is_due = free > self.slot_count() / 4 || free > 0 && self.chunks().next().is_none();
        if !is_due || !self.dirty.is_empty() {
            return false;
        }
        let own = self.slots.count();
        (own..self.slot_count()).for_each(|slot| self.dirty.forget(slot));
        let extra = self.held.split_off(own).into_iter().zip(self.tickets.split_off(own));
        self.on_gpu.truncate(own);
        self.held.shrink_to_fit();
        self.tickets.shrink_to_fit();
        self.on_gpu.shrink_to_fit();
        self.guests.clear();
        for (held, ticket) in extra {
            if let Some(pos) = held.as_ref().map(Chunk::pos).or(ticket.map(Ticket::pos)) {
                let slot = self.claim(pos);
                (self.held[slot], self.tickets[slot]) = (held, ticket);
            }
        }
        true
    }
}
