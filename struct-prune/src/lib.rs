#![doc = include_str!("../README.md")]

// Each of these uses only those before it: `define`, `rulebook`, `judge`, `survey`, `ask`, `compile`,
// and the front door, `pruner` and `builder`.
mod ask;
mod builder;
mod compile;
mod define;
mod error;
#[doc(hidden)]
pub mod gpu;
mod judge;
mod limits;
mod pruner;
mod query;
mod rule;
mod rulebook;
mod site;
mod survey;

pub use ask::{EntryReport, LayerReport, PieceReport};
pub use builder::PrunerBuilder;
pub use define::{Choice, Datum, Entry, Fixed, Height, Layer, Roads, Snap};
pub use error::{Key, Problem, PruneError, UnknownName, Warning};
pub use pruner::Pruner;
pub use query::Query;
pub use rule::Rule;
pub use site::Site;
#[doc(hidden)]
pub use survey::{Body, Standing, Survey, SurveyCache};
