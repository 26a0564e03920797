#![doc = include_str!("../README.md")]

mod alias;
mod blocks;
mod element;
mod error;
mod files;
mod id;
mod json;
mod limit;
mod pack;
mod pool;
mod processor;
mod reader;
mod remap;
mod set;
mod start;
mod structure;
mod template;
mod warning;

pub use error::PackError;
pub use limit::Limit;
pub use pack::Pack;
pub use set::{Spread, StructureSet, StructureSets};
#[doc(hidden)]
pub use start::Base;
pub use start::{Realm, Start};
pub use structure::PackStructure;
pub use warning::{Warning, WarningKind};
