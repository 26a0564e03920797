//! Runs the snippets of `docs/bevy.md`. A test of the `voxstamp` command holds the page to this file.

use bevy::{ecs::system::RunSystemOnce, prelude::*};
use bevy_voxstamp::*;

use crate::{HOME, Project, WORLD};

#[rustfmt::skip]
fn dig(mut voxels: If<ResMut<Voxels>>, eye: Single<&Transform, With<VoxelViewer>>) -> Result {
    if let Some(hit) = voxels.raycast(Ray3d::new(eye.translation, eye.forward()), 6.0) {
        voxels.set(hit.voxel, Word::AIR)?; // Or build at `hit.voxel + hit.normal`, with `voxels.solid("stone")?`.
    }
    Ok(())
}

#[test]
fn digging_takes_the_voxel_in_sight() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    let eye = Transform::from_translation(HOME.with_x(0.5)).looking_to(Vec3::NEG_Y, Vec3::X);
    game.app.world_mut().entity_mut(game.viewer).insert(eye);
    game.settle();
    assert_eq!(game.material([0, 0, 4]), Some("grass"));
    let outcome: Result = game.app.world_mut().run_system_once(dig).unwrap();
    outcome.unwrap();
    assert_eq!(game.material([0, 0, 4]), Some("air"));
}

#[derive(Component)]
struct Guard;

#[rustfmt::skip]
fn post_guards(mut voxels: If<ResMut<Voxels>>, mut commands: Commands) -> Result {
    for spawn in voxels.unmet() {
        if spawn.marker().name() == "guard" {
            commands.spawn((Guard, spawn.transform())); // Keep it in a record, too.
        }
        voxels.meet(&spawn)?;
    }
    Ok(())
}

#[test]
fn a_system_that_starts_late_posts_each_guard_once() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    (0..5).for_each(|_| game.app.update());
    game.app.add_systems(Update, post_guards);
    (0..5).for_each(|_| game.app.update());
    assert_eq!(game.app.world_mut().query::<&Guard>().iter(game.app.world()).count(), 1);
}

/// How many triangles it has.
#[derive(Component)]
struct Collider(usize);

fn my_collider(_positions: &[[f32; 3]], indices: &[u32]) -> Collider {
    Collider(indices.len() / 3)
}

#[rustfmt::skip]
fn add_colliders(app: &mut App) {
    app.add_observer(|added: On<Add, ChunkMesh>, chunks: Query<&ChunkMesh>, mut commands: Commands| {
        let Ok(chunk) = chunks.get(added.entity) else { return };
        if chunk.pass() != Pass::Water && chunk.lod() == voxstamp::Lod::FULL {
            let triangles = chunk.triangles();
            commands.entity(added.entity).insert(my_collider(triangles.positions(), triangles.indices()));
        }
    });
}

#[test]
fn near_chunks_get_colliders_and_far_ones_none() {
    let project = Project::new(WORLD);
    let mut game = project.start(None);
    add_colliders(&mut game.app);
    game.settle();
    let mut query = game.app.world_mut().query::<(&ChunkMesh, Option<&Collider>)>();
    let mut counts = [0; 2];
    for (chunk, collider) in query.iter(game.app.world()) {
        let is_near = chunk.lod() == voxstamp::Lod::FULL;
        assert_eq!(collider.is_some_and(|collider| collider.0 > 0), is_near);
        counts[usize::from(is_near)] += 1;
    }
    assert!(counts[0] > 0 && counts[1] > 0, "{counts:?}");
}
