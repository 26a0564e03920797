#![doc = include_str!("../README.md")]

mod biome;
mod builder;
mod column;
mod compile;
mod digest;
mod error;
mod field;
mod fixed;
mod formula;
mod image;
mod land;
mod noise;
mod pixels;
mod reference;
mod rivers;
mod terrain;
mod tuned;
mod wgsl;

pub use biome::BiomeRule;
pub use builder::FormulaBuilder;
#[doc(hidden)]
pub use error::Step;
pub use error::{FormulaError, Problem};
pub use field::Field;
pub use image::Image;
pub use pixels::{ImageError, Pixels};
pub use rivers::Rivers;
pub use terrain::Formula;
