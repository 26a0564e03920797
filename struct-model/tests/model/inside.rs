//! The cells that a stamp encloses, and the anchor on its footing.

use map_format::{GridBox, IVec3, Iso};
use proptest::prelude::*;
use struct_model::{Facing, ModelError, Stamp, Voxel};
use test_kit::{Dice, check};

use crate::{SOLID, WATER};

#[test]
fn air_fills_what_lies_between_floor_and_roof_or_four_walls() {
    check(200, 2000, any::<u64>(), |seed| {
        let (mut dice, mut builder) = (Dice::new(seed), Stamp::builder());
        let cells = || GridBox::from_corners([0; 3], [6, 5, 7]).positions().map(|at| at.to_vec());
        for at in cells() {
            match dice.roll(12) {
                0..=2 => builder.set(at, SOLID),
                3 => builder.set(at, Voxel::liquid(WATER)),
                _ => builder.include(at),
            };
        }
        let stamp = builder.build().unwrap();
        let emptied = stamp.with_air_inside(Iso::DEFAULT).unwrap();
        assert_eq!((emptied.size(), emptied.anchor()), (stamp.size(), stamp.anchor()));
        for at in cells() {
            let meets =
                |side: Facing| (1..7).any(|far| stamp.get(at + side.to_vec() * far) == Some(SOLID));
            let [east, west, up, down, south, north] = Facing::ALL.map(meets);
            let is_enclosed = up && down || east && west && south && north;
            assert_eq!(
                emptied.get(at),
                stamp.get(at).or(is_enclosed.then_some(Voxel::AIR)),
                "{at}"
            );
        }
        emptied.voxel_count() - stamp.voxel_count()
    });
}

#[test]
fn a_hollow_too_large_to_store_is_an_error() {
    let mut builder = Stamp::builder();
    for at in GridBox::from_corners([0; 3], [130, 1, 130]).positions().map(|at| at.to_vec()) {
        builder.set(at, SOLID).set(at.with_y(4095), SOLID);
    }
    assert_eq!(
        builder.build().unwrap().with_air_inside(Iso::DEFAULT),
        Err(ModelError::TooManyVoxels)
    );
}

#[test]
fn the_footing_anchor_is_a_solid_voxel_of_the_lowest_solid_layer() {
    let anchor = |solid: &[[i32; 3]]| {
        let mut builder = Stamp::builder();
        builder.set([0; 3], Voxel::AIR).set([9, 9, 9], SOLID);
        solid.iter().for_each(|&at| _ = builder.set(at, SOLID));
        builder.anchor_on_footing().build().unwrap().anchor()
    };
    assert_eq!(anchor(&[[1, 2, 0], [2, 2, 0], [3, 2, 0], [7, 3, 7]]), IVec3::new(2, 2, 0));
    // The centroid of an arch's feet lies in the air between them.
    assert_eq!(anchor(&[[0, 1, 0], [1, 1, 0], [8, 1, 0]]), IVec3::new(1, 1, 0));
}
