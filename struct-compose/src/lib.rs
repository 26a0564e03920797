#![doc = include_str!("../README.md")]

mod bake;
mod composer;
mod earthworks;
mod markers;
mod palette;
mod pavement;
mod rules;
mod tile_writer;

pub use composer::{Composer, Tile};
pub use pavement::{Pavement, Paving};
