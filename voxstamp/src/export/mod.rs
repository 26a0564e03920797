//! Writes maps as files that other tools open. `docs/formats.md` describes each.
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

mod faces;
mod glb;
mod npy;
mod vox;

pub use glb::write_glb;
pub use npy::{MAX_NPY_VOXELS, stream_npy, write_npy, write_stamp_npy};
pub use vox::write_vox;
