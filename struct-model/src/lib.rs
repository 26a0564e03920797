#![doc = include_str!("../README.md")]

mod builder;
mod check;
mod error;
pub mod generate;
#[doc(hidden)]
pub mod gpu;
pub mod import;
mod marker;
mod orientation;
mod paint;
mod shape;
mod smooth;
mod stamp;
mod structure;
mod voxel;

pub use builder::StampBuilder;
pub use check::Check;
pub use error::ModelError;
pub use marker::{Facing, Marker};
pub use orientation::{Orientation, Rotate};
pub use shape::{Form, Spray};
pub use stamp::Stamp;
pub use structure::{Foundation, MaterialSet, Structure};
pub use voxel::{Voxel, VoxelKind};
