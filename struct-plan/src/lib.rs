#![doc = include_str!("../README.md")]

mod error;
#[doc(hidden)]
pub mod gpu;
mod layout;
mod plan;
mod planner;
mod tuned;

pub use error::PlanError;
pub use layout::{Grid, Layout, Scatter};
pub use plan::{Origin, Span};
pub use planner::Planner;
#[doc(hidden)]
pub use tuned::Sieve;
