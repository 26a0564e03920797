use std::collections::HashSet;

use map_format::ChunkPos;
use struct_place::PlacedMarker;

use crate::Instance;

/// What happened to the table since the last update.
#[derive(Clone, Debug, Default)]
pub struct Update {
    pub(super) loaded: Vec<Loaded>,
    pub(super) changed: Vec<ChunkPos>,
    pub(super) evicted: Vec<ChunkPos>,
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

    /// Notes a generated chunk. Its markers count only if it is new.
    pub(super) fn landed(
        &mut self,
        pos: ChunkPos,
        replaced: bool,
        markers: impl FnOnce() -> Vec<(Instance, PlacedMarker)>,
    ) {
        if replaced {
            self.changed.push(pos);
        } else {
            self.loaded.push(Loaded { pos, restored: false, markers: markers() });
        }
    }

    /// Notes chunks that have left. One whose arrival was not yet reported is never mentioned.
    pub(super) fn left(&mut self, mut gone: Vec<ChunkPos>) {
        let has_news = !(self.loaded.is_empty() && self.changed.is_empty());
        if has_news && !gone.is_empty() {
            let mut reported: HashSet<_> = gone.iter().copied().collect();
            self.changed.retain(|pos| !reported.contains(pos));
            self.loaded.retain(|loaded| !reported.remove(&loaded.pos));
            gone.retain(|pos| reported.contains(pos));
        }
        self.evicted.append(&mut gone);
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
    /// again has them again, so remember [`Instance::id`] for what must spawn only once.
    pub fn markers(&self) -> &[(Instance, PlacedMarker)] {
        &self.markers
    }
}
