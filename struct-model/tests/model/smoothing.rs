use map_format::{Chance, IVec3};
use proptest::{collection::vec, prelude::*};
use struct_model::{Facing, Form, ModelError, Stamp, Voxel, VoxelKind};

use crate::{
    SOLID, STONE, WATER, around, has_shell, marker, seeded, solids, stamps::any_voxel, voxel,
};

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn smoothing_only_adds_a_shell(voxels in vec(([0..6, 0..6, 0..6], any_voxel()), 0..60)) {
        let mut builder = Stamp::builder();
        builder.set([0; 3], SOLID).marker("chest", [1, 2, 3], Facing::Up);
        for (at, voxel) in voxels {
            builder.set(IVec3::from(at) + IVec3::X, voxel);
        }
        let blocky = builder.build()?;
        let (smooth, body) = (blocky.smoothed()?, solids(&blocky));
        prop_assert_eq!(&solids(&smooth), &body);
        prop_assert_eq!(marker(&smooth, "chest"), marker(&blocky, "chest"));
        prop_assert!(has_shell(&smooth));
        for (at, old) in blocky.voxels() {
            prop_assert_eq!(voxel(&smooth, at - blocky.anchor()), Some(old));
        }
        for (at, new) in smooth.voxels().map(|(at, new)| (at - smooth.anchor(), new)) {
            if voxel(&blocky, at).is_none() {
                prop_assert!(matches!(new.kind(), VoxelKind::Blended(1..128, STONE)));
                prop_assert!(around(at).any(|at| body.contains(&at)));
            }
        }
        prop_assert_eq!(smooth.smoothed()?, smooth);
    }
}

#[test]
fn the_shell_follows_the_bulk_and_the_chance_of_its_neighbours() -> Result<(), ModelError> {
    let above = |floor: Voxel| {
        let mut builder = Stamp::builder();
        builder.cuboid([-2, 0, -2], [5, 1, 5], floor, Form::Blocky)?;
        builder.build()?.smoothed().map(|stamp| voxel(&stamp, IVec3::Y))
    };
    assert_eq!(above(SOLID)?, Some(Voxel::blended(64, STONE)));
    assert_eq!(above(SOLID.with_chance(Chance::ratio(1, 4)))?, Some(Voxel::blended(16, STONE)));
    assert_eq!(above(Voxel::liquid(WATER))?, None);
    Ok(())
}

#[test]
fn faces_that_a_lost_slice_lays_bare_have_a_shell() -> Result<(), ModelError> {
    let half = Chance::ratio(1, 2);
    let mut builder = Stamp::builder();
    builder.cuboid([0; 3], [1, 3, 1], SOLID, Form::Blocky)?.cuboid(
        [-4, 3, -4],
        [9, 1, 9],
        SOLID,
        Form::Blocky,
    )?;
    let smooth = builder.slice_chance(1, half).slice_chance(2, half).build()?.smoothed()?;
    assert_eq!(smooth.slice_chances(), [(2, half), (3, half)]);
    // Without both slices, the underside of the roof comes down on the lowest layer.
    assert!(voxel(&smooth, [4, 0, 4]).is_some());
    Ok(())
}
