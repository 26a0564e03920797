//! Holds the pages that have Rust examples, so that `cargo test` compiles and runs them.

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/data-packs.md")]
struct DataPacks;

#[cfg(doctest)]
#[doc = include_str!("../../docs/edits.md")]
struct Edits;

#[cfg(doctest)]
#[doc = include_str!("../../docs/engine.md")]
struct Engine;

#[cfg(doctest)]
#[doc = include_str!("../../docs/formats.md")]
struct Formats;

#[cfg(doctest)]
#[doc = include_str!("../../docs/gpu.md")]
struct Gpu;

#[cfg(doctest)]
#[doc = include_str!("../../docs/land.md")]
struct Land;

#[cfg(doctest)]
#[doc = include_str!("../../docs/roads.md")]
struct Roads;
