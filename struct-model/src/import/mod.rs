//! Reads structure files as stamps.
//!
//! | format | feature | versions |
//! |---|---|---|
//! | MagicaVoxel `.vox` | `vox` | 150 to 200 |
//! | Luanti `.mts` | `mts` | 1 to 4 |
//! | Sponge `.schem` | `schem` | 1 to 3 |
//! | Minecraft structure `.nbt` | `nbt` | any |
//! | Litematica `.litematic` | `litematic` | 4 to 7 |
//!
//! ```no_run
//! use struct_model::import::{ImportOptions, MaterialRule, Model, Overwrite, Selector};
//!
//! let options = ImportOptions::new()
//!     .with_overwrite(Overwrite::Solid)
//!     .with_rule(MaterialRule::new(Selector::Pattern("*_log".into())).with_name("wood"))
//!     .with_rule(MaterialRule::skip(Selector::Name("minecraft:jigsaw".into())));
//! let variants = Model::open("tower.nbt")?.stamps(&options)?;
//! # Ok::<(), struct_model::import::ImportError>(())
//! ```

// The readers share helpers, of which a build with fewer formats uses only some.
#![cfg_attr(
    not(all(
        feature = "vox",
        feature = "mts",
        feature = "schem",
        feature = "nbt",
        feature = "litematic"
    )),
    allow(dead_code)
)]

// Data flows one way: `model` calls `detect`, which calls a reader, which gives a `Content`. Then
// `convert` makes stamps of each `Variant` of it. No file imports one that comes earlier in that line.
mod block;
mod blocks;
mod colors;
mod content;
mod convert;
mod cursor;
mod detect;
mod error;
mod format;
#[cfg(any(feature = "mts", feature = "schem", feature = "nbt", feature = "litematic"))]
mod inflate;
mod limit;
#[cfg(feature = "litematic")]
mod litematic;
mod markers;
#[cfg(any(feature = "schem", feature = "nbt", feature = "litematic"))]
mod minecraft;
mod model;
#[cfg(feature = "mts")]
mod mts;
#[cfg(feature = "nbt")]
mod nbt;
mod options;
mod overwrite;
mod related;
mod rule;
#[cfg(feature = "schem")]
mod schem;
#[cfg(any(feature = "schem", feature = "nbt", feature = "litematic"))]
mod tag;
mod variant;
#[cfg(feature = "vox")]
mod vox;

#[doc(hidden)]
pub use block::Block;
#[doc(hidden)]
pub use error::FileError;
pub use error::ImportError;
pub use format::Format;
pub use limit::Limit;
pub use model::Model;
pub use options::ImportOptions;
pub use overwrite::Overwrite;
pub use rule::{MaterialRule, Selector};
