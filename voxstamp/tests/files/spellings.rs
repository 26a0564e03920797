use std::fs;

use voxstamp::{
    Entry, Grid, Hash, Layer, Region, Rotate, Structure, World, WorldFile,
    file_source::Memory,
    struct_model::generate::{Generator, Palm},
};

use crate::{fixtures, load};

fn sample(world: &World) -> voxstamp::DenseMap {
    let region = Region::full([0, -16, 0], [48; 3]).unwrap();
    assert!(!world.instances(region.bounds()).unwrap().is_empty());
    world.generate(region).unwrap()
}

#[test]
fn encodings_line_ends_slashes_and_accents_change_nothing() {
    const TEXT: &str = "version = 1\n[structures.'petit château']\nfile = 'mes modèles/ma hutte.VOX'\n[[layers]]\n\
        name = 'forêt noire'\nkind = 'grid'\ncell = 9\nentries = [{ structure = 'petit château', snap = 'water' }]\n";
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("mes modèles")).unwrap();
    fs::copy(fixtures().join("hut.vox"), folder.path().join("mes modèles/ma hutte.VOX")).unwrap();
    let open = |bytes: Vec<u8>| {
        fs::write(folder.path().join("mon été.toml"), bytes).unwrap();
        sample(&World::open(folder.path().join("mon été.toml")).unwrap())
    };
    let expected = open(TEXT.into());
    for text in [
        TEXT.into(),
        format!("\u{FEFF}{TEXT}"),
        TEXT.replace('\n', "\r\n"),
        TEXT.replace('/', "\\"),
    ] {
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let marked = [0xFEFF].into_iter().chain(text.encode_utf16());
            assert_eq!(open(marked.flat_map(unit).collect()), expected);
        }
        assert_eq!(open(text.into()), expected);
    }
}

#[test]
fn utf_16_without_its_mark_is_named_as_the_cause() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<_> = "version = 2 # été".encode_utf16().flat_map(unit).collect();
        let error = WorldFile::open_from(Memory::new().with_file("w.toml", bytes), "w.toml");
        let error = error.unwrap_err().to_string();
        assert!(error.contains("UTF-16 without a byte order mark"), "{error}");
    }
}

#[test]
fn builders_say_what_a_file_says() {
    let file = "seed = 9\nstructures.palm = { generator = 'palm', variants = 3, rotate = 'yaw' }\n\
        layers = [{ name = 'grove', kind = 'grid', cell = 7, entries = [{ structure = 'palm', water_depth = [0, 50] }] }]";
    let palms = Palm::new().pool(Hash::new(9).with_name("palm"), 3).unwrap();
    let built = World::builder(9)
        .with_structure("palm", Structure::from_variants(palms).with_rotate(Rotate::Yaw))
        .with_layer(
            Layer::new("grove", Grid::new(7))
                .with_entry(Entry::new("palm").with_water_depth(0..=50)),
        );
    assert_eq!(sample(&load(file).unwrap()), sample(&built.build().unwrap()));
}

#[test]
fn the_showcase_loads_with_any_seed_and_the_same_material_ids() {
    let first = World::showcase().unwrap();
    for seed in [13, 20, u64::MAX] {
        let other = WorldFile::showcase().with_seed(seed).builder().unwrap().build().unwrap();
        assert!(other.seed() == seed && other.materials() == first.materials());
    }
    for (name, _) in first.pruner().structures() {
        assert!(first.locate(name, [0; 3], 1500).unwrap().is_some(), "no {name}");
    }
}
