//! Saves of whole worlds. `chunk-store` tests the file itself.

use std::path::Path;

use voxstamp::{
    GridPos, Word, World, WorldFile,
    stream::{DiskStore, Streamer},
};

use crate::{
    kit::assert_same,
    streaming::{settle, view},
};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/save-1");

/// Where the frozen save has gold. The last lies in a coarse chunk.
const EDITS: [[i32; 3]; 3] = [[1, 2, 3], [-3, -5, 9], [24, 0, 0]];

/// The frozen save's world, with one piece of its text replaced.
fn world(old: &str, new: &str) -> World {
    let text = include_str!("../fixtures/save-1/world.toml");
    assert!(text.contains(old), "{old}");
    WorldFile::from_text(&text.replacen(old, new, 1), FOLDER).builder().unwrap().build().unwrap()
}

fn renumbered() -> World {
    world("gold = {", "stone = { id = 700 }\nsand = { id = 90 }\ngold = { id = 30,")
}

fn open(path: &Path, world: &World) -> DiskStore {
    DiskStore::open(path, world, view().chunk_size()).unwrap()
}

fn gold(world: &World) -> Word {
    Word::dry(255, world.materials().id("gold").unwrap()).with_flag(true)
}

#[test]
fn the_frozen_save_streams_whole_into_a_world_whose_ids_have_moved() {
    let (folder, world) = (tempfile::tempdir().unwrap(), renumbered());
    let path = folder.path().join("world.save");
    std::fs::write(&path, include_bytes!("../fixtures/save-1/world.save")).unwrap();
    let mut store = open(&path, &world);
    assert!(!store.world_changed() && store.missing_materials().is_empty());
    assert_eq!(store.record("spawned/7"), Some(&b"chest"[..]));

    let mut streamer = Streamer::new(&world, view()).unwrap();
    settle(&mut streamer, [0; 3], &mut store);
    assert_eq!(streamer.table().chunks().filter(|chunk| chunk.is_edited()).count(), EDITS.len());
    for chunk in streamer.table().chunks() {
        let mut expected = world.generate(chunk.map().region()).unwrap();
        for at in EDITS.map(GridPos::from) {
            expected.get_mut(at).into_iter().for_each(|word| *word = gold(&world));
        }
        assert_same(chunk.map(), &expected);
    }
    drop(store);
    assert!(open(&path, &self::world("cell = 40", "cell = 41")).world_changed());
}

#[test]
fn any_change_to_the_definition_is_noticed_and_a_new_id_or_colour_is_none() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("world.save");
    drop(open(&path, &world("", "")));
    for (old, new) in [
        ("\"noise\"", "\"noise\", hills = 30"),
        ("priority = 1", "priority = 2"),
        ("hut.vox\"", "hut.vox\", clearance = 1"),
        ("\"chest\"", "\"bed\""),
        ("hall.vox\"", "hall.vox\", inside = \"air\""),
        ("weight = 3", "weight = 4"),
        ("0.75", "0.750001"),
    ] {
        assert!(open(&path, &world(old, new)).world_changed(), "{new}");
    }
    for same in [renumbered(), world("#e0b020", "#000000")] {
        assert!(!open(&path, &same).world_changed());
    }
}
