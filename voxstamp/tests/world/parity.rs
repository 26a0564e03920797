//! Each kernel against its reference, exactly.

use std::num::NonZeroU32;

use voxstamp::{
    DenseMap, Hash, IVec3, Pipeline, Word,
    gpu_runtime::GpuPipeline,
    struct_model::Orientation,
    struct_place::{Placement, Placer, Prefab},
    struct_plan::Planner,
};

use crate::{
    cases::{Case, Dice, cases, layout},
    kit::{assert_same, backends, check, gpu, placed},
};

#[test]
fn terrain() {
    check(48, 40, cases(), |case| {
        let world = case.world().without_structures();
        let expected = Pipeline::reference(&world).generate(case.region(&world)).unwrap();
        for pipeline in backends(&world) {
            let mut pipeline = pipeline.with_chunk_size(case.chunk_size).unwrap();
            assert_same(&pipeline.generate(expected.region()).unwrap(), &expected);
        }
        let terrain = world.terrain().unwrap();
        expected.iter().step_by(53).for_each(|(at, word)| assert_eq!(terrain.word(at), word));
        usize::from(expected.words().iter().any(|word| *word != expected.words()[0]))
    });
}

#[test]
fn plan() {
    check(64, 2000, cases(), |case| {
        let (dice, area) = (&mut Dice::new(case.seed), case.bounds(&case.world()));
        let planner = Planner::new(Hash::new(case.seed), layout(dice), 1 + dice.roll(90)).unwrap();
        let mut kernels = GpuPipeline::builder(gpu()).build().unwrap();
        let tier = |tier| {
            let span = planner.span(tier, area.grown(IVec3::splat(20), IVec3::splat(20)));
            let expected: Vec<_> = span.origins().collect();
            assert_eq!(kernels.plan(&span).unwrap(), expected);
            expected.len()
        };
        (0..planner.tiers()).map(tier).sum()
    });
}

#[test]
fn prune() {
    check(128, 2000, cases(), |case| {
        let (world, min_size) = (case.world(), [0, 0, 0, 11][case.level as usize]);
        let area = case.bounds(&world).grown(IVec3::splat(16), IVec3::splat(16));
        let area = area.intersection(voxstamp::GridBox::WORLD);
        let expected = Pipeline::reference(&world).with_min_size(min_size).instances(area).unwrap();
        for pipeline in backends(&world) {
            assert_eq!(pipeline.with_min_size(min_size).instances(area).unwrap(), expected);
        }
        expected.len()
    });
}

#[test]
fn place() {
    check(48, 40, cases(), |case: Case| {
        let (world, dice) = (case.world(), &mut Dice::new(!case.seed));
        let (region, mut materials) = (case.region(&world), world.materials().clone());
        let variants =
            |long| Prefab::variants(&case.structure(dice, long), &mut materials, world.iso());
        let prefabs = [true, false, false].map(variants).map(Result::unwrap).concat();
        let placements = [0; 24].map(|_| {
            let anchor = region.first() + IVec3::from([0; 3].map(|_| dice.roll(60) as i32 - 10));
            Placement::new(&prefabs[dice.roll(prefabs.len() as u32) as usize], anchor)
                .with_orientation(Orientation::from_index(dice.roll(48)).unwrap())
                .with_hash(Hash::new(dice.roll(u32::MAX).into()))
                .with_foundation(dice.roll(9))
                .with_flood(dice.one_in(2).then_some(anchor.y + 2))
        });
        let mut base = world.without_structures().generate(region).unwrap();
        // Words that no built-in terrain makes: partly filled with water.
        for word in base.words_mut().iter_mut().step_by(7) {
            *word = Word::from_bits(dice.roll(1 << 19));
        }
        let (mut expected, mut tuned) = (base.clone(), base.clone());
        Placer::reference(world.rules()).place(&mut expected, placements);
        Placer::new(world.rules()).place(&mut tuned, placements);
        assert_same(&tuned, &expected);

        let cut = |chunk| {
            let mut map = DenseMap::new(chunk).unwrap();
            map.copy_from(&base);
            map
        };
        let mut maps: Vec<_> =
            region.chunks(NonZeroU32::new(case.chunk_size).unwrap()).map(cut).collect();
        let kernels =
            GpuPipeline::builder(gpu()).with_prefabs(prefabs.clone()).with_rules(world.rules());
        kernels.build().unwrap().place(case.chunk_size, &mut maps, &placements).unwrap();
        let mut joined = DenseMap::new(region).unwrap();
        maps.iter().for_each(|map| joined.copy_from(map));
        assert_same(&joined, &expected);
        usize::from(expected != base)
    });
}

#[test]
fn pipeline() {
    check(96, 70, cases(), |case| {
        let world = case.world();
        let mut expected = DenseMap::new(case.region(&world)).unwrap();
        let count = Pipeline::reference(&world).fill(&mut expected).unwrap().structures();
        for pipeline in backends(&world) {
            let mut map = DenseMap::new(expected.region()).unwrap();
            let report = pipeline.with_chunk_size(case.chunk_size).unwrap().fill(&mut map).unwrap();
            assert_same(&map, &expected);
            assert_eq!(report.structures(), count);
        }
        placed(&world, &expected)
    });
}
