//! Walk into a village, dig, quit, and find the hole again.
//!
//! `cargo run --release --example village --features examples [-- WORLD [SAVE]]`
//!
//! A click takes the mouse, W A S D walk, the arrows also look, and Space jumps. Left click digs, right
//! click builds, and Esc saves and quits. The world needs a structure named `village`.

mod player;
mod villagers;

use std::{env, path::PathBuf};

use bevy::{light::CascadeShadowConfigBuilder, prelude::*};
use bevy_voxstamp::{View, VoxelWorld, VoxstampPlugin};

const SKY: Color = Color::srgb(0.7, 0.82, 0.95);
const RADIUS: u32 = 7;

fn main() -> AppExit {
    let mut args = env::args_os().skip(1).map(PathBuf::from);
    let (mut source, mut name) = (AssetPlugin::default(), PathBuf::from("world.toml"));
    if let Some(world) = args.next().and_then(|world| std::path::absolute(world).ok())
        && let (Some(folder), Some(file)) = (world.parent(), world.file_name())
    {
        (source.file_path, name) = (folder.display().to_string(), file.into());
    }
    let save = args.next().unwrap_or("village.save".into());
    let open = move |mut commands: Commands, assets: Res<AssetServer>| {
        let view = View::new([RADIUS, 3, RADIUS]).with_full_detail(3).with_far(true);
        let world = VoxelWorld::new(assets.load(name.clone()));
        commands.insert_resource(world.with_save(&save).with_view(view));
    };
    App::new()
        .add_plugins((DefaultPlugins.set(source), VoxstampPlugin::default()))
        .add_plugins((player::plugin, villagers::plugin))
        .insert_resource(ClearColor(SKY))
        .insert_resource(GlobalAmbientLight { brightness: 900.0, ..default() })
        .add_systems(Startup, (open, light))
        .add_observer(add_fog)
        .run()
}

fn light(mut commands: Commands) {
    commands.spawn((
        DirectionalLight { illuminance: 3200.0, shadow_maps_enabled: true, ..default() },
        CascadeShadowConfigBuilder { num_cascades: 2, first_cascade_far_bound: 24.0, ..default() }
            .build(),
        Transform::default().looking_to(Vec3::new(0.5, -0.75, -0.35), Vec3::Y),
    ));
}

/// It closes in before the meshes end.
fn add_fog(camera: On<Add, Camera3d>, mut commands: Commands) {
    let end = (RADIUS - 1) as f32 * 32.0;
    let falloff = FogFalloff::Linear { start: end / 2.0, end };
    commands.entity(camera.entity).insert(DistanceFog { color: SKY, falloff, ..default() });
}
