//! The look that chunks have unless the game gives them another.

use bevy::{light::NotShadowCaster, prelude::*};
use voxstamp::map_mesh::Pass;

use crate::ChunkMesh;

/// The material of each [`Pass`]. Colours come from the vertices. Change these assets to restyle every chunk.
#[derive(Resource, Clone, Debug)]
#[non_exhaustive]
pub struct ChunkMaterials {
    /// For [`Pass::Solid`].
    pub solid: Handle<StandardMaterial>,
    /// For [`Pass::Clear`].
    pub clear: Handle<StandardMaterial>,
    /// For [`Pass::Water`].
    pub water: Handle<StandardMaterial>,
}

/// An app without Bevy's renderer has no such materials, and needs none.
pub(crate) fn register(app: &mut App) {
    let Some(mut assets) = app.world_mut().get_resource_mut::<Assets<StandardMaterial>>() else {
        return;
    };
    let matte = StandardMaterial { perceptual_roughness: 1.0, reflectance: 0.1, ..default() };
    let glossy =
        StandardMaterial { alpha_mode: AlphaMode::Blend, perceptual_roughness: 0.25, ..default() };
    let water = StandardMaterial {
        base_color: Color::WHITE.with_alpha(0.75),
        // It is also seen from below.
        cull_mode: None,
        double_sided: true,
        ..glossy.clone()
    };
    let [solid, clear, water] = [matte, glossy, water].map(|material| assets.add(material));
    app.insert_resource(ChunkMaterials { solid, clear, water }).add_observer(dress);
}

fn dress(
    added: On<Add, ChunkMesh>,
    chunks: Query<&ChunkMesh>,
    materials: Res<ChunkMaterials>,
    mut commands: Commands,
) {
    let Ok(chunk) = chunks.get(added.entity) else { return };
    let mut entity = commands.entity(added.entity);
    match chunk.pass() {
        Pass::Clear => {
            entity.try_insert((MeshMaterial3d(materials.clear.clone()), NotShadowCaster))
        }
        Pass::Water => {
            entity.try_insert((MeshMaterial3d(materials.water.clone()), NotShadowCaster))
        }
        _ => entity.try_insert(MeshMaterial3d(materials.solid.clone())),
    };
}
