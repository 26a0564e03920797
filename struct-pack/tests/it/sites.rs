//! Where structures ask to be: sets, heights and biomes.

use map_format::Chance;
use serde_json::json;
use struct_pack::{Base, Realm, Spread};

use crate::kit::*;

#[test]
fn sets_come_in_voxels_without_what_is_missing() {
    let set = |placement| {
        let structures = [
            json!({ "structure": "t:s", "weight": 3 }),
            json!({ "structure": "t:gone", "weight": 1 }),
        ];
        json!({ "structures": structures, "placement": placement })
    };
    let zone = |other| json!({ "other_set": other, "chunk_count": 4 });
    let cells = json!({ "type": "mod:spread", "spacing": 20, "separation": 8, "frequency": 0.25, "exclusion_zone": zone("t:b") });
    let rings = json!({ "type": "concentric_rings", "distance": 32, "spread": 3, "count": 9, "exclusion_zone": zone("villages") });
    let files = Files::row()
        .json("worldgen/structure_set/a", set(cells))
        .json("worldgen/structure_set/b", set(rings));
    let all = files.open().structure_sets().unwrap();
    let (sets, warnings) = (all.sets(), all.warnings());
    assert_eq!(
        warned(warnings),
        ["missing minecraft:villages", "missing t:gone", "unknown mod:spread"]
    );
    assert!(sets.iter().all(|set| set.structures().eq([("t:s", 3)])));
    assert!(matches!(sets[0].spread(), Spread::Cells { cell: 320, separation: 128, .. }));
    assert_eq!(
        (sets[0].id(), sets[0].frequency(), sets[0].exclusion()),
        ("t:a", Chance::ratio(1, 4), Some(("t:b", 64)))
    );
    assert!(matches!(sets[1].spread(), Spread::Rings { distance: 512, spread: 3, count: 9, .. }));
    assert_eq!((sets[1].frequency(), sets[1].exclusion()), (Chance::ALWAYS, None));
}

#[test]
fn every_form_of_height_gives_its_span() {
    let span = json!({ "type": "trapezoid", "min_inclusive": { "absolute": 100 }, "max_inclusive": { "below_top": 19 } });
    let list = json!({ "type": "weighted_list", "distribution": [{ "data": span }, { "data": { "absolute": 90 } }] });
    for (height, heightmap, expected) in [
        (
            json!({ "absolute": 2 }),
            json!("WORLD_SURFACE_WG"),
            (Base::Surface, 2..=2, Realm::Surface),
        ),
        (
            json!({ "absolute": -20 }),
            json!("OCEAN_FLOOR_WG"),
            (Base::Floor, -20..=-20, Realm::Underground),
        ),
        (
            json!({ "type": "constant", "value": { "above_bottom": 48 } }),
            json!(null),
            (Base::Zero, -16..=-16, Realm::Underground),
        ),
        (json!(64), json!(null), (Base::Zero, 64..=64, Realm::Surface)),
        (list, json!(null), (Base::Zero, 90..=300, Realm::Sky)),
        (json!(null), json!(null), (Base::Surface, 0..=0, Realm::Surface)),
    ] {
        let structure = Files::row()
            .structure(json!({ "start_height": height, "project_start_to_heightmap": heightmap }))
            .load();
        let start = structure.start();
        assert_eq!((start.base(), start.heights(), start.realm()), expected);
        assert_eq!(structure.warnings(), []);
    }
}

#[test]
fn biome_tags_resolve_and_the_games_own_stay() {
    let files = (Files::row().structure(json!({ "biomes": "#t:has/s" })))
        .json("tags/worldgen/biome/has/s", json!({ "values": ["desert", "#is_jungle"] }));
    assert_eq!(files.load().biomes(), ["minecraft:desert", "#minecraft:is_jungle"]);
}
