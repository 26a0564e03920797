//! The calls that submit work and wait for it.

use std::{collections::VecDeque, mem, sync::mpsc};

use map_format::{Batch, DenseMap};
use struct_ground::Pads;
use struct_place::Placement;
use struct_plan::{Origin, Span};
use struct_prune::{Query, Site};

use crate::{
    GpuError, GpuPipeline, Readback,
    buffers::{self, decode},
    job::{Job, Outcome},
    layout::Slot,
    prepare::Request,
};

/// Batches are cut down to these, so that buffers stay small.
const BATCH_VOXELS: u128 = 1 << 24;
const BATCH_CANDIDATES: u128 = 1 << 24;
/// While one batch is read, the next one runs.
const IN_FLIGHT: usize = 2;
/// The slices of a long batch that are submitted before waiting, since drivers limit their queues.
const QUEUED_SLICES: u32 = 64;

impl GpuPipeline {
    /// Generates terrain and structures. `sink` gets every chunk once, a batch or a part of one at a time.
    pub fn generate(
        &mut self,
        batches: impl IntoIterator<Item = Batch>,
        mut sink: impl FnMut(&Readback),
    ) -> Result<(), GpuError> {
        self.terrain.as_ref().ok_or(GpuError::Lacks("with_terrain"))?;
        let mut batches = batches.into_iter();
        let (mut waiting, mut flying) = (Vec::new(), VecDeque::new());
        loop {
            while flying.len() < IN_FLIGHT
                && let Some(batch) = waiting.pop().or_else(|| batches.next())
            {
                let (batch, given) = self.fitted(batch, &mut waiting, Self::surveyed);
                flying.push_back(self.submit(Request::Generate(&batch, None, given?.as_ref()))?);
            }
            let Some(job) = flying.pop_front() else { return Ok(()) };
            self.wait(job, &mut sink)?.requeue(&mut waiting)?;
        }
    }

    /// Places into maps that the caller filled. Each must lie within one cell of a lattice of `span`,
    /// as those of [`Region::chunks`](map_format::Region::chunks) do.
    ///
    /// A prefab that the pipeline was not built with is uploaded for each batch that it reaches.
    pub fn place(
        &mut self,
        span: u32,
        maps: &mut [DenseMap],
        placements: &[Placement],
    ) -> Result<(), GpuError> {
        self.shape_and_place(span, maps, &Pads::default(), placements)
    }

    /// Like [`GpuPipeline::place`], after `pads` have shaped the ground. That needs the maps' terrain.
    #[doc(hidden)]
    pub fn shape_and_place(
        &mut self,
        span: u32,
        maps: &mut [DenseMap],
        pads: &Pads,
        placements: &[Placement],
    ) -> Result<(), GpuError> {
        let regions: Vec<_> = maps.iter().map(DenseMap::region).collect();
        let mut waiting = Batch::group(span, &regions)?;
        while let Some(batch) = waiting.pop() {
            let (batch, given) = self.fitted(batch, &mut waiting, |pipeline, batch| {
                let near = placements.iter().filter(|one| one.reach().meets(batch.bounds()));
                pipeline.given(batch, pipeline.catalog.host(near), pads)
            });
            let given = given?;
            if !given.is_empty() {
                self.upload(&batch, maps)?;
                let job = self.submit(Request::Place(&batch, &given))?;
                let outcome = self.wait(job, &mut |readback| {
                    for (&i, (_, words)) in batch.indices().iter().zip(readback.chunks()) {
                        maps[i].words_mut().copy_from_slice(words);
                    }
                })?;
                outcome.requeue(&mut waiting)?;
            }
        }
        Ok(())
    }

    /// The sites that a query asks for, in no fixed order: the twin of `Pruner::find`.
    pub fn find(&mut self, query: &Query) -> Result<Vec<Site>, GpuError> {
        query.area().checked()?;
        self.pruner.as_ref().ok_or(GpuError::Lacks("with_pruner"))?;
        self.terrain.as_ref().ok_or(GpuError::Lacks("with_terrain"))?;
        if let Some(surveyor) = &self.surveyor {
            return Ok(surveyor.survey(query)?.sites().collect());
        }
        let mut sites = Vec::new();
        loop {
            let job = self.submit(Request::Find(*query))?;
            match self.wait(job, &mut |readback| sites.extend(readback.sites()))? {
                Outcome::Done => return Ok(sites),
                Outcome::Halve(_, error) => return Err(error),
                Outcome::Again(_) => {}
            }
        }
    }

    /// The origins of a span, in order: the twin of `Span::origins`.
    pub fn plan(&mut self, span: &Span) -> Result<Vec<Origin>, GpuError> {
        let (mut origins, cure) = (Vec::new(), "ask for a smaller box");
        let slots = span.slots().try_into().unwrap_or(u64::MAX);
        crate::error::within("candidates in a span", slots, 1 << 30, cure)?;
        for part in span.split(1 << 20).into_iter().filter(|part| part.slots() > 0) {
            let job = self.submit(Request::Plan(part))?;
            self.wait(job, &mut |readback| {
                origins.extend(decode::<Origin>(readback.rows).filter(|o| o.tier() != u32::MAX));
            })?;
        }
        Ok(origins)
    }

    /// The first part of a batch that is small enough, with what `give` makes for it. The other parts go to
    /// `rest`. A part for which `give` fails counts as too large, until it is a single chunk.
    pub(crate) fn fitted<T>(
        &mut self,
        mut batch: Batch,
        rest: &mut Vec<Batch>,
        give: impl Fn(&mut Self, &Batch) -> Result<T, GpuError>,
    ) -> (Batch, Result<T, GpuError>) {
        loop {
            let tried = self.is_small(&batch).then(|| give(self, &batch));
            if !matches!(tried, Some(Ok(_)))
                && let Some([low, high]) = batch.halves()
            {
                rest.push(high);
                batch = low;
                continue;
            }
            let given = tried.unwrap_or_else(|| give(self, &batch));
            return (batch, given);
        }
    }

    fn is_small(&self, batch: &Batch) -> bool {
        let query = Query::new(batch.bounds()).with_min_size(self.min_size);
        let key_bytes = 4 * u64::from(self.catalog.most_channels());
        batch.voxels() <= BATCH_VOXELS.min((self.gpu.binding_limit() / key_bytes).into())
            && self.pruner.as_ref().is_none_or(|pruner| pruner.load(&query) <= BATCH_CANDIDATES)
    }

    fn upload(&mut self, batch: &Batch, maps: &[DenseMap]) -> Result<(), GpuError> {
        let (gpu, buffers) = (&self.gpu, &mut self.buffers);
        let words = buffers.reserve(gpu, Slot::Words, 4 * batch.voxels() as u64)?;
        let mut at = 0;
        for bytes in batch.indices().iter().map(|&i| bytemuck::cast_slice(maps[i].words())) {
            buffers::write(gpu, words, at, bytes)?;
            at += bytes.len() as u64;
        }
        Ok(())
    }

    /// Some watchdogs time a whole submission, so each further slice of a step gets one of its own.
    pub(crate) fn submit(&mut self, request: Request) -> Result<Job, GpuError> {
        let (prepared, gpu) = (self.prepare(request)?, &self.gpu);
        let (mut encoder, mut slices, mut submitted) = (gpu.encoder()?, 0, Ok(()));
        let mut flush = |encoder: &mut wgpu::CommandEncoder| {
            gpu.submit(Some(mem::replace(encoder, gpu.encoder()?)))?;
            slices += 1;
            if slices % QUEUED_SLICES == 0 {
                let (sender, done) = mpsc::channel();
                gpu.queue().on_submitted_work_done(move || _ = sender.send(()));
                gpu.wait(|| done.try_recv().ok())?;
            }
            Ok(())
        };
        let job = prepared.record(&mut encoder, |encoder| {
            submitted = submitted.clone().and_then(|()| flush(encoder));
        });
        submitted.and_then(|()| gpu.submit(Some(encoder)))?;
        Ok(job)
    }

    pub(crate) fn wait(
        &mut self,
        mut job: Job,
        sink: &mut dyn FnMut(&Readback),
    ) -> Result<Outcome, GpuError> {
        let arrival = self.gpu.wait(|| job.arrival())?;
        self.finish(job, arrival, sink)
    }
}

impl Outcome {
    /// Puts a batch that has to run again back among those waiting.
    pub(crate) fn requeue(self, waiting: &mut Vec<Batch>) -> Result<(), GpuError> {
        match self {
            Self::Again(batch) => waiting.extend(batch),
            Self::Halve(batch, error) => {
                waiting.extend(batch.and_then(|b| b.halves()).ok_or(error)?)
            }
            Self::Done => {}
        }
        Ok(())
    }
}
