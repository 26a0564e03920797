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
}

impl VoxelWorld {
    /// A world of cubes that streams 12 chunks each way and 4 up and down, with full detail up to 3 away.
    /// Its edits last until the game leaves it.
    pub fn new(asset: Handle<WorldAsset>) -> Self {
        let view = View::new([12, 4, 12]).with_full_detail(3);
        Self { asset, save: None, view, style: Style::Cubes }
    }

    /// Keeps edits, spawned markers and the game's records in this file, which is created if it is missing.
    #[must_use]
    pub fn with_save(self, path: impl Into<PathBuf>) -> Self {
        Self { save: Some(path.into()), ..self }
    }

    /// Sets how far chunks are streamed. The outermost only lend their borders, and are not drawn.
    #[must_use]
    pub fn with_view(self, view: View) -> Self {
        Self { view, ..self }
    }

    /// Sets whether the ground is drawn as cubes or as a smooth surface.
    #[must_use]
    pub fn with_style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// The world's definition.
    pub fn asset(&self) -> &Handle<WorldAsset> {
        &self.asset
    }
}

/// Marks the one entity that the world is streamed around. While there is none, the view stays put.
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(Transform)]
pub struct VoxelViewer;
