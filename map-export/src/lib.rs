#![doc = include_str!("../README.md")]

mod color;
mod error;
mod glb;
mod npy;
pub mod preview;
mod schem;
mod stand_in;
mod vox;

pub use error::ExportError;
pub use glb::{write_glb, write_glb_with};
pub use npy::{MAX_NPY_VOXELS, write_npy, write_npy_in_parts, write_stamp_npy};
pub use schem::write_schem;
pub use vox::write_vox;
