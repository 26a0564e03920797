//! What a game tells the plugin.

use std::path::PathBuf;

use bevy::prelude::*;
use voxstamp::{map_mesh::Style, stream::View};

use crate::WorldAsset;

/// The world to play in. Insert it to start, replace it to switch, and remove it to save and leave.
///
/// A voxel is one unit wide, and voxel (0, 0, 0) has its lowest corner at the origin.
#[derive(Resource, Clone, Debug, PartialEq)]
pub struct VoxelWorld {
    pub(crate) asset: Handle<WorldAsset>,
    pub(crate) save: Option<PathBuf>,
    pub(crate) view: View,
    pub(crate) style: Style,
    pub(crate) has_meshes: bool,
    pub(crate) budget: u32,
}

impl VoxelWorld {
    /// A world of cubes that streams 12 chunks each way and 4 up and down, with full detail up to 3 away.
    /// Its edits last until the game leaves it.
    pub fn new(asset: Handle<WorldAsset>) -> Self {
        let view = View::new([12, 4, 12]).with_full_detail(3).with_far(true);
        Self { asset, save: None, view, style: Style::Cubes, has_meshes: true, budget: 64 }
    }

    /// Keeps edits, spawned markers and the game's records in this file, which is created if it is missing.
    #[must_use]
    pub fn with_save(self, path: impl Into<PathBuf>) -> Self {
        Self { save: Some(path.into()), ..self }
    }

    /// Sets how far chunks are streamed. The outermost only lend their borders, and are not drawn.
    /// The default view has the far look, and one of your own needs [`View::with_far`] for it.
    #[must_use]
    pub fn with_view(self, view: View) -> Self {
        Self { view, ..self }
    }

    /// Sets whether the ground is drawn as cubes or as a smooth surface.
    #[must_use]
    pub fn with_style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Sets whether chunks are meshed, as they are by default. A server that needs no colliders can do
    /// without: it gets no [`ChunkMesh`](crate::ChunkMesh), and its markers wait for none.
    #[must_use]
    pub fn with_meshes(self, has_meshes: bool) -> Self {
        Self { has_meshes, ..self }
    }

    /// Sets the most chunks to start in one frame, for all viewers together. The default is 64.
    #[must_use]
    pub fn with_budget(self, chunks: u32) -> Self {
        Self { budget: chunks, ..self }
    }

    /// The world's definition.
    pub fn asset(&self) -> &Handle<WorldAsset> {
        &self.asset
    }
}
