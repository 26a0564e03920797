#![doc = include_str!("../README.md")]

mod corridor;
mod curve;
mod draft;
mod error;
mod exit;
mod ground;
mod lattice;
mod network;
mod profile;
mod road;
mod router;
mod search;
mod section;

pub use corridor::Corridor;
pub use draft::Draft;
pub use error::{Failure, RouteError};
pub use exit::Exit;
#[doc(hidden)]
pub use network::links;
pub use road::{Road, RoadSpan, SpanKind};
pub use router::Router;
#[doc(hidden)]
pub use section::{Section, Zone};

/// A voxel, in the units of every *fine* length and height in this crate.
const ONE: i32 = 256;

/// The length of a vector, rounded down.
fn length(of: glam::IVec2) -> i32 {
    of.as_i64vec2().length_squared().isqrt() as i32
}
