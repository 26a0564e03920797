//! Writes maps as files that other tools open. `docs/formats.md` describes each.
//! [`stream()`] writes a box that is too large to hold.
//!
//! ```
//! use voxstamp::{Region, World, export};
//!
//! let world = World::builder(1).build()?;
//! let map = world.generate(Region::full([0, -16, 0], [32, 48, 32])?)?;
//! let mut file = Vec::new();
//! export::write_vox(&map, world.materials(), world.iso(), &mut file)?;
//! assert!(file.starts_with(b"VOX "));
//! # Ok::<(), voxstamp::Error>(())
//! ```

mod stream;

use std::io::{self, Write};

use map_export::ExportError;
pub use map_export::{ExportWarning, MAX_NPY_VOXELS};
use map_format::{DenseMap, Iso, Materials};
use map_mesh::Mesher;
use struct_model::Stamp;

pub use self::stream::{Format, Glb, stream, stream_npy};
use crate::Error;

/// Writes a map as a NumPy array.
pub fn write_npy(map: &DenseMap, writer: impl Write) -> Result<(), Error> {
    Ok(map_export::write_npy(map, writer)?)
}

/// Writes a stamp as a NumPy array, with every chance voxel present. Forced voxels have the flag, and
/// skipped positions are air without it.
pub fn write_stamp_npy(stamp: &Stamp, writer: impl Write) -> Result<(), Error> {
    Ok(map_export::write_stamp_npy(stamp, writer)?)
}

/// Writes the solid and liquid voxels of a map as a MagicaVoxel scene, in models of at most 256³.
/// It holds 255 colours. Where there are more materials than that, those of one colour share its index.
pub fn write_vox(
    map: &DenseMap,
    materials: &Materials,
    iso: Iso,
    writer: impl Write,
) -> Result<(), Error> {
    Ok(map_export::write_vox(map, materials, iso, writer)?)
}

/// Writes a map as a Sponge schematic, to be pasted into Minecraft. Blocks keep their states, and
/// [other materials get stand-ins](map_export::write_schem).
pub fn write_schem(
    map: &DenseMap,
    materials: &Materials,
    iso: Iso,
    writer: impl Write,
) -> Result<(), Error> {
    Ok(map_export::write_schem(map, materials, iso, writer)?)
}

/// Writes a map as a mesh of coloured cubes' faces, with the nodes `solid` and `water`.
/// One unit is one voxel of full detail, and the map's first sample lies at the origin.
pub fn write_glb(
    map: &DenseMap,
    materials: &Materials,
    iso: Iso,
    writer: impl Write,
) -> Result<(), Error> {
    Ok(map_export::write_glb(map, materials, iso, writer)?)
}

/// Like [`write_glb`], in the style of `mesher`. Its occlusion darkens the vertices' colours, and glass
/// and ice go into a third node, `clear`.
pub fn write_glb_with(map: &DenseMap, mesher: &Mesher, writer: impl Write) -> Result<(), Error> {
    Ok(map_export::write_glb_with(map, mesher, writer)?)
}

impl From<ExportError> for Error {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::TooLarge { what, needed, limit, cure, .. } => {
                Self::TooLarge { what, needed, limit, cure }
            }
            ExportError::Write(error) => Self::Write(error),
            ExportError::Map(error) => Self::Map(error),
            ExportError::Source(error) => match error.downcast() {
                Ok(own) => *own,
                Err(other) => Self::Write(io::Error::other(other)),
            },
            other => Self::Write(io::Error::other(other)),
        }
    }
}
