//! Markers that carry data.

use fastnbt::{Value, nbt};
use struct_model::{
    Facing, MarkerValue, Stamp, Voxel,
    import::{ImportError, ImportOptions, Limit, MaterialRule, Model, Selector},
};

use crate::{everything, files::*, named, stamp, stamp_with};

fn markers(stamp: &Stamp) -> Vec<(&str, [i32; 3], Facing)> {
    stamp.markers().iter().map(|m| (m.name(), m.at().to_array(), m.facing())).collect()
}

/// One block with its data.
fn alone(name: &str, data: Value) -> Vec<u8> {
    let blocks = nbt!([{ "pos": [0, 0, 0], "state": 0, "nbt": data }]);
    packed(&with(structure([1; 3], &[name], &[]), "blocks", blocks))
}

#[test]
fn containers_spawners_signs_and_entities_become_markers() {
    let file = packed(&nbt!({
        "size": [4, 1, 1],
        "palette": [
            { "Name": "minecraft:barrel", "Properties": { "facing": "up" } },
            { "Name": "minecraft:spawner" },
            { "Name": "minecraft:oak_sign", "Properties": { "rotation": "4" } },
            { "Name": "minecraft:red_bed" },
        ],
        "blocks": [
            { "pos": [0, 0, 0], "state": 0 },
            { "pos": [1, 0, 0], "state": 1, "nbt": { "Delay": 20i16, "SpawnData": { "id": "zombie" } } },
            { "pos": [2, 0, 0], "state": 2, "nbt": { "lines": ["a", "b"] } },
            { "pos": [3, 0, 0], "state": 3, "nbt": { "id": "minecraft:bed" } },
        ],
        "entities": [{ "pos": [3.5, 0.0, 0.5], "nbt": { "id": "minecraft:cat", "Rotation": [-90f32, 0f32] } }],
    }));
    let kept = stamp_with(&file, &everything());
    let expected = [
        ("minecraft:barrel", [0, 0, 0], Facing::Up),
        ("minecraft:spawner", [1, 0, 0], Facing::South),
        ("minecraft:oak_sign", [2, 0, 0], Facing::West),
        ("minecraft:cat", [3, 0, 0], Facing::East),
    ];
    assert_eq!(markers(&kept), expected);
    let [spawner, sign] = [1, 2].map(|index| kept.markers()[index].data());
    assert_eq!(spawner.int("Delay"), Some(20));
    assert_eq!(
        spawner.get("SpawnData"),
        Some(&MarkerValue::Map([("id", "zombie")].into_iter().collect()))
    );
    assert_eq!(sign.get("lines"), Some(&MarkerValue::List(vec!["a".into(), "b".into()])));
    assert_eq!(markers(&stamp(&file)), []);
}

#[test]
fn a_jigsaw_becomes_its_final_state_unless_a_rule_names_it() {
    let jigsaw = |state: &str| {
        alone("minecraft:jigsaw", nbt!({ "final_state": state, "target_pool": "a:b" }))
    };
    let stamp = stamp_with(&jigsaw("oak_log[axis=z]{x:1}"), &everything());
    assert_eq!(named(&stamp), [([0; 3], "minecraft:oak_log[axis=z]")]);
    assert_eq!(stamp.markers()[0].data().text("pool"), Some("a:b"));
    assert_eq!(stamp_with(&jigsaw("minecraft:structure_void"), &everything()).voxel_count(), 0);

    let rule = MaterialRule::new(Selector::Name("minecraft:jigsaw".into())).with_name("socket");
    assert_eq!(
        named(&stamp_with(&jigsaw("stone"), &everything().with_rule(rule))),
        [([0; 3], "socket")]
    );
}

#[test]
fn a_rule_turns_a_colour_into_a_marker_that_faces_out_of_the_box() {
    let file = vox(&[model([3, 3, 1], &[[0, 0, 0, 1], [2, 2, 0, 1], [2, 1, 0, 9]])]);
    let rule = MaterialRule::marker(Selector::Indices(9..=9), "door")
        .with_data([("locked", true)].into_iter().collect());
    let stamp = stamp_with(&file, &ImportOptions::new().with_rule(rule));
    assert_eq!(markers(&stamp), [("door", [2, 0, 1], Facing::East)]);
    assert_eq!(stamp.markers()[0].data().get("locked"), Some(&true.into()));
    assert_eq!(stamp.get([2, 0, 1]), Some(Voxel::AIR));
}

#[test]
fn too_much_data_fails_only_an_import_that_wants_it() {
    let items = fastnbt::ByteArray::new(vec![0; Limit::DataValues.max() as usize + 1]);
    let model =
        Model::read(&alone("minecraft:chest", nbt!({ "Items": Value::ByteArray(items) }))).unwrap();
    assert!(matches!(model.stamps(&everything()), Err(ImportError::TooLarge(Limit::DataValues))));
    assert_eq!(model.stamps(&ImportOptions::new()).unwrap()[0].voxel_count(), 1);
}
