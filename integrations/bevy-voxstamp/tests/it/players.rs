use bevy::prelude::*;
use bevy_voxstamp::{
    View, ViewerView, VoxelViewer, VoxelWorld, Word,
    voxstamp::{chunk_hash::ChunkSize, stream::Edits},
};

use crate::{FAR, Game, HOME, Project, WORLD};

fn server(project: &Project) -> Game {
    let mut game = project.start(Some("server.save"));
    let mut world = game.app.world_mut().resource_mut::<VoxelWorld>();
    *world = world.clone().with_meshes(false).with_budget(200);
    game
}

fn loaded(game: &mut Game) -> usize {
    game.voxels().streamer().table().chunks().count()
}

#[test]
fn each_viewer_has_ground_and_may_have_a_smaller_view() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    let (view, floor) = (loaded(&mut game), game.floor_area(1.0));
    let other = game.app.world_mut().spawn((VoxelViewer, Transform::from_translation(FAR))).id();
    game.settle();
    assert_eq!([game.material([0; 3]), game.material([-5000, 0, 900])], [Some("grass"); 2]);
    assert!(loaded(&mut game) == 2 * view && game.floor_area(1.0) >= 2.0 * floor);

    let small = View::new([1; 3]).with_chunk_size(ChunkSize::new(8).unwrap());
    game.app.world_mut().entity_mut(other).insert(ViewerView(small));
    game.settle();
    assert_eq!(loaded(&mut game), view + 27);
    game.app.world_mut().entity_mut(other).insert(ViewerView(View::new([1; 3])));
    game.hears("does not fit");
    game.app.world_mut().entity_mut(other).remove::<ViewerView>();
    game.settle();
    assert_eq!(loaded(&mut game), 2 * view);
    game.app.world_mut().despawn(other);
    game.settle();
    assert_eq!((loaded(&mut game), game.floor_area(1.0)), (view, floor));
}

#[test]
fn a_server_makes_no_meshes_meets_markers_once_and_passes_edits_on() {
    let project = Project::new(WORLD);
    let (mut server, mut client) = (server(&project), project.play(None));
    let places = [HOME + Vec3::X * 8.0, FAR].map(Transform::from_translation);
    let [near, _far] = places.map(|place| server.app.world_mut().spawn((VoxelViewer, place)).id());
    server.settle();
    assert!(server.chunks().is_empty() && server.app.world().resource::<Assets<Mesh>>().is_empty());
    assert_eq!((server.heard().spawns.len(), server.voxels().unmet().len()), (1, 1));
    assert_eq!(server.voxels().streamer().digest(), client.voxels().streamer().digest());

    let dig = client.voxels().streamer().draft([([0; 3], Word::AIR), ([0, 0, 7000], Word::AIR)]);
    dig.unwrap().iter().for_each(|edits| server.voxels().apply(edits).unwrap());
    server.app.update();
    let [(viewers, edits)] = &server.voxels().notices().collect::<Vec<_>>()[..] else {
        panic!("one chunk in view was edited")
    };
    assert!(viewers.len() == 2 && viewers.contains(&near) && viewers.contains(&server.viewer));
    client.voxels().apply(&Edits::from_bytes(&edits.to_bytes()).unwrap()).unwrap();
    client.settle();
    assert_eq!((client.floor_area(0.0), client.material([0; 3])), (1.0, Some("air")));

    drop(server);
    let mut server = self::server(&project);
    server.go(Vec3::new(0.0, 2.0, 7000.0));
    assert_eq!(server.material([0, 0, 7000]), Some("air"));
}
