//! A load beside a living world shares the stamps that did not change, and only those.

use std::fs;

use voxstamp::{Stamp, World, WorldFile, file_source::Memory};

use crate::fixtures;

/// No other test has this seed or this iso level, so no other world has these stamps.
const TEXT: &str = "version = 2
seed = 8101
iso = 121
terrain = { kind = 'flat' }
remap = [{ name = '*', liquid = false }]
layers = [{ name = 'all', kind = 'grid', cell = 9, entries = [{ structure = 'rock', frequency = 0.5 }] }]
[structures]
hut = { file = 'model', smooth = false }
rock = { generator = 'boulder', variants = 2, width = 5 }
tree = { generator = 'cactus', variants = 1, markers = [{ name = 'top', at = [0, 1, 0], data = { n = 1 } }] }
";

fn load(text: &str, model: &str) -> World {
    let files = Memory::new().with_file("model", fs::read(fixtures().join(model)).unwrap());
    WorldFile::from_text(text, "").with_files(files).builder().unwrap().build().unwrap()
}

fn stamps(world: &World) -> Vec<Stamp> {
    world.pruner().structures().flat_map(|(_, own)| own.variants().to_vec()).collect()
}

fn share_storage(a: &Stamp, b: &Stamp) -> bool {
    std::ptr::eq(a.materials(), b.materials())
}

#[test]
fn a_reload_equals_a_first_load_and_makes_only_what_changed() {
    // An edit, the model's file, and how many stamps it leaves as they were.
    for (from, to, model, kept) in [
        ("frequency = 0.5", "frequency = 0.25", "hut.vox", 4),
        ("[structures]", "# A comment moves every key.\n[structures]", "hut.vox", 4),
        ("width = 5", "width = 5, rotate = 'yaw'", "hut.vox", 4),
        ("variants = 2", "variants = 3", "hut.vox", 4),
        ("width = 5", "width = 6", "hut.vox", 2),
        ("'boulder'", "'boulder', carve = true", "hut.vox", 2),
        ("'cactus'", "'palm'", "hut.vox", 3),
        ("n = 1", "n = '1'", "hut.vox", 3),
        ("tree =", "zebra =", "hut.vox", 3),
        ("smooth = false", "smooth = true", "hut.vox", 3),
        ("liquid = false", "liquid = true", "hut.vox", 3),
        ("", "", "bush.mts", 3),
        ("seed = 8101", "seed = 8102", "hut.vox", 1),
        ("iso = 121", "iso = 122", "hut.vox", 0),
        ("version = 2", "version = 1", "hut.vox", 0),
    ] {
        let edited = TEXT.replace(from, to);
        let first = stamps(&load(&edited, model));
        let old = load(TEXT, "hut.vox");
        let (before, after) = (stamps(&old), stamps(&load(&edited, model)));
        assert_eq!(after, first, "after `{to}`");
        let shared = |with: &[Stamp]| {
            after.iter().filter(|new| with.iter().any(|old| share_storage(new, old))).count()
        };
        assert_eq!(shared(&before), kept, "after `{to}`");
        assert_eq!(shared(&first), 0, "a world that is gone leaves nothing behind");
    }
}

#[test]
fn a_reloaded_village_follows_its_own_keys() {
    let load = |keys: &str| {
        let text = format!("version = 2\nseed = 8103\nstructures.v = {{ generator = 'village', {keys} }}
            layers = [{{ name = 'l', kind = 'grid', cell = 400, entries = [{{ structure = 'v' }}] }}]");
        WorldFile::from_text(&text, "").builder().unwrap().build().unwrap()
    };
    let edits =
        ["houses = [2, 4]", "houses = [2, 3], edition = 'second'", "houses = [2, 3], radius = 50"];
    let firsts = edits.map(|keys| load(keys).digest());
    let old = load("houses = [2, 3]");
    assert_eq!(edits.map(|keys| load(keys).digest()), firsts);
    assert!(!firsts.contains(&old.digest()));
}
