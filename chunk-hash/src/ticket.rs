use std::sync::atomic::{AtomicU64, Ordering};

use map_format::{ChunkPos, Region};

/// Shared by all tables, so that a result meant for a discarded table is stale in its successor.
static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);

/// The right to fill a slot. It goes stale once it lands, or the slot is reserved, filled or emptied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ticket {
    serial: u64,
    pos: ChunkPos,
    region: Region,
}

impl Ticket {
    pub(crate) fn new(pos: ChunkPos, region: Region) -> Self {
        Self { serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed), pos, region }
    }

    /// The chunk that is awaited.
    pub fn pos(self) -> ChunkPos {
        self.pos
    }

    /// The samples to generate, with their detail level.
    pub fn region(self) -> Region {
        self.region
    }
}
