use map_format::Region;
use struct_ground::{Pad, Pads};
use struct_model::{Check, Level};
use struct_plan::{Grid, Scatter};
use struct_prune::{Entry, Layer};

use super::{World, batch, block, generate, gpu, query};
use crate::{
    Faults, GpuPipeline,
    layout::{GROUP, ROUND_PADS, TREE_SITES},
    passes::Groups,
    prepare::Request,
    steps::{MAX_PAIRS, MAX_QUERIES, SHAPING_QUERIES},
};

/// The size of each dispatch of a kernel. An indirect one counts as 0.
fn dispatches(pipeline: &mut GpuPipeline, request: Request, kernel: &str) -> Vec<u32> {
    let prepared = pipeline.prepare(request).unwrap();
    let all = prepared.passes.list.iter().flat_map(|pass| &pass.dispatches);
    all.filter(|dispatch| prepared.kernels[dispatch.step].name == kernel)
        .map(|dispatch| if let Groups::Direct(groups) = dispatch.groups { groups } else { 0 })
        .collect()
}

fn only(layout: Grid, entry: Entry, structure: struct_model::Structure) -> (World, GpuPipeline) {
    let world = World::new([(Layer::new("thing", layout).with_entry(entry), structure)]);
    let pipeline = world.pipeline(&gpu(&Faults::default())).unwrap();
    (world, pipeline)
}

#[test]
fn finding_is_cut_by_what_an_origin_can_cost() {
    let checks = (0..256).map(|x| Check::new([x, 0, 0]).with_solid(0..=255));
    let structure = checks.fold(block([1; 3]), |structure, check| structure.with_check(check));
    let entry = Entry::new("thing").with_frequency(0.01);
    let (world, mut pipeline) = only(Grid::new(1), entry, structure);
    let query = query([0; 3], [400, 4, 400]);
    let slices = dispatches(&mut pipeline, Request::Find(query), "find_sites");
    assert!(slices.len() > 4 && slices.iter().all(|groups| groups * GROUP * 256 <= MAX_QUERIES));
    assert!(world.sites(&mut pipeline, &query).len() > 1000);
}

#[test]
fn work_that_the_gpu_counts_gets_the_slices_that_it_needs() {
    let (entry, structure) = (Entry::new("thing").with_sink(-3), block([9, 1, 9]));
    let (world, mut pipeline) = only(Grid::new(10), entry, structure.with_foundation("brick", 512));
    let (small, large) = (query([0; 3], [10, 8, 10]), query([0; 3], [1000, 8, 1000]));
    let sites = world.sites(&mut pipeline, &large);
    assert!(sites.len() >= 10_000 && sites.iter().all(|site| site.foundation() == 3));
    let feet = sites.len() as u32 * 81;
    let slices = dispatches(&mut pipeline, Request::Find(large), "measure_gaps").len() as u32;
    assert!(slices * MAX_QUERIES >= feet * 512);
    assert!(dispatches(&mut pipeline, Request::Find(small), "measure_gaps").len() <= 2);
}

#[test]
fn painting_many_structures_is_cut_and_misses_none() {
    let (_, mut pipeline) = only(Grid::new(1), Entry::new("thing"), block([1; 3]));
    let chunks: Vec<_> =
        Region::full([0, 1, 0], [200, 1, 200]).unwrap().chunks(32.try_into().unwrap()).collect();
    let batch = map_format::Batch::group(32, &chunks).unwrap().remove(0);
    let mut painted = 0;
    pipeline.set_timed(true);
    let count = |readback: &crate::Readback| {
        let words = readback.chunks().flat_map(|(_, words)| words);
        painted += words.filter(|word| word.solid() > 0).count();
    };
    pipeline.generate([batch.clone()], count).unwrap();
    assert_eq!(painted, 200 * 200);
    assert!(
        dispatches(&mut pipeline, Request::Generate(&batch, None, None), "paint_keys").len() > 1
    );
}

#[test]
fn spacing_and_filling_are_cut() {
    let layer = Layer::new("thing", Grid::new(1)).with_entry(Entry::new("thing")).with_spacing(1);
    let world = World::new([(layer, block([1; 3]))]);
    let mut pipeline = world.pipeline(&gpu(&Faults::default())).unwrap();
    let query = query([0; 3], [200, 4, 200]);
    assert!(world.sites(&mut pipeline, &query).len() > 1000);
    let slices = dispatches(&mut pipeline, Request::Find(query), "space_sites");
    assert!(slices.len() > 1 && slices.iter().all(|g| g * GROUP * TREE_SITES <= MAX_PAIRS));

    let cube = map_format::Batch::group(256, &[Region::full([0; 3], [256; 3]).unwrap()]).unwrap();
    let slices = dispatches(&mut pipeline, Request::Generate(&cube[0], None, None), "fill_terrain");
    assert_eq!(slices, [MAX_QUERIES / (GROUP * 256); 2]);
}

#[test]
fn shaping_takes_only_the_columns_that_pads_reach_and_is_cut() {
    let mut pipeline = World::new([]).pipeline(&gpu(&Faults::default())).unwrap();
    let slab = Region::full([0; 3], [512, 4, 512]).unwrap();
    let chunks: Vec<_> = slab.chunks(32.try_into().unwrap()).collect();
    let batch = map_format::Batch::group(32, &chunks).unwrap().remove(0);
    let pad = |bounds| Pad::new(bounds, Level::new().with_margin(0).with_blend(0), 2);
    let mut slices = |pads: Vec<Pad>| {
        let guests = pipeline.catalog.host([].iter());
        let given = pipeline.given(&batch, guests, &Pads::new(pads)).unwrap();
        dispatches(&mut pipeline, Request::Place(&batch, &given), "shape_ground")
    };
    assert_eq!(slices(vec![pad(slab.bounds())]), [MAX_QUERIES / (GROUP * SHAPING_QUERIES); 2]);
    // A workgroup has two rows of a chunk's columns.
    let [hut, post] = [[6, 1, 6], [1; 3]].map(|size| pad(query([40, 0, 40], size).area()));
    assert_eq!(slices([vec![hut], vec![post; 2 * ROUND_PADS as usize]].concat()), [3, 1, 1]);
}

#[test]
fn a_small_request_costs_the_same_after_a_large_one() {
    let entry = Entry::new("thing").with_frequency(0.05);
    let layer = Layer::new("thing", Scatter::new(4).with_points(8.0)).with_entry(entry);
    let world = World::new([(layer.with_spacing(0), block([1; 3]))]);
    let mut pipeline = world.pipeline(&gpu(&Faults::default())).unwrap();
    let chunk = Region::full([0; 3], [32; 3]).unwrap();
    let cost = |pipeline: &mut GpuPipeline| {
        let prepared = pipeline.prepare(Request::Generate(&batch(chunk), None, None)).unwrap();
        let moved = prepared.cleared.iter().chain(&prepared.transfers).map(|copy| copy.bytes);
        let groups = prepared.passes.list.iter().flat_map(|pass| &pass.dispatches);
        let groups: Vec<_> = groups.map(|dispatch| format!("{:?}", dispatch.groups)).collect();
        (moved.sum::<u64>(), groups, generate(pipeline, chunk).unwrap())
    };
    let before = cost(&mut pipeline);
    assert!(world.sites(&mut pipeline, &query([0; 3], [160; 3])).len() > 20_000);
    assert_eq!(cost(&mut pipeline), before);
}
