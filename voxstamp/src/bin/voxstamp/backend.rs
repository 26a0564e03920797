//! Picks a backend, and shows its progress.

use std::{
    sync::atomic::{AtomicU64, Ordering},
    time::{Duration, Instant},
};

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use voxstamp::{Pipeline, Region, World};

use crate::{
    failure::{Failure, Result, note},
    race::{self, Reason},
};

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    /// The CPU, unless a hardware GPU proves faster on a sample of the job.
    Auto,
    /// Threads and SIMD.
    Cpu,
    /// The plain, slow code that the others are tested against.
    Reference,
    /// Any adapter, even one in software. It honours WGPU_BACKEND and WGPU_ADAPTER_NAME.
    Gpu,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct BackendArgs {
    /// Where to compute. The voxels are the same.
    #[arg(long, default_value = "auto")]
    backend: Kind,
    /// The samples along a chunk, from 1 to 256. The voxels are the same.
    #[arg(long, value_name = "N", default_value_t = 32)]
    chunk_size: u32,
    /// Leaves out structures whose longest side is under N, which makes coarse detail cheap.
    #[arg(long, value_name = "N", default_value_t = 0)]
    min_structure_size: u32,
    /// Generates the terrain alone.
    #[arg(long)]
    no_structures: bool,
    /// Gives coarse detail the far look, in which grass, roofs and woods keep their colours [default for pictures].
    #[arg(long, overrides_with = "exact")]
    far: bool,
    /// Makes each coarse sample exactly its voxel [default for `generate`].
    #[arg(long, overrides_with = "far")]
    exact: bool,
}

/// What did the work.
pub(crate) struct Backend {
    pub(crate) name: &'static str,
    pub(crate) adapter: Option<String>,
}

impl BackendArgs {
    /// The same, with the far look unless `--exact` was given.
    pub(crate) fn for_a_picture(self) -> Self {
        Self { far: !self.exact, ..self }
    }

    /// Runs work that generates `region`. With `auto`, what the GPU cannot do runs again on the CPU.
    pub(crate) fn run<T>(
        &self,
        world: &World,
        region: Region,
        work: impl Fn(&mut Pipeline) -> Result<T>,
    ) -> Result<(T, Backend)> {
        self.run_passes(world, region, 1, work)
    }

    /// Like [`BackendArgs::run`], for work that generates the region `passes` times.
    pub(crate) fn run_passes<T>(
        &self,
        world: &World,
        region: Region,
        passes: u32,
        work: impl Fn(&mut Pipeline) -> Result<T>,
    ) -> Result<(T, Backend)> {
        let voxels = region.voxels() * u128::from(passes);
        let world = &if self.no_structures { world.without_structures() } else { world.clone() };
        let on = |pipeline, name, adapter| {
            Ok((work(&mut with_bar(self.tuned(pipeline)?, voxels))?, Backend { name, adapter }))
        };
        let gpu = |(pipeline, adapter)| {
            note(format_args!("Using the GPU: {adapter}."));
            on(pipeline, "gpu", Some(adapter))
        };
        let cpu_because = |reason: Reason| {
            note(format_args!("Using the CPU, as {reason}."));
            on(Pipeline::new(world), "cpu", None)
        };
        match self.backend {
            Kind::Cpu => on(Pipeline::new(world), "cpu", None),
            Kind::Reference => on(Pipeline::reference(world), "reference", None),
            Kind::Gpu => gpu(on_gpu(world, false)?),
            Kind::Auto => {
                let (args, own) = (*self, world.clone());
                let open = move || {
                    let (pipeline, adapter) = on_gpu(&own, true)?;
                    Ok((args.tuned(pipeline)?, adapter))
                };
                match race::faster(region, &mut self.tuned(Pipeline::new(world))?, open).map(gpu) {
                    Err(reason) => cpu_because(reason),
                    Ok(Err(Failure::Gpu(_))) => cpu_because(Reason::Unable),
                    Ok(outcome) => outcome,
                }
            }
        }
    }

    fn tuned(&self, pipeline: Pipeline) -> Result<Pipeline> {
        let pipeline = pipeline.with_chunk_size(self.chunk_size)?.with_far(self.far);
        Ok(pipeline.with_min_size(self.min_structure_size))
    }
}

/// A bar of this length, which goes when it is dropped.
fn bar(length: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Shows how far a search has spread. Its work grows with the area, and so does the bar.
pub(crate) fn search_bar(radius: u32) -> impl FnMut(u32) {
    let area = |radius: u32| u64::from(radius).pow(2);
    let (bar, start) = (bar(area(radius), "{msg} {wide_bar} {eta} left at most"), Instant::now());
    move |distance| {
        if start.elapsed() > PATIENCE {
            bar.set_message(format!("Searched to {distance} of {radius}"));
            bar.set_position(area(distance));
        }
    }
}

/// The bar goes when the pipeline is dropped.
fn with_bar(pipeline: Pipeline, voxels: u128) -> Pipeline {
    let length = voxels.try_into().unwrap_or(u64::MAX);
    let bar = bar(length, "{wide_bar} {percent:>3}%, {eta} left");
    if bar.is_hidden() {
        return pipeline;
    }
    let (start, done) = (Instant::now(), AtomicU64::new(0));
    pipeline.with_progress(move |voxels| {
        let before = done.fetch_add(voxels, Ordering::Relaxed);
        if start.elapsed() > PATIENCE {
            bar.set_position(before + voxels);
        }
    })
}

#[cfg(feature = "gpu")]
fn on_gpu(world: &World, hardware: bool) -> Result<(Pipeline, String)> {
    let gpu = if hardware { voxstamp::Gpu::hardware() } else { voxstamp::Gpu::new() };
    let gpu = gpu.map_err(|error| Failure::from(voxstamp::Error::from(error)))?;
    Ok((Pipeline::on_gpu(world, &gpu)?, gpu.adapter()))
}

#[cfg(not(feature = "gpu"))]
fn on_gpu(_: &World, _: bool) -> Result<(Pipeline, String)> {
    Err(no_gpu_backend())
}

#[cfg(not(feature = "gpu"))]
pub(crate) fn no_gpu_backend() -> Failure {
    let message = "this build has no GPU backend; install it with the feature `gpu`";
    Failure::Gpu(Box::new(Failure::Other(message.into())))
}

/// A spinner for work whose length is unknown. It goes when it is dropped.
pub(crate) fn spinner(message: &'static str) -> ProgressBar {
    let spinner =
        ProgressBar::new_spinner().with_message(message).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(PATIENCE);
    spinner
}
