//! The GPU backend.

use std::sync::Arc;

use gpu_runtime::GpuPipeline;
use map_format::{Batch, DenseMap, GridBox, MapPool};
use struct_prune::Query;

use super::{Job, Report};
use crate::{
    Error, World,
    scene::{Base, Scene},
};

/// The samples along a block that the CPU fills for the GPU to place into.
const FILLED_SIDE: u32 = 128;

pub(super) fn scene<'a>(
    world: &'a World,
    pipeline: &mut GpuPipeline,
    query: &Query,
    is_far: bool,
) -> Result<Scene<'a>, Error> {
    match world.is_sited_on_gpu() && !is_far {
        true => Ok(Scene::of(world, pipeline.find(query)?.into())),
        false => Scene::new(world, query),
    }
}

pub(super) fn run(world: &World, pipeline: &mut GpuPipeline, job: &Job) -> Result<Report, Error> {
    if !world.has_wgsl_terrain() || !matches!(job.base, Base::Terrain) {
        return place(world, pipeline, job);
    }
    let batches = job.blocks(Batch::MAX_SIDE).1.flat_map(|block| {
        let chunks: Vec<_> = block.chunks(job.span).collect();
        Batch::group(job.span.get(), &chunks).expect("the chunks were cut on this lattice")
    });
    let mut report = Report::default();
    pipeline.set_min_size(job.min_size);
    pipeline.set_far(job.far.then(|| world.surveyor()).transpose()?.map(|own| Arc::new(own) as _));
    pipeline.generate(batches, |readback| {
        let bounds = readback.chunks().map(|(chunk, _)| chunk.bounds()).reduce(GridBox::union);
        let reaches = readback.sites().map(|site| site.reach());
        report.structures += bounds.map_or(0, |bounds| job.owned(bounds, reaches));
        for (chunk, words) in readback.chunks() {
            (job.sink)(chunk, words);
            report.chunks += 1;
        }
    })?;
    Ok(report)
}

/// For base terrain that comes from the CPU.
fn place(world: &World, pipeline: &mut GpuPipeline, job: &Job) -> Result<Report, Error> {
    let (mut report, mut pool) = (Report::default(), MapPool::new());
    let side = FILLED_SIDE / (job.span.get() >> job.region.lod().level());
    let blocks = job.blocks(side.clamp(1, Batch::MAX_SIDE)).1;
    for block in blocks.flat_map(|block| job.thinned(world.pruner(), block)) {
        let scene =
            scene(world, pipeline, &job.query(block.bounds()).with_parallel(true), job.far)?;
        let maps = block.chunks(job.span).map(|chunk| pool.take(chunk));
        let mut maps = maps.collect::<Result<Vec<DenseMap>, _>>()?;
        scene.paint_on(pipeline, job.span.get(), &mut maps, job.base)?;
        report.structures += job.owned_in(block.bounds(), &scene);
        for map in maps {
            (job.sink)(map.region(), map.words());
            report.chunks += 1;
            pool.give(map);
        }
    }
    Ok(report)
}
