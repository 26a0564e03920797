//! Processor lists and block tags.

use serde_json::{Value, json};
use struct_assemble::{Blocks, Piece, Processor};
use struct_model::import::{MaterialRule, Selector};
use struct_pack::Pack;

use crate::kit::*;

fn processed(list: Value) -> Files {
    let hall = with(single("t:hall"), json!({ "processors": "t:list" }));
    Files::row()
        .pool("start", "empty", [hall])
        .json("worldgen/processor_list/list", json!({ "processors": list }))
}

fn start(files: &Files) -> Piece {
    grow(&files.load()).pieces()[0].piece().clone()
}

/// Each rule as `input on location: percent output`.
fn told(piece: &Piece) -> Vec<String> {
    let blocks = |blocks: &Blocks| blocks.names().map_or("any".into(), |names| names.join("|"));
    let rules = |processor: &Processor| {
        let rules = processor.rules().iter().map(|rule| {
            let name = |id| processor.materials().get(id).unwrap().name();
            let output = rule.output().map_or("nothing", |voxel| name(voxel.word().material()));
            let percent = (u64::from(rule.chance().threshold()) * 100 + (1 << 30)) >> 31;
            format!("{} on {}: {percent}% {output}", blocks(rule.input()), blocks(rule.existing()))
        });
        rules.collect::<Vec<_>>()
    };
    piece.parts()[0].processors().iter().flat_map(rules).collect()
}

fn rule(input: Value, output: Value) -> Value {
    let always = json!({ "predicate_type": "minecraft:always_true" });
    json!({ "input_predicate": input, "location_predicate": always, "output_state": output })
}

fn rules(rules: impl IntoIterator<Item = Value>) -> Value {
    json!({ "processor_type": "minecraft:rule", "rules": Value::from_iter(rules) })
}

fn tagged(tag: &str) -> Value {
    rule(json!({ "predicate_type": "tag_match", "tag": tag }), json!({ "Name": "t:out" }))
}

#[test]
fn every_predicate_and_output_is_read() {
    let log = json!({ "Name": "oak_log", "Properties": { "axis": "x" } });
    let water =
        json!({ "predicate_type": "random_block_match", "block": "water", "probability": 0.5 });
    let files = processed(json!([rules([
        rule(json!({ "predicate_type": "block_match", "block": "cave_air" }), log.clone()),
        rule(
            json!({ "predicate_type": "blockstate_match", "block_state": log }),
            json!({ "Name": "air" })
        ),
        with(
            rule(
                json!({ "predicate_type": "random_blockstate_match", "block_state": log, "probability": 0.4 }),
                json!("structure_void")
            ),
            json!({ "location_predicate": water }),
        ),
        rule(
            json!({ "predicate_type": "always_true" }),
            json!({ "id": "t:lamp", "properties": { "lit": true } })
        ),
    ])]));
    assert_eq!(files.load().warnings(), []);
    assert_eq!(
        told(&start(&files)),
        [
            "air on any: 100% minecraft:oak_log[axis=x]",
            "minecraft:oak_log[axis=x] on any: 100% air",
            "minecraft:oak_log[axis=x] on minecraft:water|water: 20% nothing",
            "any on any: 100% t:lamp[lit=true]",
        ]
    );
}

#[test]
fn the_other_processors_become_rules() {
    let files = processed(json!([
        { "processor_type": "block_rot", "integrity": 0.9 },
        { "processor_type": "block_rot", "integrity": 0.25, "rottable_blocks": ["t:a"] },
        { "processor_type": "block_ignore", "blocks": [{ "Name": "t:b", "Properties": { "x": "1" } }] },
        { "processor_type": "protected_blocks", "value": "#minecraft:features_cannot_replace" },
        { "processor_type": "protected_blocks", "value": "#t:kept" },
        { "processor_type": "nop" },
        { "processor_type": "capped", "delegate": rules([tagged("t:kept")]),
          "limit": { "type": "uniform", "value": { "min_inclusive": 2, "max_inclusive": 5 } } },
    ]));
    let files = files.json("tags/blocks/kept", json!({ "values": ["t:c"] }));
    assert_eq!(files.load().warnings(), []);
    let piece = start(&files);
    assert_eq!(
        told(&piece),
        [
            "any on any: 10% nothing",
            "t:a on any: 75% nothing",
            "t:b on any: 100% nothing",
            "any on t:c: 100% nothing",
            "t:c on any: 100% t:out",
        ]
    );
    assert_eq!(piece.parts()[0].processors()[4].limit(), Some(2..=5));
}

#[test]
fn gravity_drapes_a_piece_at_its_offset() {
    let piece = start(&processed(json!([{ "processor_type": "gravity", "offset": -3 }])));
    assert!(piece.drapes());
    assert_eq!(piece.parts()[0].structure().variants()[0].anchor().y, 3);
}

#[test]
fn a_legacy_element_drops_air_after_its_inline_processors() {
    let rot = json!([{ "processor_type": "block_rot", "integrity": 0.5 }]);
    for list in [json!({ "processors": rot }), rot] {
        let legacy = json!({ "element_type": "legacy_single_pool_element", "processors": list });
        let files = Files::row().pool("start", "empty", [with(single("t:hall"), legacy)]);
        assert_eq!(told(&start(&files)), ["any on any: 50% nothing", "air on any: 100% nothing"]);
    }
}

#[test]
fn what_is_unknown_is_left_out_with_one_warning() {
    let far =
        with(tagged("planks"), json!({ "position_predicate": { "predicate_type": "linear_pos" } }));
    let odd = rule(json!({ "predicate_type": "mod:odd" }), json!("t:a"));
    let own = json!({ "processor_type": "mod:own" });
    let files = processed(json!([own, rules([far, odd.clone(), odd, tagged("t:gone")]), own]))
        .pool("rooms", "empty", [with(single("t:room"), json!({ "processors": "mossify" }))]);
    assert_eq!(told(&start(&files)), [" on any: 100% t:out"]);
    assert_eq!(
        warned(files.load().warnings()),
        [
            "missing minecraft:mossify",
            "missing t:gone",
            "unknown minecraft:linear_pos",
            "unknown mod:odd",
            "unknown mod:own",
        ]
    );
}

#[test]
fn tags_nest_and_merge_unless_they_replace() {
    let base = processed(json!([rules([tagged("t:outer")])]))
        .json(
            "tags/block/outer",
            json!({ "values": ["t:a", { "id": "#t:inner", "required": false }] }),
        )
        .json("tags/block/inner", json!({ "values": ["t:b"] }))
        .folder();
    for (replace, expected) in [(false, "t:a|t:b|t:c"), (true, "t:a|t:c")] {
        let later = Files::default()
            .json("tags/blocks/inner", json!({ "replace": replace, "values": ["t:c"] }));
        let structure = Pack::open_all([&base, &later.folder()]).unwrap().structure("t:s").unwrap();
        assert_eq!(
            told(grow(&structure).pieces()[0].piece()),
            [format!("{expected} on any: 100% t:out")]
        );
    }
    let doors = processed(json!([rules([tagged("doors")])]));
    assert!(
        told(&start(&doors))[0].contains("minecraft:birch_door")
            && doors.load().warnings().is_empty()
    );
}

#[test]
fn a_cycle_of_tags_ends() {
    let files = processed(json!([rules([tagged("t:a")])]))
        .json("tags/block/a", json!({ "values": ["t:x", "#t:b"] }))
        .json("tags/block/b", json!({ "values": ["t:y", "#t:a", "#t:a"] }));
    assert_eq!(told(&start(&files)), ["t:x|t:y on any: 100% t:out"]);
    assert_eq!(warned(files.load().warnings()), ["damaged t:a"]);
}

#[test]
fn the_callers_rules_reach_templates_and_block_rules() {
    let marble = json!({ "predicate_type": "block_match", "block": "t:marble" });
    let files = processed(json!([rules([rule(marble, json!("t:cracked"))])]));
    let named = |name: &str| MaterialRule::new(Selector::Name(name.into()));
    let remap = [
        named("t:marble").with_name("rock"),
        named("t:absent"),
        named("t:cracked").with_name("rubble"),
    ];
    let mut pack = files.open();
    let plain = pack.structure("t:s").unwrap();
    let structure = pack.structure_with("t:s", &remap).unwrap();
    assert_eq!(structure.unmatched_rules(), [1]);
    assert_eq!(structure.blocks(), ["t:brick", "t:cracked", "t:marble", "t:sill"]);
    let hall = grow(&structure).pieces()[0].piece().clone();
    assert_eq!(told(&hall), ["t:marble|rock on any: 100% rubble"]);
    let has = |hall: &Piece, name| {
        hall.parts()[0].structure().variants()[0].materials().id(name).is_some()
    };
    assert!(has(&hall, "rock") && !has(&hall, "t:marble"));
    for structure in [plain, pack.structure("t:s").unwrap()] {
        assert!(has(grow(&structure).pieces()[0].piece(), "t:marble"));
    }
}
