//! A batch in flight, and what comes back from it.

use std::{
    ops::Range,
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{Receiver, TryRecvError},
    },
    time::Duration,
};

use map_format::{Batch, Region, Word};
use struct_prune::Site;

use crate::{
    GpuError, GpuPipeline,
    buffers::decode,
    layout::{STATE_BYTES, State},
    room::Room,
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
    /// Filling terrain, and shaping the ground.
    Terrain,
    /// Applying the keys to the terrain.
    Resolve,
}

impl Stage {
    pub(crate) const COUNT: u32 = Self::Resolve as u32 + 1;
    /// Each stage's two timestamps get a block of their own, as resolving them demands.
    pub(crate) const BYTES: u64 = wgpu::QUERY_RESOLVE_BUFFER_ALIGNMENT;
}

/// Where the timestamps end in a staging buffer.
pub(crate) const TIMES_END: u64 = STATE_BYTES + Stage::COUNT as u64 * Stage::BYTES;

/// The buffers that one batch has to itself while it is in flight.
pub(crate) struct Frame {
    pub(crate) params: wgpu::Buffer,
    /// Holds the state, the timestamps, the rows and the words, in that order.
    pub(crate) staging: wgpu::Buffer,
    pub(crate) clock: Option<Clock>,
}

pub(crate) struct Clock {
    pub(crate) queries: wgpu::QuerySet,
    pub(crate) times: wgpu::Buffer,
}

pub(crate) struct Job {
    pub(crate) frame: Frame,
    /// The lock only makes it `Sync`.
    pub(crate) mapped: Mutex<Receiver<Result<(), wgpu::BufferAsyncError>>>,
    pub(crate) batch: Option<Batch>,
    pub(crate) timed: Vec<Stage>,
    /// The sites, or the origins if only planning ran.
    pub(crate) rows: Range<u64>,
    /// The sites that the CPU found.
    pub(crate) given: Arc<[Site]>,
    pub(crate) end: u64,
    pub(crate) room: Room,
    /// What the state holds if every pass ran to its end.
    pub(crate) seal: u32,
}

/// How a job's wait ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    Mapped,
    /// Its encoder was dropped.
    NeverSubmitted,
    Failed,
}

impl Job {
    /// Tells once how the wait ended. It does not wait, and does not poll the device.
    pub(crate) fn arrival(&mut self) -> Option<Arrival> {
        match self.mapped.get_mut().unwrap_or_else(PoisonError::into_inner).try_recv() {
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Arrival::NeverSubmitted),
            Ok(Ok(())) => Some(Arrival::Mapped),
            Ok(Err(_)) => Some(Arrival::Failed),
        }
    }
}

/// What became of a job.
pub(crate) enum Outcome {
    Done,
    /// There is more room now, or the encoder was never submitted.
    Again(Option<Batch>),
    /// No batch can have this much room. Holds the error for when the batch cannot be cut.
    Halve(Option<Batch>, GpuError),
}

/// The chunks and sites of one batch, read in place from the GPU's buffer.
#[derive(Debug)]
pub struct Readback<'a> {
    chunks: &'a [Region],
    words: &'a [Word],
    pub(crate) rows: &'a [u8],
    given: &'a [Site],
    pub(crate) state: State,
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
        let found = decode(self.rows).take(self.state.sites as usize);
        found.filter(struct_prune::gpu::is_kept).chain(self.given.iter().copied())
    }

    /// The GPU's time for each stage that ran, if the pipeline is [timed](GpuPipeline::set_timed).
    pub fn times(&self) -> &[(Stage, Duration)] {
        &self.times
    }
}

impl GpuPipeline {
    /// Hands the result of a job that has arrived to `sink`, if it is whole.
    pub(crate) fn finish(
        &mut self,
        job: Job,
        arrival: Arrival,
        sink: &mut dyn FnMut(&Readback),
    ) -> Result<Outcome, GpuError> {
        let unfinished = || self.gpu.check().err().unwrap_or(GpuError::Unfinished);
        match arrival {
            Arrival::NeverSubmitted => return Ok(Outcome::Again(job.batch)),
            Arrival::Failed => return Err(unfinished()),
            Arrival::Mapped => {}
        }
        let view = job.frame.staging.get_mapped_range(..job.end).map_err(|_| unfinished())?;
        let state: State = bytemuck::pod_read_unaligned(&view[..STATE_BYTES as usize]);
        if state.seal != job.seal {
            return Err(unfinished());
        }
        let overflowed = state.sites > job.room.sites;
        if state.failed == 0 && !overflowed {
            let period = f64::from(self.gpu.queue().get_timestamp_period());
            let time = |&stage: &Stage| {
                let at = (STATE_BYTES + stage as u64 * Stage::BYTES) as usize;
                let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(&view[at..][..16]);
                (stage, Duration::from_nanos((end.saturating_sub(start) as f64 * period) as u64))
            };
            sink(&Readback {
                chunks: job.batch.as_ref().map_or(&[], Batch::chunks),
                words: bytemuck::cast_slice(&view[job.rows.end as usize..]),
                rows: &view[job.rows.start as usize..job.rows.end as usize],
                given: &job.given,
                state,
                times: job.timed.iter().map(time).collect(),
            });
        }
        drop(view);
        self.gpu.guarded(|| {
            job.frame.staging.unmap();
            Ok(())
        })?;
        self.idle.push(job.frame);
        let learned = match (overflowed, state.failed) {
            (false, 0) => return Ok(Outcome::Done),
            (true, _) => self.needs.learn_sites(job.room.candidates, state.sites),
            (false, _) => self.needs.learn_slices(job.room.candidates, state.slices),
        };
        Ok(match learned {
            Ok(()) => Outcome::Again(job.batch),
            Err(error) => Outcome::Halve(job.batch, error),
        })
    }
}
