//! The CPU backends: a block's sites are found once, then sorted into its chunks.

use std::{
    cell::Cell,
    time::{Duration, Instant},
};

use map_format::{DenseMap, Region, Word};
use rayon::prelude::*;
use struct_place::{Placement, Placer, Rules};
use struct_prune::{Query, Site};
use terrain_field::Terrain;

use super::{Job, Report, blocks::Cells};
use crate::{Error, World};

/// The side of a block, in grid units. Wider blocks repeat less of their neighbours' planning.
const BLOCK_WIDTH: u32 = 512;
/// With this many blocks for each thread, threads take whole blocks and never wait for each other.
const BLOCKS_FOR_A_THREAD: u128 = 16;

thread_local! {
    // Taken while in use, since a sink or a terrain may start another call on this thread.
    static PLACER: Cell<Option<(Rules, Placer)>> = const { Cell::new(None) };
    static WORDS: Cell<Vec<Word>> = const { Cell::new(Vec::new()) };
}

#[derive(Clone, Copy)]
pub(crate) struct Cpu<'a> {
    world: &'a World,
    terrain: &'a dyn Terrain,
    reference: bool,
}

impl<'a> Cpu<'a> {
    pub(crate) fn new(world: &'a World, reference: bool) -> Result<Self, Error> {
        let terrain = if reference { world.reference_terrain()? } else { world.terrain()? };
        Ok(Self { world, terrain, reference })
    }

    pub(crate) fn find(&self, query: &Query) -> Result<Vec<Site>, Error> {
        Ok(self.world.pruner().find(self.terrain, query)?)
    }

    /// Generates one chunk from sites that cover it.
    pub(crate) fn fill(&self, map: &mut DenseMap, sites: &[Site]) {
        self.terrain.fill(map);
        self.place_sites(map, sites);
    }

    fn place_sites(&self, map: &mut DenseMap, sites: &[Site]) {
        let bounds = map.region().bounds();
        let near = sites.iter().filter(|site| site.reach().meets(bounds));
        self.place(map, near.map(|site| self.world.placement(site)));
    }

    /// Places with this thread's placer, whose buffer is reused.
    pub(crate) fn place<'p>(
        &self,
        map: &mut DenseMap,
        placements: impl Iterator<Item = Placement<'p>>,
    ) {
        let rules = self.world.rules();
        if self.reference {
            return Placer::reference(rules).place(map, placements);
        }
        let kept = PLACER.take().filter(|(kept, _)| *kept == rules);
        let mut placer = kept.map_or_else(|| Placer::new(rules), |(_, placer)| placer);
        placer.place(map, placements);
        PLACER.set(Some((rules, placer)));
    }

    /// Does a job of one chunk in the caller's map.
    pub(super) fn one(&self, job: &Job, map: &mut DenseMap, filled: bool) -> Result<Report, Error> {
        let (start, bounds) = (Instant::now(), job.region.bounds());
        let sites = self.find(&job.query(bounds))?;
        let found = Instant::now();
        if !filled {
            self.terrain.fill(map);
        }
        let terrain = found.elapsed();
        self.place_sites(map, &sites);
        let (structures, total) =
            (job.owned(bounds, sites.iter().map(Site::reach)), start.elapsed());
        Ok(Report { chunks: 1, structures, stages: Some([terrain, total - terrain]), total })
    }

    pub(super) fn run(&self, job: &Job) -> Result<Report, Error> {
        let threads = rayon::current_num_threads() as u32;
        let (count, blocks) = job.blocks((BLOCK_WIDTH / job.span).clamp(2, 32));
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
        let sites = self.find(&job.query(block.bounds()).with_parallel(threads > 1))?;
        let cells = Cells::new(block.bounds(), job.span.get());
        let mut bins = vec![Vec::new(); cells.len()];
        for site in &sites {
            cells.for_each_in(site.reach(), |cell| bins[cell].push(site));
        }
        let found = Report {
            structures: job.owned(block.bounds(), sites.iter().map(Site::reach)),
            stages: Some([Duration::ZERO, start.elapsed() * threads]),
            ..Report::default()
        };

        // A column stays on one thread, where its chunks share the terrain's work.
        let chunks: Vec<_> = block.chunks(job.span).collect();
        let column_of = |chunk: &Region| (chunk.first().x, chunk.first().z);
        let columns: Vec<_> = chunks.chunk_by(|a, b| column_of(a) == column_of(b)).collect();
        let column = |chunks: &[Region]| {
            chunks.iter().try_fold(Report::default(), |sum, &chunk| {
                Ok(sum.plus(self.chunk(job, chunk, &bins[cells.index(chunk.first())])?))
            })
        };
        if threads == 1 {
            return columns
                .into_iter()
                .try_fold(found, |sum, chunks| Ok(sum.plus(column(chunks)?)));
        }
        let reports = columns.into_par_iter().with_max_len(1).map(column);
        Ok(found.plus(reports.try_reduce(Report::default, |a, b| Ok::<_, Error>(a.plus(b)))?))
    }

    fn chunk(&self, job: &Job, chunk: Region, sites: &[&Site]) -> Result<Report, Error> {
        let start = Instant::now();
        let mut map = DenseMap::recycled(chunk, WORDS.take())?;
        match job.base {
            Some(base) => base(&mut map),
            None => self.terrain.fill(&mut map),
        }
        let filled = Instant::now();
        if !sites.is_empty() {
            self.place(&mut map, sites.iter().map(|site| self.world.placement(site)));
        }
        let stages = Some([filled - start, filled.elapsed()]);
        (job.sink)(chunk, map.words());
        WORDS.set(map.into_words());
        Ok(Report { chunks: 1, stages, ..Report::default() })
    }
}
