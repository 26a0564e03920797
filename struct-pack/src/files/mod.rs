//! The files of a list of packs, found by kind and id.

mod kind;
mod overlays;
mod source;

use std::{
    collections::{BTreeMap, BTreeSet},
    io::Read,
};

use flate2::bufread::MultiGzDecoder;
use serde_json::Value;

pub(crate) use self::{kind::Kind, source::Source};
use crate::{Limit, PackError, WarningKind, id::Id, json, limit::Budget, warning::Warnings};

/// A file: the position of its source, and its position there.
#[derive(Clone, Copy)]
pub(crate) struct FileRef(usize, usize);

/// A file's content, or what is wrong with it. A damaged file does not stop the others from loading.
pub(crate) type Sound<T> = Result<T, String>;

pub(crate) struct Files {
    sources: Vec<Source>,
    /// Every file of an id, from the lowest pack to the one that wins.
    index: BTreeMap<Kind, BTreeMap<Id, Vec<FileRef>>>,
    json_bytes: Budget,
    template_bytes: Budget,
    pub(crate) spare_bytes: Budget,
}

impl Files {
    pub(crate) fn new(sources: Vec<Source>, warnings: &mut Warnings) -> Result<Self, PackError> {
        let mut files = Self {
            sources,
            index: BTreeMap::new(),
            json_bytes: Budget::new(Limit::AllJsonBytes),
            template_bytes: Budget::new(Limit::AllTemplateBytes),
            spare_bytes: Budget::new(Limit::SpareBytes),
        };
        for source in 0..files.sources.len() {
            files.add(source, warnings)?;
        }
        if files.index.is_empty() {
            let paths: Vec<_> = files.sources.iter().map(|s| s.path.to_string_lossy()).collect();
            let place = if paths.is_empty() { "an empty list".into() } else { paths.join(" + ") };
            return Err(PackError::NotAPack { place });
        }
        Ok(files)
    }

    /// Lays a source's roots over what is there: in the order of their names, each under its overlays.
    ///
    /// A root is a folder with `data/` in it, at any depth. So a download that wraps the pack in a
    /// folder works, and so does a mod's source tree with its `main` and `generated` halves.
    fn add(&mut self, source: usize, warnings: &mut Warnings) -> Result<(), PackError> {
        let mut roots = BTreeMap::<String, Vec<_>>::new();
        let mut metas = Vec::new();
        for (file, (path, _)) in self.sources[source].files.iter().enumerate() {
            let file = FileRef(source, file);
            if let Some(at) = kind::address(path) {
                roots.entry(at.root.into()).or_default().push((at.spelling, at.kind, at.id, file));
            } else if let Some(root) = kind::described_root(path) {
                metas.push((root.to_owned(), file));
            }
        }
        let mut overlays = BTreeMap::<String, Vec<_>>::new();
        for (root, file) in metas {
            let meta = self.json(file)?.unwrap_or_else(|fault| {
                let fault = format!("{fault}, so no overlay is read");
                warnings.damaged("file", format!("{root}{}", kind::META), fault);
                Value::Null
            });
            for (folder, applies) in overlays::overlays(&meta) {
                if let Some(files) = roots.remove(&format!("{root}{folder}/")) {
                    overlays.entry(root.clone()).or_default().extend(applies.then_some(files));
                }
            }
        }
        let names: BTreeSet<String> = roots.keys().chain(overlays.keys()).cloned().collect();
        let mut outer: Option<&str> = None;
        for name in &names {
            // A pack inside a pack is an optional extra, which the game too leaves off until asked.
            if outer.is_some_and(|outer| name.starts_with(outer)) {
                let message =
                    format!("`{name}` is another pack, and is not read unless it is listed");
                warnings.add(WarningKind::Unknown, name, &message);
                continue;
            }
            outer = Some(name);
            let layers =
                roots.remove(name).into_iter().chain(overlays.remove(name).unwrap_or_default());
            for mut layer in layers {
                layer.sort_by_key(|&(spelling, ..)| spelling);
                for (_, kind, id, file) in layer {
                    self.index.entry(kind).or_default().entry(id).or_default().push(file);
                }
            }
        }
        Ok(())
    }

    /// The ids of a kind, in order.
    pub(crate) fn ids(&self, kind: Kind) -> impl Iterator<Item = &Id> {
        self.index.get(&kind).into_iter().flat_map(BTreeMap::keys)
    }

    /// Every file of an id. The last one wins, except that tags merge.
    pub(crate) fn all(&self, kind: Kind, id: &Id) -> &[FileRef] {
        self.index.get(&kind).and_then(|ids| ids.get(id)).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn find(&self, kind: Kind, id: &Id) -> Option<FileRef> {
        self.all(kind, id).last().copied()
    }

    pub(crate) fn json(
        &mut self,
        FileRef(source, file): FileRef,
    ) -> Result<Sound<Value>, PackError> {
        let (name, bytes) = (&self.sources[source].files[file].0, self.sources[source].read(file)?);
        // Even an empty file takes time to open, and a pack can have one opened again and again.
        self.json_bytes.spend(bytes.len().max(512), name)?;
        json::parse(&bytes, name)
    }

    /// A template's NBT. It is decompressed here, so that it counts towards the pack's total.
    pub(crate) fn nbt(
        &mut self,
        FileRef(source, file): FileRef,
    ) -> Result<Sound<Vec<u8>>, PackError> {
        let (name, bytes) = (&self.sources[source].files[file].0, self.sources[source].read(file)?);
        self.template_bytes.spend(bytes.len(), name)?;
        if !bytes.starts_with(&[0x1F, 0x8B]) {
            return Ok(Ok(bytes));
        }
        let mut plain = Vec::new();
        let mut stream = MultiGzDecoder::new(&*bytes).take(Limit::TemplateBytes.max() + 1);
        let outcome = stream.read_to_end(&mut plain);
        Limit::TemplateBytes.check(plain.len(), name)?;
        self.template_bytes.spend(plain.len(), name)?;
        Ok(outcome
            .map(|_| plain)
            .map_err(|error| format!("the data cannot be decompressed ({error})")))
    }
}
