//! Which file of a list of packs holds each id.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::{
    kind::{self, Kind},
    overlays,
    source::{FileRef, Source},
};
use crate::{WarningKind, id::Id, warning::Warnings};

/// A `pack.mcmeta`, with its folder. Its JSON is null if it is damaged.
pub(super) struct Meta {
    pub(super) root: String,
    pub(super) is_exact: bool,
    pub(super) json: Value,
}

#[derive(Default)]
pub(super) struct Index {
    /// Every file of an id, from the lowest pack to the one that wins.
    pub(super) files: BTreeMap<Kind, BTreeMap<Id, Vec<FileRef>>>,
    /// For each source, the `pack.mcmeta` of each pack in it that is read.
    pub(super) metas: Vec<Vec<Value>>,
    pub(super) warnings: Warnings,
}

impl Index {
    /// Lays the next source's roots over what is there: in the order of their names, each under its overlays.
    /// With `is_lenient`, it also takes the files that are not named as the game requires.
    ///
    /// A root is a folder with `data/` in it, at any depth. So a download that wraps the pack in a
    /// folder works, and so does a mod's source tree with its `main` and `generated` halves.
    pub(super) fn add(&mut self, source: &Source, metas: &[Meta], is_lenient: bool) {
        let mut roots = BTreeMap::<String, Vec<_>>::new();
        for (position, (path, _)) in source.files.iter().enumerate() {
            let Some(at) = kind::address(path) else { continue };
            if is_lenient || at.is_exact && source.is_exact {
                let file = FileRef(self.metas.len(), position);
                roots.entry(at.root.into()).or_default().push((at, file));
            }
        }
        let metas: Vec<_> = metas.iter().filter(|meta| is_lenient || meta.is_exact).collect();
        let mut overlays = BTreeMap::<String, Vec<_>>::new();
        for Meta { root, json, .. } in &metas {
            for (folder, applies) in overlays::overlays(json) {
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
                self.warnings.add(WarningKind::Unknown, name, &message);
                continue;
            }
            outer = Some(name);
            let layers =
                roots.remove(name).into_iter().chain(overlays.remove(name).unwrap_or_default());
            for mut layer in layers {
                layer.sort_by_key(|(at, _)| (at.is_exact, at.spelling));
                for (at, file) in layer {
                    let ids = self.files.entry(at.kind).or_default();
                    at.ids(is_lenient).for_each(|id| ids.entry(id).or_default().push(file));
                }
            }
        }
        let is_inner = |meta: &Meta| {
            let mut folders =
                meta.root.match_indices('/').map(|(at, _)| &meta.root[..=at]).chain([""]);
            folders.any(|folder| folder != meta.root && names.contains(folder))
        };
        let filtering = metas.iter().filter(|meta| meta.json.get("filter").is_some());
        self.metas
            .push(filtering.filter(|meta| !is_inner(meta)).map(|meta| meta.json.clone()).collect());
    }
}
