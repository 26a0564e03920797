#![doc = include_str!("../README.md")]

mod course;
mod passage;
mod space;

pub use course::Course;
pub use passage::{Passage, Walker};
pub use space::{SIDES, Space};
