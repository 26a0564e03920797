use bevy::prelude::*;
use bevy_voxstamp::Word;

use crate::{FAR, HOME, Project, WORLD};

#[test]
fn a_marker_comes_once_for_each_save_when_its_chunk_has_full_detail() {
    let project = Project::new(WORLD);
    let mut game = project.start(Some("game.save"));
    game.go(HOME + Vec3::X * 24.0);
    assert!(game.heard().spawns.is_empty());
    game.go(HOME);
    game.go(FAR);
    game.go(HOME);
    let [spawn] = &game.heard().spawns[..] else { panic!("{:?}", game.heard().spawns) };
    assert_eq!((spawn.instance().structure(), spawn.marker().name()), ("hut", "guard"));
    assert_eq!(spawn.transform().translation, Vec3::new(4.5, 3.0, 4.5));
    assert!(spawn.transform().forward().abs_diff_eq(Vec3::X, 1e-6));
    // Saves hold this key, so it must never change.
    let record = format!("voxstamp/spawned/{:016x}/0,2,0/guard", spawn.instance().id());
    assert!(game.voxels().store().record(&record).is_some());
    drop(game);

    project.write("world.toml", WORLD.replace("height = 0", "height = 1"));
    assert!(project.play(Some("game.save")).heard().spawns.is_empty());
    assert_eq!(project.play(Some("other.save")).heard().spawns.len(), 1);
}

#[test]
fn a_marker_is_offered_until_it_is_met_whatever_happens_to_its_chunk() {
    let project = Project::new(WORLD);
    // The game is paused, and its player digs beside the marker, goes away and quits.
    let mut game = project.play(Some("game.save"));
    game.voxels().set(IVec3::ZERO, Word::AIR).unwrap();
    (0..5).for_each(|_| game.app.update());
    assert_eq!(game.voxels().unmet().len(), 1);
    game.go(FAR);
    assert!(game.voxels().unmet().is_empty());
    drop(game);

    let mut game = project.play(Some("game.save"));
    let [spawn] = &game.voxels().unmet()[..] else { panic!("the marker is lost") };
    assert!(game.heard().spawns.is_empty() && spawn.marker().name() == "guard");
    game.voxels().meet(spawn).unwrap();
    assert!(game.voxels().unmet().is_empty());
    drop(game);
    assert!(project.play(Some("game.save")).voxels().unmet().is_empty());
}

#[test]
fn a_marker_that_an_earlier_release_has_sent_counts_as_met() {
    let project = Project::new(WORLD);
    let key = project.play(None).heard().spawns[0].key().to_owned();
    let mut game = project.start(Some("game.save"));
    game.go(FAR);
    game.voxels().store_mut().set_record(&format!("voxstamp/spawned/{key}"), &[]).unwrap();
    game.go(HOME);
    assert!(game.heard().spawns.is_empty() && game.voxels().unmet().is_empty());
}
