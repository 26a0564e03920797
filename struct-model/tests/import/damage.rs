//! A damaged file gives stamps or a typed error, and never a panic.

use fastnbt::{Value, nbt};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};
use struct_model::import::{ImportError, ImportOptions, Model};

use crate::{everything, files::*};

/// NBT whose compounds are sorted, so that a seed damages the same bytes in every run.
fn sorted(root: &Value) -> Vec<u8> {
    #[derive(serde::Serialize)]
    #[serde(untagged)]
    enum Sorted<'a> {
        Compound(std::collections::BTreeMap<&'a str, Sorted<'a>>),
        List(Vec<Sorted<'a>>),
        Other(&'a Value),
    }
    fn sort(value: &Value) -> Sorted<'_> {
        match value {
            Value::Compound(map) => {
                Sorted::Compound(map.iter().map(|(k, v)| (&**k, sort(v))).collect())
            }
            Value::List(items) => Sorted::List(items.iter().map(sort).collect()),
            other => Sorted::Other(other),
        }
    }
    fastnbt::to_bytes(&sort(root)).unwrap()
}

type Pack = fn(&[u8]) -> Vec<u8>;

/// Each format's inner bytes, and how they become a file.
fn samples() -> [(Vec<u8>, Pack); 6] {
    let scene = vox(&[
        model([2, 3, 4], &[[0, 0, 0, 1], [1, 2, 3, 9]]),
        group(0, &[1, 2]),
        transform(1, &[("_hidden", "0")], 2, 0, &[&[("_r", "17"), ("_t", "4 -5 6"), ("_f", "1")]]),
        shape(2, &[(0, &[("_f", "0")])]),
        layer(0, &[("_name", "a")]),
    ]);
    let entity = [nbt!({ "Pos": [I; 1, 0, 0], "name": "a", "Data": { "name": "b" } })];
    let blocks = [("air", 0), ("jigsaw[orientation=up_east]", 130)];
    let schem = |version| sorted(&schem(version, [2, 1, 2], &blocks, &[0, 130, 1, 0, 0], &entity));
    let structure = sorted(&nbt!({
        "size": [2, 2, 2],
        "palettes": [palette(&["air", "jigsaw"]), palette(&["water", "oak"])],
        "blocks": [{ "pos": [0, 1, 0], "state": 0 }, { "pos": [1, 1, 1], "state": 1, "nbt": { "name": "a" } }],
    }));
    let nodes = mts_body(&[(0, 255), (1, 127), (1, 200), (0, 0)]);
    let tree =
        |body: &[u8]| [mts_header(4, [1, 2, 2], &[127, 60], &["air", "a"]), zlib(body)].concat();
    let row = region([1, 0, -3], [-2, 1, 2], &["air", "jigsaw", "chest"], &[0, 1, 2, 2]);
    let row =
        with(row, "TileEntities", nbt!([{ "x": 1, "y": 0, "z": 0, "final_state": "a[b=c]" }]));
    let row = with(row, "Entities", nbt!([{ "id": "cat", "Pos": [0.5, 0.0, 0.5] }]));
    [
        (sorted(&litematic(&[row])), gzip),
        (scene, <[u8]>::to_vec),
        (nodes, tree),
        (schem(2), gzip),
        (schem(3), gzip),
        (structure, gzip),
    ]
}

fn import(file: &[u8], trim: bool, keeps_all: bool) -> Result<usize, ImportError> {
    let options = if keeps_all { everything() } else { ImportOptions::new() };
    let stamps = Model::read(file)?.stamps(&options.with_trim(trim))?;
    for stamp in &stamps {
        for (at, voxel) in stamp.voxels() {
            assert!(at.as_uvec3().cmplt(stamp.size()).all());
            assert!(stamp.materials().get(voxel.word().material()).is_some());
        }
    }
    Ok(stamps[0].voxel_count())
}

#[test]
fn every_truncation_is_an_error() {
    for (inner, pack) in samples() {
        let file = pack(&inner);
        assert!(import(&file, true, false).unwrap() > 0);
        for len in 0..file.len() {
            assert!(import(&file[..len], true, true).is_err(), "{len} bytes of {file:?}");
        }
        for len in 0..inner.len() {
            assert!(import(&pack(&inner[..len]), true, true).is_err(), "{len} bytes of {inner:?}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn corruption_gives_a_result_or_an_error(
        edits in prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), 0..13u8, Just(255)]), 1..4),
        trim: bool,
        keeps_all: bool,
    ) {
        let corrupt = |mut bytes: Vec<u8>| {
            edits.iter().for_each(|(at, value)| *at.get_mut(&mut bytes) = *value);
            bytes
        };
        for (inner, pack) in samples() {
            for file in [corrupt(pack(&inner)), pack(&corrupt(inner))] {
                let outcome = import(&file, trim, keeps_all);
                prop_assert!(!matches!(outcome, Err(ImportError::Io { .. })), "{outcome:?}");
            }
        }
    }
}
