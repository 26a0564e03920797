//! The files of a list of packs, found by kind and id.

mod filter;
mod index;
mod kind;
mod overlays;
mod source;

use std::{collections::BTreeMap, io::Read};

use flate2::bufread::GzDecoder;
use serde_json::Value;

use self::{
    filter::Filter,
    index::{Index, Meta},
};
pub(crate) use self::{
    kind::Kind,
    source::{FileRef, Sound, Source},
};
use crate::{Limit, PackError, Warning, budget::Budget, id::Id, json};

const GZIP: &[u8] = b"\x1f\x8b";

pub(crate) struct Files {
    sources: Vec<Source>,
    /// The files that are named as the game requires, and all whose meaning is plain.
    exact: Index,
    lenient: Index,
    /// Which of the two answers. A world that loads from the first must not gain voxels from the second.
    pub(crate) is_lenient: bool,
    /// Whether any pack defines a structure, even one that a filter hides.
    pub(crate) has_structures: bool,
    json_bytes: Budget,
    pub(crate) template_bytes: Budget,
    pub(crate) spare_bytes: Budget,
}

/// A template's NBT.
pub(crate) struct Nbt {
    pub(crate) bytes: Vec<u8>,
    /// Whether its file goes on after the compressed data.
    pub(crate) has_stray_bytes: bool,
}

impl Files {
    pub(crate) fn new(sources: Vec<Source>) -> Result<Self, PackError> {
        let mut files = Self {
            sources,
            exact: Index::default(),
            lenient: Index::default(),
            is_lenient: false,
            has_structures: false,
            json_bytes: Budget::new(Limit::AllJsonBytes),
            template_bytes: Budget::new(Limit::AllTemplateBytes),
            spare_bytes: Budget::new(Limit::SpareBytes),
        };
        for source in 0..files.sources.len() {
            let metas = files.metas(source)?;
            files.exact.add(&files.sources[source], &metas, false);
            files.lenient.add(&files.sources[source], &metas, true);
        }
        if files.lenient.files.is_empty() {
            let paths: Vec<_> = files.sources.iter().map(|s| s.path.to_string_lossy()).collect();
            let place = if paths.is_empty() { "an empty list".into() } else { paths.join(" + ") };
            return Err(PackError::NotAPack { place });
        }
        files.is_lenient = !files.exact.files.contains_key(&Kind::Structure);
        files.has_structures = files.lenient.files.contains_key(&Kind::Structure);
        Ok(files)
    }

    fn metas(&mut self, source: usize) -> Result<Vec<Meta>, PackError> {
        let mut metas = Vec::new();
        for file in 0..self.sources[source].files.len() {
            let path = &self.sources[source].files[file].0;
            let Some(root) = kind::described_root(path).map(String::from) else { continue };
            let (path, is_exact) = (path.clone(), kind::is_exact(path));
            let mut json = self.json(FileRef(source, file))?.unwrap_or_else(|fault| {
                for index in [&mut self.exact, &mut self.lenient] {
                    index.warnings.damaged(
                        "file",
                        &path,
                        format!("{fault}, so no overlay is read"),
                    );
                }
                Value::Null
            });
            // Its description may be long, and is not needed.
            if let Some(pack) = json.get_mut("pack").and_then(Value::as_object_mut) {
                pack.remove("description");
            }
            metas.push(Meta { root, is_exact, json });
        }
        Ok(metas)
    }

    /// Hides the files that a later pack's `filter` names.
    pub(crate) fn apply_filters(&mut self) -> Result<(), PackError> {
        let Index { files, metas, warnings } = &mut self.lenient;
        for (position, metas) in std::mem::take(metas).iter().enumerate() {
            for filter in metas.iter().flat_map(Filter::all) {
                let earlier = &self.sources[..position];
                let count: usize = earlier.iter().map(|source| source.files.len()).sum();
                // Trying a pattern on a path takes about as long as reading that much JSON.
                self.json_bytes.spend(4096 + 256 * count, kind::META)?;
                let Ok(filter) = filter.map_err(|pattern| {
                    warnings.unknown("pattern of a `filter`", pattern, "it hides nothing");
                }) else {
                    continue;
                };
                let is_hidden = |&FileRef(source, file): &FileRef| {
                    let at = earlier.get(source).and_then(|own| kind::address(&own.files[file].0));
                    at.is_some_and(|at| filter.hides(at.namespace, at.path))
                };
                for ids in files.values_mut() {
                    ids.retain(|_, all| {
                        all.retain(|file| !is_hidden(file));
                        !all.is_empty()
                    });
                }
            }
        }
        Ok(())
    }

    fn index(&self) -> &Index {
        if self.is_lenient { &self.lenient } else { &self.exact }
    }

    /// What was passed over in listing the files.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.index().warnings.clone().finish()
    }

    /// The path of a file that is not read only because of how it is named.
    pub(crate) fn passed_over(&self) -> Option<&str> {
        let sources = self.sources.iter().filter(|_| !self.is_lenient);
        let mut paths = sources.flat_map(|own| own.files.iter().map(move |(path, _)| (own, path)));
        let is_misnamed = |(source, path): &(&Source, &String)| {
            let at = kind::address(path).filter(|at| at.kind != Kind::ProcessorTag);
            at.is_some_and(|at| !(at.is_exact && source.is_exact))
        };
        paths.find(is_misnamed).map(|(_, path)| &**path)
    }

    /// The ids of a kind, in order.
    pub(crate) fn ids(&self, kind: Kind) -> impl Iterator<Item = &Id> {
        self.index().files.get(&kind).into_iter().flat_map(BTreeMap::keys)
    }

    /// Every file of an id. The last one wins, except that tags merge.
    pub(crate) fn all(&self, kind: Kind, id: &Id) -> &[FileRef] {
        self.index().files.get(&kind).and_then(|ids| ids.get(id)).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn find(&self, kind: Kind, id: &Id) -> Option<FileRef> {
        self.all(kind, id).last().copied()
    }

    pub(crate) fn json(
        &mut self,
        FileRef(source, file): FileRef,
    ) -> Result<Sound<Value>, PackError> {
        let source = &self.sources[source];
        match source.read(file, &mut self.json_bytes)? {
            Ok(bytes) => json::parse(&bytes, &source.files[file].0),
            Err(fault) => Ok(Err(fault)),
        }
    }

    /// A template's NBT. It is decompressed here, so that it counts towards `total`.
    pub(crate) fn nbt(
        &self,
        FileRef(source, file): FileRef,
        total: &mut Budget,
    ) -> Result<Sound<Nbt>, PackError> {
        let source = &self.sources[source];
        let packed = match source.read(file, total)? {
            Ok(bytes) if bytes.starts_with(GZIP) => bytes,
            other => return Ok(other.map(|bytes| Nbt { bytes, has_stray_bytes: false })),
        };
        let (name, mut rest, mut bytes) = (&source.files[file].0, &*packed, Vec::new());
        while rest.starts_with(GZIP) {
            let room =
                (Limit::TemplateBytes.max() - bytes.len() as u64).min(total.left() as u64) + 1;
            let before = bytes.len();
            let outcome = GzDecoder::new(&mut rest).take(room).read_to_end(&mut bytes);
            Limit::TemplateBytes.check(bytes.len(), name)?;
            // Starting a stream takes time, even if it holds nothing.
            total.spend((bytes.len() - before).max(1 << 12), name)?;
            if let Err(error) = outcome {
                return Ok(Err(format!("the data cannot be decompressed ({error})")));
            }
        }
        Ok(Ok(Nbt { bytes, has_stray_bytes: !rest.is_empty() }))
    }
}
