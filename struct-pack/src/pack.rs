use std::{cmp::Reverse, collections::BTreeMap, fmt, path::Path, sync::Arc};

use file_source::{Disk, FileSource, OpenFile};
use struct_model::{Structure, import::MaterialRule};

use crate::{
    Limit, PackError, PackStructure, Reading, StructureSets, Warning,
    budget::Budget,
    files::{Files, Kind, Source},
    id::Id,
    pool::Pools,
    reader::Reader,
    remap::Remap,
    template::Templates,
    warning::Warnings,
};

/// One or more data packs. Opening lists their files, and each is read when a structure needs it.
/// Structures that share a template share its stamps.
pub struct Pack {
    files: Files,
    reading: Reading,
    /// The pools that stand for structures, in packs that define none.
    starts: Vec<Id>,
    templates: Templates,
    /// The caller's rules, with which `templates` were imported.
    rules: Vec<MaterialRule>,
    memory: Budget,
    warnings: Vec<Warning>,
}

impl Pack {
    /// Opens a folder, a `.zip` or a `.jar`. Its `data` folder may lie at any depth.
    /// That folder, or the `pack.mcmeta` beside it, may be given in its place.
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
        let files = Files::new(sources)?;
        Ok(Self {
            warnings: files.warnings(),
            files,
            reading: Reading::Basic,
            starts: Vec::new(),
            templates: Templates::new(),
            rules: Vec::new(),
            memory: Budget::new(Limit::Memory),
        })
    }

    /// Chooses how closely its rules are followed, just after it was opened. The default is [`Reading::Basic`].
    ///
    /// If packs define no structure, as many for Minecraft 1.16 do not, the full reading lists each pool
    /// to which no other leads as one.
    pub fn with_reading(mut self, reading: Reading) -> Result<Self, PackError> {
        (self.reading, self.templates) = (reading, Templates::new());
        if reading == Reading::Basic {
            return Ok(self);
        }
        self.files.is_lenient = true;
        self.files.apply_filters()?;
        self.warnings = self.files.warnings();
        if !self.files.has_structures {
            let ids: Vec<_> = self.files.ids(Kind::Pool).cloned().collect();
            let mut pools = Pools::new(self.reader(), false, false);
            ids.iter().try_for_each(|id| pools.want(id))?;
            pools.read_all()?;
            self.starts = pools.starts();
        }
        Ok(self)
    }

    /// What was passed over in opening it. Each structure has warnings of its own.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The ids of its structures, in alphabetical order.
    pub fn structure_ids(&self) -> impl Iterator<Item = &str> {
        self.files.ids(Kind::Structure).chain(&self.starts).map(Id::as_str)
    }

    /// Reads a structure, with all the pools, templates and rules that it can reach.
    /// An id without a namespace is under `minecraft:`. If the packs define no structure,
    /// it may be a pool's, from which a village then grows.
    pub fn structure(&mut self, id: &str) -> Result<PackStructure, PackError> {
        self.structure_with(id, &[])
    }

    /// Like [`Pack::structure`], with rules that rename, skip or mark its blocks as they do in any import.
    ///
    /// In the basic reading they also rename what the pack's own block rules test and give. So if they merge several blocks
    /// into one material, a block rule for one of those takes them all.
    pub fn structure_with(
        &mut self,
        id: &str,
        rules: &[MaterialRule],
    ) -> Result<PackStructure, PackError> {
        self.structure_with_features(id, rules, [])
    }

    /// Like [`Pack::structure_with`], with a structure in place of each of some
    /// [features](PackStructure::features), such as `minecraft:oak`.
    pub fn structure_with_features<'a>(
        &mut self,
        id: &str,
        rules: &[MaterialRule],
        features: impl IntoIterator<Item = (&'a str, Structure)>,
    ) -> Result<PackStructure, PackError> {
        if rules != self.rules {
            (self.rules, self.templates) = (rules.to_vec(), Templates::new());
        }
        let id = Id::new(id);
        let features: BTreeMap<_, _> =
            features.into_iter().map(|(id, own)| (Id::new(id), own)).collect();
        match self.read(&id, features.clone()) {
            // No world has voxels of this structure yet, so misnamed files can be read without changing any.
            Err(PackError::NoSuchStructure { .. } | PackError::Unusable { .. })
                if !self.files.is_lenient =>
            {
                self.files.is_lenient = true;
                let structure = self.read(&id, features);
                self.files.is_lenient = false;
                structure
            }
            structure => structure,
        }
    }

    fn read(
        &mut self,
        id: &Id,
        features: BTreeMap<Id, Structure>,
    ) -> Result<PackStructure, PackError> {
        let file = self.files.find(Kind::Structure, id);
        if file.is_none()
            && (self.files.has_structures || self.files.find(Kind::Pool, id).is_none())
        {
            let mut known: Vec<_> = self.structure_ids().map(String::from).collect();
            known.sort_by_cached_key(|other| Reverse(likeness(id.as_str(), other)));
            return Err(PackError::NoSuchStructure { id: id.to_string(), known });
        }
        self.reader().structure(id, file, features)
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
        let Self { files, templates, memory, rules, reading, .. } = self;
        let (reading, remap) = (*reading, Remap::new(rules, *reading));
        Reader { files, templates, memory, reading, remap, warnings: Warnings::default() }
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
