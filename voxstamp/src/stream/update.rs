//! What an update reports.

use std::collections::{BTreeMap, HashSet};

use chunk_hash::{ChunkTable, outside};
use map_format::{ChunkPos, GridBox, IVec3, Lod};
use struct_place::PlacedMarker;

use super::history::Moment;
use crate::Instance;

/// What happened to the table since the last update.
#[derive(Clone, Debug, Default)]
pub struct Update {
    pub(super) loaded: Vec<Loaded>,
    pub(super) changed: Vec<ChunkPos>,
    pub(super) evicted: Vec<ChunkPos>,
    /// Only of the viewers whose views have changed.
    pub(super) sights: BTreeMap<u64, Sight>,
    pub(super) notices: Vec<Notice>,
}

impl Update {
    /// The chunks that left. Handle them before the loaded ones.
    pub fn evicted(&self) -> &[ChunkPos] {
        &self.evicted
    }

    /// The chunks that arrived, in the table or [on the GPU alone](chunk_hash::ChunkTable::gpu_only).
    pub fn loaded(&self) -> &[Loaded] {
        &self.loaded
    }

    /// The chunks that were edited, got another detail level, or gained or lost their CPU copy, each once.
    pub fn changed(&self) -> &[ChunkPos] {
        &self.changed
    }

    /// The chunks that came into a viewer's view: all of them, for a viewer that is new. Those that nobody
    /// saw before are not in the table yet, and are [`loaded`](Self::loaded) in a later update.
    pub fn entered(&self, viewer: u64) -> impl Iterator<Item = ChunkPos> + use<> {
        self.sights.get(&viewer).copied().into_iter().flat_map(Sight::entered)
    }

    /// The chunks that went out of a viewer's view: all of them, for a viewer that has gone. They stay
    /// loaded while another viewer sees them. Handle them before those that [`entered`](Self::entered).
    pub fn left(&self, viewer: u64) -> impl Iterator<Item = ChunkPos> + use<> {
        self.sights.get(&viewer).copied().into_iter().flat_map(Sight::left)
    }

    /// Who must hear of which edits. A viewer that is sent all of its notices, in order, has every edit of
    /// the loaded chunks in its view: the new ones, and the old ones of chunks that have entered its view
    /// or come from the store.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The chunks that have all 26 neighbours, and arrived or changed or have one that did, ascending.
    #[doc(hidden)]
    pub fn to_mesh(&self, table: &ChunkTable) -> Vec<ChunkPos> {
        let around = |pos: ChunkPos| {
            let all = GridBox::from_corners(pos.to_vec() - 1, pos.to_vec() + 2);
            all.positions().map(|at| ChunkPos::from(at.to_vec()))
        };
        let is_held = |pos| table.chunk(pos).is_some();
        // Beyond the world's edge there are no chunks to wait for.
        let lacks = |pos| !is_held(pos) && table.chunk_size().region(pos, Lod::FULL).is_ok();
        let touched = self.loaded.iter().map(Loaded::pos).chain(self.changed.iter().copied());
        let mut due = Vec::from_iter(touched.flat_map(around).filter(|&pos| is_held(pos)));
        due.sort_unstable();
        due.dedup();
        due.retain(|&pos| !around(pos).any(lacks));
        due
    }

    /// Notes chunks that have left. One whose arrival was not yet reported is never mentioned.
    pub(super) fn note_evicted(&mut self, mut gone: Vec<ChunkPos>) {
        let has_news = !(self.loaded.is_empty() && self.changed.is_empty());
        if has_news && !gone.is_empty() {
            let mut reported: HashSet<_> = gone.iter().copied().collect();
            self.changed.retain(|pos| !reported.contains(pos));
            self.loaded.retain(|loaded| !reported.remove(&loaded.pos));
            gone.retain(|pos| reported.contains(pos));
        }
        self.evicted.append(&mut gone);
    }

    /// Notes a viewer's step, on top of those in updates that have failed.
    pub(super) fn note_sight(&mut self, viewer: u64, step: Sight) {
        let sight = self.sights.entry(viewer).or_insert(step);
        (sight.after, sight.kept) = (step.after, sight.kept.intersection(step.after));
    }
}

/// A box of no chunks.
pub(super) fn nowhere() -> GridBox {
    GridBox::from_corners(IVec3::ZERO, IVec3::ZERO)
}

/// How a viewer's view has changed, in boxes of chunks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sight {
    pub(super) before: GridBox,
    pub(super) after: GridBox,
    /// What was in view all the while.
    kept: GridBox,
}

impl Sight {
    pub(super) fn new(before: GridBox, after: GridBox) -> Self {
        Self { before, after, kept: before.intersection(after) }
    }

    pub(super) fn has_entered(self, pos: ChunkPos) -> bool {
        self.after.contains(pos.to_vec().into()) && !self.kept.contains(pos.to_vec().into())
    }

    pub(super) fn entered(self) -> impl Iterator<Item = ChunkPos> {
        outside(self.after, self.kept).map(ChunkPos::from)
    }

    pub(super) fn left(self) -> impl Iterator<Item = ChunkPos> {
        outside(self.before, self.kept).map(ChunkPos::from)
    }
}

/// Edits of one chunk that some viewers lack. [`Streamer::edits_since`](super::Streamer::edits_since)
/// gives them, until the next update.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub(super) pos: ChunkPos,
    pub(super) since: Moment,
    pub(super) viewers: Vec<u64>,
}

impl Notice {
    /// The chunk.
    pub fn pos(&self) -> ChunkPos {
        self.pos
    }

    /// The viewers lack the edits after this moment.
    pub fn since(&self) -> Moment {
        self.since
    }

    /// The viewers, of which there is at least one. The one who made an edit is among them.
    pub fn viewers(&self) -> &[u64] {
        &self.viewers
    }
}

/// A chunk that has come into the table.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub(super) pos: ChunkPos,
    pub(super) restored: bool,
    pub(super) markers: Vec<(Instance, PlacedMarker)>,
}

impl Loaded {
    /// The chunk.
    pub fn pos(&self) -> ChunkPos {
        self.pos
    }

    /// Whether it came from the store.
    pub fn is_restored(&self) -> bool {
        self.restored
    }

    /// The markers that it owns, at any detail level. A restored chunk has none. One that is generated
    /// again has them again, so use [`Streamer::unmet`](super::Streamer::unmet) for what must spawn only once.
    pub fn markers(&self) -> &[(Instance, PlacedMarker)] {
        &self.markers
    }
}
