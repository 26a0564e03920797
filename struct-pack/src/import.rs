//! Reads templates, each once.

use std::sync::Arc;

use struct_model::import::Model;

use crate::{
    Limit, PackError,
    files::{FileRef, Kind, Sound},
    id::Id,
    reader::Reader,
    template::{FIRST_FREE_LAYER, Template, anchored, bytes_of},
};

/// What a listed block may take of a template's bytes. A plain one takes 36.
const BLOCK_BYTES: usize = 64;

impl Reader<'_> {
    /// A template, unless it is missing or damaged.
    pub(crate) fn template(&mut self, id: &Id) -> Result<Option<Arc<Template>>, PackError> {
        const EFFECT: &str = "it is never placed";
        let Some(file) = self.files.find(Kind::Template, id) else {
            self.warnings.missing("template", id, EFFECT);
            return Ok(None);
        };
        if !self.templates.contains_key(&file) {
            let template = self.import(id, file)?;
            self.templates.insert(file, template.map(Arc::new));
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

    fn import(&mut self, id: &Id, file: FileRef) -> Result<Sound<Template>, PackError> {
        let nbt = self.files.nbt(file)?;
        let (len, has_stray_bytes) =
            nbt.as_ref().map_or((0, false), |own| (own.bytes.len(), own.has_stray_bytes));
        let model = nbt.and_then(|nbt| Model::read(&nbt.bytes).map_err(|error| error.to_string()));
        let cells = model.as_ref().map_or(0, Model::cell_count);
        // Palettes multiply the blocks, so a small file can ask for much.
        let cells = usize::try_from(cells).unwrap_or(usize::MAX);
        Limit::TemplateBlocks.check(cells, id)?;
        self.files.spare_bytes.spend(len.saturating_sub(BLOCK_BYTES * cells), id)?;
        let model = match model {
            Ok(model) => model,
            Err(fault) => return Ok(Err(fault)),
        };
        let options = self.remap.options();
        let stamps = match model.stamps(options) {
            Ok(stamps) => stamps,
            Err(error) => return Ok(Err(error.to_string())),
        };
        if stamps.iter().any(|stamp| stamp.size().min_element() == 0) {
            return Ok(Err("the size is zero".into()));
        }
        self.memory.spend(stamps.iter().map(bytes_of).sum(), id)?;
        let (blocks, idle) = (model.names_with(options), model.unmatched_rules(options));
        self.memory.spend(blocks.iter().map(|name| 64 + 2 * name.len()).sum(), id)?;
        Ok(Ok(Template {
            stamps: stamps.into_iter().map(|stamp| anchored(stamp, FIRST_FREE_LAYER)).collect(),
            blocks,
            rules: (0..options.rules().len()).filter(|rule| !idle.contains(rule)).collect(),
            version: model.version(),
            has_stray_bytes,
        }))
    }
}
