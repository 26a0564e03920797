use bevy::prelude::*;
use bevy_voxstamp::{VoxelError, Voxels, Word};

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
fn no_edit_overtakes_the_markers_of_its_chunk() {
    let project = Project::new(WORLD);
    let mut game = project.start(None);
    let mut refusals = 0;
    game.until(|game| {
        let voxels = game.app.world_mut().get_resource_mut::<Voxels>();
        let Some(mut voxels) = voxels.filter(|v| v.get(IVec3::ZERO).is_some()) else {
            return false;
        };
        let outcome = voxels.set(IVec3::ZERO, Word::AIR);
        refusals += u32::from(matches!(outcome, Err(VoxelError::NotLoaded(_))));
        outcome.is_ok()
    });
    assert!(refusals > 0);
    assert_eq!(game.heard().spawns.len(), 1);
}
