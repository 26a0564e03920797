//! Decides where on the GPU each chunk of the table lies, and what has to be written there.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use chunk_hash::{Change, Chunk, ChunkTable, View};
use map_format::{ChunkPos, Lod};

use super::heap::{Block, Heap};

pub(super) struct Seats {
    pub(super) heap: Heap,
    /// Without a view every chunk has room, and is read back.
    view: Option<View>,
    center: ChunkPos,
    seats: Vec<Seat>,
    /// The slots whose entries are out of date, each with the words to write, or `None` for all.
    pub(super) stale: BTreeMap<usize, Option<Range<usize>>>,
    /// The slots that show a coarser copy than the table has, for lack of room.
    coarsened: BTreeSet<usize>,
    /// Whether one of those might find room now.
    has_hope: bool,
}

/// What a slot has on the GPU.
#[derive(Clone, Copy, Default)]
pub(super) struct Seat {
    pub(super) pos: ChunkPos,
    /// What shaders read, until the incoming chunk is published.
    pub(super) shown: Option<(Block, Lod)>,
    /// Where the GPU generates the requested chunk. At the same level it is the block that is shown.
    incoming: Option<Block>,
}

impl Seats {
    pub(super) fn new(heap: Heap, view: Option<View>, slots: usize) -> Self {
        let (center, stale, coarsened) = Default::default();
        let seats = vec![Seat::default(); slots];
        Self { heap, view, center, seats, stale, coarsened, has_hope: false }
    }

    pub(super) fn seat(&self, slot: usize) -> Seat {
        self.seats[slot]
    }

    pub(super) fn follow(&mut self, center: ChunkPos) {
        (self.center, self.has_hope) = (center, true);
    }

    pub(super) fn reads_back(&self, pos: ChunkPos) -> bool {
        self.view.is_none_or(|view| view.reads_back(pos.to_vec() - self.center.to_vec()))
    }

    /// Where a requested chunk's words go.
    pub(super) fn first_incoming_word(&self, slot: usize) -> u32 {
        self.heap.first_word(self.seats[slot].incoming.expect("a request claims a block"))
    }

    /// Whether the GPU has this very chunk.
    pub(super) fn shows(&self, slot: usize, chunk: &Chunk) -> bool {
        self.seats[slot].shown.is_some_and(|(_, lod)| lod == chunk.lod())
            && !self.stale.contains_key(&slot)
    }

    /// Frees what a slot has for a chunk or a ticket that the table no longer has.
    pub(super) fn tidy(&mut self, table: &ChunkTable, slot: usize) {
        let Seat { pos, shown, incoming } = self.seats[slot];
        if shown.is_some() && !table.is_loaded(pos) {
            self.set_shown(slot, None);
            self.stale.insert(slot, None);
        }
        if incoming.is_some() && table.pending(pos).is_none() {
            // The GPU may have published that block already.
            self.set_incoming(slot, None);
            self.stale.insert(slot, None);
        }
    }

    /// Finds a block to generate a chunk into, and tells whether there is one. The table must have no
    /// other chunk in its slot.
    pub(super) fn expect(&mut self, table: &ChunkTable, pos: ChunkPos, lod: Lod) -> bool {
        let slot = table.slot_of(pos);
        self.tidy(table, slot);
        let Seat { shown, incoming, .. } = self.seats[slot];
        let mut own = incoming.into_iter().chain(shown.map(|(block, _)| block));
        let own = own.find(|block| block.level == self.heap.level_for(lod));
        let Some(block) = own.or_else(|| self.claim(table, pos, lod)) else { return false };
        self.seats[slot].pos = pos;
        self.set_incoming(slot, Some(block));
        true
    }

    /// Notes that the incoming chunk has taken the place of the one that was shown.
    pub(super) fn arrive(&mut self, slot: usize, lod: Lod) {
        self.set_shown(slot, self.seats[slot].incoming.map(|block| (block, lod)));
        self.set_incoming(slot, None);
    }

    /// Finds room for the chunks that have changed, and then for those that lacked it before.
    pub(super) fn accept(&mut self, table: &ChunkTable, changes: &[Change]) {
        self.heap.forget_failures();
        let mut moving = Vec::new();
        for (change, chunk) in changes.iter().filter_map(|c| Some((c, table.chunk(c.pos())?))) {
            let slot = table.slot_of(chunk.pos());
            self.tidy(table, slot);
            if self.shows(slot, chunk) {
                self.stale.insert(slot, Some(change.words()));
            } else {
                // All old blocks are freed first, so that chunks can change places.
                self.set_shown(slot, None);
                moving.push(chunk);
            }
        }
        moving.into_iter().for_each(|chunk| self.show(table, chunk, chunk.lod()));
        while std::mem::take(&mut self.has_hope) {
            self.coarsened.clone().into_iter().for_each(|slot| self.refine(table, slot));
        }
    }

    /// Shows a chunk at the finest level that has room, from `finest` up. The homes always have.
    fn show(&mut self, table: &ChunkTable, chunk: &Chunk, finest: Lod) {
        let shown = self.first_fit(table, chunk.pos(), finest.level()..u32::MAX);
        self.put(table, chunk, shown.expect("a home takes the view's coarsest level"));
    }

    /// Shows a coarsened chunk at a finer level, if one has room.
    fn refine(&mut self, table: &ChunkTable, slot: usize) {
        if let Seat { pos, shown: Some((_, lod)), incoming: None } = self.seats[slot]
            && let Some(chunk) = table.chunk(pos)
            && let Some(finer) = self.first_fit(table, pos, chunk.lod().level()..lod.level())
        {
            self.put(table, chunk, finer);
        }
    }

    fn first_fit(
        &mut self,
        table: &ChunkTable,
        pos: ChunkPos,
        levels: Range<u32>,
    ) -> Option<(Block, Lod)> {
        let mut lods = levels.map_while(|level| Lod::new(level).ok());
        lods.find_map(|lod| Some((self.claim(table, pos, lod)?, lod)))
    }

    fn put(&mut self, table: &ChunkTable, chunk: &Chunk, (block, lod): (Block, Lod)) {
        let slot = table.slot_of(chunk.pos());
        self.seats[slot].pos = chunk.pos();
        self.set_shown(slot, Some((block, lod)));
        self.stale.insert(slot, None);
        self.coarsened.extend((lod > chunk.lod()).then_some(slot));
    }

    /// A block of a level. Within the level's box a chunk may take one from a chunk outside, if the table
    /// has that one's words: every other sample of them is its next level.
    fn claim(&mut self, table: &ChunkTable, pos: ChunkPos, lod: Lod) -> Option<Block> {
        let slot = table.slot_of(pos);
        if let Some(block) = self.heap.take(slot, lod) {
            return Some(block);
        }
        let (view, center, seats) = (self.view?, self.center, &self.seats);
        let wanted = |pos: ChunkPos| view.lod_at(pos.to_vec() - center.to_vec());
        if wanted(pos) > lod {
            return None;
        }
        let other = self.heap.find(lod, |other| {
            let Seat { pos, incoming, .. } = seats[other];
            incoming.is_none() && wanted(pos) > lod && table.chunk(pos).is_some()
        })?;
        let yielding = table.chunk(seats[other].pos)?;
        self.set_shown(other, None);
        let block = self.heap.take(slot, lod);
        self.show(table, yielding, wanted(yielding.pos()).max(yielding.lod()));
        block
    }

    fn set_shown(&mut self, slot: usize, shown: Option<(Block, Lod)>) {
        let old = std::mem::replace(&mut self.seats[slot].shown, shown);
        self.coarsened.remove(&slot);
        self.release(slot, old.map(|(block, _)| block));
    }

    fn set_incoming(&mut self, slot: usize, incoming: Option<Block>) {
        let old = std::mem::replace(&mut self.seats[slot].incoming, incoming);
        self.release(slot, old);
    }

    /// Frees a block, unless the slot still uses it.
    fn release(&mut self, slot: usize, block: Option<Block>) {
        let Seat { shown, incoming, .. } = self.seats[slot];
        let used = [incoming, shown.map(|(block, _)| block)];
        if let Some(block) = block.filter(|_| !used.contains(&block)) {
            self.heap.give(block);
            self.has_hope = true;
        }
    }
}
