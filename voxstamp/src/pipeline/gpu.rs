//! The GPU backend.

use gpu_runtime::GpuPipeline;
use map_format::{Batch, DenseMap, GridBox, MapPool};
use rayon::prelude::*;
use struct_ground::Pads;
use struct_prune::{Query, Site, Survey};

use super::{Cpu, Job, Report};
use crate::{Error, World};

/// The samples along a block that the CPU fills for the GPU to place into.
const FILLED_SIDE: u32 = 128;

pub(super) fn find(
    world: &World,
    pipeline: &mut GpuPipeline,
    query: &Query,
) -> Result<Survey, Error> {
    match world.is_sited_on_gpu() {
        true => Ok(pipeline.find(query)?.into()),
        false => Cpu::new(world, false)?.find(query),
    }
}

pub(super) fn run(world: &World, pipeline: &mut GpuPipeline, job: &Job) -> Result<Report, Error> {
    if !world.has_wgsl_terrain() || job.base.is_some() {
        return place(world, pipeline, job);
    }
    let batches = job.blocks(Batch::MAX_SIDE).1.flat_map(|block| {
        let chunks: Vec<_> = block.chunks(job.span).collect();
        Batch::group(job.span.get(), &chunks).expect("the chunks were cut on this lattice")
    });
    let mut report = Report::default();
    pipeline.set_min_size(job.min_size);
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
        let survey = find(world, pipeline, &job.query(block.bounds()).with_parallel(true))?;
        let sites = survey.sites();
        let maps = block.chunks(job.span).map(|chunk| pool.take(chunk));
        let mut maps = maps.collect::<Result<Vec<DenseMap>, _>>()?;
        match job.base {
            Some(base) => maps.par_iter_mut().for_each(base),
            None => world.terrain().map(|t| maps.par_iter_mut().for_each(|map| t.fill(map)))?,
        }
        let mut tiles = Vec::new();
        if let Ok(terrain) = world.terrain() {
            if !world.has_wgsl_terrain() {
                maps.par_iter_mut().for_each(|map| world.shaped(terrain, &survey).shape(map));
            }
            let of_chunk = |map: &DenseMap| world.tiles(&survey, sites, terrain, map.region());
            tiles.par_extend(maps.par_iter().flat_map_iter(of_chunk));
        }
        let placements: Vec<_> = world.placements(sites, &tiles).collect();
        let pads = if world.has_wgsl_terrain() { survey.pads() } else { &Pads::default() };
        pipeline.shape_and_place(job.span.get(), &mut maps, pads, &placements)?;
        report.structures += job.owned(block.bounds(), sites.iter().map(Site::reach));
        for map in maps {
            (job.sink)(map.region(), map.words());
            report.chunks += 1;
            pool.give(map);
        }
    }
    Ok(report)
}
