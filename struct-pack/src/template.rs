//! Templates: the stamps of an `.nbt` file, and its jigsaws as connectors.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use glam::IVec3;
use struct_assemble::Connector;
use struct_model::{Facing, Marker, Stamp};

use crate::{
    files::{FileRef, Sound},
    id::Id,
};

/// The templates that have been read with the present rules.
pub(crate) type Templates = BTreeMap<FileRef, Sound<Arc<Template>>>;

pub(crate) struct Template {
    /// One for each of its palettes.
    pub(crate) stamps: Vec<Stamp>,
    /// Its block states, as the file names them, in order.
    pub(crate) blocks: Vec<String>,
    /// The positions of the import's rules that decide something in it.
    pub(crate) rules: BTreeSet<usize>,
    /// Its `DataVersion`.
    pub(crate) version: Option<u32>,
    pub(crate) has_stray_bytes: bool,
}

/// The layer of a template that lies just above the ground. Layer 0 replaces the ground's top.
pub(crate) const FIRST_FREE_LAYER: i32 = 1;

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
