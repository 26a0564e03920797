use std::fmt;

use glam::UVec3;
use map_format::{ChunkPos, GridPos, Lod, Word};

use crate::{
    Chunk, ChunkError, ChunkSize, Evicted, Ticket,
    dirty::Dirty,
    guests::Guests,
    slots::{self, Slots},
    view::view_slots,
};

/// The chunks around a viewer.
///
/// With radius N, a chunk's slot is its coordinate modulo 2N+1 on each axis. So no two chunks of a
/// view collide, wherever its centre is, and nothing moves in memory when the viewer does.
///
/// ```text
/// N = 1    chunk  -3 -2 -1  0  1  2  3
///          slot    0  1  2  0  1  2  0
/// ```
///
/// The table of a streamer with several viewers holds all their views. A chunk whose slot is taken gets an
/// extra one there, which a hash map finds.
pub struct ChunkTable {
    size: ChunkSize,
    pub(crate) slots: Slots,
    pub(crate) guests: Guests,
    pub(crate) held: Vec<Option<Chunk>>,
    /// Where a slot has both a chunk and a ticket, they have the same position.
    pub(crate) tickets: Vec<Option<Ticket>>,
    /// A slot never has both this and a held chunk.
    pub(crate) on_gpu: Vec<Option<(ChunkPos, Lod)>>,
    pub(crate) dirty: Dirty,
}

impl ChunkTable {
    /// The most chunks in a view.
    pub const MAX_SLOTS: usize = slots::MAX_SLOTS;

    /// An empty table for a view that reaches `radius` chunks from its centre on each axis.
    pub fn new(size: ChunkSize, radius: impl Into<UVec3>) -> Result<Self, ChunkError> {
        let radius = radius.into();
        let count = view_slots(radius)?;
        Ok(Self {
            size,
            slots: Slots::new(radius * 2 + 1),
            guests: Guests::default(),
            held: vec![None; count],
            tickets: vec![None; count],
            on_gpu: vec![None; count],
            dirty: Dirty::default(),
        })
    }

    /// The size of every chunk.
    #[inline]
    pub fn chunk_size(&self) -> ChunkSize {
        self.size
    }

    /// How many chunks a view reaches from its centre.
    pub fn radius(&self) -> UVec3 {
        self.slots.sides / 2
    }

    /// The number of slots, which is the number of chunks in a view, plus the extra slots of many viewers.
    pub fn slot_count(&self) -> usize {
        self.held.len()
    }

    /// The slot of a chunk of the world, held or not. Slots are in index order, as voxels are. With
    /// many viewers, a held chunk may have an extra slot instead, and an update may change that.
    #[inline]
    pub fn slot_of(&self, pos: ChunkPos) -> usize {
        let extra = if self.guests.is_empty() { None } else { self.guests.slot_of(pos) };
        extra.unwrap_or_else(|| self.slots.index(pos))
    }

    /// Whether a chunk is within the radius of `center`.
    pub fn in_view(&self, center: ChunkPos, pos: ChunkPos) -> bool {
        let (center, pos, radius) = (center.to_array(), pos.to_array(), self.radius());
        (0..3).all(|axis| center[axis].abs_diff(pos[axis]) <= radius[axis])
    }

    /// The word at a position, or `None` where no chunk is held.
    ///
    /// A coarse chunk answers with its sample at or below the position on each axis.
    #[inline]
    pub fn get(&self, at: GridPos) -> Option<Word> {
        let chunk = self.holder(at)?;
        chunk.map().words().get(chunk.index(at)?).copied()
    }

    /// The word at a position, or `None` unless a held chunk has a sample exactly there.
    #[inline]
    pub fn get_exact(&self, at: GridPos) -> Option<Word> {
        self.holder(at)?.map().get(at)
    }

    /// Whichever chunk is in the slot of a position.
    #[inline]
    fn holder(&self, at: GridPos) -> Option<&Chunk> {
        self.held.get(self.slot_of(self.size.chunk_of(at)))?.as_ref()
    }

    /// Edits a voxel and returns its old word. The new word gets the flag, and its chunk becomes
    /// edited and dirty.
    ///
    /// An edit between the samples of a coarse chunk is refused, since it has nowhere to be kept.
    pub fn set(&mut self, at: GridPos, word: Word) -> Result<Word, ChunkError> {
        let pos = self.size.chunk_of(at);
        let slot = self.slot_of(pos);
        let Some(chunk) = self.held[slot].as_mut().filter(|chunk| chunk.index(at).is_some()) else {
            map_format::GridBox::new(at, UVec3::ONE)?;
            return Err(match self.gpu_only(pos) {
                Some(_) => ChunkError::GpuOnly(pos),
                None => ChunkError::Missing(vec![pos]),
            });
        };
        let old = chunk.set(at, word).ok_or(ChunkError::BetweenSamples(at, chunk.lod()))?;
        self.dirty.mark_edit(slot, at);
        Ok(old)
    }

    /// A held chunk.
    #[inline]
    pub fn chunk(&self, pos: ChunkPos) -> Option<&Chunk> {
        self.held[self.slot_of(pos)].as_ref().filter(|chunk| chunk.pos() == pos)
    }

    /// Every held chunk, in slot order.
    pub fn chunks(&self) -> impl Iterator<Item = &Chunk> {
        self.held.iter().flatten()
    }

    /// Puts a chunk into its slot, as it is, and marks it dirty. The slot's holder is handed back,
    /// even if it has the same position, and the slot's ticket goes stale.
    pub fn insert(&mut self, chunk: Chunk) -> Result<Evicted, ChunkError> {
        let (pos, region) = (chunk.pos(), chunk.map().region());
        if self.size.region(pos, region.lod()) != Ok(region) {
            return Err(ChunkError::NotAChunk(Box::new(chunk.into_map()), self.size));
        }
        let slot = self.claim(pos);
        let evicted = self.empty(slot);
        self.held[slot] = Some(chunk);
        self.dirty.mark_whole(slot);
        Ok(Evicted::of(evicted))
    }

    /// Takes a chunk out of the table. Its ticket, if it has one, goes stale.
    pub fn remove(&mut self, pos: ChunkPos) -> Evicted {
        let slot = self.slot_of(pos);
        let evicted = if self.owner(slot) == Some(pos) { self.empty(slot) } else { None };
        self.guests.dismiss(pos);
        Evicted::of(evicted)
    }

    /// Removes every held or pending chunk that `keep` refuses, and hands back the held ones.
    #[must_use = "evicted chunks may hold edits, which are lost unless they are saved"]
    pub fn retain(&mut self, mut keep: impl FnMut(ChunkPos) -> bool) -> Vec<Chunk> {
        let mut evicted = Vec::new();
        for slot in 0..self.slot_count() {
            if let Some(pos) = self.owner(slot).filter(|&pos| !keep(pos)) {
                evicted.extend(self.remove(pos).into_chunk());
            }
        }
        evicted
    }

    /// The chunk that a slot holds or waits for.
    pub(crate) fn owner(&self, slot: usize) -> Option<ChunkPos> {
        let held = self.held[slot].as_ref().map(Chunk::pos);
        held.or(self.tickets[slot].map(Ticket::pos)).or(self.on_gpu[slot].map(|(pos, _)| pos))
    }

    pub(crate) fn empty(&mut self, slot: usize) -> Option<Chunk> {
        self.tickets[slot] = None;
        self.on_gpu[slot] = None;
        self.dirty.forget(slot);
        self.held[slot].take()
    }
}

impl fmt::Debug for ChunkTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChunkTable")
            .field("chunk_size", &self.size.get())
            .field("radius", &self.radius())
            .field("held", &self.chunks().count())
            .field("pending", &self.tickets().count())
            .finish()
    }
}
