//! A batch in flight, and what comes back from it.

use std::{
    ops::Range,
    sync::{
        Mutex, PoisonError,
        mpsc::{Receiver, TryRecvError},
    },
    time::Duration,
};

use map_format::{Batch, Region, Word};
use struct_prune::Site;

use crate::{
    GpuError, GpuPipeline,
    buffers::{bytes_of, decode},
    layout::{BLOCK, STATE_BYTES},
};

/// A part of a batch's work that can be timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Planning origins, and choosing, orienting, snapping and checking each.
    Find,
    /// Foundations, spacing and avoidance.
    Space,
    /// Painting keys.
    Paint,
    /// Filling terrain.
    Terrain,
    /// Applying the keys to the terrain.
    Resolve,
}

impl Stage {
    pub(crate) const COUNT: u32 = Self::Resolve as u32 + 1;
    /// Each stage's two timestamps get a block of their own, as resolving them demands.
    pub(crate) const BYTES: u64 = wgpu::QUERY_RESOLVE_BUFFER_ALIGNMENT;
}

/// The buffers that one batch has to itself while it is in flight.
#[derive(Default)]
pub(crate) struct Frame {
    pub(crate) params: Option<wgpu::Buffer>,
    pub(crate) staging: Option<wgpu::Buffer>,
    pub(crate) clock: Option<(wgpu::QuerySet, wgpu::Buffer)>,
}

/// The staging buffer holds the state, the timestamps, the rows and the words, in that order.
pub(crate) struct Job {
    pub(crate) frame: Frame,
    pub(crate) staging: wgpu::Buffer,
    /// The lock only makes it `Sync`.
    pub(crate) mapped: Mutex<Receiver<Result<(), wgpu::BufferAsyncError>>>,
    pub(crate) batch: Option<Batch>,
    pub(crate) timed: Vec<Stage>,
    /// The sites, or the origins if only planning ran.
    pub(crate) rows: Range<u64>,
    pub(crate) end: u64,
}

/// What became of a job.
pub(crate) enum Outcome {
    Pending(Box<Job>),
    Done,
    /// A buffer has grown, or the encoder was never submitted.
    Again(Option<Batch>),
    /// No buffer can hold this much. Holds the error for when the batch cannot be cut.
    Halve(Option<Batch>, GpuError),
}

/// The chunks and sites of one batch, read in place from the GPU's buffer.
#[derive(Debug)]
pub struct Readback<'a> {
    chunks: &'a [Region],
    words: &'a [Word],
    pub(crate) rows: &'a [u8],
    sites: usize,
    times: Vec<(Stage, Duration)>,
}

impl<'a> Readback<'a> {
    /// Each chunk with its words.
    pub fn chunks(&self) -> impl Iterator<Item = (Region, &'a [Word])> + use<'a> {
        let mut rest = self.words;
        let mut take = move |chunk: Region| rest.split_off(..chunk.voxels() as usize);
        self.chunks.iter().map_while(move |&chunk| Some((chunk, take(chunk)?)))
    }

    /// The sites that reach the box around the chunks, in no fixed order.
    pub fn sites(&self) -> impl Iterator<Item = Site> + use<'a> {
        decode(self.rows).take(self.sites).filter(struct_prune::gpu::is_kept)
    }

    /// The GPU's time for each stage that ran, if the pipeline is [timed](GpuPipeline::set_timed).
    pub fn times(&self) -> &[(Stage, Duration)] {
        &self.times
    }
}

impl GpuPipeline {
    /// Hands a finished job's result to `sink`. It does not wait, and does not poll the device.
    pub(crate) fn finish(
        &mut self,
        mut job: Job,
        sink: &mut dyn FnMut(&Readback),
    ) -> Result<Outcome, GpuError> {
        match job.mapped.get_mut().unwrap_or_else(PoisonError::into_inner).try_recv() {
            Err(TryRecvError::Empty) => return Ok(Outcome::Pending(Box::new(job))),
            Err(TryRecvError::Disconnected) => return Ok(Outcome::Again(job.batch)),
            Ok(mapped) => mapped.map_err(|_| GpuError::DeviceLost)?,
        }
        let view = job.staging.get_mapped_range(..job.end).map_err(|_| GpuError::DeviceLost)?;
        let state: [u32; 4] = bytemuck::pod_read_unaligned(&view[..STATE_BYTES as usize]);
        let [sites, _, failed, _] = state;
        let rows = &view[job.rows.start as usize..job.rows.end as usize];
        let overflowed = bytes_of::<Site>(sites) > rows.len() as u64;
        if failed == 0 && !overflowed {
            let period = f64::from(self.gpu.queue().get_timestamp_period());
            let time = |&stage: &Stage| {
                let at = (STATE_BYTES + stage as u64 * Stage::BYTES) as usize;
                let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(&view[at..][..16]);
                (stage, Duration::from_nanos((end.saturating_sub(start) as f64 * period) as u64))
            };
            sink(&Readback {
                chunks: job.batch.as_ref().map_or(&[], Batch::chunks),
                words: bytemuck::cast_slice(&view[job.rows.end as usize..]),
                rows,
                sites: sites as usize,
                times: job.timed.iter().map(time).collect(),
            });
        }
        drop(view);
        self.gpu.guarded(|| {
            job.staging.unmap();
            Ok(())
        })?;
        self.idle.push(job.frame);
        Ok(match (overflowed, failed) {
            (false, 0) => Outcome::Done,
            (true, _) => match self.make_room(sites) {
                Ok(()) => Outcome::Again(job.batch),
                Err(error) => Outcome::Halve(job.batch, error),
            },
            (false, _) => {
                let limit = u64::from(crate::layout::MAX_UNITS) - 1;
                let (what, cure) = ("units of work in a batch, at least", "use smaller chunks");
                Outcome::Halve(job.batch, GpuError::Limit { what, needed: limit + 1, limit, cure })
            }
        })
    }

    /// Grows the capacity to hold this many sites, with some to spare.
    pub(crate) fn make_room(&mut self, sites: u32) -> Result<(), GpuError> {
        let most = (self.gpu.binding_limit() / bytes_of::<Site>(1)).min(1 << 20) as u32;
        let (most, cure) =
            (most / BLOCK * BLOCK, "use smaller chunks, less `spacing`, or the CPU backend");
        crate::error::within("structures in a batch", sites.into(), most.into(), cure)?;
        if sites > self.capacity {
            self.capacity = (sites + sites / 4).next_multiple_of(BLOCK).min(most);
        }
        Ok(())
    }
}
