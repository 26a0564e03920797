//! The manual's first example: a streamed, meshed and saved world.

use bevy::prelude::*;
use bevy_voxstamp::{VoxelViewer, VoxelWorld, VoxstampPlugin};

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, VoxstampPlugin::default()))
        .add_systems(Startup, setup)
        .run()
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    commands.insert_resource(VoxelWorld::new(assets.load("world.toml")).with_save("game.save"));
    let down = Transform::from_xyz(0.0, 70.0, 0.0).looking_to(Vec3::new(0.3, -0.6, -1.0), Vec3::Y);
    commands.spawn((Camera3d::default(), VoxelViewer, down));
    commands.spawn((DirectionalLight::default(), down));
}
