//! A marker spawns its villager once. From then on the villager is the game's, and lives in a record.

use bevy::prelude::*;
use bevy_voxstamp::Voxels;

const RECORDS: &str = "villager/";

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Update, (restore, settle).chain().run_if(resource_exists::<Voxels>));
    app.add_observer(dress);
}

#[derive(Component)]
struct Villager;

fn restore(voxels: Res<Voxels>, mut is_done: Local<bool>, mut commands: Commands) {
    if std::mem::replace(&mut *is_done, true) {
        return;
    }
    for (key, record) in voxels.store().records(RECORDS) {
        if let Ok(numbers) = <[[u8; 4]; 3]>::try_from(record.as_chunks().0) {
            let middle = Vec3::from(numbers.map(f32::from_le_bytes));
            commands.spawn((
                Villager,
                Name::new(key.to_owned()),
                Transform::from_translation(middle),
            ));
        }
    }
    info!("{} villagers have come back", voxels.store().records(RECORDS).count());
}

/// A marker is offered until it is met, so it does no harm if this system is paused or starts late.
fn settle(mut voxels: ResMut<Voxels>, mut commands: Commands) -> Result {
    for spawn in voxels.unmet() {
        let key = format!("{RECORDS}{}", spawn.key());
        // After a crash, a marker may come a second time.
        if spawn.marker().name() == "spawn" && voxels.store().record(&key).is_none() {
            let middle = spawn.transform().translation + Vec3::Y * 0.9;
            let record = middle.to_array().map(f32::to_le_bytes);
            voxels.store_mut().set_record(&key, record.as_flattened())?;
            commands.spawn((Villager, Name::new(key), Transform::from_translation(middle)));
            info!("A villager settles at {middle}");
        }
        voxels.meet(&spawn)?;
    }
    Ok(())
}

fn dress(villager: On<Add, Villager>, assets: Res<AssetServer>, mut commands: Commands) {
    let body = assets.add(Mesh::from(Capsule3d::new(0.3, 1.2)));
    let coat = assets.add(StandardMaterial::from(Color::srgb(0.8, 0.2, 0.25)));
    commands.entity(villager.entity).insert((Mesh3d(body), MeshMaterial3d(coat)));
}
