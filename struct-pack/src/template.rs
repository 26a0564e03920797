//! Templates: the stamps of an `.nbt` file, and its jigsaws as connectors.

use std::collections::{BTreeMap, BTreeSet};

use glam::IVec3;
use struct_assemble::Connector;
use struct_model::{Facing, Marker, Stamp, import::Model};

use crate::{
    Limit, PackError,
    files::{FileRef, Kind, Sound},
    id::Id,
    reader::Reader,
};

/// The templates that have been read with the present rules.
pub(crate) type Templates = BTreeMap<Id, Sound<Template>>;

pub(crate) struct Template {
    /// One for each of its palettes.
    stamps: Vec<Stamp>,
    /// Its block states, as the file names them.
    blocks: Vec<String>,
    /// The positions of the import's rules that decide something in it.
    rules: BTreeSet<usize>,
}

/// What a listed block may take of a template's bytes. A plain one takes 36.
const BLOCK_BYTES: usize = 64;

/// The layer of a template that lies just above the ground. Layer 0 replaces the ground's top.
pub(crate) const FIRST_FREE_LAYER: i32 = 1;

impl Reader<'_> {
    /// A template's stamps, unless it is missing or damaged.
    pub(crate) fn template(&mut self, id: &Id) -> Result<Option<Vec<Stamp>>, PackError> {
        const EFFECT: &str = "it is never placed";
        let Some(file) = self.files.find(Kind::Template, id) else {
            self.warnings.missing("template", id, EFFECT);
            return Ok(None);
        };
        if !self.templates.contains_key(id) {
            let stamps = self.import(id, file)?;
            self.templates.insert(id.clone(), stamps);
        }
        match &self.templates[id] {
            Ok(template) => {
                self.remap.note(template.blocks.iter(), template.rules.iter().copied());
                Ok(Some(template.stamps.clone()))
            }
            Err(fault) => {
                self.warnings.damaged("template", id, format!("{fault}; {EFFECT}"));
                Ok(None)
            }
        }
    }

    fn import(&mut self, id: &Id, file: FileRef) -> Result<Sound<Template>, PackError> {
        let bytes = self.files.nbt(file)?;
        let len = bytes.as_ref().map_or(0, Vec::len);
        let model = bytes.and_then(|bytes| Model::read(&bytes).map_err(|error| error.to_string()));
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
        }))
    }
}

/// The stamp with its anchor in the middle of one layer.
pub(crate) fn anchored(stamp: Stamp, layer: i32) -> Stamp {
    let anchor = ((stamp.size().as_ivec3() - 1) / 2).with_y(layer);
    stamp.with_anchor(anchor).expect("the layer lies near the box")
}

/// About the memory that a stamp holds. It stores voxels in runs along Z.
pub(crate) fn bytes_of(stamp: &Stamp) -> usize {
    let (mut runs, mut next) = (0, IVec3::MIN);
    for (at, _) in stamp.voxels() {
        runs += usize::from(at != next);
        next = at + IVec3::Z;
    }
    let names = stamp.materials().iter().map(|row| 256 + 3 * row.name().len());
    let markers = stamp.markers().iter().map(|marker| {
        let data = marker.data();
        let field = |(key, _): (&str, _)| 96 + key.len() + data.text(key).map_or(0, str::len);
        128 + marker.name().len() + data.iter().map(field).sum::<usize>()
    });
    5 * stamp.voxel_count() + 12 * runs + names.chain(markers).sum::<usize>()
}

/// A jigsaw block's connector, still without its pool, and the name of that pool.
pub(crate) fn jigsaw(marker: &Marker) -> Option<(Connector, Id)> {
    let data = marker.data();
    if data.text("id") != Some("minecraft:jigsaw") {
        return None;
    }
    let id = |key| data.text(key).map(Id::new);
    let priority = |key| data.int(key).unwrap_or(0).clamp(i32::MIN.into(), i32::MAX.into()) as i32;
    let mut connector = Connector::new(id("name")?.as_str())
        .with_target(id("target")?.as_str())
        .with_selection_priority(priority("selection_priority"))
        .with_placement_priority(priority("placement_priority"));
    if matches!(marker.facing(), Facing::Up | Facing::Down) {
        let top = data.text("top").and_then(Facing::from_name).unwrap_or(Facing::North);
        connector = connector.with_top(top).with_aligned(data.text("joint") == Some("aligned"));
    }
    Some((connector, id("pool")?))
}
