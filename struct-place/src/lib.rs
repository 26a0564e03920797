#![doc = include_str!("../README.md")]

mod error;
#[doc(hidden)]
pub mod gpu;
mod paint;
mod placement;
mod placer;
mod pose;
mod prefab;
mod resolve;
mod rules;
mod tuned;

pub use error::PlaceError;
pub use placement::{PlacedMarker, Placement};
pub use placer::Placer;
pub use prefab::Prefab;
pub use rules::{Blend, Rules};
