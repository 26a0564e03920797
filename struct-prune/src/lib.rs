#![doc = include_str!("../README.md")]

mod compile;
mod error;
mod explain;
mod find;
#[doc(hidden)]
pub mod gpu;
mod height;
mod layer;
mod locate;
mod prune;
mod pruner;
mod reach;
mod site;
mod space;
mod tables;

pub use error::{Key, Problem, PruneError, UnknownName};
pub use explain::{EntryReport, LayerReport, Rule};
pub use find::Query;
pub use height::{Datum, Height};
pub use layer::{Entry, Layer, Snap};
pub use pruner::{Pruner, PrunerBuilder};
pub use site::Site;
