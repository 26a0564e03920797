//! Walks, digs and builds with ray casts alone.

use bevy::{
    input::mouse::AccumulatedMouseMotion,
    light::NotShadowCaster,
    prelude::*,
    window::{CursorGrabMode, CursorOptions},
};
use bevy_voxstamp::{VoxelViewer, Voxels, Word};

/// Heights above the feet. Whatever is lower than `STEP` is climbed.
const EYE: f32 = 1.6;
const STEP: f32 = 1.1;
const REACH: f32 = 6.0;
const RECORD: &str = "player";

pub(crate) fn plugin(app: &mut App) {
    let play = (arrive, look, walk, dig, quit).chain();
    app.add_systems(Update, play.run_if(resource_exists::<Voxels>));
}

#[derive(Component, Default)]
struct Player {
    /// Voxels a second, upward.
    rise: f32,
}

/// A glow on the voxel that a click would dig.
#[derive(Component)]
struct Target;

fn arrive(
    voxels: Res<Voxels>,
    players: Query<&Player>,
    (mut meshes, mut materials): (ResMut<Assets<Mesh>>, ResMut<Assets<StandardMaterial>>),
    mut commands: Commands,
) -> Result {
    if !players.is_empty() {
        return Ok(());
    }
    let place = match voxels.store().record(RECORD) {
        Some(record) => decode(record).ok_or("the player's record is damaged")?,
        None => outside_village(&voxels)?,
    };
    info!("Arrived at {:.1}", place.translation);
    let lens = Projection::from(PerspectiveProjection { fov: 1.1, ..default() });
    commands.spawn((Player::default(), VoxelViewer, Camera3d::default(), lens, place));
    let glow = StandardMaterial { unlit: true, ..Color::WHITE.with_alpha(0.12).into() };
    let (cube, glow) = (meshes.add(Cuboid::from_length(1.02)), materials.add(glow));
    commands.spawn((Target, Mesh3d(cube), MeshMaterial3d(glow), NotShadowCaster));
    Ok(())
}

/// At the end of the nearest village's street, facing its middle. No chunk has to be loaded for this.
fn outside_village(voxels: &Voxels) -> Result<Transform> {
    let world = voxels.world();
    let village = world.locate("village", [0; 3], 4096)?.ok_or("there is no village nearby")?;
    let middle = IVec3::from(village.anchor().to_array());
    let anchors = village.pieces().iter().map(|piece| (piece.name(), piece.anchor().to_array()));
    let streets =
        anchors.filter(|(name, _)| name.contains("street")).map(|(_, at)| IVec3::from(at));
    let start = streets.min_by_key(|at| at.distance_squared(middle).abs_diff(30 * 30));
    let start = start.unwrap_or(middle + IVec3::Z * 30);
    let ground = world.terrain()?.column(start.x, start.z).water().max(start.y);
    let eye = start.with_y(ground).as_vec3() + Vec3::new(0.5, 3.0 + EYE, 0.5);
    Ok(Transform::from_translation(eye).looking_at(middle.as_vec3().with_y(eye.y), Vec3::Y))
}

fn look(
    mut eye: Single<&mut Transform, With<Player>>,
    cursor: Single<&CursorOptions>,
    (mouse, keys, time): (Res<AccumulatedMouseMotion>, Res<ButtonInput<KeyCode>>, Res<Time>),
) {
    use KeyCode::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp};
    let mut turn =
        axes(&keys, [ArrowRight, ArrowLeft, ArrowDown, ArrowUp]) * 1.6 * time.delta_secs();
    if !cursor.visible {
        turn += mouse.delta * 0.0025;
    }
    let (yaw, pitch, _) = eye.rotation.to_euler(EulerRot::YXZ);
    let pitch = (pitch - turn.y).clamp(-1.5, 1.5);
    eye.rotation = Quat::from_euler(EulerRot::YXZ, yaw - turn.x, pitch, 0.0);
}

fn walk(
    player: Single<(&mut Transform, &mut Player)>,
    (voxels, keys, time): (Res<Voxels>, Res<ButtonInput<KeyCode>>, Res<Time>),
) {
    let (mut eye, mut player) = player.into_inner();
    let (mut feet, seconds) = (eye.translation - Vec3::Y * EYE, time.delta_secs());
    let is_loaded = |at: Vec3| voxels.get(at.floor().as_ivec3()).is_some();
    if !is_loaded(feet + Vec3::Y * EYE) || !is_loaded(feet - Vec3::Y * 8.0) {
        return;
    }
    let keyed = axes(&keys, [KeyCode::KeyD, KeyCode::KeyA, KeyCode::KeyW, KeyCode::KeyS]);
    let way = eye.right() * keyed.x + Vec3::Y.cross(*eye.right()) * keyed.y;
    let stride = way.normalize_or_zero() * 5.5 * seconds;
    // One axis at a time, to slide along walls.
    for (way, length) in
        [stride * Vec3::X, stride * Vec3::Z].into_iter().flat_map(Dir3::new_and_length)
    {
        let is_clear = |height| {
            voxels.raycast(Ray3d::new(feet + Vec3::Y * height, way), length + 0.3).is_none()
        };
        if is_clear(STEP) && is_clear(EYE) {
            feet += way * length;
        }
    }
    player.rise = (player.rise - 28.0 * seconds).max(-30.0);
    let (knee, fall) = (feet + Vec3::Y * STEP, -player.rise * seconds);
    let floor = voxels.raycast(Ray3d::new(knee, Dir3::NEG_Y), STEP + fall);
    feet.y = floor.map_or(feet.y - fall, |floor| knee.y - floor.distance);
    if floor.is_some() {
        player.rise = if keys.pressed(KeyCode::Space) { 11.0 } else { 0.0 };
    }
    eye.translation = feet + Vec3::Y * EYE;
}

type TargetOnly = (With<Target>, Without<Player>);

fn dig(
    eye: Single<&Transform, With<Player>>,
    target: Single<(&mut Transform, &mut Visibility), TargetOnly>,
    mut cursor: Single<&mut CursorOptions>,
    (mut voxels, buttons): (ResMut<Voxels>, Res<ButtonInput<MouseButton>>),
) {
    let hit = voxels.raycast(Ray3d::new(eye.translation, eye.forward()), REACH);
    let (mut place, mut visibility) = target.into_inner();
    place.translation = hit.map_or(place.translation, |hit| hit.voxel.as_vec3() + 0.5);
    visibility.set_if_neq(if hit.is_some() { Visibility::Visible } else { Visibility::Hidden });

    let Some(&button) = buttons.get_just_pressed().next() else { return };
    if cursor.visible {
        (cursor.visible, cursor.grab_mode) = (false, CursorGrabMode::Locked);
        return;
    }
    let (deed, at, word) = match (button, hit) {
        (MouseButton::Left, Some(hit)) => ("Dug", hit.voxel, Word::AIR),
        (MouseButton::Right, Some(hit)) => ("Built", hit.voxel + hit.normal, hit.word),
        _ => return,
    };
    match voxels.set(at, word) {
        Ok(_) => info!("{deed} at {at}"),
        Err(error) => warn!("{error}"),
    }
}

/// The record is always current, so closing the window or a crash keeps the place too.
fn quit(
    eye: Single<&Transform, With<Player>>,
    (mut voxels, keys): (ResMut<Voxels>, Res<ButtonInput<KeyCode>>),
    mut exit: MessageWriter<AppExit>,
) -> Result {
    let numbers = [&eye.translation.to_array()[..], &eye.rotation.to_array()].concat();
    let record = Vec::from_iter(numbers.into_iter().flat_map(f32::to_le_bytes));
    voxels.store_mut().set_record(RECORD, &record)?;
    if keys.just_pressed(KeyCode::Escape) {
        info!("Left at {:.1}", eye.translation);
        exit.write(AppExit::Success);
    }
    Ok(())
}

fn decode(record: &[u8]) -> Option<Transform> {
    let numbers: [[u8; 4]; 7] = record.as_chunks().0.try_into().ok()?;
    let [x, y, z, turn @ ..] = numbers.map(f32::from_le_bytes);
    Some(Transform::from_xyz(x, y, z).with_rotation(Quat::from_array(turn)))
}

/// Two axes from −1 to 1, from the keys for more and less of each.
fn axes(keys: &ButtonInput<KeyCode>, codes: [KeyCode; 4]) -> Vec2 {
    let [right, left, up, down] = codes.map(|code| f32::from(keys.pressed(code)));
    Vec2::new(right - left, up - down)
}
