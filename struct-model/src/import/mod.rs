//! Reads structure files as stamps.
//!
//! | format | feature | versions |
//! |---|---|---|
//! | MagicaVoxel `.vox` | `vox` | 150 to 200 |
//! | Luanti `.mts` | `mts` | 1 to 4 |
//! | Sponge `.schem` | `schem` | 2 and 3 |
//! | Minecraft structure `.nbt` | `nbt` | any |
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
    not(all(feature = "vox", feature = "mts", feature = "schem", feature = "nbt")),
    allow(dead_code)
)]

mod blocks;
mod content;
mod convert;
mod cursor;
mod detect;
mod error;
#[cfg(any(feature = "mts", feature = "schem", feature = "nbt"))]
mod inflate;
mod limit;
#[cfg(any(feature = "schem", feature = "nbt"))]
mod minecraft;
#[cfg(feature = "mts")]
mod mts;
#[cfg(feature = "nbt")]
mod nbt;
mod options;
mod overwrite;
#[cfg(feature = "schem")]
mod schem;
#[cfg(any(feature = "schem", feature = "nbt"))]
mod tag;
#[cfg(feature = "vox")]
mod vox;

use std::{collections::BTreeSet, fmt, fs::File, io::Read, path::Path};

use content::{Content, Entry, Fill};
pub use error::ImportError;
pub use limit::Limit;
pub use options::{ImportOptions, MaterialRule, Selector};
pub use overwrite::Overwrite;

use crate::Stamp;

/// A file format that can be imported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// MagicaVoxel.
    Vox,
    /// Luanti schematic.
    Mts,
    /// Sponge schematic.
    Schem,
    /// Minecraft structure.
    Nbt,
}

impl Format {
    /// The usual extension, which is also the name of the format's Cargo feature.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vox => "vox",
            Self::Mts => "mts",
            Self::Schem => "schem",
            Self::Nbt => "nbt",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A structure file that has been read, from which stamps are made.
#[derive(Clone)]
pub struct Model {
    format: Format,
    version: Option<u32>,
    content: Content,
}

impl Model {
    /// Reads a file's bytes. Their content tells the format.
    pub fn read(bytes: &[u8]) -> Result<Self, ImportError> {
        Limit::FileBytes.check(bytes.len())?;
        detect::read(bytes)
    }

    /// Reads a file. Its content tells the format, whatever its extension.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ImportError> {
        let path = path.as_ref();
        let failed = |source| ImportError::Io { path: path.to_owned(), source };
        let file = File::open(path).map_err(failed)?;
        let len = file.metadata().map_err(failed)?.len();
        Limit::FileBytes.check(len)?;
        // A pipe has no length, so the read is bounded too, and its buffer never doubles past the limit.
        let mut source = file.take(Limit::FileBytes.max());
        let mut bytes = Vec::with_capacity(len as usize);
        source.read_to_end(&mut bytes).map_err(failed)?;
        let more = source.into_inner().read(&mut [0]).map_err(failed)?;
        Limit::FileBytes.check(bytes.len() + more)?;
        Self::read(&bytes)
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The version of the format. For `.nbt` it is `DataVersion`, which a file may lack.
    pub fn version(&self) -> Option<u32> {
        self.version
    }

    /// One stamp for each variant: several for an `.nbt` with `palettes`, and otherwise one.
    /// A file without voxels gives an empty stamp.
    pub fn stamps(&self, options: &ImportOptions) -> Result<Vec<Stamp>, ImportError> {
        convert::stamps(&self.content, options)
    }

    /// The sorted names of the materials that the file uses, before any rule. Air is not among them.
    pub fn names(&self) -> Vec<&str> {
        let matter = self.entries().filter(|entry| entry.fill != Fill::Air);
        matter.map(|entry| entry.name.as_str()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The palette indices that a `.vox` file uses, in order, each with its material name.
    pub fn palette_indices(&self) -> Vec<(u8, &str)> {
        self.entries().filter_map(|entry| Some((entry.swatch?.index, &*entry.name))).collect()
    }

    /// The positions in [`ImportOptions::rules`] of the rules that decide nothing in this file:
    /// they select nothing, or an earlier rule takes all that they select.
    pub fn unmatched_rules(&self, options: &ImportOptions) -> Vec<usize> {
        let matched: BTreeSet<_> = self.entries().filter_map(|e| options.rule_for(e)).collect();
        (0..options.rules().len()).filter(|rule| !matched.contains(rule)).collect()
    }

    /// The palette entries that some cell places.
    fn entries(&self) -> impl Iterator<Item = &Entry> {
        let used = self.content.palettes.iter().flat_map(|palette| {
            palette.iter().zip(&self.content.counts).filter(|&(_, &count)| count > 0)
        });
        used.map(|(entry, _)| entry).filter(|entry| !entry.keeps_world())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("format", &self.format)
            .field("version", &self.version)
            .finish_non_exhaustive()
    }
}
