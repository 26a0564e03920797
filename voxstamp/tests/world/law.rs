//! A voxel is a pure function of the world definition and its position.

use std::{num::NonZeroU32, sync::Mutex};

use voxstamp::{
    DenseMap, GridBox, IVec3, Lod, Pipeline, Region, Scatter,
    map_format::{MapError, WORLD_LIMIT},
};

use crate::{
    cases::{Dice, pieces::mixed},
    kit::{assert_same, backends, block, check, flat, generate, only, placed, region, whole},
};

fn cut(map: &DenseMap, region: Region) -> DenseMap {
    DenseMap::from_words(region, region.positions().map(|at| map.get(at).unwrap()).collect())
        .unwrap()
}

#[test]
fn any_box_equals_the_same_cut_from_a_larger_one() {
    check(40, 25, mixed(), |case| {
        let (world, dice) = (case.world(), &mut Dice::new(case.seed));
        let small = case.region(&world);
        let [below, above] = [0; 2].map(|_| IVec3::from([0; 3].map(|_| dice.roll(30) as i32)));
        let large = small.bounds().grown(below, above).intersection(GridBox::WORLD);
        let expected =
            cut(&world.generate(Region::new(large, small.lod()).unwrap()).unwrap(), small);
        for pipeline in backends(&world) {
            let map = pipeline.with_chunk_size(case.chunk_size).unwrap().generate(small).unwrap();
            assert_same(&map, &expected);
        }
        placed(&world, &expected)
    });
}

#[test]
fn order_and_threads_change_nothing() {
    check(24, 16, mixed(), |case| {
        let (world, dice) = (case.world(), &mut Dice::new(case.seed));
        let expected = world.generate(case.region(&world)).unwrap();
        let mut chunks: Vec<_> = expected.region().chunks(NonZeroU32::new(24).unwrap()).collect();
        chunks.sort_by_cached_key(|_| dice.roll(1000));
        for mut pipeline in backends(&world) {
            chunks
                .iter()
                .for_each(|&c| assert_same(&pipeline.generate(c).unwrap(), &cut(&expected, c)));
        }
        // Chunks of 1 make enough blocks for threads to take whole ones.
        for (threads, chunk_size) in [(1, 7), (2, 1), (5, 9)] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let mut pipeline = Pipeline::new(&world).with_chunk_size(chunk_size).unwrap();
            assert_same(&pool.install(|| pipeline.generate(expected.region())).unwrap(), &expected);
        }
        placed(&world, &expected)
    });
}

#[test]
fn every_backend_gives_the_same_bits() {
    check(24, 16, mixed(), |case| {
        let world = case.world();
        let map = generate(&world, case.region(&world));
        assert!(map.words().iter().all(|word| !word.flag()));
        placed(&world, &map)
    });
}

#[test]
fn a_detail_level_equals_every_nth_voxel() {
    check(32, 60, mixed(), |case| {
        let world = case.world();
        let full = world.generate(whole(case.bounds(&world))).unwrap();
        let mut pipelines = backends(&world);
        let level = |level| {
            let expected =
                cut(&full, Region::new(full.region().bounds(), Lod::new(level).ok()?).ok()?);
            pipelines
                .iter_mut()
                .for_each(|p| assert_same(&p.generate(expected.region()).unwrap(), &expected));
            Some(placed(&world, &expected))
        };
        (1..=Lod::MAX.level()).filter_map(level).sum()
    });
}

#[test]
fn the_corners_of_the_world_work_and_beyond_is_an_error() {
    let world = only(flat(1), block("brick", [9, 5, 3]), Scatter::new(8));
    for corner in 0..8 {
        let min =
            [1, 2, 4].map(|bit| if corner & bit == 0 { -WORLD_LIMIT } else { WORLD_LIMIT - 23 });
        let under = min[1] < 0;
        let map = generate(&world, region(min, [24; 3]));
        assert_eq!(
            placed(&world, &map),
            usize::from(!under),
            "blended voxels show only in the air"
        );
        assert!(world.instances(map.region().bounds()).unwrap().len() > 8);
    }
    for min in [[WORLD_LIMIT - 22, 0, 0], [0, -WORLD_LIMIT - 1, 0], [0, 0, i32::MAX]] {
        assert!(matches!(Region::full(min, [24; 3]), Err(MapError::OutOfRange { .. })));
    }
    assert!(world.instances(GridBox::from_corners([0; 3], [i32::MAX; 3])).is_err());
}

#[test]
fn chunks_of_a_wide_box_each_come_once_and_count_each_structure_once() {
    let world = only(flat(2), block("brick", [20, 3, 20]), voxstamp::Grid::new(30));
    let (wide, pool) =
        (region([-900, 0, -70], [2100, 3, 150]), rayon::ThreadPoolBuilder::new().num_threads(2));
    let (expected, pool) = (world.generate(wide).unwrap(), pool.build().unwrap());
    for pipeline in backends(&world) {
        let (mut pipeline, seen) = (pipeline.with_chunk_size(4).unwrap(), Mutex::new(Vec::new()));
        let sink = |chunk: Region, words: &[_]| {
            assert_eq!(words, cut(&expected, chunk).words());
            seen.lock().unwrap().push(chunk.first());
        };
        let report = pool.install(|| pipeline.for_each_chunk(wide, sink)).unwrap();
        let mut seen = seen.into_inner().unwrap();
        seen.sort();
        assert!(
            seen.iter().copied().eq(wide.chunks(NonZeroU32::new(4).unwrap()).map(|c| c.first()))
        );
        assert_eq!(report.chunks(), seen.len() as u64);
        assert_eq!(report.structures(), world.instances(wide.bounds()).unwrap().len() as u64);
    }
}
