//! What every part of a world file is read with, and the files that it names.

use std::{
    any::Any,
    hash::Hash,
    path::{Path, PathBuf},
    sync::Arc,
};

use file_source::FileSource;
use map_format::Iso;

use super::{
    node::{Node, Result},
    progress::Progress,
    shelf::Shelf,
    source::Source,
};
use crate::Version;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) files: &'a Arc<dyn FileSource>,
    /// Where the world file's paths count from.
    pub(super) folder: &'a Path,
    pub(super) progress: &'a Progress<'a>,
    pub(super) shelf: &'a Shelf,
    pub(super) seed: u64,
    pub(super) iso: Iso,
    pub(super) version: Version,
}

impl Context<'_> {
    /// What `make` gives, or what it gave a living world with the same `recipe`, iso level and version.
    pub(super) fn shelved<T: Any + Clone + Send + Sync>(
        &self,
        recipe: impl Hash,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.shelf.take_or_make((recipe, self.iso, self.version.number()), make)
    }

    /// The path that a value names.
    pub(super) fn path(&self, node: &Node) -> Result<PathBuf> {
        let text: String = node.read()?;
        let path = Source::resolve(self.folder, &text);
        let exists = || self.files.list(&path).is_ok() || self.files.open(&path).is_ok();
        if !text.contains(char::is_control) || exists() {
            return Ok(path);
        }
        let typed: String = text.chars().map(as_typed).collect();
        Err(node.fault(format!(
            "in TOML's \"double quotes\" a backslash starts an escape, such as `\\t` for a tab, so this \
             path names no file; write '{typed}' in single quotes, or use `/`"
        )))
    }

    /// The path that a value names, and the bytes of that file, which may be at most `limit`.
    pub(super) fn read(&self, node: &Node, limit: u64) -> Result<(PathBuf, Vec<u8>)> {
        let path = self.path(node)?;
        match self.files.open(&path).and_then(|file| file.read_all(limit)) {
            Ok(bytes) => Ok((path, bytes)),
            Err(error) => Err(node.fault(format!("cannot read {}: {error}", path.display()))),
        }
    }
}

/// What stood in the file for a character, if TOML took a backslash for an escape.
fn as_typed(letter: char) -> String {
    match letter {
        '\u{8}' => r"\b".into(),
        '\t' => r"\t".into(),
        '\n' => r"\n".into(),
        '\u{C}' => r"\f".into(),
        '\r' => r"\r".into(),
        '\u{1B}' => r"\e".into(),
        _ if letter.is_control() => format!(r"\x{:02x}", u32::from(letter)),
        _ => letter.into(),
    }
}
