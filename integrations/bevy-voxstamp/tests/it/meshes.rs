use std::collections::BTreeSet;

use bevy::prelude::*;
use bevy_voxstamp::{ChunkMesh, Pass, VoxelViewer, VoxelWorld, Voxels, Word};

use crate::{FAR, Game, HOME, Project, WORLD};

#[test]
fn the_meshes_cover_the_view_and_do_not_depend_on_the_way_there() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    // 3 × 3 chunks have full detail, and the hut stands on 3 × 3 voxels of them.
    // The next two rings are each one level coarser, which lifts their ground. The last is not drawn.
    let expected = [24 * 24 - 9, 40 * 40 - 24 * 24, 56 * 56 - 40 * 40 + 9].map(|area| area as f32);
    assert_eq!([1.0, 2.0, 4.0].map(|height| game.floor_area(height)), expected);

    let picture = |game: &mut Game| {
        let mut chunks = game.chunks();
        chunks.sort_by_key(|(_, chunk, _)| chunk.pos());
        Vec::from_iter(chunks.into_iter().map(|(_, chunk, at)| (at, chunk.triangles().clone())))
    };
    let fresh = picture(&mut game);
    game.go(FAR);
    assert!(game.chunks().iter().all(|(.., origin)| origin.distance(FAR) < 64.0));
    for steps in (0..4).rev() {
        game.go(HOME + Vec3::new(8.0, 0.0, -5.0) * steps as f32);
    }
    assert!(picture(&mut game) == fresh);

    game.app.world_mut().remove_resource::<VoxelWorld>();
    game.until(|game| game.app.world().resource::<Assets<Mesh>>().is_empty());
    assert!(game.chunks().is_empty() && !game.app.world().contains_resource::<Voxels>());
}

#[test]
fn an_edit_replaces_only_the_meshes_that_it_changes_and_all_in_one_frame() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    let entities = |game: &mut Game| BTreeSet::from_iter(game.chunks().iter().map(|c| c.0));
    let before = entities(&mut game);
    // Its floor lies in the chunk below, and one of its walls in the next chunk along X.
    game.voxels().set(IVec3::new(7, 0, 1), Word::AIR).unwrap();
    game.until(|game| entities(game) != before);
    assert_eq!(game.floor_area(0.0), 1.0);
    let at_once = entities(&mut game);
    game.settle();
    assert_eq!(entities(&mut game), at_once);
    assert!((2..=4).contains(&before.difference(&at_once).count()));
}

#[test]
fn an_observer_gets_each_pass_with_its_mesh() {
    #[derive(Component)]
    struct Collider(usize);

    let flooded = WORLD.replace("height = 0", "height = 0, sea_level = 2");
    let project = Project::new(&flooded.replace("[4, 4]", "[4, 1, 4]"));
    let mut game = project.start(None);
    game.app.add_observer(
        |added: On<Add, ChunkMesh>,
         chunks: Query<(&ChunkMesh, &Mesh3d)>,
         meshes: Res<Assets<Mesh>>,
         mut commands: Commands| {
            let (chunk, handle) = chunks.get(added.entity).unwrap();
            let mesh = meshes.get(handle).unwrap();
            let vertices = chunk.triangles().positions().len();
            assert_eq!(mesh.attribute(ChunkMesh::ATTRIBUTE_VOXEL).unwrap().len(), vertices);
            assert_eq!(mesh.indices().unwrap().len(), chunk.triangles().indices().len());
            commands.entity(added.entity).with_child(Collider(vertices));
        },
    );
    game.settle();
    game.go(FAR);
    let chunks = game.chunks();
    let passes = BTreeSet::from_iter(chunks.iter().map(|(_, chunk, _)| chunk.pass()));
    assert_eq!(passes, BTreeSet::from([Pass::Solid, Pass::Water]));
    let mut colliders = game.app.world_mut().query::<&Collider>();
    assert_eq!(colliders.iter(game.app.world()).filter(|c| c.0 > 0).count(), chunks.len());
}

#[test]
fn a_viewer_may_be_a_child_and_a_bad_one_is_reported_once() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    let parent = game.app.world_mut().spawn(Transform::from_xyz(800.0, 0.0, 0.0)).id();
    game.app.world_mut().entity_mut(game.viewer).insert(ChildOf(parent));
    game.settle();
    assert_eq!(game.material([804, 0, 4]), Some("grass"));

    game.go(Vec3::NAN);
    game.go(Vec3::splat(3e9));
    game.app.world_mut().spawn(VoxelViewer);
    game.settle();
    assert_eq!(game.heard().errors.len(), 1);
    assert!(game.heard().errors[0].contains("keep it finite"));
    assert_eq!([game.material([804, 0, 4]), game.material([0; 3])], [Some("grass"); 2]);
}
