use std::collections::BTreeMap;

use chunk_hash::{Chunk, ChunkError, ChunkSize, ChunkTable, Evicted, Landing, gpu::ChunkHeader};
use map_format::{ChunkPos, GridPos, Lod};
use test_kit::Dice;

use crate::{generate, load, terrain};

/// All chunks want one of two slots. Each is absent, reserved or held, as a plain map says.
#[test]
fn no_chunk_evicts_another_and_unused_slots_go_back() {
    let (size, dice) = (ChunkSize::new(2).unwrap(), &mut Dice::new(test_kit::seed()));
    let mut table = ChunkTable::growing(size, [1; 3]).unwrap();
    let all: Vec<_> = (0..60).map(|n| ChunkPos::new((n - 30) * 3_000_000, n % 2, 0)).collect();
    let (mut model, mut shrinks) = (BTreeMap::new(), 0);
    for turn in 0..4000 {
        let (pos, is_filling) = (dice.pick(&all), turn / 400 % 2 == 0);
        match (model.remove(&pos), is_filling || dice.one_in(20)) {
            (None, true) if dice.one_in(2) => {
                load(&mut table, pos, 0);
                model.insert(pos, None);
            }
            (None, true) => {
                let (ticket, evicted) = table.reserve(pos, Lod::FULL).unwrap();
                assert_eq!(evicted, Evicted::Nothing);
                model.insert(pos, Some(ticket));
            }
            (Some(Some(ticket)), true) if dice.one_in(4) => assert!(table.cancel(ticket)),
            (Some(Some(ticket)), true) => {
                assert_eq!(
                    table.land(ticket, generate(ticket.region())),
                    Ok(Landing::Landed(None))
                );
                model.insert(pos, None);
            }
            (old, _) => {
                let removed = table.remove(pos).into_chunk();
                assert_eq!(removed.as_ref().map(Chunk::pos), (old == Some(None)).then_some(pos));
            }
        }
        drop(table.drain_dirty());
        shrinks += usize::from(table.shrink());
        for pos in &all {
            let (at, state) = (GridPos::from(pos.to_vec() * 2 + 1), model.get(pos).copied());
            assert_eq!(table.get(at), (state == Some(None)).then(|| terrain(at)));
            assert_eq!(table.pending(*pos), state.flatten());
        }
        if turn == 399 {
            assert_eq!(ChunkHeader::new(&table), Err(ChunkError::ManyViews));
        }
    }
    assert!(shrinks >= 5 && table.slot_count() < 45, "{shrinks}, {}", table.slot_count());
}
