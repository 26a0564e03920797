//! Which chunks a streamer holds for its viewers, and what it tells them.

use std::collections::BTreeSet;

use voxstamp::{Error, IVec3, chunk_hash::ChunkSize, map_format::WORLD_LIMIT};

use super::*;

fn small_view() -> View {
    View::new([1, 0, 2]).with_chunk_size(view().chunk_size()).with_full_detail(0)
}

/// Whole views apart, a million voxels apart, and at the world's corner.
const PLACES: [[i32; 3]; 6] =
    [[0; 3], [56, 0, 0], [56, 24, 40], [20, 0, -9], [1_000_000, 0, 0], [WORLD_LIMIT; 3]];

#[test]
fn viewers_come_move_meet_and_go_and_each_chunk_is_there_once_at_the_finest_level() {
    let (world, dice) = (world(1), &mut Dice::new(test_kit::seed()));
    let (mut streamer, store) = (streamer(&world), &mut Saved::new());
    let mut present = BTreeMap::<u64, (GridPos, View)>::new();
    let (mut seen, mut loaded) = (BTreeMap::<u64, BTreeSet<_>>::new(), BTreeSet::new());
    let (mut shared, mut most) = (0, 0);
    for _ in 0..test_kit::effort(400, 4000) {
        for id in 0..7 {
            match (dice.roll(40), present.get_mut(&id)) {
                (0, _) => _ = present.remove(&id),
                (1..4, None) => _ = present.insert(id, (dice.pick(&PLACES).into(), view())),
                (1, Some((at, _))) => *at = dice.pick(&PLACES).into(),
                (2, Some((_, own))) => {
                    *own = dice.pick(&[view(), small_view()]);
                    streamer.set_view(id, *own).unwrap();
                }
                (3..14, Some((at, _))) => {
                    let step = IVec3::new(dice.offset(9), dice.offset(2), dice.offset(9));
                    *at = (at.to_vec() + step).min(IVec3::splat(WORLD_LIMIT)).into();
                }
                _ => {}
            }
        }
        let mut all: Vec<_> = present.iter().map(|(&id, &(at, _))| (id, at)).collect();
        all.rotate_left(dice.roll(present.len() as u32) as usize);
        let updates = match dice.one_in(6) {
            true => settle(&mut streamer, &all, store),
            false => vec![streamer.update_many(&all, dice.roll(60), store).unwrap()],
        };
        for update in updates {
            assert!(update.evicted().iter().all(|pos| loaded.remove(pos)));
            assert!(update.loaded().iter().all(|chunk| loaded.insert(chunk.pos())));
            for id in 0..7 {
                let seen = seen.entry(id).or_default();
                assert!(update.left(id).all(|pos| seen.remove(&pos)));
                assert!(update.entered(id).all(|pos| seen.insert(pos)));
            }
        }

        let mut finest = BTreeMap::new();
        for (id, seen) in &seen {
            let own = present.get(id).into_iter().flat_map(|&(at, view)| wanted(view, at));
            assert!(own.map(|(pos, _)| pos).eq(seen.iter().copied()));
        }
        for (pos, lod) in present.values().flat_map(|&(at, view)| wanted(view, at)) {
            let level = finest.entry(pos).or_insert(lod);
            shared += usize::from(*level != lod);
            *level = lod.min(*level);
        }
        let table = streamer.table();
        assert_eq!(table.chunks().count(), loaded.len());
        assert!(loaded.iter().all(|&pos| table.chunk(pos).is_some() && finest.contains_key(&pos)));
        if streamer.is_settled() {
            assert!(
                table.chunks().map(|c| (c.pos(), c.lod())).collect::<BTreeMap<_, _>>() == finest
            );
            for chunk in table.chunks().filter(|_| dice.one_in(30)) {
                assert_true_to(&world, chunk, &Model::new());
                let sees = |id: &u64| seen[id].contains(&chunk.pos());
                let viewers: BTreeSet<_> = streamer.viewers_of(chunk.pos()).collect();
                assert_eq!(viewers, (0..7).filter(sees).collect());
            }
        }
        most = most.max(table.slot_count());
    }
    assert!(shared > 1000 && most > 250, "{shared} shared, {most} slots");
    settle(&mut streamer, &[], store);
    assert_eq!((streamer.table().chunks().count(), streamer.table().slot_count()), (0, 105));
}

#[test]
fn even_a_few_extra_slots_go_with_the_last_viewer() {
    let (mut streamer, store) = (streamer(&world(1)), &mut Saved::new());
    // A chunk apart, so that only one face of a view needs extra slots.
    settle(&mut streamer, &viewers([[0; 3], [8, 0, 0]]), store);
    assert!((106..=140).contains(&streamer.table().slot_count()));
    settle(&mut streamer, &[], store);
    assert_eq!(streamer.table().slot_count(), 105);
}

#[test]
fn viewers_take_turns_at_the_budget_nearest_first() {
    let (mut streamer, store) = (streamer(&world(1)), &mut Saved::new());
    let all = viewers([[4; 3], [804, 4, 4], [4, 4, 804]]);
    streamer.update_many(&all, 21, store).unwrap();
    let started: BTreeSet<_> = streamer.table().tickets().map(|ticket| ticket.pos()).collect();
    for (_, at) in all {
        let center = view().chunk_size().chunk_of(at).to_vec();
        let near = started.iter().filter(|pos| (pos.to_vec() - center).length_squared() <= 1);
        assert_eq!(near.count(), 7);
    }
}

#[test]
fn one_who_teleports_in_every_frame_starves_nobody() {
    let (mut streamer, store) = (streamer(&world(1)), &mut Saved::new());
    let (mut frame, mut started) = (0, BTreeSet::new());
    let is_served = |streamer: &Streamer| {
        wanted(view(), [0; 3].into()).all(|(pos, _)| streamer.table().chunk(pos).is_some())
    };
    while !is_served(&streamer) {
        frame += 1;
        streamer.update_many(&viewers([[1000 * frame, 0, 0], [0; 3]]), 1, store).unwrap();
        started.extend(streamer.table().tickets().map(|ticket| ticket.pos()));
        assert!(started.len() <= 2 * 105 + 20, "the other has had more than its turns");
        pause();
    }
}

#[test]
fn a_chunk_stays_when_one_viewer_takes_anothers_place() {
    let (mut streamer, store) = (streamer(&world(1)), &mut Saved::new());
    settle(&mut streamer, &viewers([[0; 3], [900, 0, 0]]), store);
    let updates = settle(&mut streamer, &viewers([[900, 0, 0], [0; 3]]), store);
    let [update] = &updates[..] else { panic!("{} updates", updates.len()) };
    assert!(update.evicted().is_empty() && update.changed().is_empty());
    assert_eq!((update.entered(1).count(), update.left(2).count()), (105, 105));
}

#[test]
fn a_store_that_refuses_holds_no_view_back_and_loses_nothing() {
    struct Full(Saved, bool);
    impl Store for Full {
        fn save(&mut self, chunk: &Chunk) -> io::Result<()> {
            if self.1 { Err(io::ErrorKind::StorageFull.into()) } else { self.0.save(chunk) }
        }
        fn load(&mut self, pos: ChunkPos) -> io::Result<Stored> {
            self.0.load(pos)
        }
    }
    let (world, store) = (world(1), &mut Full(Saved::new(), true));
    let (mut streamer, at) = (streamer(&world), GridPos::new(1, 2, 3));
    settle(&mut streamer, &viewers([[0; 3]]), store);
    streamer.set(at, gold(&world, 255)).unwrap();
    // A whole number of views away, so that a chunk there wants the edited one's slot.
    let (away, mut loads) = (viewers([[560, 0, 0]]), 0);
    while loads < 105 {
        assert!(matches!(streamer.update_many(&away, 64, store), Err(Error::Store(..))));
        loads += streamer.take_update().loaded().len();
        pause();
    }
    assert!(streamer.table().get(at) == Some(gold(&world, 255)) && !streamer.is_settled());
    store.1 = false;
    assert_eq!(settle(&mut streamer, &away, store)[0].evicted(), [ChunkPos::default()]);
    assert_eq!(store.0[&ChunkPos::default()].map().get(at), Some(gold(&world, 255)));
}

#[test]
fn bad_viewers_and_views_are_refused_and_change_nothing() {
    let (mut streamer, store) = (streamer(&world(1)), &mut Saved::new());
    let (home, far) = (GridPos::default(), GridPos::new(900, 0, 0));
    settle(&mut streamer, &[(1, home)], store);
    for id in [1, 2] {
        let error = streamer.update_many(&[(id, far), (3, far), (id, home)], 9, store).unwrap_err();
        assert!(matches!(error, Error::ViewerTwice(twice) if twice == id));
    }
    let outside = [(1, far), (2, GridPos::new(0, i32::MIN, 0))];
    assert!(matches!(streamer.update_many(&outside, 9, store), Err(Error::Map(_))));
    let larger = View::new([3, 2, 2]).with_chunk_size(view().chunk_size());
    for wrong in [larger, small_view().with_chunk_size(ChunkSize::DEFAULT)] {
        assert!(matches!(streamer.set_view(1, wrong), Err(Error::ViewerView(1))));
    }
    let update = streamer.update_many(&[(1, home)], 9, store).unwrap();
    assert!(streamer.is_settled() && update.evicted().is_empty() && update.left(1).count() == 0);
}

#[cfg(feature = "gpu")]
#[test]
fn a_streamer_on_the_gpu_takes_one_viewer_at_a_time() {
    let mut streamer = Streamer::on_gpu(&world(1), view(), crate::kit::gpu()).unwrap();
    let (store, both) = (&mut Saved::new(), viewers([[0; 3], [17, 0, 0]]));
    assert!(matches!(streamer.update_many(&both, 9, store), Err(Error::ViewersOnGpu(2))));
    streamer.set_view(2, small_view()).unwrap();
    for (viewer, own) in [(both[0], view()), (both[1], small_view())] {
        settle(&mut streamer, &[viewer], store);
        let held: BTreeMap<_, _> = streamer.table().chunks().map(|c| (c.pos(), c.lod())).collect();
        assert_eq!(held, wanted(own, viewer.1).collect());
        crate::lookup::assert_gpu_reads_the_table(&streamer, viewer.1);
    }
}
