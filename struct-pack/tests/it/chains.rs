//! The game's processors in the full reading.

use serde_json::{Value, json};
use struct_model::import::{MaterialRule, Selector};

use crate::{built::Built, kit::*};

pub(crate) fn built(template: Template, processors: Value) -> Built {
    let structure = Files::processed(template, processors).load_full();
    assert_eq!(structure.warnings(), []);
    Built::new(&structure, 0)
}

/// What processors make of some states, with spaces between.
pub(crate) fn row(states: &[&str], processors: Value) -> String {
    built(Template::row_of(states), processors).voxels.join(" ")
}

/// A processor of one rule, with more keys. `input` is a block, a state or a `#tag`.
pub(crate) fn rule(input: &str, output: &str, more: Value) -> Value {
    let input = match input.strip_prefix('#') {
        Some(tag) => json!({ "predicate_type": "tag_match", "tag": tag }),
        None if input.contains('[') => {
            json!({ "predicate_type": "blockstate_match", "block_state": input })
        }
        None => json!({ "predicate_type": "block_match", "block": input }),
    };
    let rule = with(json!({ "input_predicate": input, "output_state": output }), more);
    json!({ "processor_type": "rule", "rules": [rule] })
}

fn swap(input: &str, output: &str) -> Value {
    rule(input, output, json!({}))
}

#[test]
fn the_three_airs_differ_until_the_chain_ends() {
    let airs = ["air", "cave_air", "void_air"];
    let ignore = |name| json!({ "processor_type": "block_ignore", "blocks": [{ "Name": name }] });
    assert_eq!(row(&airs, json!([])), "air air air");
    assert_eq!(row(&airs, json!([ignore("air")])), "- air air");
    assert_eq!(row(&airs, json!([swap("cave_air", "cobweb")])), "air cobweb air");
    assert_eq!(row(&airs, json!([swap("air", "void_air"), ignore("void_air")])), "- air -");
    assert_eq!(row(&["t:a", "t:b"], json!([swap("t:a", "structure_void")])), "- t:b");

    let legacy = with(single("t:a"), json!({ "element_type": "legacy_single_pool_element" }));
    let files =
        Files::processed(Template::row_of(&airs), json!([])).pool("start", "empty", [legacy]);
    let (full, basic) = (Built::new(&files.load_full(), 0), Built::new(&files.load(), 0));
    assert_eq!([full.voxels.join(" "), basic.voxels.join(" ")], ["- air air", "- - -"]);
    assert!(full.materials.iter().all(|row| !row.name().ends_with("_air")));
}

#[test]
fn blackstone_takes_the_place_of_stone_and_stairs_keep_their_turn() {
    let states = ["mossy_cobblestone", "stone_stairs[facing=east]", "dirt"];
    let made = row(&states, json!([{ "processor_type": "blackstone_replace" }]));
    assert!(
        made.starts_with("blackstone polished_blackstone_stairs[facing=east")
            && made.ends_with(" dirt"),
        "{made}"
    );
}

#[test]
fn rules_see_new_names_default_properties_and_the_games_tags() {
    let gold = |input, states: &[&str]| row(states, json!([swap(input, "t:gold")]));
    assert_eq!(gold("dirt_path", &["grass_path", "grass"]), "t:gold short_grass");
    assert_eq!(gold("grass_path", &["grass_path", "dirt_path"]), "t:gold t:gold");
    assert_eq!(gold("chain", &["iron_chain"]), "t:gold");
    let logs = ["oak_log", "oak_log[axis=y]", "oak_log[axis=x]"];
    assert_eq!(gold("oak_log[axis=y]", &logs), "t:gold t:gold oak_log[axis=x]");
    let lanterns =
        ["lantern[hanging=true,waterlogged=false]", "lantern[hanging=true,waterlogged=true]"];
    assert_eq!(gold("lantern[hanging=true]", &lanterns), format!("t:gold {}", lanterns[1]));
    assert_eq!(gold("#base_stone_overworld", &["deepslate", "tuff", "sand"]), "t:gold t:gold sand");
    assert_eq!(gold("#mineable/shovel", &["clay", "bricks"]), "t:gold bricks");
}

#[test]
fn markers_are_those_of_the_blocks_that_the_chain_leaves() {
    let room =
        || Template::row_of(&["t:a", "gravel"]).state([0; 3], "chest", &[("LootTable", "t:old")]);
    let loot = |processor| built(room(), json!([processor])).loot();
    let modifier = |json| json!({ "block_entity_modifier": json });
    let append = || modifier(json!({ "type": "append_loot", "loot_table": "t:new" }));
    assert_eq!(loot(swap("t:none", "air")), ["chest t:old"]);
    assert_eq!(loot(swap("chest", "barrel")), ["barrel t:old"]);
    assert_eq!(loot(rule("chest", "chest", append())), ["chest t:new"]);
    assert_eq!(loot(rule("chest", "chest", modifier(json!({ "type": "clear" })))), ["chest -"]);
    assert_eq!(loot(swap("gravel", "spawner")), ["chest t:old", "spawner -"]);
    assert_eq!(loot(rule("gravel", "suspicious_gravel", append()))[1], "suspicious_gravel t:new");
    let on = |block| json!({ "location_predicate": { "predicate_type": "block_match", "block": block } });
    assert_eq!(loot(rule("chest", "air", on("water"))), ["chest t:old"]);
    let rot = json!({ "processor_type": "block_rot", "integrity": 0 });
    for gone in
        [swap("chest", "air"), swap("chest", "stone"), rule("chest", "air", on("grass_block")), rot]
    {
        assert_eq!(loot(gone), [""; 0]);
    }
}

#[test]
fn each_block_that_chance_makes_or_leaves_has_its_marker() {
    let append =
        json!({ "block_entity_modifier": { "type": "append_loot", "loot_table": "t:dig" } });
    let delegate = rule("gravel", "suspicious_gravel", append);
    let capped = json!([{ "processor_type": "capped", "limit": 5, "delegate": delegate }]);
    let dig = built(Template::floor(8, "gravel"), capped);
    assert_eq!(
        (dig.count("suspicious"), dig.loot()),
        (5, vec!["suspicious_gravel t:dig".into(); 5])
    );

    let rot = json!([{ "processor_type": "block_rot", "integrity": 0.5 }]);
    let store = built(Template::floor(8, "chest"), rot);
    let mut places = store.markers.iter().map(|marker| marker.at()).map(|at| (at.x + 3, at.z + 3));
    assert!(places.all(|(x, z)| store.voxels[(8 * x + z) as usize].starts_with("chest")));
    assert!((16..48).contains(&store.markers.len()) && store.markers.len() == store.count("chest"));
}

#[test]
fn block_age_cracks_and_mosses_by_its_shares() {
    let aged = |state, moss| {
        built(
            Template::floor(40, state),
            json!([{ "processor_type": "block_age", "mossiness": moss }]),
        )
    };
    let is_near = |count: usize, share: f64| (count as f64 / 1600.0 - share).abs() < 0.05;
    let bricks = aged("stone_bricks", 0.8);
    for (start, share) in
        [("stone_bricks", 0.5), ("mossy_stone_bricks", 0.2), ("mossy", 0.4), ("cracked", 0.05)]
    {
        assert!(is_near(bricks.count(start), share), "{start}: {}", bricks.count(start));
    }
    assert!(is_near(aged("obsidian", 0.0).count("crying"), 0.15));
    assert_eq!(aged("oak_slab[type=top]", 1.0).count("mossy_stone_brick_slab[type=top]"), 1600);
}

#[test]
fn a_position_predicate_fades_with_the_distance_from_the_start() {
    let gilded = |keys: Value| {
        let fade = json!({ "predicate_type": "linear_pos", "min_dist": 2, "max_dist": 3, "min_chance": 1 });
        let rule = rule("t:a", "t:gold", json!({ "position_predicate": with(fade, keys) }));
        built(Template::floor(21, "t:a"), json!([rule])).count("t:gold")
    };
    let along = |axis| json!({ "predicate_type": "axis_aligned_linear_pos", "axis": axis });
    assert_eq!([json!({}), along("x"), along("y")].map(gilded), [13, 5 * 21, 21 * 21]);
    // The chances of the 21 rows add up to 10.
    let slow = gilded(with(along("z"), json!({ "min_dist": 0, "max_dist": 10 })));
    assert!((180..240).contains(&slow), "{slow}");
}

#[test]
fn the_callers_rules_rename_what_the_chain_leaves() {
    let template = Template::row_of(&["oak_planks", "birch_planks", "t:flag", "spawner"]);
    let files = Files::processed(template, json!([swap("oak_planks", "cobblestone")]));
    let name = |name: &str| Selector::Name(name.into());
    let rules = [
        MaterialRule::new(Selector::Pattern("*_planks".into())).with_name("wood"),
        MaterialRule::new(name("minecraft:cobblestone")).with_name("rock"),
        MaterialRule::marker(name("t:flag"), "goal").with_name("post"),
        MaterialRule::skip(name("minecraft:spawner")),
        MaterialRule::skip(name("t:absent")),
    ];
    let structure = files.open_full().structure_with("t:s", &rules).unwrap();
    let built = Built::new(&structure, 0);
    assert_eq!(built.voxels.join(" "), "rock wood post -");
    assert_eq!(
        (built.loot().join(", "), structure.unmatched_rules()),
        ("goal -, spawner -".into(), &[4][..])
    );
    assert!(built.materials.iter().all(|row| !row.name().starts_with("minecraft:")));
}
