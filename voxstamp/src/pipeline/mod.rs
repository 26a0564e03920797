//! Runs terrain, plan, prune and place over a region, on any backend.

mod bands;
mod blocks;
mod cpu;
#[cfg(feature = "gpu")]
mod gpu;
mod report;

use std::{fmt, num::NonZeroU32};

use map_format::{Batch, DenseMap, GridBox, GridPos, Lod, Region, UVec3, Word};
use struct_prune::{Query, Standing};

pub use self::report::Report;
use self::{bands::Bands, cpu::Cpu};
use crate::{
    Error, Instance, World,
    clock::Instant,
    error::{SMALLER, within},
    scene::{Base, Scene},
};

/// Above this many candidates, a block is halved and a coarse chunk narrowed, so that sites stay few.
const MAX_CANDIDATES: u128 = 1 << 20;

/// Generates a world on one backend. Backend, chunk size and threads never change a voxel.
///
/// CPU work runs on the current rayon pool.
pub struct Pipeline {
    world: World,
    backend: Backend,
    chunk_size: u32,
    min_size: u32,
    pub(crate) far: bool,
    progress: Option<Box<dyn Fn(u64) + Send + Sync>>,
}

enum Backend {
    Tuned,
    Reference,
    #[cfg(feature = "gpu")]
    Gpu(Box<gpu_runtime::GpuPipeline>),
}

/// One pass over a region.
#[derive(Clone, Copy)]
struct Job<'a> {
    region: Region,
    /// The first sample of the request that the region is a part of.
    first: GridPos,
    /// The side of a chunk, in grid units.
    span: NonZeroU32,
    min_size: u32,
    far: bool,
    base: Base<'a>,
    sink: &'a (dyn Fn(Region, &[Word]) + Sync),
}

impl Job<'_> {
    fn query(&self, area: GridBox) -> Query {
        let query = Query::new(area).with_min_size(self.min_size);
        if self.far { query.with_far(self.region.lod()) } else { query }
    }

    /// Counts the sites that `part` owns: those whose lowest voxel within the request lies there.
    fn owned(&self, part: GridBox, sites: impl Iterator<Item = GridBox>) -> u64 {
        let owns = |reach: &GridBox| {
            let lowest = reach.min().to_vec().max(self.first.to_vec()).into();
            reach.contains(lowest) && part.contains(lowest)
        };
        sites.filter(owns).count() as u64
    }

    fn owned_in(&self, part: GridBox, scene: &Scene) -> u64 {
        self.owned(part, scene.standing().iter().map(Standing::reach))
    }
}

impl Pipeline {
    /// The most samples in one call.
    pub const MAX_VOXELS: u128 = 1 << 42;
    /// The largest chunk size.
    pub const MAX_CHUNK_SIZE: u32 = 256;

    /// The tuned CPU path, with threads and SIMD. It is cheap to make.
    pub fn new(world: &World) -> Self {
        Self::on(world, Backend::Tuned)
    }

    /// The plain CPU code that the other backends are tested against. It is slow.
    pub fn reference(world: &World) -> Self {
        Self::on(world, Backend::Reference)
    }

    /// The kernels, which are compiled here. The CPU fills a terrain that has no WGSL, and finds the sites on
    /// such a terrain or in a world that is [sited there](struct_prune::Pruner::sited_on_cpu).
    #[cfg(feature = "gpu")]
    pub fn on_gpu(world: &World, gpu: &crate::Gpu) -> Result<Self, Error> {
        Ok(Self::on(world, Backend::Gpu(Box::new(world.gpu_pipeline(gpu)?))))
    }

    fn on(world: &World, backend: Backend) -> Self {
        Self {
            world: world.clone(),
            backend,
            chunk_size: 32,
            min_size: 0,
            far: false,
            progress: None,
        }
    }

    /// Sets the samples along a chunk, from 1 to 256. The default is 32.
    /// A coarse chunk gets fewer where it would hold too many structures.
    pub fn with_chunk_size(self, chunk_size: u32) -> Result<Self, Error> {
        let (value, max) = (chunk_size.into(), Self::MAX_CHUNK_SIZE.into());
        if !(1..=max).contains(&value) {
            return Err(Error::OutOfRange { what: "the chunk size", value, min: 1, max });
        }
        Ok(Self { chunk_size, ..self })
    }

    /// Leaves out structures whose longest side is under `min_size`, which makes coarse detail cheap.
    /// The others stay where they are. The default, 0, is exact.
    #[must_use]
    pub fn with_min_size(self, min_size: u32) -> Self {
        Self { min_size, ..self }
    }

    /// Sets whether coarse detail has the *far look*: a sample takes the highest voxel that is not air, from its own up
    /// to the next sample. So grass, roofs and woods keep their colours. By default a sample is exactly its voxel.
    ///
    /// It needs the terrain in Rust, and changes nothing at full detail.
    #[must_use]
    pub fn with_far(self, far: bool) -> Self {
        Self { far, ..self }
    }

    /// Tells `progress` the number of samples in each chunk that is done, from any thread.
    #[must_use]
    pub fn with_progress(self, progress: impl Fn(u64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Box::new(progress)), ..self }
    }

    /// The world that it generates.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// Generates a region into a new map.
    pub fn generate(&mut self, region: Region) -> Result<DenseMap, Error> {
        let mut map = DenseMap::new(region)?;
        self.fill(&mut map)?;
        Ok(map)
    }

    /// Generates into a map, over whatever it held.
    pub fn fill(&mut self, map: &mut DenseMap) -> Result<Report, Error> {
        self.write(map, map.region().first(), false)
    }

    /// Places the structures into a map that you filled with base terrain.
    /// Where they stand is still judged on the world's terrain.
    pub fn place(&mut self, map: &mut DenseMap) -> Result<Report, Error> {
        self.write(map, map.region().first(), true)
    }

    /// Generates a region of any size in bounded memory. `sink` gets each chunk once, in no fixed
    /// order and from any thread.
    pub fn for_each_chunk(
        &mut self,
        region: Region,
        sink: impl Fn(Region, &[Word]) + Sync,
    ) -> Result<Report, Error> {
        within("voxels in one call", region.voxels(), Self::MAX_VOXELS, SMALLER)?;
        self.run(Job { sink: &sink, ..self.job(region) })
    }

    /// The structures whose box, foundation or clearance meets `area`, by layer and then by anchor.
    pub fn instances(&mut self, area: GridBox) -> Result<Vec<Instance>, Error> {
        let query = Query::new(area).with_min_size(self.min_size).with_parallel(true);
        #[cfg(feature = "gpu")]
        if let Backend::Gpu(pipeline) = &mut self.backend {
            return Ok(gpu::scene(&self.world, pipeline, &query, false)?.instances());
        }
        let cpu = self.cpu();
        self.world.on_pool(|| Ok(cpu.scene(&query)?.instances()))
    }

    /// The side of a chunk at a region's detail level, in grid units.
    pub(crate) fn span(&self, region: Region) -> NonZeroU32 {
        let (level, bounds) = (region.lod().level(), region.bounds());
        let is_crowded = |span: u32| {
            let size = bounds.size().min(UVec3::new(span, u32::MAX, span));
            let column = GridBox::new(bounds.min(), size).unwrap_or(bounds);
            self.world.pruner().load(&Query::new(column).with_min_size(self.min_size))
                > MAX_CANDIDATES
        };
        let mut samples = self.chunk_size.min(Batch::MAX_SPAN >> level);
        while samples > 1 && samples << level > self.chunk_size && is_crowded(samples << level) {
            samples = samples.div_ceil(2);
        }
        NonZeroU32::new(samples << level).unwrap_or(NonZeroU32::MIN)
    }

    fn job(&self, region: Region) -> Job<'static> {
        let (first, span) = (region.first(), self.span(region));
        Job {
            region,
            first,
            span,
            min_size: self.min_size,
            far: self.far && region.lod() > Lod::FULL,
            base: Base::Terrain,
            sink: &|_, _| {},
        }
    }

    /// Writes one part of a request that starts at `first`. With `filled`, the map holds its base terrain.
    pub(crate) fn write(
        &mut self,
        map: &mut DenseMap,
        first: GridPos,
        filled: bool,
    ) -> Result<Report, Error> {
        let job = Job { first, ..self.job(map.region()) };
        let is_one_chunk = job.region.bounds().size().max_element() <= job.span.get();
        if is_one_chunk && matches!(self.backend, Backend::Tuned) {
            let report = self
                .cpu()
                .one(&Job { base: if filled { Base::InMap } else { Base::Terrain }, ..job }, map)?;
            self.progress.iter().for_each(|progress| progress(map.words().len() as u64));
            return Ok(report);
        }
        let bands = Bands::new(map, job.span);
        let read = |chunk: &mut DenseMap| bands.read(chunk);
        let base = if filled { Base::From(&read) } else { Base::Terrain };
        self.run(Job { base, sink: &|chunk, words| bands.write(chunk, words), ..job })
    }

    fn run(&mut self, job: Job) -> Result<Report, Error> {
        let (start, progress) = (Instant::now(), &self.progress);
        let sink = |chunk, words: &[Word]| {
            (job.sink)(chunk, words);
            progress.iter().for_each(|progress| progress(words.len() as u64));
        };
        let job = Job { sink: &sink, ..job };
        let report = match &mut self.backend {
            #[cfg(feature = "gpu")]
            Backend::Gpu(pipeline) => gpu::run(&self.world, pipeline, &job)?,
            _ => {
                let cpu = self.cpu();
                self.world.on_pool(|| cpu.run(&job))?
            }
        };
        Ok(Report { total: start.elapsed(), ..report })
    }

    fn cpu(&self) -> Cpu<'_> {
        Cpu { world: &self.world, reference: matches!(self.backend, Backend::Reference) }
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pipeline").field("world", &self.world).finish_non_exhaustive()
    }
}
