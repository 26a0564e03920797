//! Whole worlds, on every backend. Run one suite with `cargo test --test world parity::place`.
//!
//! With the feature `gpu`, a missing adapter fails these tests.

#[cfg(feature = "gpu")]
mod briefs;
mod cases;
#[cfg(feature = "gpu")]
mod device;
#[cfg(feature = "disk")]
mod disk;
mod far;
mod far_look;
mod faults;
mod fixed;
mod frozen;
mod ground;
mod inside;
#[cfg(feature = "gpu")]
mod kernel;
mod kit;
mod land;
mod law;
mod limits;
#[cfg(feature = "gpu")]
mod lookup;
mod materials;
mod oracle;
mod own_terrain;
#[cfg(feature = "gpu")]
mod parity;
mod pieces;
mod places;
mod players;
mod queries;
mod rays;
mod released;
mod roads;
mod rules;
mod saving;
mod scenarios;
mod streaming;
mod updates;
#[cfg(feature = "gpu")]
mod verify;
mod villages;
mod whereabouts;
