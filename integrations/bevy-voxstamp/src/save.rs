//! Where a world's edits are kept.

use std::{
    env,
    path::{Path, PathBuf},
    sync::Arc,
};

use tempfile::TempDir;
use voxstamp::stream::{DiskStore, SaveError};

use crate::{VoxelError, VoxelWorld, WorldAsset};

/// The file of a save. A world without one gets a temporary file, so that its edits too survive a reload
/// that moves material ids.
#[derive(Clone, Debug)]
pub(crate) struct SavePath {
    path: PathBuf,
    /// Dropping the last of these deletes it.
    _folder: Option<Arc<TempDir>>,
}

impl SavePath {
    pub(crate) fn new(path: Option<&Path>) -> Result<Self, VoxelError> {
        if let Some(path) = path {
            return Ok(Self { path: path.to_owned(), _folder: None });
        }
        let folder = TempDir::with_prefix("voxstamp-")
            .map_err(|error| VoxelError::Save(env::temp_dir(), error.into()))?;
        Ok(Self { path: folder.path().join("edits.save"), _folder: Some(Arc::new(folder)) })
    }

    pub(crate) fn open(
        &self,
        asset: &WorldAsset,
        settings: &VoxelWorld,
    ) -> Result<DiskStore, VoxelError> {
        DiskStore::open(&self.path, asset.identity.clone(), settings.view.chunk_size())
            .map_err(|error| self.fault(error))
    }

    pub(crate) fn fault(&self, error: SaveError) -> VoxelError {
        VoxelError::Save(self.path.clone(), error)
    }
}
