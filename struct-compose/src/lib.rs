#![doc = include_str!("../README.md")]

mod bake;
mod canvas;
mod composer;
mod palette;
mod rules;

pub use composer::{Composer, Tile};
