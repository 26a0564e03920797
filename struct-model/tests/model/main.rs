//! Stamps, orientations, shapes and generators.

mod buildings;
mod checks;
mod generators;
mod inside;
mod orientations;
mod shapes;
mod smoothing;
mod stamps;
mod states;

use std::collections::HashSet;

use map_format::{IVec3, Iso, Material};
use proptest::test_runner::Config;
use struct_model::{Facing, Stamp, Voxel};

const STONE: Material = Material::from_bits(1);
const WATER: Material = Material::from_bits(2);
const SOLID: Voxel = Voxel::solid(STONE);

fn seeded() -> Config {
    test_kit::config(96)
}

/// The solid voxels, counted from the anchor.
fn solids(stamp: &Stamp) -> HashSet<IVec3> {
    let solid = stamp.voxels().filter(|(_, voxel)| voxel.word().is_solid(Iso::DEFAULT));
    solid.map(|(at, _)| at - stamp.anchor()).collect()
}

/// The voxel at an offset from the anchor.
fn voxel(stamp: &Stamp, at: impl Into<IVec3>) -> Option<Voxel> {
    stamp.get(stamp.anchor() + at.into())
}

/// A marker's offset from the anchor.
fn marker(stamp: &Stamp, name: &str) -> IVec3 {
    stamp.markers().iter().find(|marker| marker.name() == name).unwrap().at() - stamp.anchor()
}

fn faces(at: IVec3) -> [IVec3; 6] {
    Facing::ALL.map(|facing| at + facing.to_vec())
}

/// The 27 positions around and at a position.
fn around(at: IVec3) -> impl Iterator<Item = IVec3> {
    (0..27).map(move |i| at + IVec3::new(i / 9, i / 3 % 3, i % 3) - 1)
}

/// Every position that `steps` leads to from `start`.
fn flood(start: IVec3, steps: impl Fn(IVec3) -> Vec<IVec3>) -> HashSet<IVec3> {
    let (mut seen, mut open) = (HashSet::from([start]), vec![start]);
    while let Some(at) = open.pop() {
        open.extend(steps(at).into_iter().filter(|&next| seen.insert(next)));
    }
    seen
}

/// Whether a skipped position lies against no face of a solid voxel.
fn has_shell(stamp: &Stamp) -> bool {
    solids(stamp).into_iter().flat_map(faces).all(|at| voxel(stamp, at).is_some())
}
