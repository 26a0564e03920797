//! Picks a backend, and shows its progress.

use std::{
    sync::atomic::{AtomicU64, Ordering},
    time::{Duration, Instant},
};

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use voxstamp::{Pipeline, Region, World};

use crate::failure::{Failure, Result, note};

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    /// A hardware GPU if there is one, or else the CPU.
    Auto,
    /// Threads and SIMD.
    Cpu,
    /// The plain, slow code that the others are tested against.
    Reference,
    /// Any adapter, even one in software. It honours WGPU_BACKEND and WGPU_ADAPTER_NAME.
    Gpu,
}

#[derive(Args)]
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
}

/// What did the work.
pub(crate) struct Backend {
    pub(crate) name: &'static str,
    pub(crate) adapter: Option<String>,
}

impl BackendArgs {
    /// Runs work that generates `region`. With `auto`, what the GPU cannot do runs again on the CPU.
    pub(crate) fn run<T>(
        &self,
        world: &World,
        region: Region,
        work: impl Fn(&mut Pipeline) -> Result<T>,
    ) -> Result<(T, Backend)> {
        let world = &if self.no_structures { world.without_structures() } else { world.clone() };
        let on = |pipeline: Pipeline, name, adapter| {
            let pipeline =
                pipeline.with_chunk_size(self.chunk_size)?.with_min_size(self.min_structure_size);
            Ok((work(&mut with_bar(pipeline, region))?, Backend { name, adapter }))
        };
        let gpu = |hardware| {
            let (pipeline, adapter) = on_gpu(world, hardware)?;
            note(format_args!("Using the GPU: {adapter}."));
            on(pipeline, "gpu", Some(adapter))
        };
        match self.backend {
            Kind::Cpu => on(Pipeline::new(world), "cpu", None),
            Kind::Reference => on(Pipeline::reference(world), "reference", None),
            Kind::Gpu => gpu(false),
            Kind::Auto => match gpu(true) {
                Err(Failure::Gpu(_)) => {
                    note("Using the CPU, as no hardware GPU can run this.");
                    on(Pipeline::new(world), "cpu", None)
                }
                outcome => outcome,
            },
        }
    }
}

/// The bar goes when the pipeline is dropped.
fn with_bar(pipeline: Pipeline, region: Region) -> Pipeline {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
    let bar = ProgressBar::new(region.voxels().try_into().unwrap_or(u64::MAX))
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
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
    let message = "this build has no GPU backend; install it with the feature `gpu`";
    Err(Failure::Gpu(Box::new(Failure::Other(message.into()))))
}

/// A spinner for work whose length is unknown. It goes when it is dropped.
pub(crate) fn spinner(message: &'static str) -> ProgressBar {
    let spinner =
        ProgressBar::new_spinner().with_message(message).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(PATIENCE);
    spinner
}
