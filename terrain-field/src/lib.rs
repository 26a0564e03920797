#![doc = include_str!("../README.md")]

mod error;
mod flat;
pub mod gpu;
mod noise;
mod terrain;

pub use error::TerrainError;
pub use flat::{Flat, FlatBuilder};
pub use gpu::WgslTerrain;
pub use noise::{Noise, NoiseBuilder};
pub use terrain::{Biome, Column, Terrain};
