//! Holds the pages that have Rust examples, so that `cargo test` compiles and runs them.

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/engine.md")]
struct Engine;
