use std::path::PathBuf;

use bevy::prelude::*;
use voxstamp::stream::SaveError;

/// Something that the plugin cannot do. Its systems log these and write them as messages, once for each
/// stretch of frames in which the same thing goes wrong.
///
/// A mistake in a world file comes as Bevy's `AssetLoadFailedEvent<WorldAsset>` instead.
#[derive(Message, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VoxelError {
    /// The save at this path cannot be opened or written.
    #[error("{}: {}", .0.display(), .1)]
    Save(PathBuf, #[source] SaveError),
    /// An edit is too far from every viewer, or has come before its chunk.
    #[error("voxel {0} is not ready at full detail; edit nearer to the viewer, or wait for it")]
    NotLoaded(IVec3),
    /// The world has no material of this name.
    #[error("the world has no material `{0}`; give it a `color` under `[materials]`")]
    UnknownMaterial(String),
    /// Never written, since there can be any number of viewers. It is kept for programs that name it.
    #[error("{0} entities have a `VoxelViewer`; keep it on one")]
    ManyViewers(usize),
    /// A viewer is at a point that has no voxel. Its view stays where it was.
    #[error("the viewer is at {0}; keep it finite and within ±2^30")]
    ViewerOutside(Vec3),
    /// Generating or streaming failed.
    #[error(transparent)]
    World(#[from] voxstamp::Error),
}
