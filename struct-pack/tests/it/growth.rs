//! What a pack's pools and jigsaws make the assembler do.

use std::collections::BTreeSet;

use fastnbt::nbt;
use serde_json::{Value, json};
use struct_model::Ground;

use crate::kit::*;

/// The different layouts of 64 seeds.
fn outcomes(files: &Files) -> Vec<String> {
    let structure = files.load();
    let layouts = (0..64).filter_map(|seed| try_grow(&structure, seed));
    layouts.map(|layout| names(&layout)).collect::<BTreeSet<_>>().into_iter().collect()
}

fn with_ends() -> Files {
    let end = |block| Template::room(block, "empty");
    Files::row().template("a", end("t:a")).template("b", end("t:b"))
}

#[test]
fn the_start_replaces_the_top_of_the_ground_and_keeps_its_declared_box() {
    let layout = grow(&Files::row().template("hall", Template::new([9, 7, 5], "t:marble")).load());
    let bounds = layout.pieces()[0].bounds();
    assert_eq!((bounds.min().to_array(), bounds.size().to_array()), ([-4, 0, -2], [9, 7, 5]));
}

#[test]
fn jigsaws_become_their_final_state_and_structure_blocks_nothing() {
    let hall = Template::room("t:marble", "t:rooms").block([1, 0, 0], "minecraft:structure_block");
    let layout = grow(&Files::row().template("hall", hall).load());
    let stamp = &layout.pieces()[0].piece().parts()[0].structure().variants()[0];
    let name = |at: [i32; 3]| Some(stamp.materials().get(stamp.get(at)?.word().material())?.name());
    assert_eq!([[2, 1, 1], [0, 1, 1], [1, 0, 0]].map(name), [Some("t:sill"), Some("air"), None]);
}

#[test]
fn the_size_the_distance_and_the_fallback_end_a_row() {
    let capped = with_ends().pool("rooms", "t:ends", [single("t:room")]).pool(
        "ends",
        "empty",
        [single("t:a")],
    );
    assert_eq!(outcomes(&capped), ["hall room room room a"]);
    for distance in [json!(7), json!({ "horizontal": 7 })] {
        let near = Files::row().structure(json!({ "max_distance_from_center": distance }));
        assert_eq!(outcomes(&near), ["hall room room"]);
    }
    let none = Files::row().structure(json!({ "size": 0 }));
    assert_eq!(
        (outcomes(&none).len(), warned(none.load().warnings())),
        (0, vec!["damaged t:s".into()])
    );
}

#[test]
fn a_missing_template_lets_the_search_go_on_and_the_empty_element_ends_it() {
    let missing =
        with_ends().pool("rooms", "empty", [single("t:gone"), single("t:a"), single("t:gone")]);
    assert_eq!(outcomes(&missing), ["hall a"]);
    assert_eq!(warned(missing.load().warnings()), ["missing t:gone"]);
    let empty = json!({ "element_type": "minecraft:empty_pool_element" });
    assert_eq!(
        outcomes(&with_ends().pool("rooms", "empty", [empty, single("t:a")])),
        ["hall", "hall a"]
    );
}

#[test]
fn missing_and_bare_pools_grow_nothing() {
    let missing = Files::row().template("room", Template::room("t:brick", "village/houses"));
    assert_eq!(outcomes(&missing), ["hall room"]);
    assert_eq!(warned(missing.load().warnings()), ["missing minecraft:village/houses"]);

    let ends = with_ends().pool("ends", "empty", [single("t:a")]).pool("bare", "empty", []);
    assert_eq!(outcomes(&ends.clone().pool("rooms", "t:ends", [])), ["hall"]);
    assert_eq!(outcomes(&ends.clone().pool("rooms", "t:bare", [single("t:b")])), ["hall"]);
    assert_eq!(outcomes(&ends.clone().pool("rooms", "t:gone", [single("t:b")])), ["hall b"]);
    assert_eq!(outcomes(&ends.pool("start", "t:bare", [single("t:b")])), ["b"]);
}

#[test]
fn weights_decide_the_shares() {
    let elements = [(u64::MAX, "t:a"), (1 << 30, "t:b"), (0, "t:room")]
        .map(|(weight, location)| json!({ "weight": weight, "element": single(location) }));
    let structure =
        with_ends().json("worldgen/template_pool/rooms", json!({ "elements": elements })).load();
    let count = |wanted| {
        (0..500).filter(|&seed| names(&try_grow(&structure, seed).unwrap()) == wanted).count()
    };
    assert!((70..130).contains(&count("hall b")));
    assert_eq!(count("hall a") + count("hall b"), 500);
}

#[test]
fn a_list_is_an_overlay_with_the_jigsaws_of_its_first() {
    let list = |first: &str, second: &str| {
        let list = json!({ "element_type": "list_pool_element", "projection": "rigid", "elements": [single(first), single(second)] });
        let tall = Template::new([1, 9, 1], "t:flag").jigsaw(
            [0, 8, 0],
            "up_north",
            nbt!({ "pool": "t:gone" }),
        );
        with_ends().template("tall", tall).pool("rooms", "empty", [list]).load()
    };
    let (structure, layout) = (list("t:a", "t:tall"), grow(&list("t:a", "t:tall")));
    let piece = &layout.pieces()[1];
    assert_eq!((piece.piece().parts().len(), piece.bounds().size().to_array()), (2, [3, 9, 3]));
    assert_eq!(structure.warnings(), []);
    assert_eq!(names(&grow(&list("t:gone", "t:a"))), "hall");
}

#[test]
fn a_feature_becomes_a_marker() {
    let bed = nbt!({ "target": "minecraft:bottom", "pool": "t:rooms" });
    let feature =
        json!({ "element_type": "feature_pool_element", "feature": "oak", "projection": "rigid" });
    let files = Files::row()
        .template("hall", Template::new([3, 1, 3], "t:a").jigsaw([1, 0, 1], "up_north", bed));
    let layout = grow(&files.pool("rooms", "empty", [feature]).load());
    let tree = &layout.pieces()[1];
    let stamp = &tree.piece().parts()[0].structure().variants()[0];
    assert_eq!(
        (tree.bounds().min().to_array(), tree.bounds().size().to_array()),
        ([0, 1, 0], [1; 3])
    );
    assert_eq!((stamp.voxel_count(), stamp.markers()[0].name()), (0, "minecraft:oak"));
}

#[test]
fn a_mods_types_are_read_by_their_keys_and_named_once() {
    let own = |location| with(single(location), json!({ "element_type": "mod:fancy" }));
    let wrapped = json!({ "element_type": "mod:limited", "delegate": single("t:b") });
    let files = with_ends()
        .json("worldgen/structure/s", json!({ "type": "mod:big", "start_pool": "t:start" }))
        .pool("start", "empty", [own("t:hall")])
        .pool("rooms", "empty", [own("t:a"), wrapped, json!({ "element_type": "mod:coded" })]);
    assert_eq!(outcomes(&files), ["hall a", "hall b"]);
    let expected =
        ["unknown mod:big", "unknown mod:coded", "unknown mod:fancy", "unknown mod:limited"];
    assert_eq!(warned(files.load().warnings()), expected);
}

#[test]
fn an_old_structure_and_an_inline_start_pool_load() {
    let old =
        json!({ "type": "minecraft:village", "config": { "start_pool": "t:start", "size": 1 } });
    let files = Files::row().json("worldgen/structure/s", old);
    let old = files
        .renamed(|path| {
            path.replace("worldgen/structure/", "worldgen/configured_structure_feature/")
        })
        .load();
    assert_eq!((names(&grow(&old)).as_str(), old.warnings()), ("hall room", &[][..]));
    assert!(matches!(grow(&old).pieces()[0].ground(), Some((Ground::Level(_), 0))));

    let inline =
        json!({ "start_pool": { "elements": [{ "weight": 1, "element": single("t:b") }] } });
    assert_eq!(outcomes(&with_ends().structure(inline)), ["b"]);
}

#[test]
fn aliases_are_drawn_once_for_each_layout() {
    let direct = |alias, target| json!({ "type": "direct", "alias": alias, "target": target });
    let choices = |data: [Value; 2]| data.map(|data| json!({ "data": data, "weight": 1 }));
    let aliased = |aliases: Value| {
        let files = Files::row()
            .structure(json!({ "pool_aliases": aliases, "size": 2, "start_pool": "t:first" }));
        ["a", "b"].into_iter().fold(files, |files, name| {
            files.template(name, Template::room("t:a", "t:next")).pool(
                name,
                "empty",
                [single(&format!("t:{name}"))],
            )
        })
    };
    let random = json!({ "type": "random", "alias": "t:next", "targets": choices([json!("t:a"), json!("t:b")]) });
    let files = aliased(json!([direct("t:first", "t:a"), random]));
    assert_eq!(outcomes(&files), ["a a a", "a b b"]);
    assert_eq!(files.load().warnings(), []);

    let group = |first, next| json!([direct("t:first", first), direct("t:next", next)]);
    let groups = json!([{ "type": "random_group", "groups": choices([group("t:a", "t:b"), group("t:b", "empty")]) }]);
    assert_eq!(outcomes(&aliased(groups)), ["a b b", "b"]);
    assert!(
        aliased(json!([direct("t:first", "t:a"), direct("t:first", "t:b")]))
            .error()
            .contains("t:first")
    );
}

#[test]
fn priorities_order_the_jigsaws_and_the_queue() {
    let exit = |pool: &str, selection: i32, placement: i32| nbt!({ "target": "t:in", "pool": pool, "selection_priority": selection, "placement_priority": placement });
    let hall = Template::new([3, 2, 3], "t:marble")
        .jigsaw([0, 1, 1], "west_up", exit("t:a", 1, 0))
        .jigsaw([2, 1, 1], "east_up", exit("t:b", 0, 1));
    let files = Files::row().structure(json!({ "size": 2 })).template("hall", hall);
    let files = ["a", "b"].into_iter().fold(files, |files, name| {
        let id = format!("t:{name}");
        files.template(name, Template::room(&id, &id)).pool(name, "empty", [single(&id)])
    });
    assert_eq!(outcomes(&files), ["hall a b b a"]);
}

#[test]
fn an_aligned_joint_keeps_the_turn_and_a_start_jigsaw_moves_the_start() {
    let turns = |joint: &str| {
        let socket =
            nbt!({ "name": "t:peak", "target": "t:in", "pool": "t:rooms", "joint": joint });
        let structure = Files::row()
            .structure(json!({ "start_jigsaw_name": "t:peak" }))
            .template("hall", Template::new([5, 1, 5], "t:a").jigsaw([4, 0, 4], "up_east", socket))
            .template(
                "room",
                Template::new([2, 2, 1], "t:b").jigsaw(
                    [1, 0, 0],
                    "down_east",
                    nbt!({ "name": "t:in" }),
                ),
            )
            .load();
        assert_eq!(grow(&structure).pieces()[0].bounds().min().to_array(), [-4, 0, -4]);
        let turn = |seed| try_grow(&structure, seed).unwrap().pieces()[1].orientation().index();
        (0..64).map(turn).collect::<BTreeSet<_>>().len()
    };
    assert_eq!((turns("aligned"), turns("rollable")), (1, 4));
}

#[test]
fn the_expansion_hack_lets_a_street_hold_a_house() {
    let street = Template::new([9, 2, 9], "t:path")
        .jigsaw([0, 1, 1], "west_up", nbt!({ "name": "t:in" }))
        .jigsaw([1, 1, 4], "east_up", nbt!({ "target": "t:in", "pool": "t:houses" }));
    let house =
        Template::new([3, 6, 3], "t:a").jigsaw([0, 1, 1], "west_up", nbt!({ "name": "t:in" }));
    let files = (Files::row().template("street", street).template("house", house))
        .pool(
            "rooms",
            "empty",
            [with(single("t:street"), json!({ "projection": "terrain_matching" }))],
        )
        .pool("houses", "empty", [single("t:house")]);
    assert_eq!(outcomes(&files), ["hall street"]);
    let expanded = files.structure(json!({ "use_expansion_hack": true }));
    assert_eq!(outcomes(&expanded), ["hall street house"]);
    let drapes: Vec<_> =
        grow(&expanded.load()).pieces().iter().map(|piece| piece.piece().drapes()).collect();
    assert_eq!(drapes, [false, true, false]);
}

#[test]
fn terrain_adaptation_becomes_ground_or_a_hollow() {
    let adapted = |adaptation: &str, height: i32| {
        let changes =
            json!({ "terrain_adaptation": adaptation, "start_height": { "absolute": height } });
        let layout = grow(&Files::row().structure(changes).load());
        let start = &layout.pieces()[0];
        match start.ground() {
            Some((Ground::Level(_), 0)) => "level",
            Some((Ground::Bury(_), _)) => "bury",
            None if start.piece().parts().len() == 2 => "hollow",
            None => "none",
            other => panic!("{other:?}"),
        }
    };
    let kinds = ["none", "beard_thin", "beard_box", "bury", "encapsulate"];
    assert_eq!(kinds.map(|kind| adapted(kind, 0)), ["none", "level", "level", "bury", "bury"]);
    assert_eq!(kinds.map(|kind| adapted(kind, -40)), ["none", "none", "hollow", "bury", "bury"]);
    assert_eq!(adapted("beard_thin", 60), "none");
}
