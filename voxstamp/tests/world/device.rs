//! Work that strains the GPU's buffers and limits.

use test_kit::effort;
use voxstamp::{
    Entry, Error, Gpu, Grid, Layer, Pipeline, Scatter, WgslTerrain, World,
    gpu_runtime::GpuError,
    map_format::Batch,
    stream::{Streamer, View},
    struct_prune::Query,
};

use crate::kit::{
    area, assert_same, block, flat, generate, gpu, instances, is, only, placed, region, whole,
};

#[test]
fn a_large_solid_stamp_equals_the_reference() {
    let world =
        only(flat(1), block("brick", [effort(56, 256); 3]), Grid::new(300).with_overlap(false));
    let bounds = world.locate("thing", [0; 3], 999).unwrap().unwrap().bounds();
    let expected =
        Pipeline::reference(&world).with_chunk_size(256).unwrap().generate(whole(bounds)).unwrap();
    let brick = world.materials().id("brick").unwrap();
    assert!(expected.words().iter().all(|word| word.material() == brick));
    assert_same(
        &Pipeline::on_gpu(&world, gpu()).unwrap().generate(whole(bounds)).unwrap(),
        &expected,
    );
}

#[test]
fn buffers_that_overflow_grow_and_lose_no_structure() {
    let layer =
        |name| Layer::new(name, Scatter::new(4).with_points(3.0)).with_entry(Entry::new(name));
    let world = (flat(1)
        .with_structure("a", block("a", [2, 1, 3]))
        .with_structure("b", block("b", [1, 2, 1])))
    .with_layer(layer("a").with_spacing(0))
    .with_layer(layer("b").with_avoid("a"));
    let (side, times_over) = effort((36, 1), (64, 8));
    let (world, dense) = (world.build().unwrap(), region([-32, 0, -32], [side; 3]));
    assert_eq!(placed(&world, &generate(&world, dense)), 1);
    let mut kernels = world.gpu_pipeline(gpu()).unwrap();
    let (first, all) = (kernels.capacity() as usize, instances(&world, dense.bounds()));
    assert_eq!(kernels.find(&Query::new(dense.bounds())).unwrap().len(), all.len());
    assert!(all.len() > times_over * first && kernels.capacity() as usize > all.len());
}

#[test]
fn the_longest_loops_that_a_world_allows_are_not_cut_short() {
    // Each origin goes through 2,047 entries of another biome before the last one takes it.
    let checks = (0..256).map(|i| voxstamp::Check::new([i, 0, 0]).with_solid(0..=255));
    let structure =
        checks.fold(block("brick", [1; 3]), |structure, check| structure.with_check(check));
    let never = Entry::new("thing").with_height(voxstamp::Height::new(
        voxstamp::Datum::Zero,
        900,
        900,
        900,
    ));
    let layer = (1..Layer::MAX_ENTRIES)
        .fold(Layer::new("all", Scatter::new(2)), |l, _| l.with_entry(never.clone()));
    let world = flat(1)
        .with_structure("thing", structure)
        .with_layer(layer.with_entry(Entry::new("thing")));
    let world = world.build().unwrap();
    let map = generate(&world, region([0, 2, 0], [16, 8, 16]));
    assert_eq!(map.iter().filter(|&(at, _)| is(&world, &map, at, "brick")).count(), 256);
}

#[test]
fn a_batch_is_timed_by_stage_where_the_device_can() {
    let mut kernels =
        only(flat(1), block("brick", [3; 3]), Grid::new(8)).gpu_pipeline(gpu()).unwrap();
    kernels.set_timed(true);
    let (batches, mut stages) = (Batch::group(32, &[region([0; 3], [32; 3])]).unwrap(), Vec::new());
    kernels.generate(batches, |readback| stages.push(readback.times().len())).unwrap();
    let can = gpu().device().features().contains(voxstamp::wgpu::Features::TIMESTAMP_QUERY);
    assert_eq!(stages, [if can { 5 } else { 0 }]);
}

#[test]
fn a_view_beyond_one_binding_is_refused_with_the_numbers() {
    let view = View::new([20; 3]).with_full_detail(20);
    let error = Streamer::on_gpu(&flat(1).build().unwrap(), view, gpu()).unwrap_err();
    assert!(
        matches!(error, Error::Gpu(GpuError::Limit { needed, .. }) if needed == 41u64.pow(3) << 17),
        "{error}"
    );
    assert!(error.is_bad_input() && error.to_string().contains("9033613312"));
}

#[test]
fn a_destroyed_device_gives_errors() {
    let (gpu, world) = (Gpu::new().unwrap(), only(flat(1), block("brick", [3; 3]), Grid::new(8)));
    let mut pipeline = Pipeline::on_gpu(&world, &gpu).unwrap();
    pipeline.generate(region([0; 3], [8; 3])).unwrap();
    gpu.device().destroy();
    let errors = [
        pipeline.generate(region([0; 3], [8; 3])).unwrap_err(),
        pipeline.instances(area([0; 3], [8; 3])).unwrap_err(),
        Pipeline::on_gpu(&world, &gpu).unwrap_err(),
        Streamer::on_gpu(&world, View::new([1; 3]), &gpu).unwrap_err(),
    ];
    for error in errors {
        assert!(
            matches!(error, Error::Gpu(GpuError::DeviceLost)) && !error.is_bad_input(),
            "{error}"
        );
    }
}

#[test]
fn a_mistake_in_a_terrain_is_reported_with_its_line() {
    const GOOD: &str = "fn terrain_biome(at: vec3<i32>) -> u32 { return 0u; }
        fn terrain_column(column: vec2<i32>) -> Column { return Column(); }\n";
    let mistakes = [
        ("fn terrain_word(at: vec3<i32>) -> u32 {\n return oops; }", Some(4)),
        ("fn terrain_word(at: vec3<i32>) -> u32 {\n\n return 1u }}", Some(5)),
        ("fn terrain_word(at: vec3<i32>) -> u32 {\n return at.x; }", Some(4)),
        (
            "@group(1) @binding(0) var<uniform> my_word: u32;\nfn terrain_word(at: vec3<i32>) -> u32 { return my_word; }",
            Some(3),
        ),
        ("", None),
    ];
    for (source, expected) in mistakes {
        let world = World::builder(1)
            .with_wgsl_terrain(WgslTerrain::new(format!("{GOOD}{source}")))
            .build()
            .unwrap();
        let error = Pipeline::on_gpu(&world, gpu()).unwrap_err();
        assert!(
            matches!(error, Error::Gpu(GpuError::Shader { line, .. }) if line == expected),
            "{error}"
        );
    }
}

#[test]
fn a_coarse_chunk_is_narrowed_only_over_a_million_structures() {
    let (side, chunks) = effort((100, 1), (1100, 4));
    let world = only(flat(1), block("brick", [1; 3]), Grid::new(1));
    let coarse =
        voxstamp::Region::new(area([0; 3], [side, 2, side]), voxstamp::Lod::new(6).unwrap())
            .unwrap();
    let report =
        Pipeline::on_gpu(&world, gpu()).unwrap().for_each_chunk(coarse, |_, _| {}).unwrap();
    assert_eq!((report.chunks(), report.structures()), (chunks, u64::from(side * side)));
}
