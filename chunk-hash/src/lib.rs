#![doc = include_str!("../README.md")]

mod agenda;
mod chunk;
mod dirty;
mod error;
pub mod gpu;
mod gpu_only;
mod padded;
mod pending;
mod size;
mod slots;
mod space;
mod store;
mod table;
mod view;

#[doc(hidden)]
pub use agenda::{Agenda, Due};
pub use chunk::{Chunk, Evicted};
pub use dirty::Change;
pub use error::ChunkError;
pub use glam::DVec3;
pub use pending::{Landing, Ticket};
pub use size::ChunkSize;
pub use space::WorldSpace;
pub use store::{Store, Stored};
pub use table::ChunkTable;
pub use view::View;
