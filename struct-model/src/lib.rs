#![doc = include_str!("../README.md")]

mod anchor;
mod builder;
mod check;
mod data;
mod error;
pub mod generate;
#[doc(hidden)]
pub mod gpu;
mod ground;
pub mod import;
mod inside;
mod marker;
mod orientation;
mod paint;
mod shape;
mod smooth;
mod stamp;
mod states;
mod strips;
mod structure;
mod voxel;

pub use anchor::Anchor;
pub use builder::StampBuilder;
pub use check::Check;
pub use data::{MarkerData, MarkerValue};
pub use error::ModelError;
pub use ground::{Bury, Ground, Level};
pub use marker::{Facing, Marker};
pub use orientation::{Orientation, Rotate};
pub use shape::{Form, Spray};
pub use stamp::Stamp;
pub use states::Param2;
pub use structure::{Foundation, MaterialSet, Structure};
pub use voxel::{Voxel, VoxelKind};
