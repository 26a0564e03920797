//! The CPU backends: a block's sites are found once, then sorted into its chunks.

use std::{
    cell::Cell,
    time::{Duration, Instant},
};

use map_format::{Cells, DenseMap, GridBox, Region};
use rayon::prelude::*;
use struct_ground::Patch;
use struct_place::{Placement, Placer, Rules};
use struct_prune::{LayoutCache, Query, Site, Survey};
use terrain_field::Terrain;

use super::{Job, Report};
use crate::{Error, World};

/// The side of a block, in grid units. Wider blocks repeat less of their neighbours' planning.
const BLOCK_WIDTH: u32 = 512;
/// With this many blocks for each thread, threads take whole blocks and never wait for each other.
const BLOCKS_FOR_A_THREAD: u128 = 16;

thread_local! {
    // Taken while in use, since a sink or a terrain may start another call on this thread.
    static PLACER: Cell<Option<(Rules, Placer)>> = const { Cell::new(None) };
    static MAP: Cell<Option<DenseMap>> = const { Cell::new(None) };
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

    pub(crate) fn find(&self, query: &Query) -> Result<Survey, Error> {
        // The reference takes nothing from the backends that it checks.
        let own = self.reference.then(LayoutCache::default);
        let cache = own.as_ref().unwrap_or(self.world.layouts());
        Ok(self.world.pruner().survey(self.terrain, cache, query)?)
    }

    /// Generates one chunk from a survey that covers it.
    pub(crate) fn fill(&self, map: &mut DenseMap, survey: &Survey) {
        self.terrain.fill(map);
        self.patch(survey, map.region()).shape(map);
        let bounds = map.region().bounds();
        self.place_sites(map, survey, survey.sites().iter().filter(|s| s.reach().meets(bounds)));
    }

    /// The shape of the ground in a region that the survey covers.
    fn patch<'s>(&'s self, survey: &'s Survey, region: Region) -> Patch<'s> {
        let shaped = self.world.shaped(self.terrain, survey);
        if self.reference { shaped.reference() } else { shaped }.patch(region)
    }

    /// `sites` are those of the survey that reach the map.
    fn place_sites<'s>(
        &self,
        map: &mut DenseMap,
        survey: &Survey,
        sites: impl Iterator<Item = &'s Site> + Clone,
    ) {
        let tiles = self.world.tiles(survey, sites.clone(), self.terrain, map.region());
        self.place(map, self.world.placements(sites, &tiles));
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
        let survey = self.find(&job.query(bounds))?;
        let found = Instant::now();
        if !filled {
            self.terrain.fill(map);
        }
        let terrain = found.elapsed();
        self.patch(&survey, job.region).shape(map);
        self.place_sites(map, &survey, survey.sites().iter());
        let (structures, total) =
            (job.owned(bounds, survey.sites().iter().map(Site::reach)), start.elapsed());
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
        let survey = self.find(&job.query(block.bounds()).with_parallel(threads > 1))?;
        let sites = survey.sites();
        let cells = Cells::new(block.bounds(), job.span.get());
        // Most sites reach one or two chunks.
        let room = 2 * sites.len() / cells.total();
        let mut bins: Vec<_> = (0..cells.total()).map(|_| Vec::with_capacity(room)).collect();
        for site in sites {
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
            // Where nothing shapes the ground, reading the clock would cost more than the patch.
            let start = (!survey.pads().is_empty()).then(Instant::now);
            let stack = chunks.iter().map(|chunk| chunk.bounds()).reduce(GridBox::union);
            let patch =
                self.patch(&survey, stack.and_then(|stack| block.clipped(stack)).unwrap_or(block));
            let stages = start.map(|start| [Duration::ZERO, start.elapsed()]);
            let shaped = Report { stages, ..Report::default() };
            chunks.iter().try_fold(shaped, |sum, &chunk| {
                let sites = &bins[cells.index(chunk.first())];
                Ok(sum.plus(self.chunk(job, chunk, &survey, &patch, sites)?))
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

    fn chunk(
        &self,
        job: &Job,
        chunk: Region,
        survey: &Survey,
        patch: &Patch,
        sites: &[&Site],
    ) -> Result<Report, Error> {
        let start = Instant::now();
        let mut map = DenseMap::aligned(chunk, MAP.take())?;
        match job.base {
            Some(base) => base(&mut map),
            None => self.terrain.fill(&mut map),
        }
        let filled = Instant::now();
        patch.shape(&mut map);
        if !sites.is_empty() {
            self.place_sites(&mut map, survey, sites.iter().copied());
        }
        let stages = Some([filled - start, filled.elapsed()]);
        (job.sink)(chunk, map.words());
        MAP.set(Some(map));
        Ok(Report { chunks: 1, stages, ..Report::default() })
    }
}
