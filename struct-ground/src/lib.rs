#![doc = include_str!("../README.md")]

mod change;
#[doc(hidden)]
pub mod gpu;
mod pad;
mod pads;
mod patch;
mod pull;
mod shaped;

pub use pad::Pad;
pub use pads::Pads;
#[doc(hidden)]
pub use patch::Patch;
pub use shaped::Shaped;
