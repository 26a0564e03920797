//! Generates the requested chunks of a resident map, and lands them.

use std::{collections::HashMap, sync::Arc};

use chunk_hash::{Chunk, ChunkSize, Landing, Ticket};
use map_format::{Batch, ChunkPos, DenseMap, GridBox, Lod, MapPool, Region, Word};
use struct_prune::Site;

use super::ResidentMap;
use crate::{
    Brief, GpuError, GpuPipeline,
    job::{Arrival, Job},
    params::Place,
    prepare::{Request, Target},
};

/// A chunk whose readback has reached the table.
#[derive(Clone, Debug)]
pub struct Landed {
    pos: ChunkPos,
    lod: Lod,
    replaced: bool,
    sites: Vec<Site>,
}

impl Landed {
    /// The chunk.
    pub fn pos(&self) -> ChunkPos {
        self.pos
    }

    /// Its detail level.
    pub fn lod(&self) -> Lod {
        self.lod
    }

    /// Whether the table held it before, at another detail level.
    pub fn replaced(&self) -> bool {
        self.replaced
    }

    /// The sites that reach it.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }
}

/// Requested chunks that are recorded together.
#[derive(Default)]
pub(super) struct Group {
    pub(super) tickets: Vec<Ticket>,
    /// Without one, the pipeline finds their sites.
    pub(super) brief: Option<Arc<Brief>>,
}

/// A batch that was recorded.
pub(super) struct Flight {
    job: Job,
    pub(super) tickets: HashMap<ChunkPos, Ticket>,
    /// Kept in case the batch has to run again.
    brief: Option<Arc<Brief>>,
}

/// Where the words of a requested chunk go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    /// Into its block, and from there to the table.
    Both,
    GpuOnly,
    /// To the table alone. An edited chunk stays in view until its edits are merged into the new words.
    Merge,
}

impl ResidentMap {
    /// Records the generation of the requested chunks. Later commands see them, unless a buffer
    /// overflowed; they then follow in a later frame. Submit the encoder before the next
    /// [`upload`](Self::upload). If it is dropped instead, its chunks are recorded again.
    ///
    /// Layers that are [sited on the CPU](struct_prune::Pruner::sited_on_cpu) are surveyed during this call.
    ///
    /// After an error the encoder is still valid. The chunks that it does not hold wait for the next call.
    pub fn record(
        &mut self,
        pipeline: &mut GpuPipeline,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), GpuError> {
        pipeline.terrain.as_ref().ok_or(GpuError::Lacks("with_terrain"))?;
        if pipeline.gpu.device() != self.gpu.device() {
            return Err(GpuError::Mismatch(
                "the pipeline is on another device; build it on the map's",
            ));
        }
        // No entry may still name a block that is about to be filled with another chunk.
        self.storage.refresh(&self.gpu, &self.table, &mut self.seats)?;
        let (table, seats, size) = (&self.table, &self.seats, self.table.chunk_size());
        let place_of = |chunk: Region| {
            let slot = table.slot_of(size.chunk_of(chunk.first()));
            Place { slot: slot as u32, first_word: seats.first_incoming_word(slot) }
        };
        let (words, directory) = (&self.storage.words, &self.storage.directory);
        let route_of = |ticket: &Ticket| match ticket.pos() {
            pos if table.chunk(pos).is_some_and(Chunk::is_edited) => Route::Merge,
            // A held chunk may be uploaded over the new one, and only new words in the table mend that.
            pos if seats.reads_back(pos) || table.chunk(pos).is_some() => Route::Both,
            _ => Route::GpuOnly,
        };
        // One chunk that cannot be generated must not hold up the others.
        let (mut refused, mut result) = (Vec::new(), Ok(()));
        while let Some(Group { mut tickets, brief }) = self.waiting.pop() {
            let group = |tickets| Group { tickets, brief: brief.clone() };
            let give = |pipeline: &mut GpuPipeline, batch: &Batch| match &brief {
                Some(brief) => brief.given(batch).map(Some),
                None => pipeline.surveyed(batch),
            };
            tickets.retain(|&ticket| table.pending(ticket.pos()) == Some(ticket));
            let Some(route) = tickets.first().map(route_of) else { continue };
            let others: Vec<_> =
                tickets.extract_if(.., |ticket| route_of(ticket) != route).collect();
            let reads_back = route == Route::Both;
            let target = Target { words, directory, place_of: &place_of, reads_back };
            self.waiting.extend((!others.is_empty()).then(|| group(others)));
            let regions: Vec<_> = tickets.iter().map(|ticket| ticket.region()).collect();
            let mut batches = Batch::group(size.get(), &regions)
                .expect("a table's chunks lie on the lattice of its chunk size");
            while let Some(batch) = batches.pop() {
                let (batch, given) = pipeline.fitted(batch, &mut batches, give);
                let own = batch.indices().iter().map(|&i| tickets[i]);
                let target = (route != Route::Merge).then_some(target);
                match given.and_then(|given| {
                    pipeline.prepare(Request::Generate(&batch, target, given.as_ref()))
                }) {
                    Ok(prepared) => {
                        let tickets = own.map(|ticket| (ticket.pos(), ticket)).collect();
                        let job = prepared.record(encoder, |_| {});
                        self.flying.push(Flight { job, tickets, brief: brief.clone() });
                    }
                    Err(error) => {
                        refused.push(group(own.collect()));
                        result = result.and(Err(error));
                    }
                }
            }
        }
        self.retry(refused);
        result
    }

    /// Puts groups back among the waiting, where new requests do not join them.
    fn retry(&mut self, groups: Vec<Group>) {
        if !groups.is_empty() {
            self.waiting.splice(..0, groups.into_iter().chain([Group::default()]));
        }
    }

    /// Lands the readbacks that have arrived. One whose slot was reused is discarded.
    /// Their storage comes from `pool`, and storage that they replace goes there.
    ///
    /// The chunks of a batch that fails wait for the next [`record`](Self::record).
    pub fn poll(
        &mut self,
        pipeline: &mut GpuPipeline,
        pool: &mut MapPool,
    ) -> Result<Vec<Landed>, GpuError> {
        if self.flying.is_empty() { self.gpu.check() } else { self.gpu.poll() }?;
        // What landed in a poll that failed may have left since.
        self.landed.retain(|landed| self.table.is_loaded(landed.pos));
        let (size, mut result) = (self.table.chunk_size(), Ok(()));
        for Flight { mut job, tickets, brief } in std::mem::take(&mut self.flying) {
            let Some(arrival) = job.arrival() else {
                self.flying.push(Flight { job, tickets, brief });
                continue;
            };
            match self.land(job, arrival, &tickets, pipeline, pool) {
                Ok(again) => {
                    let ticket = |chunk: &Region| tickets[&size.chunk_of(chunk.first())];
                    let group = |batch: &Batch| Group {
                        tickets: batch.chunks().iter().map(ticket).collect(),
                        brief: brief.clone(),
                    };
                    self.retry(again.iter().map(group).collect());
                }
                Err(error) => {
                    self.retry(vec![Group { tickets: tickets.into_values().collect(), brief }]);
                    result = result.and(Err(error));
                }
            }
        }
        result.map(|()| std::mem::take(&mut self.landed))
    }

    /// Puts a job's chunks into the table, or gives the batches that have to run in its place.
    fn land(
        &mut self,
        job: Job,
        arrival: Arrival,
        tickets: &HashMap<ChunkPos, Ticket>,
        pipeline: &mut GpuPipeline,
        pool: &mut MapPool,
    ) -> Result<Vec<Batch>, GpuError> {
        let (size, mut result) = (self.table.chunk_size(), Ok(()));
        let batch = job.batch.clone().expect("a job that generates has a batch");
        let outcome = pipeline.finish(job, arrival, &mut |readback| {
            let mut sites = by_chunk(readback.sites(), batch.bounds(), size);
            // A batch that stays on the GPU brings no words.
            let mut words = readback.chunks().map(|(_, words)| words);
            result = batch.chunks().iter().try_for_each(|region| {
                let pos = size.chunk_of(region.first());
                let replaced = self.table.is_loaded(pos);
                if self.land_chunk(tickets[&pos], words.next(), pool)? {
                    let sites = sites.remove(&pos).unwrap_or_default();
                    self.landed.push(Landed { pos, lod: region.lod(), replaced, sites });
                }
                Ok::<_, GpuError>(())
            });
        })?;
        let mut again = Vec::new();
        result.and(outcome.requeue(&mut again)).map(|()| again)
    }

    /// Tells whether the table took the chunk.
    fn land_chunk(
        &mut self,
        ticket: Ticket,
        words: Option<&[Word]>,
        pool: &mut MapPool,
    ) -> Result<bool, GpuError> {
        let (has_landed, spare): (_, Option<DenseMap>) = match words {
            None => self.table.land_on_gpu(ticket).map_or((false, None), |old| (true, old)),
            Some(words) => {
                let mut map = pool.take(ticket.region())?;
                map.words_mut().copy_from_slice(words);
                match self.table.land(ticket, map)? {
                    Landing::Landed(old) => (true, old),
                    Landing::Stale(map) | Landing::KeptEdited(map) => (false, Some(map)),
                }
            }
        };
        spare.into_iter().for_each(|map| pool.give(map));
        let slot = self.table.slot_of(ticket.pos());
        match has_landed {
            true => self.seats.arrive(slot, ticket.region().lod()),
            false => self.seats.tidy(&self.table, slot),
        }
        Ok(has_landed)
    }
}

/// For each chunk of a box, the sites that reach it.
fn by_chunk(
    sites: impl Iterator<Item = Site>,
    area: GridBox,
    size: ChunkSize,
) -> HashMap<ChunkPos, Vec<Site>> {
    let mut bins = HashMap::<_, Vec<_>>::new();
    for site in sites.filter(|site| site.reach().meets(area)) {
        let reach = site.reach().intersection(area);
        let last = size.chunk_of((reach.end().to_vec() - 1).into());
        let chunks = GridBox::from_corners(size.chunk_of(reach.min()).to_vec(), last.to_vec() + 1);
        chunks.positions().for_each(|at| bins.entry(at.to_vec().into()).or_default().push(site));
    }
    bins
}
