//! Whole worlds, on every backend. Run one suite with `cargo test --test world parity::place`.
//!
//! With the feature `gpu`, a missing adapter fails these tests.

mod cases;
#[cfg(feature = "gpu")]
mod device;
mod faults;
mod frozen;
mod kit;
mod law;
#[cfg(feature = "gpu")]
mod lookup;
mod oracle;
mod own_terrain;
#[cfg(feature = "gpu")]
mod parity;
mod queries;
mod rules;
mod scenarios;
mod statistics;
mod streaming;
