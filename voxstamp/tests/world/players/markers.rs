//! Markers are met once for the whole world.

use std::collections::BTreeSet;

use voxstamp::{Facing, Grid, Stamp, Voxel, stream::Spawn};

use super::*;
use crate::kit::only;

fn camps() -> World {
    let stamp =
        Stamp::builder().set([0; 3], Voxel::AIR).marker("guard", [0; 3], Facing::North).build();
    only(flat(1), stamp.unwrap(), Grid::new(6))
}

fn places(spawns: &[Spawn]) -> BTreeSet<GridPos> {
    spawns.iter().map(|spawn| spawn.marker().at()).collect()
}

/// Those of the chunks that have full detail.
fn near(world: &World, streamer: &Streamer) -> BTreeSet<GridPos> {
    let chunks = streamer.table().chunks().filter(|chunk| chunk.lod() == Lod::FULL);
    let markers = chunks.flat_map(|chunk| world.markers(chunk.map().region().bounds()).unwrap());
    markers.map(|(_, marker)| marker.at()).collect()
}

#[test]
fn each_marker_is_met_once_whoever_comes_first() {
    let (world, store, dice) = (camps(), &mut Saved::new(), &mut Dice::new(test_kit::seed()));
    let (mut streamer, mut met) = (streamer(&world), BTreeSet::new());
    for _ in 0..30 {
        let all = viewers([0; 3].map(|_| [dice.offset(50), 0, dice.offset(50)]));
        settle(&mut streamer, &all, store);
        for spawn in streamer.unmet(store) {
            assert!(met.insert(spawn.marker().at()), "{spawn:?} came twice");
            streamer.meet(&spawn, store).unwrap();
        }
        assert!(near(&world, &streamer).is_subset(&met) && streamer.unmet(store).is_empty());
    }
    assert!(met.len() > 100, "{}", met.len());
}

#[test]
fn a_marker_waits_until_it_is_met_even_if_its_chunk_is_edited_and_saved() {
    let (world, store, home) = (camps(), &mut Saved::new(), viewers([[0; 3]]));
    let mut streamer = streamer(&world);
    // The chunks at home reach the store before anyone has seen them.
    let holes = GridBox::new([-1; 3], [2; 3]).unwrap().positions().map(|at| (at, Word::AIR));
    streamer.draft(holes).unwrap().iter().for_each(|edits| streamer.apply(edits).unwrap());
    settle(&mut streamer, &[], store);
    assert_eq!(store.len(), 8);
    for _ in 0..2 {
        settle(&mut streamer, &home, store);
        let spawns = streamer.unmet(store);
        assert!(spawns.iter().any(|spawn| store.contains_key(&spawn.pos())));
        assert_eq!(places(&spawns), near(&world, &streamer));
        settle(&mut streamer, &[], store);
        assert!(streamer.unmet(store).is_empty());
    }
}

#[cfg(feature = "disk")]
#[test]
fn a_disk_store_remembers_met_markers_and_takes_edits_that_still_wait() {
    let (world, folder, home) = (camps(), tempfile::tempdir().unwrap(), viewers([[0; 3]]));
    let (path, mut left, mut model) = (folder.path().join("w.save"), None, Model::new());
    for run in 0..3 {
        let store =
            &mut voxstamp::stream::DiskStore::open(&path, &world, view().chunk_size()).unwrap();
        let mut streamer = streamer(&world);
        settle(&mut streamer, &home, store);
        let spawns = streamer.unmet(store);
        assert_eq!(places(&spawns), left.unwrap_or_else(|| near(&world, &streamer)));
        streamer.meet(&spawns[0], store).unwrap();
        left = Some(places(&spawns[1..]));

        let far = (GridPos::new(800, 0, run), Word::AIR.with_flag(true));
        streamer.apply(&streamer.draft([far]).unwrap()[0]).unwrap();
        model.extend([far]);
        streamer.save(store).unwrap();
        assert_true_to(&world, &store.read([100, 0, 0].into()).unwrap().unwrap(), &model);
    }
}
