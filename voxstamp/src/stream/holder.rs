//! The table of a streamer, with whatever fills it.

use chunk_hash::{Chunk, ChunkTable, Evicted, Ticket};
#[cfg(feature = "gpu")]
use gpu_runtime::ResidentMap;
use map_format::{ChunkPos, Lod, MapPool};

use super::{
    news::News,
    update::{Loaded, Update},
    workers::Workers,
};
use crate::Error;

pub(super) enum Holder {
    Cpu(ChunkTable, Workers),
    /// A world that the kernels cannot generate: made on the CPU, and uploaded.
    #[cfg(feature = "gpu")]
    Uploaded(ResidentMap, Workers),
    #[cfg(feature = "gpu")]
    Gpu(ResidentMap, Box<super::kernels::Kernels>),
}

impl Holder {
    pub(super) fn table(&self) -> &ChunkTable {
        match self {
            Self::Cpu(table, _) => table,
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, _) | Self::Gpu(map, ..) => map.table(),
        }
    }

    pub(super) fn table_mut(&mut self) -> &mut ChunkTable {
        match self {
            Self::Cpu(table, _) => table,
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, _) | Self::Gpu(map, ..) => map.table_in_place(),
        }
    }

    /// Whether the table can hold more than one view. Shaders look a chunk up in one slot only.
    pub(super) fn can_grow(&self) -> bool {
        matches!(self, Self::Cpu(..))
    }

    /// The level that a chunk is about to get, or else the one that it has.
    pub(super) fn coming_lod(&self, pos: ChunkPos) -> Option<Lod> {
        let (held, pending) = self.table().chunk_and_ticket(pos);
        pending.map(|ticket| ticket.region().lod()).or(held.map(Chunk::lod))
    }

    /// Whether the table is to have the words of the chunk at a position.
    #[cfg_attr(not(feature = "gpu"), expect(unused_variables))]
    pub(super) fn keeps_words(&self, pos: ChunkPos) -> bool {
        match self {
            Self::Cpu(..) => true,
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, _) | Self::Gpu(map, ..) => map.reads_back(pos),
        }
    }

    /// Drops the words of a chunk that the table need not keep, if the GPU has them. It tells whether it did.
    #[cfg_attr(not(feature = "gpu"), expect(unused_variables))]
    pub(super) fn leave_to_gpu(&mut self, pos: ChunkPos, pool: &mut MapPool) -> bool {
        match self {
            Self::Cpu(..) => false,
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, _) | Self::Gpu(map, ..) => {
                map.leave_to_gpu(pos).map(|words| pool.give(words)).is_some()
            }
        }
    }

    pub(super) fn remove(&mut self, pos: ChunkPos) -> Evicted {
        match self {
            Self::Cpu(table, _) => table.remove(pos),
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, _) | Self::Gpu(map, ..) => map.remove(pos),
        }
    }

    /// Notes the view's new centre, once the chunks that left are removed.
    #[cfg_attr(not(feature = "gpu"), expect(unused_variables))]
    pub(super) fn follow(&mut self, center: ChunkPos) {
        #[cfg(feature = "gpu")]
        if let Self::Uploaded(map, _) | Self::Gpu(map, ..) = self {
            map.follow(center);
        }
    }

    /// Calls off what is in flight, since after an error it may never arrive, and gives those tickets.
    pub(super) fn give_up(&mut self) -> Vec<Ticket> {
        let (table, retries) = match self {
            Self::Cpu(table, _) => (table, false),
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, _) => (map.table_mut(), false),
            #[cfg(feature = "gpu")]
            Self::Gpu(map, ..) => (map.table_mut(), true),
        };
        // The GPU may have replaced a chunk that it alone has, and no copy could undo that.
        let can_cancel = |ticket: &Ticket| !retries || table.gpu_only(ticket.pos()).is_none();
        let tickets: Vec<_> = table.tickets().filter(can_cancel).collect();
        tickets.iter().for_each(|&ticket| _ = table.cancel(ticket));
        tickets
    }

    /// The chunks in the fullest queue. On their way to the GPU they may pass two: the workers' and the map's.
    pub(super) fn in_flight(&self) -> usize {
        match self {
            Self::Cpu(_, workers) => workers.in_flight(),
            #[cfg(feature = "gpu")]
            Self::Uploaded(_, workers) => workers.in_flight(),
            #[cfg(feature = "gpu")]
            Self::Gpu(map, kernels) => map.in_flight().max(kernels.with_workers()),
        }
    }

    /// Asks for a chunk of the view. It gives `false` while the GPU has no room for its level.
    pub(super) fn request(
        &mut self,
        pos: ChunkPos,
        lod: Lod,
        pool: &mut MapPool,
    ) -> Result<bool, Error> {
        let mut order = |table: &mut ChunkTable, workers: &mut Workers| {
            let (ticket, evicted) = table.reserve(pos, lod)?;
            debug_assert!(evicted == Evicted::Nothing, "eviction has emptied the slot");
            workers.request(ticket, pool.take_words(ticket.region()));
            Ok(true)
        };
        match self {
            Self::Cpu(table, workers) => order(table, workers),
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, workers) => order(map.table_in_place(), workers),
            #[cfg(feature = "gpu")]
            Self::Gpu(map, kernels) => kernels.request(map, pos, lod),
        }
    }

    /// Takes in the chunks that are done.
    pub(super) fn land(&mut self, pool: &mut MapPool, news: &mut News) -> Result<(), Error> {
        match self {
            Self::Cpu(table, workers) => workers.land(table, false, pool, news),
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, workers) => workers.land(map.table_in_place(), true, pool, news),
            #[cfg(feature = "gpu")]
            Self::Gpu(map, kernels) => kernels.land(map, pool, news),
        }
    }

    /// Starts the workers, uploads what changed, and notes the edits.
    pub(super) fn flush(&mut self, pool: &mut MapPool, update: &mut Update) -> Result<(), Error> {
        let changes = match self {
            Self::Cpu(table, workers) => {
                workers.start();
                let changes = table.drain_dirty();
                if table.shrink() {
                    // Viewers have gone or met, so their chunks' storage will not be needed.
                    let spare = std::mem::take(pool);
                    rayon::spawn(move || drop(spare));
                }
                changes
            }
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, workers) => {
                workers.start();
                map.upload()?
            }
            #[cfg(feature = "gpu")]
            Self::Gpu(map, kernels) => {
                kernels.start();
                map.upload()?
            }
        };
        let edited = changes.iter().filter(|change| change.edits().is_some());
        update.changed.extend(edited.map(|change| change.pos()));
        update.changed.sort_unstable();
        update.changed.dedup();
        // A far chunk that the CPU has made is reported once, as being on the GPU alone.
        for pos in update.loaded.iter().map(Loaded::pos).chain(update.changed.iter().copied()) {
            self.leave_to_gpu(pos, pool);
        }
        Ok(())
    }
}
