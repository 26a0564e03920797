//! Loads that are too large, and loads that are long.

use std::sync::Mutex;

use fastnbt::{ByteArray, nbt};
use voxstamp::{WorldFile, file_source::Memory};

use crate::fixtures;

/// The error of a world with these lines, which must come before any stamp is made.
fn refusal(lines: &str, files: Memory) -> String {
    let file = WorldFile::from_text(&format!("version = 2\n{lines}"), "").with_files(files);
    let builder = file.builder_with_progress(|_, _| panic!("a stamp was made for {lines}"));
    builder.unwrap_err().to_string()
}

#[test]
fn too_many_voxels_of_generators_are_refused_before_any_is_made() {
    let towers = (0..9).map(|index| {
        format!("structures.t{index} = {{ generator = 'tower', height = 128, variants = 1000 }}\n")
    });
    for (lines, key) in [
        ("structures.a = { generator = 'ancient-tree', variants = 4096 }", "a.variants"),
        ("structures.a = { generator = 'ancient-tree', width = 256, variants = 92 }", "a.variants"),
        (
            "structures.a = { generator = 'boulder', width = [50, 64], variants = 2000 }",
            "a.variants",
        ),
        (&towers.collect::<String>(), "t8.variants"),
    ] {
        let error = refusal(lines, Memory::new());
        assert!(error.contains(&format!("{key}: the world's stamps pass the limit")), "{error}");
    }
}

#[test]
fn too_many_voxels_of_files_are_refused_before_any_is_made() {
    let cube = nbt!({
        "Version": 2, "Width": 64_i16, "Height": 64_i16, "Length": 64_i16,
        "Palette": { "minecraft:stone": 0 }, "BlockData": ByteArray::new(vec![0; 1 << 18]),
    });
    let files = Memory::new().with_file("cube.schem", fastnbt::to_bytes(&cube).unwrap());
    let error = refusal(&format!("structures.a.file = {:?}", ["cube.schem"; 600]), files);
    assert!(error.contains("a.file[512]: the world's stamps pass the limit"), "{error}");
}

#[test]
fn progress_counts_each_variant_file_and_assembly() {
    let text = "version = 2
        structures.a = { generator = 'cactus', variants = 3 }
        structures.b.file = ['hut.vox', 'bush.mts']
        structures.c = { pack = '../hamlet', id = 't:crypt' }";
    let told = Mutex::new(Vec::new());
    let tell = |done, steps| told.lock().unwrap().push((done, steps));
    WorldFile::from_text(text, fixtures()).builder_with_progress(tell).unwrap();
    let mut told = told.into_inner().unwrap();
    told.sort_unstable();
    assert_eq!(told, [1, 2, 3, 4, 5, 6].map(|done| (done, 6)));
}
