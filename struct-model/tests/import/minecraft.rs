use fastnbt::nbt;
use map_format::Word;
use struct_model::{
    Facing, Stamp, Voxel,
    import::{Format, ImportError, ImportOptions, Limit, Model},
};

use crate::{assert_over, assert_refused, error, files::*, named, stamp, table};

fn markers(stamp: &Stamp) -> Vec<(&str, [i32; 3], Facing)> {
    stamp.markers().iter().map(|m| (m.name(), m.at().to_array(), m.facing())).collect()
}

#[test]
fn every_layout_of_a_schematic_reads_alike() {
    let palette =
        [("minecraft:cave_air", 0), ("a:x[k=v]", 1), ("a:z", 2), ("a:y", 300), ("a:no", 9)];
    let data = [&[0, 1, 0, 0, 2, 0][..], &[0xac, 0x02, 0, 0, 0, 0, 0]].concat();
    let [two, three] = [2, 3].map(|version| schem(version, [2, 2, 3], &palette, &data, &[]));
    let wrapped = nbt!({ "Schematic": three });
    let raw = fastnbt::to_bytes(&two).unwrap();
    let members = [gzip(&raw[..20]), gzip(&raw[20..])].concat();
    let files = [(packed(&two), 2), (packed(&three), 3), (packed(&wrapped), 3)];
    for (file, version) in files.into_iter().chain([(raw, 2), (members, 2)]) {
        let model = Model::read(&file).unwrap();
        assert_eq!((model.format(), model.version()), (Format::Schem, Some(version)));
        assert_eq!(model.names(), ["a:x", "a:y", "a:z"]);
        let expected = [([0, 0, 2], "a:z"), ([0, 1, 0], "a:y"), ([1, 0, 0], "a:x")];
        assert_eq!(named(&stamp(&file)), expected);
    }
}

#[test]
fn schematic_sizes_have_no_sign() {
    let mut data = vec![0; 40_000];
    data[39_999] = 1;
    let file = packed(&schem(2, [40_000, 1, 1], &[("air", 0), ("stone", 1)], &data, &[]));
    assert_eq!(named(&stamp(&file)), [([0; 3], "stone")]);
}

#[test]
fn a_schematic_has_markers_and_ignores_entities_outside() {
    let outside = nbt!({ "Pos": [I; -4, 0, 70], "name": "lost" });
    let two = nbt!({ "Pos": [I; 1, 0, 0], "name": "door" });
    let three = nbt!({ "Pos": [I; 1, 0, 0], "Data": { "name": "door" } });
    for (version, entity) in [(2, two), (3, three)] {
        let palette = [("minecraft:jigsaw[orientation=up_east]", 0)];
        let file =
            packed(&schem(version, [2, 1, 1], &palette, &[0, 0], &[outside.clone(), entity]));
        let expected = [("jigsaw", [0; 3], Facing::Up), ("door", [1, 0, 0], Facing::Up)];
        assert_eq!(markers(&stamp(&file)), expected);
    }
}

#[test]
fn listed_air_carves_and_the_rest_keeps_the_world() {
    let names = ["minecraft:stone", "minecraft:air", "minecraft:structure_void", "minecraft:lava"];
    let row = [(0, 0), (0, 1), (1, 0), (2, 1), (3, 2), (5, 3)].map(|(x, state)| ([x, 1, 0], state));
    let file = packed(&structure([6, 2, 1], &names, &row));
    let (model, stamp) = (Model::read(&file).unwrap(), stamp(&file));
    assert_eq!((model.format(), model.version()), (Format::Nbt, Some(3120)));
    let [stone, lava] = [names[0], names[3]].map(|name| stamp.materials().id(name).unwrap());
    let expected =
        [(0, Voxel::forced(Word::dry(255, stone))), (1, Voxel::AIR), (4, Voxel::liquid(lava))];
    assert_eq!(stamp.voxels().map(|(at, voxel)| (at.x, voxel)).collect::<Vec<_>>(), expected);
}

#[test]
fn palettes_are_variants() {
    let file = packed(&nbt!({
        "size": [1, 1, 1],
        "palettes": [palette(&["unused", "oak"]), palette(&["unused", "birch"])],
        "blocks": [{ "pos": [0, 0, 0], "state": 1 }],
    }));
    let model = Model::read(&file).unwrap();
    let stamps = model.stamps(&ImportOptions::new()).unwrap();
    assert_eq!(stamps.iter().map(table).collect::<Vec<_>>(), [["oak"], ["birch"]]);
    assert_eq!((model.names(), model.version()), (vec!["birch", "oak"], None));
}

#[test]
fn jigsaw_and_structure_blocks_are_markers_and_voxels() {
    let stamp = stamp(&packed(&nbt!({
        "size": [9, 9, 9],
        "palette": [
            { "Name": "minecraft:jigsaw", "Properties": { "orientation": "west_up" } },
            { "Name": "minecraft:jigsaw", "Properties": { "facing": "down" } },
            { "Name": "minecraft:structure_block" },
        ],
        "blocks": [
            { "pos": [1, 2, 3], "state": 0, "nbt": { "name": "town:gate" } },
            { "pos": [2, 2, 3], "state": 1 },
            { "pos": [3, 4, 5], "state": 2, "nbt": { "metadata": "é 🗝", "rotation": "CLOCKWISE_90" } },
        ],
    })));
    let expected = [
        ("town:gate", [0, 0, 0], Facing::West),
        ("jigsaw", [1, 0, 0], Facing::Down),
        ("é 🗝", [2, 2, 2], Facing::East),
    ];
    assert_eq!((markers(&stamp), stamp.voxel_count()), (expected.to_vec(), 3));
}

#[test]
fn related_formats_are_named() {
    let old = nbt!({ "Width": 1i16, "Materials": "Alpha", "Blocks": [B; 1] });
    assert_refused(&packed(&old), ".schematic");
    assert_refused(&packed(&nbt!({ "Version": 1, "Regions": {} })), "version 1 of .litematic");
    assert_refused(&packed(&nbt!({ "Data": {} })), "level.dat");
    assert_refused(b"\x0a\0\0\x03\x0e\0format_version\x01\0\0\0", ".mcstructure");
    assert_refused(b"version https://git-lfs", "git lfs pull");
    assert_refused(&packed(&schem(4, [0; 3], &[], &[], &[])), "version 4");
    assert_refused(b"", "empty");
    for file in [b"\nsome text".to_vec(), gzip(b"some text")] {
        assert!(matches!(error(&file), ImportError::UnknownFormat));
    }
}

#[test]
fn faults_are_named() {
    let mut file = packed(&structure([1; 3], &["a"], &[([0; 3], 0)]));
    let end = file.len();
    assert_refused(&file[..end - 12], "truncated");
    file[end - 8] ^= 1;
    assert!(matches!(error(&file), ImportError::Checksum));

    assert_refused(&packed(&structure([1; 3], &["a"], &[([0, 1, 0], 0)])), "outside the size");
    assert_refused(&packed(&structure([1; 3], &["a"], &[([0; 3], 1)])), "entry 1 of only 1");
    let row = |data: &[u8]| packed(&schem(2, [2, 1, 1], &[("a", 0)], data, &[]));
    assert_refused(&row(&[0]), "fewer blocks");
    assert_refused(&row(&[0, 0, 0]), "more blocks");
    assert_refused(&row(&[0, 7]), "index 7");
    assert_refused(&row(&[0x80; 9]), "five bytes");
    let missing = Model::open("no such file.vox").unwrap_err().to_string();
    assert!(missing.contains("no such file.vox"), "{missing}");
}

#[test]
fn small_files_with_huge_claims_are_refused() {
    assert_over(&packed(&schem(3, [u16::MAX; 3], &[("a", 0)], &[0], &[])), Limit::Cells);
    assert_refused(&packed(&structure([i32::MAX; 3], &["a"], &[([0; 3], 0)])), "limit of 4096");
    assert_refused(b"\x0a\0\0\x09\0\0\x0a\x7f\xff\xff\xff\0", "truncated");
    assert_refused(b"\x0a\0\0\x09\0\0\x00\x7f\xff\xff\xff\0", "no type");
    assert_over(&gzip(&b"\x0a\0\0".repeat(100_000)), Limit::Nesting);
    assert_over(&gzip(&vec![0; 1 << 20]).repeat(4000), Limit::DecompressedBytes);
    let variants = nbt!({ "size": [1, 1, 1], "palettes": vec![palette(&["a"]); 300] });
    assert_over(&packed(&variants), Limit::Variants);
    let filled = |name, [x, y]: [u16; 2]| {
        packed(&schem(2, [x, y, 1], &[(name, 0)], &vec![0; usize::from(x) * usize::from(y)], &[]))
    };
    assert_over(&filled("jigsaw", [300, 300]), Limit::Markers);
    assert_refused(&filled("stone", [2048, 2049]), "more room");
}
