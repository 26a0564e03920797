//! What goes in comes out, in this run and in later ones.

use std::collections::{BTreeMap, HashMap};

use chunk_hash::{Chunk, Store, Stored};
use chunk_store::{DiskStore, Identity, SaveError};
use map_format::{ChunkPos, Lod, Material, Materials, WORLD_LIMIT, Word};
use test_kit::Dice;

use crate::{NAMES, SEED, chunk, chunk_in, materials, open, scratch, size};

#[test]
fn it_equals_a_map_through_saves_loads_flushes_and_restarts() {
    let ((_folder, path), dice) = (scratch(), &mut Dice::new(test_kit::seed()));
    let (mut store, mut chunks, mut records) = (open(&path), HashMap::new(), BTreeMap::new());
    let mut found = 0;
    for turn in 0..test_kit::effort(1500, 15_000) {
        let (pos, key) = (ChunkPos::new(dice.offset(4), 0, -1), format!("k{}", dice.roll(12)));
        match dice.roll(100) {
            0 => store.flush().unwrap(),
            1 => {
                drop(store);
                store = open(&path);
            }
            2..12 => {
                chunks.insert(pos, chunk(pos, turn));
                store.save(&chunks[&pos]).unwrap();
                assert!(store.has(&chunks[&pos]) && !store.has(&chunk(pos, turn + 1)));
            }
            12..20 => {
                store.set_record(&key, &turn.to_le_bytes()).unwrap();
                records.insert(key, turn.to_le_bytes().to_vec());
            }
            20..24 => assert_eq!(store.remove_record(&key), records.remove(&key)),
            24..40 => assert_eq!(store.read(pos).unwrap().as_ref(), chunks.get(&pos)),
            _ => match store.load(pos).unwrap() {
                Stored::Found(chunk) => {
                    assert!(chunk == chunks[&pos] && store.has(&chunk));
                    found += 1;
                }
                other => assert_eq!(other == Stored::Pending, chunks.contains_key(&pos)),
            },
        }
        let expected = records.iter().filter(|(key, _)| key.starts_with("k1"));
        assert!(store.records("k1").eq(expected.map(|(key, value)| (&**key, &**value))));
        assert_eq!(store.positions().len(), chunks.len());
    }
    assert!(found > 100, "{found}");
}

#[test]
fn changes_reach_the_file_without_a_flush() {
    let (folder, path) = scratch();
    let mut store = open(&path);
    store.save(&chunk([0; 3], 0)).unwrap();
    while !store.is_flushed() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    // Windows lets nobody read a locked file.
    if cfg!(unix) {
        let copy = folder.path().join("copy");
        std::fs::copy(&path, &copy).unwrap();
        assert_eq!(open(&copy).read([0; 3].into()).unwrap(), Some(chunk([0; 3], 0)));
    }
}

#[test]
fn a_material_that_the_world_lost_is_kept_until_it_returns() {
    let ((_folder, path), pos) = (scratch(), ChunkPos::default());
    // The game's own id has no name, and is the one that a lost material would get first.
    let own = vec![Word::dry(9, Material::MAX)];
    let own = Chunk::from_words(size(), [1; 3].into(), Lod::new(3).unwrap(), own).unwrap();
    let mut store = open(&path);
    [&chunk(pos, 0), &own].into_iter().for_each(|chunk| store.save(chunk).unwrap());
    drop(store);

    let poorer = Identity::new(SEED, materials(&["moss", NAMES[1], NAMES[0]]));
    let mut store = DiskStore::open(&path, poorer, size()).unwrap();
    assert_eq!(store.missing_materials(), ["gold"]);
    let gold = store.materials().get(Material::from_bits(0x7FFE)).unwrap();
    assert_eq!((gold.name(), gold.color()), ("gold", [4, 2, 3]));
    assert_eq!(store.read(pos).unwrap(), Some(chunk_in(store.materials(), pos, 0)));
    store.save(&chunk_in(store.materials(), pos, 1)).unwrap();
    drop(store);

    let store = open(&path);
    assert_eq!(store.read(pos).unwrap(), Some(chunk(pos, 1)));
    assert_eq!(store.read(own.pos()).unwrap(), Some(own));
    assert!(store.missing_materials().is_empty());
}

#[test]
fn a_changed_world_is_reported_until_it_is_accepted() {
    let (_folder, path) = scratch();
    let with = |name, digest| {
        let world = Identity::new(SEED, materials(&NAMES)).with_digest(name, digest);
        DiskStore::open(&path, world, size()).unwrap()
    };
    let changed = |name, digest| with(name, digest).world_changed();
    assert_eq!([changed("a", 1), changed("a", 2), changed("a", 2)], [false, true, true]);
    // A digest of a new name is no change, and counts from then on.
    assert_eq!([changed("b", 5), changed("b", 6), changed("a", 2)], [false, true, true]);
    with("a", 2).accept_world();
    assert_eq!([changed("a", 2), changed("a", 1)], [false, true]);
}

#[test]
fn a_record_or_a_chunk_of_the_wrong_size_is_refused() {
    let (_folder, path) = scratch();
    let mut store = open(&path);
    let error = store.set_record("k", &vec![0; DiskStore::MAX_RECORD]).unwrap_err();
    assert!(matches!(error, SaveError::RecordTooLarge(_)) && store.record("k").is_none());
    let tiny = chunk_hash::ChunkSize::new(1).unwrap();
    let tiny = Chunk::from_words(tiny, [0; 3].into(), Lod::FULL, vec![Word::AIR]).unwrap();
    let error = store.save(&tiny).unwrap_err().downcast().unwrap();
    assert!(matches!(error, SaveError::ChunkSize { saved: 8, given: 1, .. }));
}

/// The chunks of the frozen saves: one at each detail level, one at the world's edge, and one of an id
/// that has no name.
fn frozen_chunks(materials: &Materials) -> Vec<Chunk> {
    let places = [[0; 3], [-3, 1, -70_000], [1, 0, 0], [2, -9, 0], [WORLD_LIMIT / 8, -1, 5]];
    let turns = places.into_iter().zip([0, 2, 4, 6, 7]);
    let own = vec![Word::dry(9, Material::from_bits(999)).with_flag(true)];
    let own = Chunk::from_words(size(), [5; 3].into(), Lod::new(3).unwrap(), own).unwrap();
    turns.map(|(pos, turn)| chunk_in(materials, pos.into(), turn)).chain([own]).collect()
}

/// One record is longer than a page of the database.
fn frozen_records() -> [(&'static str, Vec<u8>); 3] {
    let long = (0..5000).map(|at| (at % 251) as u8).collect();
    [("map/Süd", long), ("player", vec![1, 2, 3]), ("spawned/42", Vec::new())]
}

/// Every release must open these. The second was never closed, as after a crash.
const FROZEN: [&[u8]; 2] =
    [include_bytes!("../fixtures/format-1.save"), include_bytes!("../fixtures/format-1-open.save")];

#[test]
fn the_frozen_saves_open_whole_after_ids_have_moved_and_take_more() {
    for bytes in FROZEN {
        let (_folder, path) = scratch();
        std::fs::write(&path, bytes).unwrap();
        let moved = Identity::new(SEED, materials(&["moss", NAMES[1], NAMES[0]]));
        let mut store = DiskStore::open(&path, moved.with_digest("test", 2), size()).unwrap();
        assert!(store.world_changed() && store.missing_materials() == ["gold"]);
        let gold = store.materials().id("gold").unwrap();
        assert_eq!(store.materials().get(gold).unwrap().color(), [4, 2, 3]);
        assert_holds_the_frozen(&store, 0);
        store.save(&chunk_in(store.materials(), [7; 3].into(), 1)).unwrap();
        drop(store);

        let store = open(&path);
        assert!(!store.world_changed());
        assert_holds_the_frozen(&store, 1);
        assert_eq!(store.read([7; 3].into()).unwrap(), Some(chunk([7; 3], 1)));
    }
}

fn assert_holds_the_frozen(store: &DiskStore, more_chunks: usize) {
    let chunks = frozen_chunks(store.materials());
    assert_eq!(store.positions().len(), chunks.len() + more_chunks);
    chunks.into_iter().for_each(|chunk| assert_eq!(store.read(chunk.pos()).unwrap(), Some(chunk)));
    assert!(store.records("").map(|(key, value)| (key, value.to_vec())).eq(frozen_records()));
}
