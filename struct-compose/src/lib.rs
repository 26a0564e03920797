#![doc = include_str!("../README.md")]

mod bake;
mod composer;
mod earthworks;
#[doc(hidden)]
pub mod far;
mod markers;
mod palette;
mod pavement;
mod rules;
mod samples;
mod tile_writer;

pub use composer::{Composer, Tile};
pub use pavement::{Pavement, Paving};
