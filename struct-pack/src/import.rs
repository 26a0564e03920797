//! Reads templates, each once.

use std::{collections::BTreeMap, sync::Arc};

use rayon::prelude::*;
use struct_model::import::{ImportOptions, Model};

use crate::{
    Limit, PackError,
    budget::Budget,
    files::{FileRef, Files, Kind, Sound},
    id::Id,
    reader::Reader,
    template::{FIRST_FREE_LAYER, Template, anchored, bytes_of},
};

/// What a plain block takes of a template's bytes, and what any may take.
const PLAIN_BYTES: usize = 36;
const BLOCK_BYTES: usize = 64;
/// The templates that are read at once, and the most bytes of each. The game saves at most 48³ blocks.
const BATCH: usize = 32;
const SMALL_BYTES: usize = 8 << 20;

impl Reader<'_> {
    /// A template, unless it is missing or damaged.
    pub(crate) fn template(&mut self, id: &Id) -> Result<Option<Arc<Template>>, PackError> {
        const EFFECT: &str = "it is never placed";
        let Some(file) = self.files.find(Kind::Template, id) else {
            self.warnings.missing("template", id, EFFECT);
            return Ok(None);
        };
        if !self.templates.contains_key(&file) {
            let import = import(self.files, self.remap.options(), id, file, usize::MAX)?;
            self.keep(id, file, import)?;
        }
        let fault = match &self.templates[&file] {
            Ok(template) if template.has_stray_bytes && !self.files.is_lenient => {
                "stray bytes follow the compressed data, which only `reading = \"full\"` allows"
            }
            Ok(template) => {
                self.remap.note(template);
                return Ok(Some(template.clone()));
            }
            Err(fault) => fault,
        };
        self.warnings.damaged("template", id, format!("{fault}; {EFFECT}"));
        Ok(None)
    }

    /// Reads templates ahead of their use, on all threads. It stops at one that is large, which
    /// [`Reader::template`] then reads alone, so the threads together never hold much.
    pub(crate) fn preload(&mut self, ids: Vec<Id>) -> Result<(), PackError> {
        let found =
            ids.into_iter().filter_map(|id| Some((self.files.find(Kind::Template, &id)?, id)));
        let unread: BTreeMap<_, _> =
            found.filter(|(file, _)| !self.templates.contains_key(file)).collect();
        for batch in Vec::from_iter(unread).chunks(BATCH) {
            let (files, options) = (&*self.files, self.remap.options());
            let small =
                |(file, id): &(FileRef, Id)| import(files, options, id, *file, SMALL_BYTES).ok();
            let imports: Vec<_> = batch.par_iter().map(small).collect();
            let is_whole = imports.iter().all(Option::is_some);
            for ((file, id), import) in batch.iter().zip(imports) {
                import.into_iter().try_for_each(|import| self.keep(id, *file, import))?;
            }
            if !is_whole {
                break;
            }
        }
        Ok(())
    }

    /// Counts a template towards the pack's totals, and keeps it.
    fn keep(&mut self, id: &Id, file: FileRef, import: Import) -> Result<(), PackError> {
        self.files.template_bytes.spend(import.bytes, id)?;
        self.files.spare_bytes.spend(import.spare_bytes, id)?;
        if let Ok(Template { stamps, blocks, .. }) = &import.template {
            let names = blocks.iter().map(|name| 64 + 2 * name.len());
            self.memory.spend(stamps.iter().map(bytes_of).chain(names).sum(), id)?;
        }
        self.templates.insert(file, import.template.map(Arc::new));
        Ok(())
    }
}

/// A template that has been read, and what that took.
struct Import {
    template: Sound<Template>,
    bytes: usize,
    spare_bytes: usize,
}

/// Reads a template, or fails if that takes more than `room` bytes.
fn import(
    files: &Files,
    options: &ImportOptions,
    id: &Id,
    file: FileRef,
    room: usize,
) -> Result<Import, PackError> {
    let mut total = Budget::within(Limit::AllTemplateBytes, room);
    let room = total.left();
    let nbt = files.nbt(file, &mut total)?;
    let (len, has_stray_bytes) =
        nbt.as_ref().map_or((0, false), |own| (own.bytes.len(), own.has_stray_bytes));
    let model = nbt.and_then(|nbt| Model::read(&nbt.bytes).map_err(|error| error.to_string()));
    // Palettes multiply the blocks, so a small file can ask for much.
    let cells = usize::try_from(model.as_ref().map_or(0, Model::cell_count)).unwrap_or(usize::MAX);
    Limit::TemplateBlocks.check(cells, id)?;
    Budget::within(Limit::TemplateBlocks, room / PLAIN_BYTES).spend(cells, id)?;
    let template = model.and_then(|model| {
        let stamps = model.stamps(options).map_err(|error| error.to_string())?;
        if stamps.iter().any(|stamp| stamp.size().min_element() == 0) {
            return Err("the size is zero".into());
        }
        let idle = model.unmatched_rules(options);
        Ok(Template {
            stamps: stamps.into_iter().map(|stamp| anchored(stamp, FIRST_FREE_LAYER)).collect(),
            blocks: model.names_with(options),
            rules: (0..options.rules().len()).filter(|rule| !idle.contains(rule)).collect(),
            version: model.version(),
            has_stray_bytes,
        })
    });
    Ok(Import {
        template,
        bytes: room - total.left(),
        spare_bytes: len.saturating_sub(BLOCK_BYTES * cells),
    })
}
