// The README's example needs a camera and a light.
#![cfg_attr(feature = "pbr", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "pbr"), doc = "Streams, meshes and saves a voxstamp world in Bevy.")]

mod asset;
mod chunks;
mod error;
mod files;
#[cfg(feature = "pbr")]
mod materials;
mod ray;
mod save;
mod settings;
mod spawns;
mod systems;
mod viewers;
mod voxels;

use bevy::prelude::*;
pub use voxstamp::{self, Word, map_mesh::Pass, stream::View};

#[cfg(feature = "pbr")]
pub use crate::materials::ChunkMaterials;
pub use crate::{
    asset::WorldAsset,
    chunks::ChunkMesh,
    error::VoxelError,
    ray::VoxelHit,
    settings::VoxelWorld,
    spawns::MarkerSpawn,
    viewers::{ViewerView, VoxelViewer},
    voxels::Voxels,
};

/// Streams, meshes and saves the [`VoxelWorld`] around each [`VoxelViewer`]. Add it after Bevy's own plugins.
#[derive(Clone, Debug)]
pub struct VoxstampPlugin {
    hot_reload: bool,
    #[cfg(feature = "pbr")]
    standard_materials: bool,
}

impl Default for VoxstampPlugin {
    fn default() -> Self {
        Self {
            hot_reload: true,
            #[cfg(feature = "pbr")]
            standard_materials: true,
        }
    }
}

impl VoxstampPlugin {
    /// Sets whether a world is loaded again when its file, its lock file or a model is saved. It is by
    /// default, and needs no feature of Bevy's.
    #[must_use]
    pub fn with_hot_reload(mut self, hot_reload: bool) -> Self {
        self.hot_reload = hot_reload;
        self
    }

    /// Sets whether chunks get the [`ChunkMaterials`], as they do by default. Without them, give each
    /// [`ChunkMesh`] a material of your own.
    #[cfg(feature = "pbr")]
    #[must_use]
    pub fn with_standard_materials(mut self, standard_materials: bool) -> Self {
        self.standard_materials = standard_materials;
        self
    }
}

/// The plugin's systems, to order your own against.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VoxelSystems {
    /// In [`PreUpdate`]: opens the world, streams, spawns meshes and writes messages.
    Stream,
    /// In [`Last`]: hands the frame's edits to the save.
    Save,
}

impl Plugin for VoxstampPlugin {
    fn build(&self, app: &mut App) {
        asset::register(app, self.hot_reload);
        let stream = (systems::open, systems::stream).chain();
        app.add_message::<MarkerSpawn>()
            .add_message::<VoxelError>()
            .init_resource::<chunks::Chunks>()
            .add_systems(PreUpdate, stream.in_set(VoxelSystems::Stream))
            .add_systems(Last, systems::save.in_set(VoxelSystems::Save));
    }

    #[cfg(feature = "pbr")]
    fn finish(&self, app: &mut App) {
        if self.standard_materials {
            materials::register(app);
        }
    }
}
