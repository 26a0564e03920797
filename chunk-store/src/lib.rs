#![doc = include_str!("../README.md")]

mod codec;
mod error;
mod file;
mod identity;
mod names;
mod staged;
mod store;
mod tables;
mod writer;

pub use error::SaveError;
pub use identity::Identity;
pub use store::DiskStore;
