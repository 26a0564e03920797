//! The processors of the library mod Lithostitched.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use struct_pack::Limit;

use crate::{
    built::Built,
    chains::{built, row},
    kit::*,
};

fn processor(kind: &str, keys: Value) -> Value {
    with(json!({ "processor_type": format!("lithostitched:{kind}") }), keys)
}

fn condition(kind: &str, keys: Value) -> Value {
    with(json!({ "type": format!("lithostitched:{kind}") }), keys)
}

fn swap(from: &str, to: &str) -> Value {
    processor("block_swap", json!({ "blocks": { from: to } }))
}

fn set(block: &str) -> Value {
    let provider = json!({ "type": "simple_state_provider", "state": { "Name": block } });
    processor("set_block", json!({ "state_provider": provider }))
}

#[test]
fn a_swap_keeps_the_properties_that_the_new_block_has() {
    let stairs = ["oak_stairs[facing=east,half=top]", "t:a"];
    assert_eq!(
        row(&stairs, json!([swap("oak_stairs", "birch_stairs")])),
        "birch_stairs[facing=east,half=top] t:a"
    );
    assert_eq!(row(&stairs, json!([set("furnace")])), "furnace[facing=east] furnace[facing=north]");
    let anew = with(set("furnace"), json!({ "preserve_state": false }));
    assert_eq!(row(&stairs[..1], json!([anew])), "furnace[facing=north]");
    assert_eq!(row(&stairs, json!([processor("discard_input", json!({}))])), "- -");
}

#[test]
fn a_condition_sends_each_block_one_of_two_ways() {
    let among = |blocks: Value| condition("matching_blocks", json!({ "blocks": blocks }));
    let not = |inner| condition("not", json!({ "condition": inner }));
    let several = |kind, inner: Vec<Value>| condition(kind, json!({ "conditions": inner }));
    let (ab, bc) = (among(json!(["t:a", "t:b"])), among(json!(["t:b", "t:c"])));
    let fade = json!({ "predicate_type": "linear_pos", "max_dist": 1, "min_chance": 1 });
    for (test, expected) in [
        (ab.clone(), "t:y t:y t:n"),
        (not(ab.clone()), "t:n t:n t:y"),
        (
            several("all_of", vec![condition("true", json!({})), ab.clone(), bc.clone()]),
            "t:n t:y t:n",
        ),
        (several("any_of", vec![not(ab.clone()), not(bc.clone())]), "t:y t:n t:y"),
        (not(several("any_of", vec![several("all_of", vec![ab, bc])])), "t:y t:n t:y"),
        (with(among(json!("t:c")), json!({ "properties": { "lit": true } })), "t:n t:n t:y"),
        (with(among(json!("grass_block")), json!({ "match_type": "location" })), "t:y t:y t:y"),
        (condition("position", json!({ "predicate": fade })), "t:n t:y t:n"),
        (condition("position", json!({ "predicate": fade, "anchor": "piece" })), "t:y t:n t:n"),
    ] {
        let plain = |block| with(set(block), json!({ "preserve_state": false }));
        let ways = json!({ "if_true": test, "then": [plain("t:x"), swap("t:x", "t:y")], "else": plain("t:m") });
        let chain = json!([processor("condition", ways), swap("t:m", "t:n")]);
        assert_eq!(row(&["t:a", "t:b", "t:c[lit=true]"], chain), expected, "{test}");
    }
}

#[test]
fn a_draw_is_for_each_block_or_for_the_piece() {
    let entries = json!([{ "weight": 1, "data": { "Name": "t:x" } }, { "weight": 3, "data": { "Name": "t:y" } }]);
    let lists = json!([{ "weight": 1, "data": [set("t:x")] }, { "weight": 3, "data": "t:list" }]);
    let quarter = condition("random_chance", json!({ "chance": 0.25 }));
    for (kind, keys, mode_key) in [
        ("set_block", json!({ "state_provider": { "entries": entries } }), "random_mode"),
        ("apply_random", json!({ "processor_lists": lists }), "mode"),
        (
            "condition",
            json!({ "if_true": quarter, "then": set("t:x"), "else": set("t:y") }),
            "random_mode",
        ),
    ] {
        let counts = |mode: &str| {
            let chain = json!([with(processor(kind, keys.clone()), json!({ mode_key: mode }))]);
            let files = Files::processed(Template::floor(20, "t:a").block([3, 0, 3], "t:b"), chain);
            let structure =
                files.json("worldgen/processor_list/list", json!([set("t:y")])).load_full();
            let built = (0..24).map(|seed| Built::new(&structure, seed));
            BTreeSet::from_iter(
                built
                    .inspect(|own| assert_eq!(own.count("t:x") + own.count("t:y"), 400))
                    .map(|own| own.count("t:x")),
            )
        };
        assert!(counts("per_block").iter().all(|count| (65..135).contains(count)), "{kind}");
        assert_eq!(counts("per_piece"), [0, 400].into(), "{kind}");
    }
}

#[test]
fn a_reference_runs_its_lists_in_order_and_a_cycle_ends() {
    let reference = |lists: Value| processor("reference", json!({ "processor_lists": lists }));
    for lists in [json!(["t:z", "t:a"]), json!("#t:both")] {
        let structure = Files::processed(Template::row_of(&["t:one"]), json!([reference(lists)]))
            .json(
                "worldgen/processor_list/z",
                json!([swap("t:one", "t:two"), reference(json!("t:z"))]),
            )
            .json("worldgen/processor_list/a", json!([swap("t:two", "t:three")]))
            .json("tags/worldgen/processor_list/both", json!({ "values": ["t:z", "t:a"] }))
            .load_full();
        assert_eq!(Built::new(&structure, 0).voxels, ["t:three"]);
        assert_eq!(warned(structure.warnings()), ["damaged t:z"]);
    }
    assert_eq!(built(Template::row_of(&["t:a"]), json!([reference(json!([]))])).voxels, ["t:a"]);

    let doubling =
        (0..20).fold(Files::processed(Template::row_of(&["t:a"]), json!("t:0")), |files, level| {
            let next = format!("t:{}", level + 1);
            files.json(
                &format!("worldgen/processor_list/{level}"),
                json!([reference(json!([next, next]))]),
            )
        });
    let error = doubling.open_full().structure("t:s").unwrap_err().to_string();
    assert!(error.contains(&Limit::Processors.to_string()), "{error}");
}
