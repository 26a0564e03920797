//! Edits that are taken from one streamer and applied to another.

use voxstamp::{
    Entry, Error, Grid, Material,
    chunk_hash::ChunkSize,
    stream::{Edits, EditsError, Moment},
};

use super::*;
use crate::kit::{block, with_rules};

const HOME: ChunkPos = ChunkPos::new(0, 0, 0);

fn apply(streamer: &mut Streamer, model: &Model) {
    for edits in streamer.draft(model.clone()).unwrap() {
        streamer.apply(&Edits::from_bytes(&edits.to_bytes()).unwrap()).unwrap();
    }
}

fn voxels(edits: Option<Edits>) -> Vec<[i32; 3]> {
    edits.iter().flat_map(Edits::voxels).map(|(at, _)| at.to_array()).collect()
}

/// Voxels of a near chunk, a coarse one and one out of view, on samples of every level and between them.
fn scattered(world: &World) -> Model {
    let places = [[1, 2, 3], [24, 0, 0], [25, 1, 3], [-24, 4, 16], [800, 0, 0], [801, 1, 1]];
    places.into_iter().zip(1..).map(|(at, nth)| (at.into(), gold(world, nth))).collect()
}

fn backends(world: &World) -> Vec<Streamer> {
    vec![
        streamer(world),
        #[cfg(feature = "gpu")]
        Streamer::on_gpu(world, view(), crate::kit::gpu()).unwrap(),
        #[cfg(feature = "gpu")]
        Streamer::on_gpu(world, view().with_readback(1), crate::kit::gpu()).unwrap(),
    ]
}

#[test]
fn edits_reach_chunks_that_are_coarse_or_not_loaded_and_applying_twice_changes_nothing() {
    let (world, home) = (world(1), viewers([[0; 3]]));
    for (is_early, mut streamer) in
        [true, false].into_iter().flat_map(|b| backends(&world).into_iter().map(move |s| (b, s)))
    {
        let (store, model) = (&mut Saved::new(), scattered(&world));
        if !is_early {
            settle(&mut streamer, &home, store);
        }
        apply(&mut streamer, &model);
        assert!(streamer.has_waiting_edits() && !streamer.is_settled());
        settle(&mut streamer, &home, store);
        assert_eq!(
            (store.len(), streamer.table().chunks().filter(|c| c.is_edited()).count()),
            (1, 3)
        );
        for chunk in streamer.table().chunks().chain(store.values()) {
            assert_true_to(&world, chunk, &model);
        }
        #[cfg(feature = "gpu")]
        if streamer.resident().is_some() && streamer.table().gpu_only_chunks().count() == 0 {
            crate::lookup::assert_gpu_reads_the_table(&streamer, home[0].1);
        }

        let before = streamer.now();
        apply(&mut streamer, &model);
        let updates = settle(&mut streamer, &home, store);
        assert!(updates.iter().all(|u| u.changed().is_empty() && u.notices().is_empty()));
        assert_eq!(streamer.now(), before);
        settle(&mut streamer, &viewers([[800, 0, 0]]), store);
        streamer.table().chunks().for_each(|chunk| assert_true_to(&world, chunk, &model));
    }
}

#[test]
fn a_save_has_the_edits_that_still_wait_on_top_of_older_ones() {
    let (world, store) = (world(1), &mut Saved::new());
    let (mut streamer, mut model) = (streamer(&world), scattered(&world));
    // An older edit, in a coarse chunk that goes to the store.
    settle(&mut streamer, &viewers([[776, 0, 0]]), store);
    streamer.set([804, 4, 4], gold(&world, 99)).unwrap();
    settle(&mut streamer, &viewers([[0; 3]]), store);
    apply(&mut streamer, &model);
    model.insert([804, 4, 4].into(), gold(&world, 99));
    streamer.save(store).unwrap();
    assert_eq!(store.len(), 4);
    store.values().for_each(|chunk| assert_true_to(&world, chunk, &model));
}

#[test]
fn edits_since_a_moment_are_the_later_ones_or_else_all() {
    let (world, store) = (world(1), &mut Saved::new());
    let mut streamer = streamer(&world);
    settle(&mut streamer, &viewers([[0; 3]]), store);
    assert_eq!(streamer.edits(HOME), None);
    streamer.set([5, 5, 5], Word::AIR).unwrap();
    let middle = streamer.now();
    streamer.set([1, 2, 3], gold(&world, 1)).unwrap();
    assert_eq!(voxels(streamer.edits(HOME)), [[1, 2, 3], [5, 5, 5]]);
    assert_eq!(voxels(streamer.edits_since(HOME, middle)), [[1, 2, 3]]);
    assert!(streamer.edits_since(HOME, middle).unwrap().to_bytes().len() < 32);
    assert_eq!(streamer.edits_since(HOME, streamer.now()), None);

    // More edits than the history keeps, and then a journey through the store.
    (0..=200).for_each(|density| _ = streamer.set([7; 3], gold(&world, density)).unwrap());
    assert_eq!(streamer.edits_since(HOME, middle), streamer.edits(HOME));
    let last = streamer.now();
    settle(&mut streamer, &viewers([[900, 0, 0]]), store);
    assert_eq!(streamer.edits(HOME), None);
    settle(&mut streamer, &viewers([[0; 3]]), store);
    assert_eq!(voxels(streamer.edits_since(HOME, last)).len(), 3);
}

#[test]
fn an_edit_goes_to_those_who_see_it_and_a_newcomer_gets_the_whole_chunk() {
    let (world, store) = (world(1), &mut Saved::new());
    let mut streamer = streamer(&world);
    let mut all = viewers([[0; 3], [24, 0, 0], [32, 0, 0]]);
    settle(&mut streamer, &all, store);
    let mut frame = |all: &[_], edit: Option<[i32; 3]>| {
        edit.into_iter().for_each(|at| _ = streamer.set(at, Word::AIR).unwrap());
        let update = streamer.update_many(all, 0, store).unwrap();
        let notices = update.notices().iter();
        let heard = |n: &voxstamp::stream::Notice| voxels(streamer.edits_since(n.pos(), n.since()));
        notices.map(|notice| (notice.viewers().to_vec(), heard(notice))).collect::<Vec<_>>()
    };
    assert_eq!(frame(&all, Some([1; 3])), [(vec![1, 2], vec![[1; 3]])]);
    assert_eq!(frame(&all, None), []);
    all[2].1.x = 31;
    let expected = [(vec![1, 2], vec![[2; 3]]), (vec![3], vec![[1; 3], [2; 3]])];
    assert_eq!(frame(&all, Some([2; 3])), expected);
    assert_eq!(Moment::default(), Moment::START);
}

#[test]
fn foreign_edits_and_unknown_materials_are_refused_and_change_nothing() {
    let (own, store) = (world(1), &mut Saved::new());
    let mut streamer = streamer(&own);
    settle(&mut streamer, &viewers([[0; 3]]), store);
    let dig = |from: &Streamer| from.draft([([1; 3], Word::AIR), ([2; 3], gold(&own, 9))]).unwrap();
    let larger = Streamer::new(&own, view().with_chunk_size(ChunkSize::DEFAULT)).unwrap();
    assert_ne!(larger.digest(), streamer.digest());
    let mut unknown = dig(&streamer)[0].to_bytes();
    *unknown.last_mut().unwrap() = 0x7F;
    let unknown = Edits::from_bytes(&unknown).unwrap();
    let lacking = unknown.voxels().last().unwrap().1.material();
    for (edits, expected) in [
        (dig(&super::streamer(&world(2))).remove(0), EditsError::Foreign),
        (dig(&larger).remove(0), EditsError::ChunkSize(32)),
        (unknown, EditsError::Material(lacking)),
    ] {
        assert!(matches!(streamer.apply(&edits), Err(Error::Edits(error)) if error == expected));
    }
    assert!(matches!(streamer.draft([([0; 3], Word::dry(1, lacking))]), Err(Error::Edits(_))));
    assert!(matches!(streamer.draft([([i32::MAX; 3], Word::AIR)]), Err(Error::Map(_))));
    assert!(streamer.is_settled() && streamer.table().chunks().all(|chunk| !chunk.is_edited()));
}

#[test]
fn a_peer_cannot_fill_the_memory_with_edits_that_wait() {
    let mut streamer = streamer(&world(1));
    let mut bytes = streamer.draft([([0; 3], Word::AIR)]).unwrap()[0].to_bytes();
    let refusal = (0..100_000i32).find_map(|x| {
        bytes[7..11].copy_from_slice(&x.to_le_bytes());
        streamer.apply(&Edits::from_bytes(&bytes).unwrap()).err()
    });
    assert!(matches!(refusal, Some(Error::Edits(EditsError::Backlog))));
}

#[test]
fn the_digest_tells_seeds_rules_and_ids_apart_but_not_colours() {
    let with = |seed, frequency, id, color| {
        let world = flat(seed).with_material_color("gold", [color; 3]);
        let world = world.with_material_id("gold", Material::from_bits(id));
        let entry = Entry::new("thing").with_frequency(frequency);
        with_rules(world, block("wall", [1; 3]), Grid::new(50), entry)
    };
    let first = with(1, 0.5, 90, 0);
    assert_eq!(first.digest(), with(1, 0.5, 90, 7).digest());
    for other in [with(2, 0.5, 90, 0), with(1, 0.500_001, 90, 0), with(1, 0.5, 91, 0)] {
        assert_ne!(first.digest(), other.digest());
        assert_ne!(streamer(&first).digest(), streamer(&other).digest());
    }
    assert_ne!(flat(1).build().unwrap().digest(), flat(2).build().unwrap().digest());
    // Edits hold this part of it, so it must be the same on every platform and in every release.
    let bytes = streamer(&first).draft([([0; 3], Word::AIR)]).unwrap()[0].to_bytes();
    assert_eq!(bytes[2..6], [88, 172, 97, 220]);
}
