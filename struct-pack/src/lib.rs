#![doc = include_str!("../README.md")]

mod alias;
mod blocks;
mod budget;
mod chain;
mod element;
mod error;
mod feature;
mod files;
mod game;
mod id;
mod import;
mod json;
mod limit;
mod pack;
mod pool;
mod processor;
mod reader;
mod reading;
mod remap;
mod set;
mod start;
mod structure;
mod template;
mod terms;
mod warning;

pub use error::PackError;
#[doc(hidden)]
pub use id::has_word;
pub use limit::Limit;
pub use pack::Pack;
pub use reading::Reading;
pub use set::{Spread, StructureSet, StructureSets};
#[doc(hidden)]
pub use start::Base;
pub use start::{Realm, Start};
pub use structure::PackStructure;
pub use warning::{Warning, WarningKind};
