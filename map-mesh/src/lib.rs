#![doc = include_str!("../README.md")]

mod classes;
mod cubes;
mod looks;
mod mask;
mod merge;
mod mesh;
mod mesher;
mod occlusion;
mod padded;
mod shapes;
mod side;
mod smooth;
mod tile;
mod water;

#[doc(hidden)]
pub use looks::{color_of, from_srgb};
pub use mesh::{Mesh, Meshes, Pass};
pub use mesher::{Mesher, Style};
pub use padded::Padded;
