#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod chart;
mod color;
mod error;
mod glb;
mod npy;
pub mod preview;
mod schem;
mod sink;
mod source;
#[cfg(test)]
mod tests;
mod vox;
mod warning;

pub use error::ExportError;
pub use glb::{write_glb, write_glb_with};
pub use npy::{MAX_NPY_VOXELS, write_npy, write_stamp_npy};
pub use schem::write_schem;
pub use vox::write_vox;
pub use warning::ExportWarning;

/// The writers again, for a box that is generated while it is written.
#[doc(hidden)]
pub mod in_parts {
    pub use crate::{
        glb::{Place, glb, marker_data},
        npy::npy,
        schem::schem,
        sink::Sink,
        source::{Fill, Source},
        vox::vox,
    };
}
