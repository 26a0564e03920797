//! What each version of a world file makes of a structure file.

use std::path::PathBuf;

use voxstamp::{Facing, IVec3, Stamp, Voxel, WorldFile};

/// The stamp of one of the cases' models, in a structure with these further keys.
fn import(version: u32, file: &str, keys: &str) -> Stamp {
    let folder: PathBuf =
        [env!("CARGO_MANIFEST_DIR"), "tests/fixtures/cases/models"].iter().collect();
    let text = format!("version = {version}\n[structures.a]\nfile = '{file}'\n{keys}");
    let world = WorldFile::from_text(&text, folder).builder().unwrap().build().unwrap();
    world.pruner().structure(0).unwrap().1.variants()[0].clone()
}

fn names(stamp: &Stamp) -> Vec<&str> {
    stamp.materials().iter().skip(1).map(|row| row.name()).collect()
}

#[test]
fn files_that_are_spelt_unusually_load_in_both_versions() {
    for version in [1, 2] {
        assert_eq!(import(version, "compass-26.3.nbt", ""), import(version, "compass.nbt", ""));
        assert_eq!(import(version, "number-rotation.nbt", "").markers()[0].name(), "guard");
        assert_eq!(names(&import(version, "version-1.schem", "")), ["minecraft:stone"]);
    }
}

#[test]
fn version_2_resolves_jigsaws_and_keeps_headroom_and_loot() {
    let porch = import(2, "porch.nbt", "");
    let blocks: Vec<_> = porch.materials().iter().skip(1).map(|row| row.block().name()).collect();
    assert_eq!(blocks, ["minecraft:chest", "minecraft:oak_planks"]);
    assert_eq!(porch.size().to_array(), [3, 4, 1]);
    assert_eq!(porch.voxels().filter(|&(_, voxel)| voxel == Voxel::AIR).count(), 10);
    let [west, chest, east] = porch.markers() else { panic!("{:?}", porch.markers()) };
    assert_eq!(chest.data().text("LootTable"), Some("demo:chests/porch"));
    for (jigsaw, facing) in [(west, Facing::West), (east, Facing::East)] {
        let told = ["pool", "target"].map(|key| jigsaw.data().text(key).unwrap());
        assert_eq!((told, jigsaw.facing()), (["demo:halls", "demo:door"], facing));
    }

    let old = import(1, "porch.nbt", "");
    assert_eq!((names(&old), old.size().y), (vec!["minecraft:chest", "minecraft:jigsaw"], 1));
}

#[test]
fn version_2_tells_materials_apart_by_what_they_are() {
    let counts = |file| [1, 2].map(|version| names(&import(version, file, "")).len());
    assert_eq!((counts("bare-name.schem"), counts("wool-1.12.nbt")), ([2, 1], [1, 2]));
    for (version, index) in [(1, 5), (2, 1)] {
        let rule = format!("remap = [{{ indices = {index}, to = 'shown' }}]");
        assert_eq!(names(&import(version, "imap.vox", &rule)), ["shown"]);
    }
}

#[test]
fn version_2_anchors_a_leaning_tree_on_its_trunk() {
    let [old, new] = [1, 2].map(|version| import(version, "leaning-tree.vox", ""));
    assert_eq!(old.get(old.anchor()), None);
    assert!(new.anchor().y == 0 && new.get(new.anchor()).is_some());
}

#[test]
fn keys_give_either_version_the_defaults_of_the_other() {
    let switches = ["states", "outer_air", "namespace", "block_data", "final_states", "imap"];
    for file in ["porch.nbt", "bare-name.schem", "leaning-tree.vox"] {
        for (version, on, anchor) in [(1, false, "center"), (2, true, "footing")] {
            let keys = switches.map(|key| format!("{key} = {on}\n")).concat()
                + &format!("anchor = '{anchor}'");
            assert_eq!(import(3 - version, file, &keys), import(version, file, ""), "{file}");
        }
    }
}

#[test]
fn remap_selects_by_state_and_makes_markers() {
    let keys = "remap = [
        { name = '*_stairs[shape=outer_left]', marker = 'seat', facing = 'up', data = { legs = 4 } },
        { name = '*_stairs', to = 'step' },
    ]";
    let compass = import(2, "compass.nbt", keys);
    let [seat] = compass.markers() else { panic!("{:?}", compass.markers()) };
    assert_eq!((seat.name(), seat.at(), seat.facing()), ("seat", IVec3::new(2, 0, 4), Facing::Up));
    assert_eq!((seat.data().int("legs"), compass.get(seat.at())), (Some(4), Some(Voxel::AIR)));
    assert!(names(&compass).contains(&"step") && names(&compass).len() == 4);
}
