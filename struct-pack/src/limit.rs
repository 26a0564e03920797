//! The bounds that keep a hostile pack from taking much time or memory.

use std::fmt;

/// A bound on what a pack may hold. Totals count over the life of one [`Pack`](crate::Pack).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Files and folders in one folder or archive.
    Files,
    /// Bytes in the path of a file, or in a string of a JSON file that is used as a name.
    NameBytes,
    /// Links to folders in one folder.
    Links,
    /// Bytes in one JSON file.
    JsonBytes,
    /// Values in one JSON file.
    JsonValues,
    /// Levels of JSON lists and objects, or of tags that name tags.
    Nesting,
    /// Bytes in one template, after decompression.
    TemplateBytes,
    /// Blocks in one template, counted once for each of its palettes.
    TemplateBlocks,
    /// Bytes of JSON that are read in all.
    AllJsonBytes,
    /// Bytes of templates that are read in all, after decompression.
    AllTemplateBytes,
    /// Bytes of templates in all, beyond what their blocks need. Such bytes can take the longest to read.
    SpareBytes,
    /// Bytes of memory in all the stamps, pools and rules that are made, by estimate.
    Memory,
    /// Processors, conditions and state providers in one element, with those of the lists that it names.
    Processors,
}

impl Limit {
    /// The most that is allowed.
    pub const fn max(self) -> u64 {
        self.row().0
    }

    const fn row(self) -> (u64, &'static str) {
        match self {
            Self::Files => (1 << 18, "files and folders"),
            Self::NameBytes => (512, "bytes in a path or a name"),
            Self::Links => (256, "links to folders"),
            Self::JsonBytes => (1 << 24, "bytes in a JSON file"),
            Self::JsonValues => (1 << 18, "values in a JSON file"),
            Self::Nesting => (64, "levels of nesting"),
            Self::TemplateBytes => (1 << 27, "bytes in a decompressed template"),
            Self::TemplateBlocks => (1 << 22, "blocks in a template"),
            Self::AllJsonBytes => (1 << 28, "bytes of JSON in all"),
            Self::AllTemplateBytes => (1 << 31, "bytes of decompressed templates in all"),
            Self::SpareBytes => (1 << 26, "bytes of templates that describe no block"),
            Self::Memory => (3 << 27, "bytes of memory for stamps, pools and rules"),
            Self::Processors => (4096, "processors and conditions in an element"),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (max, unit) = self.row();
        write!(f, "{max} {unit}")
    }
}
