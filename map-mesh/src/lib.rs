#![doc = include_str!("../README.md")]

mod cubes;
mod looks;
mod mesh;
mod mesher;
mod padded;
mod shapes;
mod smooth;
mod tile;
mod water;

#[doc(hidden)]
pub use looks::{color_of, from_srgb};
pub use mesh::{Mesh, Meshes, Pass};
pub use mesher::{Mesher, Style};
pub use padded::Padded;
