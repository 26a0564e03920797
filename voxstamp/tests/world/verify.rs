//! The check that users run on their own adapter.

use std::num::NonZeroU32;

use test_kit::effort;
use voxstamp::{
    Datum, Entry, Error, Gpu, Grid, Height, Level, Scatter, WgslTerrain, World,
    gpu_runtime::Faults, verify::Difference,
};

use crate::kit::{block, flat, gpu, only, with_rules};

/// A device whose compiler puts `more` at the start of a function.
fn miscompiling(signature: &str, more: &str) -> Gpu {
    gpu().with_faults(&Faults::default().with_patch(signature, &format!("{signature} {more}")))
}

#[track_caller]
fn difference(world: &World, gpu: &Gpu) -> Difference {
    match world.verify(gpu) {
        Err(Error::Difference(difference)) => *difference,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_world_passes_and_later_rounds_compare_more() {
    let world =
        World::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/countryside.toml"))
            .unwrap();
    let quick = world.verify(gpu()).unwrap();
    assert!(quick.boxes() >= 8 && quick.voxels() > 300_000, "{quick:?}");
    let rounds = NonZeroU32::new(effort(2, 8)).unwrap();
    assert!(world.verify_rounds(gpu(), rounds).unwrap().voxels() > quick.voxels());
}

#[test]
fn a_world_without_structures_passes_and_one_without_a_rust_terrain_cannot() {
    let compared = flat(1).build().unwrap().verify(gpu()).unwrap();
    assert_eq!((compared.boxes(), compared.instances()), (6, 0));
    let world = World::builder(1).with_wgsl_terrain(WgslTerrain::new("")).build().unwrap();
    assert!(matches!(world.verify(gpu()), Err(Error::NeedsRustTerrain)));
}

#[test]
fn a_kernel_that_is_wrong_only_far_out_is_caught() {
    let signature = "fn octave_noise(octave: Octave, column: vec2<i32>) -> i32 {";
    let gpu = miscompiling(signature, "if column.x < -16777216 { return 0; }");
    let world = World::builder(1).build().unwrap();
    let found = difference(&world, &gpu);
    let (cpu, wrong) = found.words().unwrap();
    assert!(found.at().x < -16_777_216 && cpu != wrong);
    assert_eq!(world.generate(found.region()).unwrap().get(found.at()), Some(cpu));
    assert!(!Error::from(found).is_bad_input());
}

#[test]
fn a_kernel_that_is_wrong_only_at_coarse_detail_is_caught() {
    let faults = Faults::default().with_patch("at.y += 1 << lod;", "at.y += 1 << min(lod, 2u);");
    let found = difference(&World::builder(1).build().unwrap(), &gpu().with_faults(&faults));
    assert_eq!(found.region().lod().level(), 3, "{found}");
}

#[test]
fn a_kernel_that_moves_structures_is_caught() {
    let gpu =
        miscompiling("fn below(draw: u32, count: u32) -> u32 {", "if count > 4u { return 0u; }");
    let found = difference(&only(flat(1), block("brick", [2; 3]), Grid::new(16)), &gpu);
    assert_eq!((found.structure(), found.words()), (Some("thing"), None), "{found}");
}

#[test]
fn wrong_shaping_of_the_ground_is_caught() {
    let house = block("brick", [5; 3]).with_ground(Level::new());
    let world = only(World::builder(1), house, Grid::new(64));
    assert_eq!(world.verify(gpu()).unwrap().instances(), 0);
    let gpu = miscompiling(
        "fn ground_odds(blend: u32, distance: u32) -> u32 {",
        "if distance > 9u { return 0u; }",
    );
    assert!(difference(&world, &gpu).words().is_some());
}

#[test]
fn wrong_painting_is_caught_on_a_rare_structure_high_in_the_sky() {
    let entry = Entry::new("thing").with_height(Height::new(Datum::Zero, 700, 800, 900));
    let world = with_rules(flat(1), block("brick", [2; 3]), Scatter::new(400), entry);
    let faults = Faults::default().with_patch("own_keys[index];", "own_keys[index] & 0u;");
    let found = difference(&world, &gpu().with_faults(&faults));
    let brick = world.materials().id("brick");
    assert_eq!(found.words().map(|(cpu, _)| cpu.material()), brick, "{found}");
}
