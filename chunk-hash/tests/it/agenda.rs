use std::collections::BTreeSet;

use chunk_hash::{Agenda, ChunkSize, ChunkTable, View, outside};
use map_format::{ChunkPos, GridBox, Hash, IVec3, WORLD_LIMIT, below};

fn chunks(view: View, center: ChunkPos) -> impl Iterator<Item = ChunkPos> {
    let radius = view.radius().as_ivec3();
    GridBox::from_corners(-radius, radius + 1).positions().map(move |at| center + at.to_vec())
}

/// Random steps and teleports, with only a part of the work done between them.
#[test]
fn exactly_the_chunks_that_change_become_due_nearest_first() {
    let size = ChunkSize::new(8).unwrap();
    for (radius, full) in [([9, 2, 5], 1), ([9, 0, 9], 0), ([2, 6, 1], 2), ([1; 3], u32::MAX)] {
        let view = View::new(radius).with_chunk_size(size).with_full_detail(full);
        let (mut agenda, table) = (Agenda::new(view).unwrap(), ChunkTable::new(size, radius));
        let table = table.unwrap();
        let wanted = |center: Option<ChunkPos>, pos: ChunkPos| {
            let center = center.filter(|&center| table.in_view(center, pos))?;
            Some(view.lod_at(pos.to_vec() - center.to_vec()))
        };
        let mut expected = BTreeSet::new();
        for turn in 0..100 {
            let (old, roll) = (agenda.center(), |i, n| below(Hash::new(turn).draw(i), n) as i32);
            let new = match roll(3, 12) {
                0 => ChunkPos::from([WORLD_LIMIT; 3]),
                1 => ChunkPos::from([-WORLD_LIMIT; 3]),
                _ => old.unwrap_or_default() + IVec3::from([0, 1, 2].map(|i| roll(i, 7) - 3)),
            };
            let before = old.into_iter().flat_map(|old| chunks(view, old));
            let cells = |center: ChunkPos| {
                let radius = view.radius().as_ivec3();
                GridBox::from_corners(center.to_vec() - radius, center.to_vec() + radius + 1)
            };
            let leaving = old.into_iter().flat_map(|old| outside(cells(old), cells(new)));
            let mut leaving: Vec<_> = leaving.map(ChunkPos::from).collect();
            leaving.sort();
            assert!(before.filter(|&pos| !table.in_view(new, pos)).eq(leaving));

            agenda.move_to(new);
            expected.retain(|&pos| table.in_view(new, pos));
            expected.extend(chunks(view, new).filter(|&p| wanted(old, p) != wanted(Some(new), p)));
            let due = std::iter::successors(agenda.next(None), |&last| agenda.next(Some(last)));
            let due: Vec<_> = due.collect();
            assert!(due.is_sorted_by_key(|due| due.offset.length_squared()));
            assert_eq!(due.iter().map(|due| due.pos).collect::<BTreeSet<_>>(), expected);
            for due in due.into_iter().step_by(1 + roll(4, 2) as usize) {
                agenda.strike(due);
                expected.remove(&due.pos);
            }
            assert_eq!(agenda.is_empty(), expected.is_empty());
        }
    }
}

#[test]
fn far_chunks_come_in_compact_groups_that_move_outward() {
    let mut agenda = Agenda::new(View::new([32, 3, 32]).with_full_detail(3)).unwrap();
    agenda.move_to(ChunkPos::default());
    let due = std::iter::successors(agenda.next(None), |&last| agenda.next(Some(last)));
    let offsets: Vec<_> = due.map(|due| due.offset).collect();
    let mut farthest = 0.0_f32;
    for distance in offsets.iter().map(|offset| offset.as_vec3().length()) {
        farthest = farthest.max(distance);
        assert!(distance > farthest / 2.0 - 1.0, "{distance} comes after {farthest}");
    }
    let far = offsets.iter().filter(|offset| offset.abs().max_element() > 12);
    let leaps = far.clone().zip(far.skip(1)).filter(|(a, b)| (*a - *b).abs().max_element() > 8);
    assert!((1..100).contains(&leaps.count()) && offsets.len() == 29_575);
}
