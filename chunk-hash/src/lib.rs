#![doc = include_str!("../README.md")]

mod chunk;
mod dirty;
mod error;
pub mod gpu;
mod padded;
mod pending;
mod size;
mod slots;
mod space;
mod table;

pub use chunk::{Chunk, Evicted};
pub use dirty::Change;
pub use error::ChunkError;
pub use glam::DVec3;
pub use pending::{Landing, Ticket};
pub use size::ChunkSize;
pub use space::WorldSpace;
pub use table::ChunkTable;
