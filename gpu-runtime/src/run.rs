//! The calls that submit work and wait for it.

use std::collections::VecDeque;

use map_format::{Batch, DenseMap, GridBox};
use struct_place::{
    Placement,
    gpu::{PlacementRow, RulesRow},
};
use struct_plan::{Origin, Span};
use struct_prune::{Query, Site};

use crate::{
    GpuError, GpuPipeline, Readback,
    buffers::{bytes_of, decode, encode},
    job::{Job, Outcome},
    layout::Slot,
    record::Request,
};

/// Batches are cut down to these, so that buffers stay small and no submission runs for long.
const BATCH_VOXELS: u128 = 1 << 24;
const BATCH_CANDIDATES: u128 = 1 << 24;
/// While one batch is read, the next one runs.
const IN_FLIGHT: usize = 2;

type Submitted = (Job, wgpu::SubmissionIndex);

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
                let batch = self.fitted(batch, &mut waiting);
                flying.push_back(self.submit(Request::Generate(batch, None))?);
            }
            let Some(submitted) = flying.pop_front() else { return Ok(()) };
            self.wait(submitted, &mut sink)?.requeue(&mut waiting)?;
        }
    }

    /// Places into maps that the caller filled. Each must lie within one cell of a lattice of `span`,
    /// as those of [`Region::chunks`](map_format::Region::chunks) do.
    pub fn place(
        &mut self,
        span: u32,
        maps: &mut [DenseMap],
        placements: &[Placement],
    ) -> Result<(), GpuError> {
        let unknown =
            GpuError::Mismatch("a placement's prefab is unknown; give it to `with_prefabs`");
        let regions: Vec<_> = maps.iter().map(DenseMap::region).collect();
        let mut waiting = Batch::group(span, &regions)?;
        while let Some(batch) = waiting.pop() {
            let batch = self.fitted(batch, &mut waiting);
            let near =
                placements.iter().filter(|placement| placement.reach().meets(batch.bounds()));
            let rows: Option<Vec<_>> = near.map(|placement| self.index.row(placement)).collect();
            let rows = rows.ok_or_else(|| unknown.clone())?;
            let given = rows.len().try_into().unwrap_or(u32::MAX);
            if let Err(error) = self.make_room(given) {
                waiting.extend(batch.halves().ok_or(error)?);
            } else if given > 0 {
                self.upload(&batch, maps, &encode(&rows))?;
                let indices = batch.indices().to_vec();
                let submitted = self.submit(Request::Place(batch, given))?;
                let outcome = self.wait(submitted, &mut |readback| {
                    for (&i, (_, words)) in indices.iter().zip(readback.chunks()) {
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
        let mut sites = Vec::new();
        loop {
            let submitted = self.submit(Request::Find(*query))?;
            match self.wait(submitted, &mut |readback| sites.extend(readback.sites()))? {
                Outcome::Done => return Ok(sites),
                Outcome::Halve(_, error) => return Err(error),
                Outcome::Again(_) | Outcome::Pending(_) => {}
            }
        }
    }

    /// The origins of a span, in order: the twin of `Span::origins`.
    pub fn plan(&mut self, span: &Span) -> Result<Vec<Origin>, GpuError> {
        let (mut origins, cure) = (Vec::new(), "ask for a smaller box");
        let slots = span.slots().try_into().unwrap_or(u64::MAX);
        crate::error::within("candidates in a span", slots, 1 << 30, cure)?;
        for part in span.split(1 << 20).into_iter().filter(|part| part.slots() > 0) {
            let submitted = self.submit(Request::Plan(part))?;
            self.wait(submitted, &mut |readback| {
                origins.extend(decode::<Origin>(readback.rows).filter(|o| o.tier() != u32::MAX));
            })?;
        }
        Ok(origins)
    }

    /// The first part of a batch that is small enough. The other parts go to `rest`.
    pub(crate) fn fitted(&self, mut batch: Batch, rest: &mut Vec<Batch>) -> Batch {
        let candidates = |area: GridBox| {
            let query = Query::new(area).with_min_size(self.min_size);
            self.pruner.as_ref().map_or(0, |pruner| pruner.candidates(&query))
        };
        let key_bytes = 4 * u64::from(RulesRow::from(self.rules).channels);
        let voxels = BATCH_VOXELS.min((self.gpu.binding_limit() / key_bytes).into());
        while (batch.voxels() > voxels || candidates(batch.bounds()) > BATCH_CANDIDATES)
            && let Some([low, high]) = batch.halves()
        {
            rest.push(high);
            batch = low;
        }
        batch
    }

    fn upload(&mut self, batch: &Batch, maps: &[DenseMap], rows: &[u8]) -> Result<(), GpuError> {
        let (gpu, buffers) = (&self.gpu, &mut self.buffers);
        // Full size from the start, so that recording does not replace the buffer.
        let room = bytes_of::<PlacementRow>(self.capacity);
        gpu.guarded(|| {
            buffers.reserve(gpu, Slot::Placements, room)?;
            buffers.write(gpu, Slot::Placements, rows)?;
            let words = buffers.reserve(gpu, Slot::Words, 4 * batch.voxels() as u64)?;
            let mut at = 0;
            for bytes in batch.indices().iter().map(|&i| bytemuck::cast_slice(maps[i].words())) {
                gpu.queue().write_buffer(words, at, bytes);
                at += bytes.len() as u64;
            }
            Ok(())
        })
    }

    fn submit(&mut self, request: Request) -> Result<Submitted, GpuError> {
        let gpu = self.gpu.clone();
        gpu.check()?;
        gpu.guarded(|| {
            let mut encoder = gpu.device().create_command_encoder(&Default::default());
            let job = self.record(&mut encoder, request)?;
            Ok((job, gpu.queue().submit([encoder.finish()]).ok_or(GpuError::DeviceLost)?))
        })
    }

    fn wait(
        &mut self,
        (mut job, submission): Submitted,
        sink: &mut dyn FnMut(&Readback),
    ) -> Result<Outcome, GpuError> {
        loop {
            self.gpu.poll(Some(submission.clone()))?;
            match self.finish(job, sink)? {
                // Another thread's poll has the callback, and is about to run it.
                Outcome::Pending(again) => job = *again,
                outcome => return Ok(outcome),
            }
            std::thread::yield_now();
        }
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
            Self::Done | Self::Pending(_) => {}
        }
        Ok(())
    }
}
