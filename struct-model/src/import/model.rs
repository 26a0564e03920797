use std::{collections::BTreeSet, fmt, io::ErrorKind, path::Path};

use file_source::{Disk, FileSource};

use super::{
    blocks::Fill,
    content::{Content, Entry},
    convert, detect,
    error::ImportError,
    format::Format,
    limit::Limit,
    options::ImportOptions,
    variant::Variant,
};
use crate::Stamp;

/// A structure file that has been read, from which stamps are made.
#[derive(Clone)]
pub struct Model {
    content: Content,
}

impl Model {
    /// Reads a file's bytes. Their content tells the format.
    pub fn read(bytes: &[u8]) -> Result<Self, ImportError> {
        Limit::FileBytes.check(bytes.len())?;
        Ok(Self { content: detect::read(bytes)? })
    }

    /// Reads a file. Its content tells the format, whatever its extension.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ImportError> {
        Self::open_from(&Disk, path)
    }

    /// Like [`Model::open`], from any source of files.
    pub fn open_from(files: &dyn FileSource, path: impl AsRef<Path>) -> Result<Self, ImportError> {
        Self::read(&Self::bytes_from(files, path.as_ref())?)
    }

    /// The bytes that [`Model::open_from`] reads.
    #[doc(hidden)]
    pub fn bytes_from(files: &dyn FileSource, path: &Path) -> Result<Vec<u8>, ImportError> {
        let bytes = files.open(path).and_then(|file| file.read_all(Limit::FileBytes.max()));
        bytes.map_err(|source| match source.kind() {
            ErrorKind::FileTooLarge => ImportError::TooLarge(Limit::FileBytes),
            _ => ImportError::Io { path: path.to_owned(), source },
        })
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        self.content.format
    }

    /// The version of the format. For `.nbt` it is `DataVersion`, which a file may lack.
    pub fn version(&self) -> Option<u32> {
        self.content.version
    }

    /// One stamp for each variant: several for an `.nbt` with `palettes`, and otherwise one.
    /// A file without voxels gives an empty stamp.
    pub fn stamps(&self, options: &ImportOptions) -> Result<Vec<Stamp>, ImportError> {
        convert::stamps(&self.content, options)
    }

    /// The sorted names of the materials that the file uses, before any rule. Air is not among them.
    pub fn names(&self) -> Vec<&str> {
        let matter = self.entries().filter(|entry| entry.fill != Fill::Air);
        matter.map(|entry| entry.state.name()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Like [`Model::names`], as an import with these options names them: with states, for one.
    pub fn names_with(&self, options: &ImportOptions) -> Vec<String> {
        let matter = self.entries_with(options).filter(|entry| entry.fill != Fill::Air);
        matter.map(|entry| entry.state.to_string()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The palette indices that a `.vox` file uses, in order, each with its material name.
    pub fn palette_indices(&self) -> Vec<(u8, &str)> {
        self.entries().filter_map(|entry| Some((entry.swatch?.index, entry.state.name()))).collect()
    }

    /// Like [`Model::palette_indices`], as an import with these options numbers them.
    pub fn palette_indices_with(&self, options: &ImportOptions) -> Vec<(u8, String)> {
        let row = |entry: Entry| Some((entry.swatch?.index, entry.state.to_string()));
        self.entries_with(options).filter_map(row).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The positions in [`ImportOptions::rules`] of the rules that decide nothing in this file:
    /// they select nothing, or an earlier rule takes all that they select.
    pub fn unmatched_rules(&self, options: &ImportOptions) -> Vec<usize> {
        let matched: BTreeSet<_> =
            self.entries_with(options).filter_map(|e| options.rule_for(&e)).collect();
        (0..options.rules().len()).filter(|rule| !matched.contains(rule)).collect()
    }

    /// The number of stamps that an import gives.
    #[doc(hidden)]
    pub fn variant_count(&self) -> usize {
        self.content.palettes.len()
    }

    /// The number of cells that the file lists, in all variants together. No import makes more voxels.
    #[doc(hidden)]
    pub fn cell_count(&self) -> u64 {
        self.content.counts.iter().sum::<u64>() * self.content.palettes.len() as u64
    }

    /// The fewest voxels that an import with these options can give, in all variants together.
    #[doc(hidden)]
    pub fn least_voxels(&self, options: &ImportOptions) -> u64 {
        convert::least_voxels(&self.content, options)
    }

    fn entries_with(&self, options: &ImportOptions) -> impl Iterator<Item = Entry> {
        let variant = |palette| Variant::new(&self.content, palette, options).into_used();
        self.content.palettes.iter().map(Vec::as_slice).flat_map(variant)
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
            .field("format", &self.format())
            .field("version", &self.version())
            .finish_non_exhaustive()
    }
}
