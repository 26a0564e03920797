#![doc = include_str!("../README.md")]

mod agenda;
mod change;
mod chunk;
mod dirty;
mod edits;
mod error;
pub mod gpu;
mod gpu_only;
mod growing;
mod guests;
mod padded;
mod pending;
mod size;
mod slots;
mod space;
mod store;
mod table;
mod ticket;
mod view;

#[doc(hidden)]
pub use agenda::{Agenda, Due, outside};
pub use change::Change;
pub use chunk::{Chunk, Evicted};
pub use edits::{Edits, EditsError};
pub use error::ChunkError;
pub use glam::DVec3;
pub use pending::Landing;
pub use size::ChunkSize;
pub use space::WorldSpace;
pub use store::{Store, Stored};
pub use table::ChunkTable;
pub use ticket::Ticket;
pub use view::View;
