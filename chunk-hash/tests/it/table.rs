use chunk_hash::{Chunk, ChunkError, ChunkSize, ChunkTable, Evicted, Landing};
use map_format::{ChunkPos, GridBox, GridPos, Lod, Region, WORLD_LIMIT, Word};

use crate::{generate, load, lod, new_table, terrain, view};

const HOME: ChunkPos = ChunkPos::new(-1, -1, -1);

#[test]
fn slots_are_euclidean_remainders() {
    for radius in [[0, 1, 2], [7, 3, 50], [20_000, 0, 1]] {
        let table = new_table(1, radius);
        let sides = radius.map(|n| 2 * n as i32 + 1);
        for c in (-WORLD_LIMIT..=WORLD_LIMIT).step_by(1 << 18).chain(-200..200) {
            let [x, y, z] = sides.map(|side| c.rem_euclid(side));
            let slot = (x * sides[1] + y) * sides[2] + z;
            assert_eq!(table.slot_of([c; 3].into()), slot as usize);
        }
    }
}

#[test]
fn both_ends_of_the_world_are_held_and_nothing_beyond() {
    for (size, end) in [(1, -1), (1, 1), (8, -1), (8, 1)] {
        let mut table = new_table(size, [1; 3]);
        let corner = GridPos::from([end * WORLD_LIMIT; 3]);
        let center = table.chunk_size().chunk_of(corner);
        view(&table, center).into_iter().for_each(|pos| load(&mut table, pos, 0));
        for at in GridBox::from_corners(corner.to_vec() - 1, corner.to_vec() + 2).positions() {
            assert_eq!(table.get(at), GridBox::WORLD.contains(at).then(|| terrain(at)));
        }
        assert_eq!(table.set(corner, Word::AIR), Ok(terrain(corner)));
        for beyond in [center.x + end, i32::MIN, i32::MAX] {
            let pos = ChunkPos::new(0, beyond, 0);
            assert_eq!(table.reserve(pos, Lod::FULL), Err(ChunkError::OutOfRange(pos)));
        }
        assert_eq!([i32::MIN, i32::MAX].map(|c| table.get([c; 3].into())), [None; 2]);
    }
}

#[test]
fn missing_is_not_the_word_of_all_ones() {
    let (mut table, at, ones) = (new_table(4, [1; 3]), [-1; 3].into(), Word::from_bits(u32::MAX));
    assert_eq!(table.get(at), None);
    load(&mut table, HOME, 0);
    table.set(at, ones).unwrap();
    assert_eq!(table.get(at), Some(ones));
    assert!(matches!(table.remove(HOME), Evicted::Edited(_)));
    assert_eq!(table.get(at), None);
}

#[test]
fn a_ticket_is_stale_after_the_same_chunk_returns_and_in_another_table() {
    let (mut table, mut other) = (new_table(4, [1; 3]), new_table(4, [1; 3]));
    let (foreign, _) = other.reserve(HOME, Lod::FULL).unwrap();
    let (first, _) = table.reserve(HOME, Lod::FULL).unwrap();
    let map = generate(first.region());
    assert_eq!(table.land(foreign, map.clone()), Ok(Landing::Stale(map.clone())));
    let _ = table.reserve([2, -1, -1].into(), Lod::FULL).unwrap();
    let (second, _) = table.reserve(HOME, Lod::FULL).unwrap();
    assert_eq!(table.land(first, map.clone()), Ok(Landing::Stale(map.clone())));
    assert_eq!(table.land(second, map.clone()), Ok(Landing::Landed(None)));
    assert_eq!(table.land(second, map.clone()), Ok(Landing::Stale(map)));
    assert_eq!(table.drain_dirty(), []);
}

#[test]
fn the_drain_gives_the_box_and_the_run_of_the_edits_once() {
    let mut table = new_table(4, [1; 3]);
    load(&mut table, HOME, 0);
    let drain = |table: &mut ChunkTable| -> Vec<_> {
        table.drain_dirty().iter().map(|c| (c.pos(), c.edits(), c.words())).collect()
    };
    assert_eq!(drain(&mut table), [(HOME, None, 0..64)]);
    table.set([-3, -4, -3].into(), Word::AIR).unwrap();
    table.set([-3, -2, -1].into(), Word::AIR).unwrap();
    let edits = GridBox::new([-3, -4, -3], [1, 3, 3]).ok();
    assert_eq!(drain(&mut table), [(HOME, edits, 17..28)]);
    assert_eq!(drain(&mut table), []);
}

#[test]
fn bad_input_is_refused_and_maps_come_back() {
    for size in [0, 3, 512] {
        assert_eq!(ChunkSize::new(size), Err(ChunkError::Size(size)));
    }
    let mut table = new_table(4, [1; 3]);
    let size = table.chunk_size();
    for radius in [[81; 3], [u32::MAX; 3]] {
        assert_eq!(ChunkTable::new(size, radius).unwrap_err(), ChunkError::Radius(radius));
    }
    assert_eq!(size.region(HOME, lod(3)), Err(ChunkError::Lod(lod(3), size)));
    assert!(matches!(Chunk::from_words(size, HOME, lod(0), vec![]), Err(ChunkError::Map(_))));

    let map = generate(Region::full([-8; 3], [8; 3]).unwrap());
    let refusal = ChunkError::NotAChunk(Box::new(map.clone()), size);
    assert_eq!(Chunk::new(size, map.clone()), Err(refusal.clone()));
    let large = Chunk::new(ChunkSize::new(8).unwrap(), map.clone()).unwrap();
    assert_eq!(table.insert(large), Err(refusal));
    let (ticket, _) = table.reserve(HOME, Lod::FULL).unwrap();
    let refusal = ChunkError::WrongRegion(Box::new(map.clone()), ticket.region());
    assert_eq!(table.land(ticket, map), Err(refusal));
    assert_eq!(table.pending(HOME), Some(ticket));
}

#[test]
fn a_revision_changes_with_the_words_and_equality_ignores_it() {
    let (mut table, at) = (new_table(4, [1; 3]), [-1; 3].into());
    load(&mut table, HOME, 0);
    let mut set = |word| table.set(at, word).map(|_| table.chunk(HOME).unwrap().clone()).unwrap();
    let [first, same, other, back] = [Word::AIR, Word::AIR, terrain(at), Word::AIR].map(&mut set);
    assert_eq!(first.revision(), same.revision());
    assert!(first.revision() != other.revision() && first.revision() != back.revision());
    assert!(first == back && first != other);
}
