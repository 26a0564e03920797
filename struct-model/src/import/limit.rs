use std::fmt;

use crate::Stamp;

/// A bound on what a file may hold, checked before memory is set aside for it.
/// [`Stamp::MAX_SIDE`] and [`Stamp::MAX_VOXELS`] apply as well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in the file.
    FileBytes,
    /// Bytes after decompression.
    DecompressedBytes,
    /// Cells in a schematic's box, air included.
    Cells,
    /// Levels of NBT tags or of scene nodes.
    Nesting,
    /// Models, layers and nodes in a scene. A shared node counts for each path to it.
    SceneNodes,
    /// Placed models in a scene.
    Instances,
    /// Voxels in all instances or all variants together.
    Voxels,
    /// Entries in all palettes together, or in one NBT compound that is read.
    Entries,
    /// Palettes in an `.nbt` file.
    Variants,
    /// Markers in all variants together.
    Markers,
    /// Bytes in the name of a block or a marker.
    NameBytes,
    /// Values in the data of all blocks and entities. It applies only to an import that uses them.
    DataValues,
}

impl Limit {
    /// The most that is allowed.
    pub const fn max(self) -> u64 {
        self.row().0
    }

    const fn row(self) -> (u64, &'static str) {
        match self {
            Self::FileBytes => (1 << 29, "bytes in a file"),
            Self::DecompressedBytes => (1 << 27, "decompressed bytes"),
            Self::Cells => (1 << 27, "cells in a schematic's size"),
            Self::Nesting => (512, "levels of nesting"),
            Self::SceneNodes => (1 << 20, "scene nodes"),
            Self::Instances => (1 << 17, "scene instances"),
            Self::Voxels => (Stamp::MAX_VOXELS as u64, "voxels in all instances and variants"),
            Self::Entries => (1 << 16, "entries in a palette or compound"),
            Self::Variants => (256, "palettes"),
            Self::Markers => (1 << 16, "markers"),
            Self::NameBytes => (4096, "bytes in a name"),
            Self::DataValues => (1 << 20, "values in the data of blocks and entities"),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (max, unit) = self.row();
        write!(f, "{max} {unit}")
    }
}
