use bevy::prelude::*;
use bevy_voxstamp::{VoxelError, VoxelWorld, Voxels, Word};

use crate::{FAR, HOME, Project, WORLD};

const HOLE: [i32; 3] = [-1, 0, 9];

#[test]
fn a_hole_outlasts_a_journey_and_with_a_save_the_game() {
    for (save, next_time) in [(Some("game.save"), "air"), (None, "grass")] {
        let project = Project::new(WORLD);
        let mut game = project.play(save);
        game.voxels().set(HOLE.into(), Word::AIR).unwrap();
        game.go(FAR);
        assert_eq!(game.material(HOLE), None);
        game.go(HOME);
        assert_eq!((game.floor_area(0.0), game.material(HOLE)), (1.0, Some("air")));
        // No frame follows this one.
        game.voxels().set(IVec3::ZERO, Word::AIR).unwrap();
        drop(game);
        let game = project.play(save);
        assert_eq!([game.material(HOLE), game.material([0; 3])], [Some(next_time); 2]);
    }
}

#[test]
fn an_exit_message_flushes_the_save() {
    let project = Project::new(WORLD);
    let mut game = project.play(Some("game.save"));
    game.voxels().set(HOLE.into(), Word::AIR).unwrap();
    game.app.world_mut().write_message(AppExit::Success);
    game.app.update();
    assert!(game.voxels().store().is_flushed());
    assert_eq!(game.voxels().store().positions().len(), 1);
}

#[test]
fn a_save_that_is_in_use_is_reported_and_can_be_tried_again() {
    let project = Project::new(WORLD);
    let first = project.play(Some("game.save"));
    let mut second = project.start(Some("game.save"));
    second.hears("game.save: the save is open");
    assert!(!second.app.world().contains_resource::<Voxels>());
    drop(first);
    second.app.world_mut().resource_mut::<VoxelWorld>().set_changed();
    second.settle();
    assert_eq!(second.heard().errors.len(), 1);
}

#[test]
fn edits_need_full_detail_and_a_known_material() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    for at in [IVec3::new(24, 0, 0), IVec3::new(500, 0, 0), IVec3::MAX, IVec3::MIN] {
        assert!(matches!(game.voxels().set(at, Word::AIR), Err(VoxelError::NotLoaded(_))));
    }
    assert!(matches!(game.voxels().solid("cheese"), Err(VoxelError::UnknownMaterial(_))));
}

#[test]
fn rays_meet_faces_and_shapes_and_end_with_full_detail() {
    let slab = "materials.'minecraft:oak_slab'.color = '#aa8855'\n[structures.hut]";
    let project = Project::new(&WORLD.replace("[structures.hut]", slab));
    let mut game = project.play(None);
    let voxels = game.voxels();
    voxels.set(IVec3::new(-3, 1, -3), voxels.solid("minecraft:oak_slab").unwrap()).unwrap();
    let cast = |from: [f32; 3], way: Vec3, reach| {
        let hit = voxels.raycast(Ray3d::new(from.into(), Dir3::new(way).unwrap()), reach)?;
        Some((hit.voxel.to_array(), hit.normal, (hit.distance * 100.0).round() / 100.0))
    };
    assert_eq!(cast([-0.5, 5.0, -0.5], -Vec3::Y, 4.0), Some(([-1, 0, -1], IVec3::Y, 4.0)));
    assert_eq!(cast([-0.5, 5.0, -0.5], -Vec3::Y, 3.9), None);
    assert_eq!(cast([0.0, 2.0, 4.0], Vec3::X, 9.0), Some(([3, 2, 4], -IVec3::X, 3.0)));
    assert_eq!(cast([4.5, 2.5, 9.0], -Vec3::Z, 9.0), Some(([4, 2, 5], IVec3::Z, 3.0)));
    assert_eq!(
        cast([9.5, 4.0, 0.5], Vec3::new(-4.0, -3.0, 0.0), 9.0),
        Some(([5, 0, 0], IVec3::Y, 5.0))
    );
    assert_eq!(cast(HOME.into(), Vec3::Y, 9.0), Some(([4, 2, 4], IVec3::ZERO, 0.0)));
    assert_eq!(cast([0.5, 1.0, 0.5], Vec3::Y, 9.0), None, "it leaves the floor that it starts on");

    assert_eq!(cast([-2.5, 3.0, -2.5], -Vec3::Y, 9.0), Some(([-3, 1, -3], IVec3::Y, 1.5)));
    assert_eq!(cast([0.0, 1.25, -2.5], -Vec3::X, 9.0), Some(([-3, 1, -3], IVec3::X, 2.0)));
    assert_eq!(cast([0.0, 1.75, -2.5], -Vec3::X, f32::INFINITY), None);
    assert_eq!(cast([f32::NAN; 3], Vec3::X, 9.0), None);
}
