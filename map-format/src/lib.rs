#![doc = include_str!("../README.md")]

mod batch;
mod block;
mod box_index;
mod cells;
mod coords;
mod dense;
mod error;
pub mod gpu;
mod grid_box;
mod hash;
mod material;
#[doc(hidden)]
pub mod noise;
mod pool;
mod region;
mod shape;
#[doc(hidden)]
pub mod simd;
mod spelling;
mod word;

pub use batch::Batch;
pub use block::BlockState;
#[doc(hidden)]
pub use box_index::BoxIndex;
#[doc(hidden)]
pub use cells::Cells;
pub use coords::{ChunkPos, GridPos, MapPos, WORLD_LIMIT};
pub use dense::DenseMap;
pub use error::MapError;
pub use glam::{IVec3, UVec3};
pub use grid_box::GridBox;
pub use hash::{Chance, Hash, below, mix};
pub use material::{Material, MaterialInfo, Materials};
pub use pool::MapPool;
pub use region::{Lod, Region};
#[doc(hidden)]
pub use shape::FACEDIRS;
pub use shape::{Shape, ShapeBox};
#[doc(hidden)]
pub use spelling::advice;
pub use word::{Iso, Word};
