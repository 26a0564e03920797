//! `pack` and `id`, and the `village` generator's key.

use std::collections::BTreeSet;

use fastnbt::nbt;
use serde_json::json;
use voxstamp::{Instance, Region, World, WorldFile, file_source::Memory};

use crate::load;

/// A world with one structure, which has these keys, at the origin of flat ground.
fn alone(top: &str, keys: &str) -> Result<World, voxstamp::Error> {
    load(&format!(
        "{top}\nterrain = {{ kind = 'flat' }}\nstructures.it = {{ {keys} }}
        layers = [{{ name = 'one', kind = 'fixed', at = [[0, 0]], entries = [{{ structure = 'it' }}] }}]"
    ))
}

const HAMLET: &str = "pack = '../hamlet', id = 't:hamlet'";

fn instance(world: &World) -> Instance {
    world.locate("it", [0; 3], 8).unwrap().unwrap()
}

fn count(world: &World, piece: &str) -> usize {
    instance(world).pieces().iter().filter(|own| own.name() == piece).count()
}

/// The blocks in the instance's box, without their states.
fn blocks(world: &World) -> BTreeSet<&str> {
    let bounds = instance(world).bounds();
    let map = world.generate(Region::full(bounds.min(), bounds.size()).unwrap()).unwrap();
    let ids: BTreeSet<_> = map.words().iter().map(|word| word.material()).collect();
    let names = ids.into_iter().map(|id| world.materials().get(id).unwrap().name());
    names.map(|name| name.split('[').next().unwrap()).collect()
}

#[test]
fn a_structure_of_a_pack_has_its_blocks_its_markers_and_one_warning() {
    let twin = "structures.twin = { pack = ['../hamlet'], id = 't:crypt' }";
    let world = alone(twin, HAMLET).unwrap();
    assert_eq!((count(&world, "t:well"), count(&world, "t:street")), (1, 12));
    let blocks = blocks(&world);
    assert!(blocks.contains("minecraft:mossy_cobblestone") && !blocks.contains("minecraft:jigsaw"));
    let instance = instance(&world);
    let chests =
        instance.markers().filter(|marker| marker.data().text("LootTable") == Some("t:larder"));
    assert_eq!((chests.count(), count(&world, "t:hut") > 8), (count(&world, "t:hut"), true));

    let warnings: Vec<_> = world.warnings().iter().map(ToString::to_string).collect();
    let expected = "line 4: structures.it.pack: the template `t:lost` is missing";
    assert!(warnings.len() == 1 && warnings[0].starts_with(expected), "{warnings:?}");
}

#[test]
fn the_keys_of_the_whole_replace_the_packs_own() {
    assert_eq!(count(&alone("", &format!("{HAMLET}, depth = 1")).unwrap(), "t:street"), 4);
}

#[test]
fn the_structures_rules_and_the_files_rename_its_blocks() {
    let shared =
        "remap = [{ name = '*_planks', to = 'wood' }, { name = '*cobblestone', to = 'rock' }]";
    let own = format!("{HAMLET}, remap = [{{ name = 'minecraft:mossy_cobblestone', id = 77 }}]");
    let world = alone(shared, &own).unwrap();
    let blocks = blocks(&world);
    assert!(["wood", "rock", "id:77"].iter().all(|name| blocks.contains(name)), "{blocks:?}");
    assert!(!blocks.iter().any(|name| name.contains("cobble") || name.contains("planks")));
    assert_eq!(world.materials().id("id:77").unwrap().id(), 77);
}

#[test]
fn the_version_chooses_the_reading_and_a_key_overrides_it() {
    let voxels = |version: u32, key: &str| {
        let text = format!(
            "version = {version}\nterrain.kind = 'flat'\nstructures.it = {{ pack = 'p', id = 't:s'{key} }}
            layers = [{{ name = 'one', kind = 'fixed', at = [[0, 0]], entries = [{{ structure = 'it' }}] }}]"
        );
        let world =
            WorldFile::from_text(&text, "").with_files(grove()).builder().unwrap().build().unwrap();
        blocks(&world).contains("minecraft:cobweb")
    };
    assert_eq!([voxels(2, ""), voxels(3, "")], [true, false]);
    assert_eq!([voxels(3, ", reading = 'basic'"), voxels(2, ", reading = 'full'")], [true, false]);
}

/// A pack of one template: a jigsaw that holds an oak, beside plain air. A rule puts cobwebs in cave air.
fn grove() -> Memory {
    let jigsaw = nbt!({ "pool": "t:trees", "target": "minecraft:bottom", "final_state": "dirt" });
    let template = nbt!({
        "size": [2, 1, 1],
        "palette": [{ "Name": "jigsaw", "Properties": { "orientation": "up_north" } }, { "Name": "air" }],
        "blocks": [{ "pos": [0, 0, 0], "state": 0, "nbt": jigsaw }, { "pos": [1, 0, 0], "state": 1 }],
    });
    let test = json!({ "predicate_type": "block_match", "block": "cave_air" });
    let rules = json!({ "processor_type": "rule", "rules": [{ "input_predicate": test, "output_state": "cobweb" }] });
    let pool = |element| json!({ "elements": [{ "element": element }] });
    let files = [
        ("structure/s", json!({ "start_pool": "t:start" })),
        ("template_pool/start", pool(json!({ "location": "t:a", "processors": [rules] }))),
        ("template_pool/trees", pool(json!({ "feature": "oak" }))),
    ];
    let files = files.map(|(path, json)| {
        (format!("p/data/t/worldgen/{path}.json"), json.to_string().into_bytes())
    });
    Memory::from_iter(files)
        .with_file("p/data/t/structure/a.nbt", fastnbt::to_bytes(&template).unwrap())
}

#[test]
fn a_structure_of_the_file_stands_for_a_feature() {
    let world = |features: &str| {
        let text = format!(
            "version = 2\nterrain.kind = 'flat'\nstructures.tree = {{ generator = 'conifer', variants = 2 }}
            structures.it = {{ pack = 'p', features = {{ {features} }} }}
            layers = [{{ name = 'one', kind = 'fixed', at = [[0, 0]], entries = [{{ structure = 'it' }}] }}]"
        );
        WorldFile::from_text(&text, "").with_files(grove()).builder()?.build()
    };
    let world_with_tree = world("oak = 'tree'").unwrap();
    let around = world_with_tree.generate(Region::full([-16, -4, -16], [32; 3]).unwrap()).unwrap();
    let needles = world_with_tree.materials().id("needles").unwrap();
    assert!(around.words().iter().filter(|word| word.material() == needles).count() > 50);
    assert_eq!(
        instance(&world_with_tree).markers().filter(|own| own.name() == "minecraft:oak").count(),
        1
    );
    for (features, cause) in [
        ("oak = 'tre'", "features.oak: there is no structure of stamps `tre`"),
        ("'minecraft:oka' = 'tree'", "did you mean `minecraft:oak`?"),
    ] {
        let error = world(features).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_village_has_as_many_houses_as_its_key_says() {
    assert_eq!(count(&alone("", "generator = 'village', houses = 5").unwrap(), "house"), 5);
}

#[test]
fn a_mistake_names_its_key_and_its_cure() {
    let hamlet = |more| format!("{HAMLET}, {more}");
    let slip = "remap = [{ name = 'minecraft:oak_plank', to = 'wood' }]";
    for (top, keys, expected) in [
        ("", "pack = '../hamlet'".into(), "it.id: this key is missing; name one of the pack's 3"),
        (
            "",
            "pack = '../hamlet', id = 'hamlet'".into(),
            "it.id: the pack has no structure `minecraft:hamlet`; it has t:hamlet",
        ),
        (
            "",
            "pack = '../hamlet', id = 't:coded'".into(),
            "it.id: the structure `t:coded` cannot be built",
        ),
        ("", "pack = 'none.zip'".into(), "it.pack: cannot read"),
        ("", "pack = 'hut.vox'".into(), "hut.vox is not a sound .zip or .jar"),
        ("", "pack = []".into(), "it.pack: an empty list has no templates"),
        ("", "pack = [7]".into(), "it.pack[0]: this is of type integer"),
        (
            "",
            hamlet("file = 'hut.vox'"),
            "it.file: this key is only for a structure without `pack`",
        ),
        (
            "",
            hamlet("start = 'wells'"),
            "it.start: this key is only for a structure without `pack`",
        ),
        ("", hamlet("radius = 9999"), "it.radius:"),
        ("", hamlet(slip), "it.remap[0]: there is no imported material"),
        (slip, HAMLET.into(), "did you mean `minecraft:oak_planks`?"),
        (
            "",
            hamlet("remap = [{ name = '*_planks', connector = { kind = 'a' } }]"),
            "jigsaw blocks are its connectors",
        ),
        (
            "",
            "generator = 'village', houses = 9999".into(),
            "it.houses: 9999 is out of range; use 0 to 1000",
        ),
    ] {
        let keys: String = keys;
        let error = alone(top, &keys).unwrap_err().to_string();
        assert!(error.contains(expected), "{keys}: {error}");
    }
}
