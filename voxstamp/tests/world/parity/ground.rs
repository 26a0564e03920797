//! Shaping the ground, and the other work of the kernels in worlds that are sited on the CPU.

use proptest::prelude::*;
use voxstamp::{
    Bury, DenseMap, GridBox, IVec3, Level, Lod, Pipeline, World,
    chunk_hash::ChunkSize,
    gpu_runtime::ResidentMap,
    map_format::{ChunkPos, MapPool},
    struct_ground::{Pad, Pads, Shaped},
    struct_prune::{Query, Site},
    wgpu::PollType,
};

use crate::{
    cases::{Case, Dice, cases},
    kit::{assert_same, check, compared, gpu, placed},
};

/// Worlds with ground, half of which have towns too.
fn grounded() -> impl Strategy<Value = Case> {
    (cases(), any::<bool>()).prop_map(|(case, pieces)| Case { grounded: true, pieces, ..case })
}

/// A pad near the surface within a box. One in `buries` buries.
fn pad(world: &World, within: GridBox, buries: u32, dice: &mut Dice) -> Pad {
    let terrain = world.terrain().unwrap();
    let mut min = within.min().to_vec() + within.size().map(|side| dice.roll(side)).as_ivec3();
    min.y = terrain.column(min.x, min.z).soil() + dice.offset(14);
    let size = IVec3::from_array([12, 40, 12].map(|most| 1 + dice.roll(most) as i32));
    let bounds = GridBox::from_corners(min, min + size);
    if dice.one_in(buries) {
        return Pad::new(bounds, Bury::new().with_margin(dice.roll(4)), 0);
    }
    let level = Level::new().with_margin(dice.roll(4)).with_blend(dice.roll(Level::MAX_BLEND + 1));
    Pad::new(bounds, level.with_max_change(dice.roll(Level::MAX_CHANGE + 1)), min.y)
        .flooded(terrain)
}

/// Compares the kernel with the reference on a case's chunks, and counts those that the pads change.
fn changed_by(case: &Case, world: &World, pads: &Pads) -> usize {
    let (terrain, span) = (world.terrain().unwrap(), case.chunk_size << case.level);
    let filled = |chunk| world.generate(chunk).unwrap();
    let bases: Vec<_> = case.region(world).chunks(span.try_into().unwrap()).map(filled).collect();
    let mut maps = bases.clone();
    world.gpu_pipeline(gpu()).unwrap().shape_and_place(span, &mut maps, pads, &[]).unwrap();
    let changed = |(base, map): (&DenseMap, &DenseMap)| {
        let mut expected = base.clone();
        Shaped::new(terrain, pads, world.iso()).reference().shape(&mut expected);
        assert_same(map, &expected);
        usize::from(expected != *base)
    };
    bases.iter().zip(&maps).map(changed).sum()
}

#[test]
fn any_pads() {
    check(96, 400, cases(), |case| {
        let (world, dice) = (case.world().without_structures(), &mut Dice::new(case.seed));
        let pads = (0..=dice.roll(10)).map(|_| pad(&world, case.bounds(&world), 3, dice));
        changed_by(&case, &world, &Pads::new(pads))
    });
}

#[test]
fn more_pads_than_a_round_takes() {
    check(12, 12, cases(), |case| {
        let case = Case { size: [24, 60, 24], level: 0, chunk_size: 64, ..case };
        let (world, dice) = (case.world().without_structures(), &mut Dice::new(case.seed));
        // A narrow row leaves columns beside it to the blends, which are sums over all rounds.
        let bounds = case.bounds(&world);
        let row = GridBox::new(bounds.min(), bounds.size().with_z(1)).unwrap();
        let (count, buries) = dice.pick(&[(700, 9), (1200, 2)]);
        changed_by(&case, &world, &Pads::new((0..count).map(|_| pad(&world, row, buries, dice))))
    });
}

#[test]
fn worlds() {
    check(48, 36, grounded(), |case| {
        let world = case.world();
        let mut expected = DenseMap::new(case.region(&world)).unwrap();
        let count = Pipeline::reference(&world).fill(&mut expected).unwrap().structures();
        let pipeline = Pipeline::on_gpu(&world, gpu()).unwrap();
        let mut pipeline = pipeline.with_chunk_size(case.chunk_size).unwrap();
        let mut map = DenseMap::new(expected.region()).unwrap();
        assert_eq!(pipeline.fill(&mut map).unwrap().structures(), count);
        assert_same(&map, &expected);
        let mut base = world.without_structures().generate(expected.region()).unwrap();
        assert_eq!(pipeline.place(&mut base).unwrap().structures(), count);
        assert_same(&base, &expected);
        placed(&world, &expected)
    });
}

/// The batches share one encoder, so none may see the placements or the pads of another.
#[test]
fn a_resident_map_of_mixed_detail() {
    check(24, 100, grounded(), |case| {
        let (case, size) = (case.inland(), ChunkSize::new(16).unwrap());
        let (world, dice) = (case.world(), &mut Dice::new(case.seed));
        let (terrain, mut kernels) = (world.terrain().unwrap(), world.gpu_pipeline(gpu()).unwrap());
        let mut map = ResidentMap::new(gpu(), size, [18, 1, 1]).unwrap();
        let [x, _, z] = case.center;
        for step in [0, 16, 32, 17 * 16, 18 * 16, 35 * 16] {
            let middle = size.chunk_of([x + step, terrain.column(x + step, z).soil(), z].into());
            for pos in [0, 1].map(|up| ChunkPos::new(middle.x, middle.y + up, middle.z)) {
                _ = map.request(pos, Lod::new(dice.roll(3)).unwrap()).unwrap();
            }
        }
        let mut landed = Vec::new();
        while map.in_flight() > 0 {
            map.submit(Some(&mut kernels)).unwrap();
            gpu().device().poll(PollType::wait_indefinitely()).unwrap();
            landed.extend(map.poll(&mut kernels, &mut MapPool::new()).unwrap());
        }
        assert_eq!(landed.len(), 12);
        let sorted = |mut sites: Vec<Site>| {
            sites.sort_unstable_by_key(Site::id);
            sites
        };
        let is_right = |landed: &voxstamp::gpu_runtime::Landed| {
            let found = map.table().chunk(landed.pos()).unwrap().map();
            assert_same(found, &world.generate(found.region()).unwrap());
            let query = Query::new(found.region().bounds());
            let sites = sorted(world.pruner().find(terrain, &query).unwrap());
            assert_eq!(sorted(landed.sites().to_vec()), sites);
            assert_eq!(sorted(kernels.find(&query).unwrap()), sites);
            compared(sites.len(), "sites");
            placed(&world, found)
        };
        landed.iter().map(is_right).sum()
    });
}
