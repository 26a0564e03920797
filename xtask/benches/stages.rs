//! Each stage on each backend, over one box of the showcase. GPU figures include the readback.

use std::{hint::black_box, num::NonZeroU32};

use criterion::{Criterion, Throughput};
use voxstamp::{
    DenseMap, Gpu, Hash, Instance, Pipeline, Region, Scatter, World, struct_place::Placer,
    struct_plan::Planner, struct_prune::Query,
};

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

const SPAN: NonZeroU32 = NonZeroU32::new(32).unwrap();

fn main() -> Result {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let (world, gpu) = (World::showcase()?, Gpu::new()?);
    let region = Region::full([0, -32, 0], [256, 96, 256])?;
    println!("Adapter: {}", gpu.adapter());
    pipelines(&mut criterion, "terrain", &world.without_structures(), &gpu, region)?;
    plan(&mut criterion, &world, &gpu, region)?;
    prune(&mut criterion, &world, &gpu, region)?;
    place(&mut criterion, &world, &gpu, region)?;
    pipelines(&mut criterion, "all", &world, &gpu, region)?;
    criterion.final_summary();
    Ok(())
}

fn pipelines(
    criterion: &mut Criterion,
    name: &str,
    world: &World,
    gpu: &Gpu,
    region: Region,
) -> Result {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(region.voxels() as u64));
    let backends = [
        ("reference", Pipeline::reference(world)),
        ("cpu", Pipeline::new(world)),
        ("gpu", Pipeline::on_gpu(world, gpu)?),
    ];
    for (backend, mut pipeline) in backends {
        let sink = |_, words: &[_]| _ = black_box(words);
        group
            .bench_function(backend, |b| b.iter(|| pipeline.for_each_chunk(region, sink).unwrap()));
    }
    Ok(())
}

/// Plan and prune have one CPU form, which is their reference.
fn plan(criterion: &mut Criterion, world: &World, gpu: &Gpu, region: Region) -> Result {
    let planner = Planner::new(Hash::new(1), Scatter::new(32).with_points(200.0), 32)?;
    let (span, mut kernels) = (planner.span(0, region.bounds()), world.gpu_pipeline(gpu)?);
    let mut group = criterion.benchmark_group("plan");
    group.throughput(Throughput::Elements(span.slots() as u64));
    group.bench_function("cpu", |b| b.iter(|| span.origins().collect::<Vec<_>>()));
    group.bench_function("gpu", |b| b.iter(|| kernels.plan(&span).unwrap()));
    Ok(())
}

fn prune(criterion: &mut Criterion, world: &World, gpu: &Gpu, region: Region) -> Result {
    let (query, terrain) = (Query::new(region.bounds()), world.terrain()?);
    let mut kernels = world.gpu_pipeline(gpu)?;
    let mut group = criterion.benchmark_group("prune");
    group.throughput(Throughput::Elements(world.pruner().candidates(&query) as u64));
    group.bench_function("cpu", |b| b.iter(|| world.pruner().find(terrain, &query).unwrap()));
    group.bench_function("gpu", |b| b.iter(|| kernels.find(&query).unwrap()));
    Ok(())
}

fn place(criterion: &mut Criterion, world: &World, gpu: &Gpu, region: Region) -> Result {
    let (instances, base) = (world.instances(region.bounds())?, world.without_structures());
    let placements: Vec<_> = instances.iter().flat_map(Instance::placements).collect();
    let maps = region.chunks(SPAN).map(|chunk| base.generate(chunk));
    let mut maps = maps.collect::<std::result::Result<Vec<DenseMap>, _>>()?;
    let mut group = criterion.benchmark_group("place");
    group.throughput(Throughput::Elements(placements.len() as u64));
    for (backend, mut placer) in
        [("reference", Placer::reference(world.rules())), ("cpu", Placer::new(world.rules()))]
    {
        let mut all = || maps.iter_mut().for_each(|map| placer.place(map, &placements));
        group.bench_function(backend, |b| b.iter(&mut all));
    }
    let mut kernels = world.gpu_pipeline(gpu)?;
    group.bench_function("gpu", |b| {
        b.iter(|| kernels.place(SPAN.get(), &mut maps, &placements).unwrap())
    });
    Ok(())
}
