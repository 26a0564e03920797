use std::collections::BTreeSet;

use map_format::{Hash, Iso, Materials, Region, Word};
use struct_model::{ModelError, Orientation, Rotate, Stamp, Structure, Voxel};

use crate::{PlaceError, Placement, Placer, Prefab, Rules, derived_states};

/// Blocks on top of each other, so that no yaw moves them.
fn column(names: &[&str], has_states: bool) -> Stamp {
    let mut stamp = Stamp::builder();
    for (y, name) in (0..).zip(names) {
        let voxel = Voxel::solid(stamp.material(name, [y as u8; 3]).unwrap());
        stamp.set([0, y, 0], voxel);
    }
    stamp.states(has_states).build().unwrap()
}

/// The names that a column has after an anticlockwise quarter turn.
fn turned(prefab: &Prefab, materials: &Materials, seed: u64) -> Vec<String> {
    let turn = Orientation::from_index(1).unwrap();
    let placement =
        Placement::new(prefab, [0; 3]).with_orientation(turn).with_hash(Hash::new(seed));
    let size = prefab.stamp().size();
    let (region, mut words) =
        (Region::full([0; 3], size).unwrap(), vec![Word::AIR; size.y as usize]);
    Placer::new(Rules::new()).place_words(region, &mut words, [placement]).unwrap();
    for (y, word) in (0..).zip(&words) {
        let own = prefab.stamp().get([0, y, 0]).unwrap().word().material();
        assert_eq!(placement.material(own), word.material());
    }
    words.iter().map(|word| materials.get(word.material()).unwrap().name().to_owned()).collect()
}

#[test]
fn states_turn_and_mere_names_do_not() {
    let names = ["m:oak_stairs[facing=north]", "m:oak_log[axis=x]", "m:stone"];
    let mut materials = Materials::new();
    let [states, plain] =
        [true, false].map(|has| Prefab::new(&column(&names, has), &mut materials).unwrap());
    assert_eq!(
        turned(&states, &materials, 0),
        ["m:oak_stairs[facing=west]", "m:oak_log[axis=z]", "m:stone"]
    );
    assert_eq!(turned(&plain, &materials, 0), names);
    assert_eq!(materials.get(materials.id("m:oak_log[axis=z]").unwrap()).unwrap().color(), [1; 3]);
}

#[test]
fn a_structure_that_would_tilt_stairs_is_refused() {
    let stairs = Structure::new(column(&["m:oak_stairs[facing=north,half=top]"], true));
    let made =
        Prefab::variants(&stairs.with_rotate(Rotate::All), &mut Materials::new(), Iso::DEFAULT);
    assert!(matches!(made, Err(PlaceError::Model(ModelError::Tilt(_)))));
}

#[test]
fn a_set_for_a_block_gives_all_its_states_one_pick() {
    let names = [
        "m:oak_stairs[facing=north]",
        "m:oak_stairs[facing=west]",
        "m:oak_stairs[facing=south]",
        "m:oak_log[axis=x]",
    ];
    let choices = ["m:ash_stairs", "m:elm_stairs", "m:sand"];
    let structure = Structure::new(column(&names, true))
        .with_rotate(Rotate::Yaw)
        .with_material_set("m:oak_stairs[facing=south]", ["m:furnace[facing=south]"])
        .with_material_set("m:oak_stairs", choices)
        .with_material_set("m:oak_log", ["m:warped_stem"]);
    let mut materials = Materials::new();
    for name in names.iter().chain(&choices).chain(&["m:furnace[facing=south]", "m:warped_stem"]) {
        materials.intern(name, [0; 3]).unwrap();
    }
    for name in derived_states(&structure).unwrap().keys() {
        materials.intern(name, [0; 3]).unwrap();
    }
    let foretold = materials.clone();
    let prefab = Prefab::variants(&structure, &mut materials, Iso::DEFAULT).unwrap().remove(0);
    assert_eq!(materials, foretold);
    let seen: BTreeSet<_> =
        (0..40).map(|seed| turned(&prefab, &materials, seed).join(" ")).collect();
    let expected = [
        "m:ash_stairs[facing=west] m:ash_stairs[facing=south]",
        "m:elm_stairs[facing=west] m:elm_stairs[facing=south]",
        "m:sand m:sand",
    ];
    let expected =
        expected.map(|first| format!("{first} m:furnace[facing=east] m:warped_stem[axis=z]"));
    assert_eq!(seen, BTreeSet::from(expected));
}
