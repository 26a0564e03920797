#![doc = include_str!("../README.md")]

mod error;
#[doc(hidden)]
pub mod far;
mod flat;
pub mod gpu;
mod held;
mod noise;
mod terrain;

pub use error::TerrainError;
pub use flat::{Flat, FlatBuilder};
pub use gpu::WgslTerrain;
pub use held::Held;
pub use noise::{Noise, NoiseBuilder};
#[doc(hidden)]
pub use terrain::columns_at;
pub use terrain::{Biome, Column, Terrain};
