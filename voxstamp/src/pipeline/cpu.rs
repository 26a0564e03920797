//! The CPU backends. Each block has one scene, from which its chunks are painted.

use std::{cell::Cell, time::Duration};

use map_format::{Cells, DenseMap, GridBox, Region};
use rayon::prelude::*;
use struct_prune::Query;

use super::{Job, Report};
use crate::{Error, World, clock::Instant, scene::Scene};

/// The side of a block, in grid units. Wider blocks repeat less of their neighbours' planning.
const BLOCK_WIDTH: u32 = 512;
/// With this many blocks for each thread, threads take whole blocks and never wait for each other.
const BLOCKS_FOR_A_THREAD: u128 = 16;

thread_local! {
    // Taken while in use, since a sink or a terrain may start another call on this thread.
    static MAP: Cell<Option<DenseMap>> = const { Cell::new(None) };
}

#[derive(Clone, Copy)]
pub(super) struct Cpu<'a> {
    pub(super) world: &'a World,
    pub(super) reference: bool,
}

impl<'a> Cpu<'a> {
    pub(super) fn scene(&self, query: &Query) -> Result<Scene<'a>, Error> {
        if self.reference {
            Scene::reference(self.world, query)
        } else {
            Scene::new(self.world, query)
        }
    }

    /// Does a job of one chunk in the caller's map.
    pub(super) fn one(&self, job: &Job, map: &mut DenseMap) -> Result<Report, Error> {
        let (start, bounds) = (Instant::now(), job.region.bounds());
        let scene = self.scene(&job.query(bounds))?;
        let terrain = scene.painter(job.region).paint(map, job.base, scene.standing().iter());
        let (structures, total) = (job.owned_in(bounds, &scene), start.elapsed());
        Ok(Report { chunks: 1, structures, stages: Some([terrain, total - terrain]), total })
    }

    pub(super) fn run(&self, job: &Job) -> Result<Report, Error> {
        let threads = rayon::current_num_threads() as u32;
        let (count, blocks) = job.blocks((BLOCK_WIDTH / job.span).clamp(4, 32));
        let mut blocks = blocks.flat_map(|block| job.thinned(self.world.pruner(), block));
        let report = if threads > 1 && count >= BLOCKS_FOR_A_THREAD * u128::from(threads) {
            let reports = blocks.par_bridge().map(|block| self.block(job, block, 1));
            reports.try_reduce(Report::default, |a, b| Ok(a.plus(b)))?
        } else {
            let add = |sum: Report, block| self.block(job, block, threads).map(|r| sum.plus(r));
            blocks.try_fold(Report::default(), add)?
        };
        Ok(Report { stages: report.stages.map(|times| times.map(|time| time / threads)), ..report })
    }

    /// Its report holds the time of all threads together.
    fn block(&self, job: &Job, block: Region, threads: u32) -> Result<Report, Error> {
        let start = Instant::now();
        let scene = self.scene(&job.query(block.bounds()).with_parallel(threads > 1))?;
        let cells = Cells::new(block.bounds(), job.span.get());
        let standing = scene.by_chunk(&cells);
        let found = Report {
            structures: job.owned_in(block.bounds(), &scene),
            stages: Some([Duration::ZERO, start.elapsed() * threads]),
            ..Report::default()
        };

        // A stack stays on one thread, where its chunks share the terrain's work.
        let chunks: Vec<_> = block.chunks(job.span).collect();
        let column_of = |chunk: &Region| (chunk.first().x, chunk.first().z);
        let stacks: Vec<_> = chunks.chunk_by(|a, b| column_of(a) == column_of(b)).collect();
        let paint = |chunks: &[Region]| {
            let (mut start, mut times) = (Instant::now(), [Duration::ZERO; 2]);
            let stack = chunks.iter().map(|chunk| chunk.bounds()).reduce(GridBox::union);
            let painter =
                scene.painter(stack.and_then(|stack| block.clipped(stack)).unwrap_or(block));
            for (index, &chunk) in chunks.iter().enumerate() {
                if index > 0 {
                    // The sink's time is no stage's.
                    start = Instant::now();
                }
                let mut map = DenseMap::aligned(chunk, MAP.take())?;
                let own = standing[cells.index(chunk.first())].iter().copied();
                let terrain = painter.paint(&mut map, job.base, own);
                times = [times[0] + terrain, times[1] + (start.elapsed() - terrain)];
                (job.sink)(chunk, map.words());
                MAP.set(Some(map));
            }
            Ok(Report { chunks: chunks.len() as u64, stages: Some(times), ..Report::default() })
        };
        if threads == 1 {
            return stacks.into_iter().try_fold(found, |sum, chunks| Ok(sum.plus(paint(chunks)?)));
        }
        let reports = stacks.into_par_iter().with_max_len(1).map(paint);
        Ok(found.plus(reports.try_reduce(Report::default, |a, b| Ok::<_, Error>(a.plus(b)))?))
    }
}
