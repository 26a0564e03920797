#![doc = include_str!("../README.md")]

mod passage;
mod space;
mod territory;

pub use passage::{Passage, Walker};
pub use space::{SIDES, Space};
pub use territory::Territory;
