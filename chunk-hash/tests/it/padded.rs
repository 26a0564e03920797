use chunk_hash::{ChunkError, Evicted};
use map_format::{ChunkPos, GridBox, GridPos, Hash, Lod, WORLD_LIMIT, Word};

use crate::{floor, load, lod, new_table, terrain, view};

#[test]
fn a_padded_copy_reads_neighbours_of_every_level() {
    let last = WORLD_LIMIT / 8;
    let mut words = Vec::new();
    for center in [[0; 3], [-5, 2, -1], [-last; 3], [last - 1; 3], [last, 0, last]] {
        for own in 0..=3 {
            let center = ChunkPos::from(center);
            let level = |pos: ChunkPos| match pos == center {
                true => own,
                false => Hash::new(own.into()).with_vec(pos.to_vec()).draw(0) % 4,
            };
            let mut table = new_table(8, [if own == 3 { 2 } else { 1 }; 3]);
            view(&table, center).into_iter().for_each(|pos| load(&mut table, pos, level(pos)));

            let samples: Vec<_> = GridBox::from_corners([-1; 3], [(8 >> own) + 2; 3])
                .positions()
                .map(|offset| GridPos::from(center.to_vec() * 8 + (offset.to_vec() << own)))
                .filter(|&at| GridBox::WORLD.contains(at))
                .collect();
            let word = |&at| terrain(floor(at, lod(level(table.chunk_size().chunk_of(at)))));
            let region = table.copy_padded(center, &mut words).unwrap();
            assert_eq!(region.positions().collect::<Vec<_>>(), samples);
            assert_eq!(words, samples.iter().map(word).collect::<Vec<_>>());
        }
    }
}

#[test]
fn missing_neighbours_are_named() {
    let (mut table, center) = (new_table(4, [1; 3]), ChunkPos::default());
    let mut words = vec![Word::AIR];
    assert_eq!(table.copy_padded(center, &mut words), Err(ChunkError::Missing(vec![center])));
    view(&table, center).into_iter().for_each(|pos| load(&mut table, pos, 0));
    let (pending, replaced) = (ChunkPos::new(-1, -1, -1), ChunkPos::new(1, 0, 0));
    assert!(matches!(table.remove(pending), Evicted::Unedited(_)));
    let _ = table.reserve(pending, Lod::FULL).unwrap();
    let _ = table.remove(replaced);
    load(&mut table, [-2, 0, 0].into(), 0);

    let error = table.copy_padded(center, &mut words).unwrap_err();
    assert_eq!(error, ChunkError::Missing(vec![pending, replaced]));
    assert_eq!(error.to_string(), "chunks are missing: (-1,-1,-1) (1,0,0); load them first");
    assert_eq!(words, [Word::AIR]);
}
