//! Holds the pages that have Rust examples, so that `cargo test` compiles and runs them.

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/blocks.md")]
struct Blocks;

#[cfg(doctest)]
#[doc = include_str!("../../docs/data-packs.md")]
struct DataPacks;

#[cfg(doctest)]
#[doc = include_str!("../../docs/engine.md")]
struct Engine;

#[cfg(doctest)]
#[doc = include_str!("../../docs/meshing.md")]
struct Meshing;

#[cfg(doctest)]
#[doc = include_str!("../../docs/saves.md")]
struct Saves;

#[cfg(doctest)]
#[doc = include_str!("../../docs/gpu.md")]
struct Gpu;

#[cfg(doctest)]
#[doc = include_str!("../../docs/far-views.md")]
struct FarViews;

#[cfg(doctest)]
#[doc = include_str!("../../docs/land.md")]
struct Land;

#[cfg(doctest)]
#[doc = include_str!("../../docs/multiplayer.md")]
struct Multiplayer;

#[cfg(doctest)]
#[doc = include_str!("../../docs/files.md")]
struct Files;

#[cfg(doctest)]
#[doc = include_str!("../../docs/roads.md")]
struct Roads;
