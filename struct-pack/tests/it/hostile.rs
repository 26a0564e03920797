//! Packs that are made to do harm, or are damaged at random.

use serde_json::{Value, json};
use struct_pack::{Limit, Pack, PackError, Reading};
use test_kit::{Dice, effort, seed};

use crate::kit::*;

const ROOMS: &str = "data/t/worldgen/template_pool/rooms.json";

fn assert_passes(files: &Files, limit: Limit) {
    let error = files.error();
    assert!(error.contains(&format!("limit of {limit}")), "{error}");
}

#[test]
fn an_archive_may_name_no_path_outside_itself() {
    for name in ["../evil", "data/../../evil", "/etc/evil", "C:\\evil", "a\\..\\..\\evil"] {
        let error = Files::row().file(name, "").error();
        assert!(error.contains("outside") && error.contains("evil"), "{error}");
    }
}

#[test]
fn an_id_is_never_a_path() {
    let secret = gzip(&Template::room("t:secret", "empty").plain());
    let files = Files::row().pool("rooms", "empty", [single("t:../../../../secret")]);
    let folder = files.renamed(|path| format!("pack/{path}")).file("secret.nbt", secret).folder();
    let structure = Pack::open(folder.path().join("pack")).unwrap().structure("t:s").unwrap();
    assert_eq!(warned(structure.warnings()), ["missing t:../../../../secret"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_only_within_a_folder() {
    use std::os::unix::fs::symlink;
    let (folder, elsewhere) =
        (Files::row().pool("rooms", "empty", [single("t:twin")]).folder(), Files::row().folder());
    let inside = |path: &str| folder.path().join(path);
    symlink("room.nbt", inside("data/t/structure/twin.nbt")).unwrap();
    symlink("..", inside("data/t/structure/loop")).unwrap();
    symlink(elsewhere.path(), inside("notes")).unwrap();
    assert_eq!(
        names(&grow(&Pack::open(&folder).unwrap().structure("t:s").unwrap())),
        "hall twin twin twin"
    );
    for (link, target) in
        [("data/t/structure/far.nbt", "data/t/structure/room.nbt"), ("data/far", "data/t")]
    {
        symlink(elsewhere.path().join(target), inside(link)).unwrap();
        assert!(
            matches!(Pack::open(&folder), Err(PackError::Outside { name, .. }) if name == link)
        );
        std::fs::remove_file(inside(link)).unwrap();
    }
}

#[test]
fn inflation_stops_at_the_limit() {
    let members = gzip(&[0; 1 << 20]).repeat(200);
    assert_passes(&Files::row().file("data/t/structure/room.nbt", members), Limit::TemplateBytes);

    let filler = gzip(&[0; 1 << 20]).repeat(65);
    assert_passes(&Files::row().file("data/t/structure/room.nbt", filler), Limit::SpareBytes);

    let spaces = Files::default().file(ROOMS, vec![b' '; Limit::JsonBytes.max() as usize + 1]);
    assert_passes(&spaces, Limit::JsonBytes);
    // The same archive, with a directory that claims a small size.
    let mut lying = spaces.zip();
    let record = lying.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    lying[record + 24..][..4].copy_from_slice(&1000_u32.to_le_bytes());
    let (base, archive) = (Files::row().folder(), Files::default().file("a.zip", lying).folder());
    let mut pack = Pack::open_all([base.path(), &archive.path().join("a.zip")]).unwrap();
    assert_eq!(warned(pack.structure("t:s").unwrap().warnings()), ["damaged t:rooms"]);
}

#[test]
fn deep_or_wide_json_and_long_chains_of_tags_are_refused() {
    assert_passes(&Files::row().file(ROOMS, "[".repeat(100_000)), Limit::Nesting);
    assert_passes(
        &Files::row().file(ROOMS, format!("[{}]", "{},".repeat(200_000))),
        Limit::JsonValues,
    );
    let chain =
        (0..100).fold(Files::row().structure(json!({ "biomes": "#t:0" })), |files, link| {
            files.json(
                &format!("tags/worldgen/biome/{link}"),
                json!({ "values": [format!("#t:{}", link + 1)] }),
            )
        });
    assert_passes(&chain, Limit::Nesting);
}

#[test]
fn small_files_cannot_multiply_into_much_memory() {
    let values: Value = (0..2000).map(|index| format!("t:{}{index}", "x".repeat(400))).collect();
    let rot =
        json!({ "processor_type": "block_rot", "integrity": 0.5, "rottable_blocks": "#t:many" });
    let element = with(single("t:room"), json!({ "processors": vec![rot; 1000] }));
    let files = Files::row()
        .pool("rooms", "empty", [element])
        .json("tags/block/many", json!({ "values": values }));
    if test_kit::thorough() {
        assert_passes(&files, Limit::Memory);
    }
    let vast = Files::row()
        .structure(json!({ "terrain_adaptation": "beard_box", "start_height": -50 }))
        .template("room", Template::new([4096; 3], "t:a"));
    assert_passes(&vast, Limit::TemplateBlocks);
}

#[test]
fn a_pool_that_names_itself_ends_at_any_depth() {
    let structure = Files::row()
        .structure(json!({ "size": 1e300, "max_distance_from_center": 1e300 }))
        .pool("rooms", "t:rooms", [single("t:room")])
        .load();
    assert_eq!(grow(&structure).pieces().len(), 1 + 2048 / 3);
}

/// A pack with every kind of file and most keys.
fn rich() -> Files {
    let test =
        json!({ "predicate_type": "random_block_match", "block": "t:brick", "probability": 0.5 });
    let tag = json!({ "predicate_type": "tag_match", "tag": "t:soft" });
    let rule = json!({ "input_predicate": test, "location_predicate": tag, "output_state": { "Name": "t:a", "Properties": { "axis": "x" } } });
    let capped = json!({ "processor_type": "capped", "limit": 2, "delegate": { "processor_type": "rule", "rules": [rule] } });
    let list = json!({ "element_type": "list_pool_element", "elements": [single("t:room"), { "feature": "oak" }] });
    let height = json!({ "type": "uniform", "min_inclusive": { "above_bottom": 1 }, "max_inclusive": { "below_top": 300 } });
    let alias = json!({ "alias": "t:rooms", "targets": [{ "data": "t:rooms", "weight": 2 }] });
    let placement = json!({ "spacing": 9, "separation": 2, "frequency": 0.5, "exclusion_zone": { "other_set": "t:set", "chunk_count": 2 } });
    Files::row()
        .structure(json!({ "pool_aliases": [{ "groups": [{ "data": [alias] }] }], "start_height": height, "terrain_adaptation": "beard_box", "start_jigsaw_name": "t:in" }))
        .pool("rooms", "t:start", [list, with(single("t:room"), json!({ "processors": "t:list" }))])
        .json("worldgen/processor_list/list", json!({ "processors": [capped, { "processor_type": "gravity", "offset": 1 }] }))
        .json("worldgen/structure_set/set", json!({ "structures": [{ "structure": "t:s", "weight": 1 }], "placement": placement }))
        .json("tags/block/soft", json!({ "values": ["#dirt", "t:a"] }))
        .file("data/t/structure/room.nbt", Template::room("t:brick", "t:rooms").plain())
        .file("pack.mcmeta", r#"{"pack":{"pack_format":48,"supported_formats":[1,50]},"overlays":{"entries":[{"directory":"o","formats":48}]}}"#)
}

/// Puts an odd value in place of one somewhere in `json`.
fn mutate(json: &mut Value, dice: &mut Dice) {
    let mut children: Vec<_> = match json {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(keys) => keys.values_mut().collect(),
        _ => Vec::new(),
    };
    if !children.is_empty() && !dice.one_in(8) {
        return mutate(children.swap_remove(dice.roll(children.len() as u32) as usize), dice);
    }
    let odd = json!([
        null,
        true,
        0,
        -1,
        0.5,
        1e300,
        -1e300,
        2147483647,
        "",
        ":",
        "#",
        "é[",
        "t:rooms",
        "#t:soft",
        "NaN",
        [],
        {},
        [json]
    ]);
    *json = odd[dice.roll(odd.as_array().unwrap().len() as u32) as usize].clone();
}

#[test]
fn a_mutated_pack_gives_an_error_or_a_structure_that_grows() {
    let (rich, mut dice) = (rich(), Dice::new(seed()));
    let (mut grown, mut refused) = (0, 0);
    for _ in 0..effort(300, 10_000) {
        let mut files = rich.clone();
        for _ in 0..=dice.roll(3) {
            let bytes = files.0.values_mut().nth(dice.roll(rich.0.len() as u32) as usize).unwrap();
            if let Ok(mut json) = serde_json::from_slice(bytes)
                && !dice.one_in(6)
            {
                mutate(&mut json, &mut dice);
                *bytes = json.to_string().into();
            } else {
                let at = dice.roll(bytes.len() as u32) as usize;
                bytes[at] = dice.pick(b"\0\x01\x0a\xff\"\\/*,[}");
            }
        }
        let mut archive = files.zip();
        if dice.one_in(4) {
            let at = dice.roll(archive.len() as u32) as usize;
            archive[at] = dice.roll(256) as u8;
        }
        let reading = dice.pick(&[Reading::Basic, Reading::Full]);
        let load = |pack: Pack| {
            let mut pack = pack.with_reading(reading)?;
            pack.structure_sets().and_then(|_| pack.structure("t:s"))
        };
        match Pack::from_archive(archive).and_then(load) {
            Ok(structure) => grown += usize::from(try_grow(&structure, 1).is_some()),
            Err(_) => refused += 1,
        }
    }
    assert!(grown > 100 && refused > 20, "{grown} grew and {refused} were refused");
}
