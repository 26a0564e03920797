#![doc = include_str!("../README.md")]

mod cache;
mod cave;
mod choose;
mod compile;
mod district;
mod entry;
mod error;
mod explain;
mod fair;
mod find;
mod fixed;
#[doc(hidden)]
pub mod gpu;
mod ground;
mod grow;
mod height;
mod judge;
mod layer;
mod locate;
mod obstacle;
mod probe;
mod prune;
mod pruner;
mod reach;
mod rule;
mod sift;
mod site;
mod space;
mod survey;
mod tables;
mod tuned;

#[doc(hidden)]
pub use cache::LayoutCache;
pub use entry::{Entry, Snap};
pub use error::{Key, Problem, PruneError, UnknownName, Warning};
pub use explain::{EntryReport, LayerReport, PieceReport};
pub use find::Query;
pub use height::{Datum, Height};
pub use layer::{Choice, Fixed, Layer};
pub use pruner::{Pruner, PrunerBuilder};
pub use rule::Rule;
pub use site::Site;
#[doc(hidden)]
pub use survey::Survey;
