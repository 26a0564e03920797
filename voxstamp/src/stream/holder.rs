//! The table of a streamer, with whatever fills it.

use chunk_hash::{ChunkTable, Evicted};
#[cfg(feature = "gpu")]
use gpu_runtime::{GpuPipeline, ResidentMap};
use map_format::{ChunkPos, Lod, MapPool};

use super::{Update, workers::Workers};
use crate::Error;

pub(super) enum Holder {
    Cpu(ChunkTable, Workers),
    /// A terrain without WGSL: generated on the CPU, and uploaded.
    #[cfg(feature = "gpu")]
    Uploaded(ResidentMap, Workers),
    #[cfg(feature = "gpu")]
    Gpu(ResidentMap, Box<GpuPipeline>, crate::World),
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
            Self::Uploaded(map, _) | Self::Gpu(map, ..) => map.table_mut(),
        }
    }

    pub(super) fn in_flight(&self) -> usize {
        match self {
            Self::Cpu(_, workers) => workers.in_flight(),
            #[cfg(feature = "gpu")]
            Self::Uploaded(_, workers) => workers.in_flight(),
            #[cfg(feature = "gpu")]
            Self::Gpu(map, ..) => map.in_flight(),
        }
    }

    /// Asks for a chunk of the view.
    pub(super) fn request(
        &mut self,
        pos: ChunkPos,
        lod: Lod,
        pool: &mut MapPool,
    ) -> Result<(), Error> {
        let mut order = |table: &mut ChunkTable, workers: &mut Workers| {
            let map = pool.take(table.chunk_size().region(pos, lod)?)?;
            let (ticket, evicted) = table.reserve(pos, lod)?;
            workers.request(ticket, map);
            Ok::<_, Error>(evicted)
        };
        let evicted = match self {
            Self::Cpu(table, workers) => order(table, workers)?,
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, workers) => order(map.table_mut(), workers)?,
            #[cfg(feature = "gpu")]
            Self::Gpu(map, ..) => map.request(pos, lod)?,
        };
        debug_assert!(evicted == Evicted::Nothing, "eviction has emptied the slot");
        Ok(())
    }

    /// Takes in the chunks that are done.
    pub(super) fn land(&mut self, pool: &mut MapPool, update: &mut Update) -> Result<(), Error> {
        match self {
            Self::Cpu(table, workers) => workers.land(table, pool, update),
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, workers) => workers.land(map.table_mut(), pool, update),
            #[cfg(feature = "gpu")]
            Self::Gpu(map, pipeline, world) => {
                for landed in map.poll(pipeline, pool)? {
                    let area = map.table().chunk_size().region(landed.pos(), Lod::FULL)?.bounds();
                    let markers = || world.markers_of(landed.sites(), area);
                    update.landed(landed.pos(), landed.replaced(), markers);
                }
                Ok(())
            }
        }
    }

    /// Starts the workers, uploads what changed, and notes the edits.
    pub(super) fn flush(&mut self, update: &mut Update) -> Result<(), Error> {
        let changes = match self {
            Self::Cpu(table, workers) => {
                workers.start();
                table.drain_dirty()
            }
            #[cfg(feature = "gpu")]
            Self::Uploaded(map, workers) => {
                workers.start();
                map.upload()?
            }
            #[cfg(feature = "gpu")]
            Self::Gpu(map, ..) => map.upload()?,
        };
        let edited = changes.iter().filter(|change| change.edits().is_some());
        update.changed.extend(edited.map(|change| change.pos()));
        update.changed.sort_unstable();
        update.changed.dedup();
        Ok(())
    }
}
