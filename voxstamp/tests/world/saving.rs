//! What the streamer asks of a store.

use std::io;

use voxstamp::{
    ChunkPos, Error, GridPos,
    chunk_hash::Chunk,
    stream::{Store, Stored, Streamer},
};

use crate::{
    kit::flat,
    streaming::{GOLD, Saved, view},
};

/// Takes a few chunks a frame, and lists what it took. It has only the two calls that a store needs.
#[derive(Default)]
struct Slow {
    kept: Saved,
    room: u32,
    saves: Vec<ChunkPos>,
}

impl Store for Slow {
    fn save(&mut self, chunk: &Chunk) -> io::Result<()> {
        self.room = self.room.checked_sub(1).ok_or(io::ErrorKind::WouldBlock)?;
        self.saves.push(chunk.pos());
        self.kept.save(chunk)
    }

    fn load(&mut self, pos: ChunkPos) -> io::Result<Stored> {
        self.kept.load(pos)
    }
}

/// Settles with room for four chunks a frame, and gives the number of frames that failed.
fn settle(streamer: &mut Streamer, x: i32, store: &mut Slow) -> usize {
    let mut failures = 0;
    loop {
        store.room = 4;
        match streamer.update([x, 0, 0], 50, store) {
            Ok(_) if streamer.is_settled() => return failures,
            Ok(_) => std::thread::sleep(std::time::Duration::from_micros(200)),
            Err(Error::Store(..)) => failures += 1,
            Err(error) => panic!("{error}"),
        }
        assert!(failures < 100 && !streamer.is_settled());
    }
}

/// A settled streamer with an edit in each of 25 chunks.
fn edited(store: &mut Slow) -> (Streamer, Vec<GridPos>) {
    let mut streamer = Streamer::new(&flat(1).build().unwrap(), view()).unwrap();
    settle(&mut streamer, 0, store);
    let edits: Vec<_> = (0..25).map(|i| GridPos::new(i / 5 * 8 - 16, 0, i % 5 * 8 - 16)).collect();
    edits.iter().for_each(|&at| _ = streamer.set(at, GOLD).unwrap());
    (streamer, edits)
}

#[test]
fn a_store_that_takes_four_chunks_a_frame_lets_a_teleport_end() {
    let store = &mut Slow::default();
    let (mut streamer, edits) = edited(store);
    assert_eq!(settle(&mut streamer, 9000, store), 6);
    assert_eq!((store.saves.len(), store.kept.len()), (25, 25));
    settle(&mut streamer, 0, store);
    assert!(edits.iter().all(|&at| streamer.table().get(at) == Some(GOLD.with_flag(true))));
}

#[test]
fn a_chunk_is_saved_again_only_after_it_changes() {
    let store = &mut Slow::default();
    let (mut streamer, _) = edited(store);
    let refusals = (0..100).take_while(|_| {
        store.room = 4;
        streamer.save(store).is_err()
    });
    assert_eq!(refusals.count(), 6);
    streamer.save(store).unwrap();
    for x in [9000, 0, 9000, 0] {
        assert_eq!(settle(&mut streamer, x, store), 0);
        streamer.save(store).unwrap();
    }
    assert_eq!(store.saves.len(), 25);
    streamer.set([1; 3], GOLD).unwrap();
    settle(&mut streamer, 9000, store);
    assert_eq!(store.saves[25..], [ChunkPos::default()]);
}

#[test]
fn a_backup_gets_every_chunk_and_takes_none_from_the_store() {
    let store = &mut Slow::default();
    let (mut streamer, _) = edited(store);
    let back_up = |streamer: &Streamer| {
        let mut backup = Saved::new();
        streamer.save(&mut backup).map(|()| backup.len()).unwrap()
    };
    assert_eq!([back_up(&streamer), back_up(&streamer)], [25; 2]);
    settle(&mut streamer, 9000, store);
    assert_eq!(store.kept.len(), 25);
    settle(&mut streamer, 0, store);
    assert_eq!(back_up(&streamer), 25);
}

#[test]
fn an_edit_made_while_the_view_waits_for_the_store_is_kept() {
    let store = &mut Slow::default();
    let (mut streamer, _) = edited(store);
    store.room = 4;
    streamer.update([9000, 0, 0], 50, store).unwrap_err();
    let at = GridPos::from(store.saves[0].to_vec() * 8 + 4);
    streamer.set(at, GOLD).unwrap();
    settle(&mut streamer, 9000, store);
    assert_eq!(store.kept[&store.saves[0]].map().get(at), Some(GOLD.with_flag(true)));
}
