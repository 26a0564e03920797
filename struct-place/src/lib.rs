#![doc = include_str!("../README.md")]

mod coding;
mod error;
#[doc(hidden)]
pub mod gpu;
mod loose;
mod order;
mod paint;
mod palette;
mod placement;
mod placer;
mod pose;
mod prefab;
mod replace;
mod resolve;
mod rules;
mod states;
#[cfg(test)]
mod tests;
mod tuned;

pub use error::PlaceError;
pub use placement::{PlacedMarker, Placement};
pub use placer::Placer;
pub use prefab::Prefab;
#[doc(hidden)]
pub use rules::SharedRules;
pub use rules::{Blend, Rules};
#[doc(hidden)]
pub use states::derived_states;
