//! Worlds whose files do not come from the disk.

use std::{
    collections::BTreeMap,
    fs,
    io::{ErrorKind, Write},
    path::Path,
};

use rawzip::ZipArchiveWriter;
use voxstamp::{
    DenseMap, Lock, Region, World, WorldFile,
    file_source::{self, Memory},
};

use crate::fixtures;

type Files = BTreeMap<String, Vec<u8>>;

/// Every file under a folder, with `prefix` before its path.
fn gather(folder: &Path, prefix: &str) -> Files {
    let mut files = Files::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        match entry.path() {
            path if path.is_dir() => files.extend(gather(&path, &format!("{name}/"))),
            path => _ = files.insert(name, fs::read(path).unwrap()),
        }
    }
    files
}

fn zipped(files: Files) -> Vec<u8> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (path, bytes) in &files {
        let (mut entry, config) = archive.new_file(path.as_str()).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(bytes).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

fn build(file: WorldFile) -> World {
    file.builder().unwrap().build().unwrap()
}

/// The voxels around the nearest instance of a structure.
fn around(world: &World, structure: &str) -> DenseMap {
    let bounds = world.locate(structure, [0; 3], 1000).unwrap().unwrap().bounds();
    world.generate(Region::full(bounds.min(), bounds.size()).unwrap()).unwrap()
}

fn village(pack: &str, hut: &str) -> String {
    format!(
        "version = 2\nterrain.kind = 'flat'
        structures = {{ village = {{ pack = '{pack}', id = 't:hamlet' }}, hut.file = '{hut}' }}
        [[layers]]\nname = 'a'\nkind = 'fixed'\nat = [[0, 0]]\nentries = [{{ structure = 'village' }}]
        [[layers]]\nname = 'b'\nkind = 'fixed'\nat = [[400, 0]]\nentries = [{{ structure = 'hut' }}]"
    )
}

#[test]
fn the_showcase_loads_from_memory_with_the_same_voxels() {
    let files = Memory::new().with_file("show.toml", WorldFile::showcase().text().as_bytes());
    let world = build(WorldFile::open_from(files, "show.toml").unwrap());
    assert_eq!(around(&world, "tower"), around(&World::showcase().unwrap(), "tower"));
}

#[test]
fn a_village_and_a_model_are_the_same_from_every_source() {
    let sample = |file| {
        let world = build(file);
        [around(&world, "village"), around(&world, "hut")]
    };
    let on_disk = sample(WorldFile::from_text(&village("../hamlet", "hut.vox"), fixtures()));

    let pack = fixtures().join("../hamlet");
    let mut files = gather(&pack, "packs/hamlet/");
    files.insert("packs/hamlet.zip".into(), zipped(gather(&pack, "")));
    files.insert("worlds/art/hut.vox".into(), fs::read(fixtures().join("hut.vox")).unwrap());
    for (world, pack) in [("folder", "../packs/hamlet"), ("zip", r"..\packs\hamlet.zip")] {
        let path = format!("worlds/{world}.toml");
        files.insert(path.clone(), village(pack, "./art/hut.vox").into());
        let memory = Memory::from_iter(files.clone());
        assert_eq!(sample(WorldFile::open_from(memory, path).unwrap()), on_disk, "{world}");
    }

    let read = move |path: &str| files.get(path).cloned().ok_or(ErrorKind::NotFound.into());
    let open = |path| WorldFile::open_from(file_source::from_fn(read.clone()), path).unwrap();
    assert_eq!(sample(open("worlds/zip.toml")), on_disk);
    let error = open("worlds/folder.toml").builder().unwrap_err().to_string();
    assert!(error.contains("a pack must be zipped"), "{error}");
}

#[test]
fn the_lock_comes_from_the_same_source() {
    let lock = "version = 1\nmaterials = [{ id = 900, name = 'stone' }]";
    let files = Memory::new().with_file("w.toml", *b"version = 2");
    assert_eq!(WorldFile::open_from(files.clone(), "w.toml").unwrap().lock(), None);
    let files = files.with_file("w.lock", lock.as_bytes());
    assert_eq!(Lock::open_from(&files, "w.lock").unwrap(), Lock::from_text(lock).unwrap());
    let world = build(WorldFile::open_from(files, "w.toml").unwrap());
    assert_eq!(world.materials().id("stone").unwrap().id(), 900);
}

#[test]
fn another_source_never_falls_back_on_the_disk() {
    for key in ["file = 'hut.vox'", "pack = '../hamlet'"] {
        let file = WorldFile::from_text(&format!("version = 2\nstructures.a.{key}"), fixtures());
        let error = file.with_files(Memory::new()).builder().unwrap_err().to_string();
        assert!(error.contains("not among the files that were given"), "{error}");
    }
}
