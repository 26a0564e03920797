use std::{cmp::Reverse, fmt, path::Path, sync::Arc};

use file_source::{Disk, FileSource, OpenFile};
use struct_model::import::MaterialRule;

use crate::{
    Limit, PackError, PackStructure, StructureSets, Warning,
    files::{Files, Kind, Source},
    id::Id,
    limit::Budget,
    reader::Reader,
    remap::Remap,
    template::Templates,
    warning::Warnings,
};

/// One or more data packs. Opening lists their files, and each is read when a structure needs it.
/// Structures that share a template share its stamps.
pub struct Pack {
    files: Files,
    templates: Templates,
    /// The caller's rules, with which `templates` were imported.
    rules: Vec<MaterialRule>,
    memory: Budget,
    warnings: Vec<Warning>,
}

impl Pack {
    /// Opens a folder, a `.zip` or a `.jar`. Its `data` folder may lie at any depth.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, PackError> {
        Self::open_all([path])
    }

    /// Opens several as one. A later pack's file replaces an earlier one's of the same id, and tags merge.
    pub fn open_all(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, PackError> {
        Self::open_from(Disk, paths)
    }

    /// Like [`Pack::open_all`], from any source of files. One that cannot list folders can give only archives.
    pub fn open_from(
        files: impl FileSource + 'static,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self, PackError> {
        let files: Arc<dyn FileSource> = Arc::new(files);
        let sources = paths.into_iter().map(|path| Source::open(&files, path.as_ref()));
        Self::new(sources.collect::<Result<_, _>>()?)
    }

    /// Opens the bytes of a `.zip` or a `.jar`.
    pub fn from_archive(bytes: impl Into<Vec<u8>>) -> Result<Self, PackError> {
        let file = OpenFile::from_bytes(bytes.into());
        Self::new(vec![Source::archive(Path::new("the archive"), file)?])
    }

    fn new(sources: Vec<Source>) -> Result<Self, PackError> {
        let mut warnings = Warnings::default();
        let (files, memory) = (Files::new(sources, &mut warnings)?, Budget::new(Limit::Memory));
        let (templates, rules) = (Templates::new(), Vec::new());
        Ok(Self { files, templates, rules, memory, warnings: warnings.finish() })
    }

    /// What was passed over in opening it. Each structure has warnings of its own.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The ids of its structures, in alphabetical order.
    pub fn structure_ids(&self) -> impl Iterator<Item = &str> {
        self.files.ids(Kind::Structure).map(Id::as_str)
    }

    /// Reads a structure, with all the pools, templates and rules that it can reach.
    /// An id without a namespace is under `minecraft:`.
    pub fn structure(&mut self, id: &str) -> Result<PackStructure, PackError> {
        self.structure_with(id, &[])
    }

    /// Like [`Pack::structure`], with rules that rename, skip or mark its blocks as they do in any import.
    ///
    /// They also rename what the pack's own block rules test and give. So if they merge several blocks
    /// into one material, a block rule for one of those takes them all.
    pub fn structure_with(
        &mut self,
        id: &str,
        rules: &[MaterialRule],
    ) -> Result<PackStructure, PackError> {
        if rules != self.rules {
            (self.rules, self.templates) = (rules.to_vec(), Templates::new());
        }
        let id = Id::new(id);
        let Some(file) = self.files.find(Kind::Structure, &id) else {
            let mut known: Vec<_> = self.structure_ids().map(String::from).collect();
            known.sort_by_cached_key(|other| Reverse(likeness(id.as_str(), other)));
            return Err(PackError::NoSuchStructure { id: id.to_string(), known });
        };
        self.reader().structure(&id, file)
    }

    /// Reads the structure sets, in the order of their ids, with the warnings about them.
    pub fn structure_sets(&mut self) -> Result<StructureSets, PackError> {
        let ids: Vec<_> = self.files.ids(Kind::StructureSet).cloned().collect();
        let mut reader = self.reader();
        let sets = ids.iter().filter_map(|id| reader.set(id).transpose());
        Ok(StructureSets {
            sets: sets.collect::<Result<_, _>>()?,
            warnings: reader.warnings.finish(),
        })
    }

    fn reader(&mut self) -> Reader<'_> {
        let Self { files, templates, memory, rules, .. } = self;
        Reader { files, templates, memory, remap: Remap::new(rules), warnings: Warnings::default() }
    }
}

/// The letters that two ids share at their two ends, which a slip or a wrong namespace leaves alone.
fn likeness(a: &str, b: &str) -> usize {
    let same = |(a, b): &(u8, u8)| a == b;
    a.bytes().zip(b.bytes()).take_while(same).count()
        + a.bytes().rev().zip(b.bytes().rev()).take_while(same).count()
}

impl fmt::Debug for Pack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let structures = self.structure_ids().count();
        f.debug_struct("Pack").field("structures", &structures).finish_non_exhaustive()
    }
}
