//! What every part of one reading shares: the files, the budget and the warnings.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::{
    Limit, PackError, Reading,
    budget::Budget,
    files::{Files, Kind},
    id::Id,
    json::Lenient,
    remap::Remap,
    template::Templates,
    warning::Warnings,
};

pub(crate) struct Reader<'a> {
    pub(crate) files: &'a mut Files,
    pub(crate) templates: &'a mut Templates,
    pub(crate) memory: &'a mut Budget,
    pub(crate) reading: Reading,
    pub(crate) remap: Remap,
    pub(crate) warnings: Warnings,
}

/// What a list of ids and tags comes to.
#[derive(Default)]
pub(crate) struct Members {
    pub(crate) ids: BTreeSet<Id>,
    /// The same, as they were met.
    pub(crate) in_order: Vec<Id>,
    /// The tags that no pack defines, which are mostly the game's own.
    pub(crate) absent: BTreeSet<Id>,
}

impl Reader<'_> {
    /// A file's JSON. If it is missing or damaged, a warning tells the `effect` of that.
    pub(crate) fn json(
        &mut self,
        kind: Kind,
        id: &Id,
        effect: &str,
    ) -> Result<Option<Value>, PackError> {
        let Some(file) = self.files.find(kind, id) else {
            self.warnings.missing(kind.name(), id, effect);
            return Ok(None);
        };
        let warn = |fault| self.warnings.damaged(kind.name(), id, format!("{fault}, so {effect}"));
        Ok(self.files.json(file)?.map_err(warn).ok())
    }

    /// Resolves an id, a `#tag`, or a list of those. Each tag is read once, so a cycle ends.
    pub(crate) fn members(&mut self, kind: Kind, list: &Value) -> Result<Members, PackError> {
        let (mut members, mut seen) = (Members::default(), BTreeSet::new());
        let mut waiting = Vec::new();
        self.gather(list, &mut members, &mut waiting, &[])?;
        while let Some((tag, mut path)) = waiting.pop() {
            if path.contains(&tag) {
                self.warnings.damaged(
                    kind.name(),
                    &tag,
                    "a tag leads back to it, which adds nothing",
                );
            }
            if !seen.insert(tag.clone()) {
                continue;
            }
            path.push(tag.clone());
            Limit::Nesting.check(path.len(), format_args!("the tag #{tag}"))?;
            let mut is_replaced = false;
            let files = self.files.all(kind, &tag).to_vec();
            for &file in files.iter().rev() {
                match self.files.json(file)? {
                    Ok(json) => {
                        self.gather(&json["values"], &mut members, &mut waiting, &path)?;
                        is_replaced = json["replace"].flag() == Some(true);
                    }
                    Err(fault) => self.warnings.damaged(kind.name(), &tag, fault),
                }
                if is_replaced {
                    break;
                }
            }
            // A pack's file for one of the game's own tags only adds to what the game has.
            if files.is_empty() || tag.vanilla().is_some() && !is_replaced {
                members.absent.insert(tag);
            }
        }
        Ok(members)
    }

    /// Sorts one list into ids, and tags that wait with the `path` of tags that led to them.
    fn gather(
        &mut self,
        list: &Value,
        members: &mut Members,
        waiting: &mut Vec<(Id, Vec<Id>)>,
        path: &[Id],
    ) -> Result<(), PackError> {
        let path_bytes: usize = path.iter().map(|tag| tag.as_str().len() + 48).sum();
        for name in list.items().iter().filter_map(|item| item.name().or(item["id"].name())) {
            self.memory.spend(name.len() + 64, name)?;
            if let Some(tag) = name.strip_prefix('#') {
                self.memory.spend(path_bytes, name)?;
                waiting.push((Id::new(tag), path.to_vec()));
            } else if members.ids.insert(Id::new(name)) {
                members.in_order.push(Id::new(name));
            }
        }
        Ok(())
    }
}
