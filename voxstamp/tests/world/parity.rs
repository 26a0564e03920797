//! Each kernel against its reference, exactly.
//!
//! Each test or module here is a stage that `cargo xtask parity` runs by that name.

mod ground;
mod hash;
mod place;

use voxstamp::{DenseMap, Hash, IVec3, Pipeline, gpu_runtime::GpuPipeline, struct_plan::Planner};

use crate::{
    cases::{Dice, cases, layout, pieces::mixed},
    kit::{assert_same, backends, check, compared, gpu, placed},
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
fn land() {
    check(16, 12, 0..u64::MAX, |seed| {
        let (world, regions) = crate::land::random::world(seed);
        let mut pipelines = backends(&world);
        let mut varied = 0;
        for region in regions {
            let expected = Pipeline::reference(&world).generate(region).unwrap();
            pipelines.iter_mut().for_each(|p| assert_same(&p.generate(region).unwrap(), &expected));
            varied += usize::from(expected.words().iter().any(|word| *word != expected.words()[0]));
        }
        varied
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
            compared(expected.len(), "origins");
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
            compared(expected.len(), "instances");
        }
        expected.len()
    });
}

#[test]
fn pipeline() {
    check(96, 70, mixed(), |case| {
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
