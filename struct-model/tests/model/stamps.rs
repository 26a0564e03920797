use std::collections::BTreeMap;

use map_format::{Chance, IVec3, Iso, UVec3, Word};
use proptest::{collection::vec, prelude::*};
use struct_model::{Check, Facing, ModelError, Stamp, Structure, Voxel, VoxelKind};

use crate::{SOLID, STONE, WATER, around, seeded};

pub(crate) fn any_voxel() -> impl Strategy<Value = Voxel> {
    let kind = prop_oneof![
        (1..=255u8).prop_map(|solid| Voxel::blended(solid, STONE)),
        Just(SOLID),
        Just(Voxel::forced(Word::dry(255, STONE))),
        Just(Voxel::AIR),
        Just(Voxel::CARVE),
        Just(Voxel::liquid(WATER)),
    ];
    (kind, 1..8u32).prop_map(|(voxel, odds)| voxel.with_chance(Chance::ratio(odds, 4)))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_stamp_holds_what_was_set_last(
        origin in prop_oneof![Just(0), Just(i32::MIN + 20), Just(i32::MAX - 20)],
        edits in vec(((-2..2, -2..2, -20..20), proptest::option::weighted(0.9, any_voxel())), 1..300),
    ) {
        let (mut builder, mut model) = (Stamp::builder(), BTreeMap::new());
        for (at, voxel) in edits {
            match voxel {
                Some(voxel) => (builder.set(IVec3::from(at) + origin, voxel), model.insert(at, voxel)),
                None => (builder.skip(IVec3::from(at) + origin), model.remove(&at)),
            };
        }
        let points = || model.keys().map(|&at| IVec3::from(at));
        prop_assume!(!model.is_empty());
        let (min, max) = (points().reduce(IVec3::min).unwrap(), points().reduce(IVec3::max).unwrap());
        let stamp = builder.build()?;
        prop_assert_eq!(stamp.size().as_ivec3(), max - min + 1);
        let expected: Vec<_> = points().map(|at| at - min).zip(model.values().copied()).collect();
        prop_assert_eq!(stamp.voxels().collect::<Vec<_>>(), expected);
        for at in points().flat_map(around) {
            prop_assert_eq!(stamp.get(at - min), model.get(&at.into()).copied());
        }
        prop_assert_eq!(stamp.to_builder().build()?, stamp);
    }
}

#[test]
fn anchor_markers_and_slices_move_with_the_box() {
    let half = Chance::ratio(1, 2);
    let mut builder = Stamp::builder();
    builder.set([-5, 10, 3], SOLID).include([-2, 12, 7]).marker("chest", [-4, 9, 3], Facing::West);
    builder.slice_chance(11, half).slice_chance(10, Chance::ALWAYS).slice_chance(40, half);
    let stamp = builder.build().unwrap();
    assert_eq!((stamp.size(), stamp.anchor()), (UVec3::new(4, 4, 5), IVec3::new(2, 0, 2)));
    assert_eq!(stamp.markers()[0].at(), IVec3::new(1, 0, 0));
    assert_eq!(stamp.slice_chances(), [(2, half)]);
    assert_eq!(builder.anchor([-9, 10, 3]).build().unwrap().anchor(), IVec3::new(-4, 1, 0));
}

#[test]
fn voxels_tell_their_kind() {
    assert_eq!(Voxel::blended(9, STONE).kind(), VoxelKind::Blended(9, STONE));
    assert_eq!(Voxel::liquid(WATER).kind(), VoxelKind::Forced(Word::flooded(0, WATER)));
    assert_eq!(Voxel::forced(Word::new(0, 0, STONE)).kind(), VoxelKind::Forced(Word::AIR));
    assert_eq!(Voxel::CARVE.with_material(STONE).kind(), VoxelKind::Carve);
    assert_eq!(SOLID.with_chance(Chance::new(1e-6).unwrap()).chance(), Chance::ratio(1, 256));
}

#[test]
fn voxels_that_do_nothing_are_skipped() {
    let mut builder = Stamp::builder();
    builder.set([0; 3], SOLID).set([0; 3], Voxel::blended(0, STONE));
    let stamp = builder.set([1; 3], SOLID.with_chance(Chance::NEVER)).build().unwrap();
    assert_eq!((stamp.voxel_count(), stamp.size()), (0, UVec3::ZERO));
    assert_eq!(Structure::new(stamp).validate(), Err(ModelError::Empty));
}

#[test]
fn the_footing_is_the_outermost_solid_layer() {
    let mut builder = Stamp::builder();
    builder.set([0, 0, 0], Voxel::blended(60, STONE)).set([0, 1, 0], SOLID).set([1, 1, 0], SOLID);
    let stamp = builder.set([1, 2, 0], SOLID).build().unwrap();
    assert_eq!(stamp.footing(Facing::Down, Iso::DEFAULT), [IVec3::Y, IVec3::new(1, 1, 0)]);
    assert_eq!(stamp.footing(Facing::Up, Iso::DEFAULT), [IVec3::new(1, 2, 0)]);
}

#[test]
fn limits_are_errors() {
    let long = |from, to| Stamp::builder().set([0, 0, from], SOLID).set([0, 0, to], SOLID).build();
    assert_eq!(long(0, 4095).unwrap().size().z, Stamp::MAX_SIDE);
    assert_eq!(long(0, 4096), Err(ModelError::TooLong(4097)));
    assert_eq!(long(i32::MIN, i32::MAX), Err(ModelError::TooLong(1 << 32)));
    let far = Stamp::builder().set([9; 3], SOLID).anchor([i32::MIN, 0, 0]).build();
    assert!(matches!(far, Err(ModelError::OutOfRange { .. })));

    let plain = Structure::new(long(0, 1).unwrap());
    assert_eq!(plain.validate(), Ok(()));
    for bad in [
        plain.clone().with_clearance(513),
        plain.clone().with_foundation("stone", 513),
        plain.clone().with_check(Check::air([0, 4097, 0])),
        plain.with_material_set("stone", [""; 0]),
    ] {
        assert!(matches!(bad.validate(), Err(ModelError::OutOfRange { .. })), "{bad:?}");
    }
}
