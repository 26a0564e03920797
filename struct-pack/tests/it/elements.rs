//! The limits and guarantees of library mods' elements, and features that the caller builds.

use fastnbt::nbt;
use serde_json::{Value, json};
use struct_model::{Stamp, Structure, Voxel};
use struct_pack::PackStructure;

use crate::{built::Built, kit::*};

/// A row of up to 8 rooms, each of which may also be one of these elements.
fn row_with(elements: impl IntoIterator<Item = Value>) -> Files {
    let plain = std::iter::repeat_n(single("t:room"), 3);
    let files =
        Files::row().structure(json!({ "size": 8 })).pool("rooms", "empty", plain.chain(elements));
    ["shrine", "forge"]
        .into_iter()
        .fold(files, |files, name| files.template(name, Template::room("t:a", "t:rooms")))
}

fn layouts(structure: &PackStructure) -> Vec<String> {
    (0..40).map(|seed| names(&try_grow(structure, seed).unwrap())).collect()
}

/// The fewest and the most pieces with any of these names in a layout.
fn span(structure: &PackStructure, names: &[&str]) -> [usize; 2] {
    let count = |layout: &String| layout.split(' ').filter(|name| names.contains(name)).count();
    let counts: Vec<_> = layouts(structure).iter().map(count).collect();
    [*counts.iter().min().unwrap(), *counts.iter().max().unwrap()]
}

fn wrapped(kind: &str, keys: Value) -> Value {
    with(
        json!({ "element_type": format!("lithostitched:{kind}"), "delegate": single("t:shrine") }),
        keys,
    )
}

fn grouped(location: &str, keys: Value) -> Value {
    let kind = json!({ "element_type": "yungsapi:max_count_single_element", "name": "rare", "max_count": 1 });
    with(with(single(location), kind), keys)
}

#[test]
fn a_limit_holds_for_an_element_and_for_a_group() {
    let limited = row_with([wrapped("limited", json!({ "limit": 2 }))]);
    assert_eq!(span(&limited.load_full(), &["shrine"]), [0, 2]);
    assert!(span(&limited.load(), &["shrine"])[1] > 2);
    assert_eq!(limited.load_full().warnings(), []);

    let group = row_with(["t:shrine", "t:forge"].map(|id| grouped(id, json!({})))).load_full();
    assert_eq!([&["shrine", "forge"][..], &["forge"]].map(|names| span(&group, names)[1]), [1, 1]);
}

#[test]
fn a_guaranteed_element_is_in_every_layout_and_not_too_soon() {
    for (element, count) in [
        (wrapped("guaranteed", json!({ "count": 2, "min_depth": 4 })), 2),
        (grouped("t:shrine", json!({ "is_priority": true, "min_required_depth": 4 })), 1),
    ] {
        let structure = row_with([element]).load_full();
        assert_eq!(span(&structure, &["shrine"]), [count; 2]);
        assert!(layouts(&structure).iter().all(|layout| layout.starts_with("hall room room room")));
    }
    let either = ["t:shrine", "t:forge"].map(|id| grouped(id, json!({ "is_priority": true })));
    assert_eq!(span(&row_with(either).load_full(), &["shrine", "forge"]), [1, 1]);
}

#[test]
fn a_guarantee_that_cannot_be_kept_costs_a_warning_and_no_structure() {
    for (keys, most) in [(json!({ "count": 1, "min_depth": 30 }), 0), (json!({ "count": 12 }), 8)] {
        let structure = row_with([wrapped("guaranteed", keys)]).load_full();
        assert_eq!(span(&structure, &["shrine"]), [most; 2]);
        assert_eq!(warned(structure.warnings()), ["damaged t:s"]);
    }
}

#[test]
fn a_feature_of_the_callers_claims_one_voxel_and_replaces_no_block() {
    let socket = nbt!({ "pool": "t:trees", "target": "minecraft:bottom", "final_state": "t:soil" });
    let garden = Template::new([3, 2, 1], "t:a").block([2, 1, 0], "t:wall").jigsaw(
        [1, 0, 0],
        "up_north",
        socket,
    );
    let files =
        Files::processed(garden, json!([])).pool("trees", "empty", [json!({ "feature": "oak" })]);
    let mut bush = Stamp::builder();
    let leaves = Voxel::solid(bush.material("leaves", [0; 3]).unwrap());
    for (x, z) in (-2..3).flat_map(|x| (-2..3).map(move |z| (x, z))) {
        bush.set([x, 0, z], leaves);
    }
    let bush = Structure::new(bush.anchor([0; 3]).build().unwrap());
    let structure = files.open().structure_with_features("t:s", &[], [("oak", bush)]).unwrap();
    assert_eq!(structure.features(), ["minecraft:oak"]);
    let built = Built::new(&structure, 0);
    assert_eq!((built.count("leaves"), built.count("t:wall")), (24, 1));
    let marker = built.markers.iter().find(|marker| marker.name() == "minecraft:oak");
    assert_eq!(marker.unwrap().at(), [0, 1, 0].into());
}
