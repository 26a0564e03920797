//! Finds an import's markers: jigsaw and structure blocks, blocks with data, entities, and what rules mark.

use std::collections::BTreeMap;

use glam::IVec3;

use super::{
    blocks,
    content::{Bounds, Cells, Entry, JIGSAW},
    error::ImportError,
    limit::Limit,
    options::ImportOptions,
    rule::MaterialRule,
    variant::Variant,
};
use crate::{Facing, Marker, MarkerData, states::ends};

/// The blocks that are markers even where the file holds no data for them.
pub(super) const NOTABLE: &str = "chest barrel shulker_box spawner sign";

const EMPTY: &str = "minecraft:empty";

/// The markers in the order of the file's cells, and then its entities, at the file's coordinates.
/// `bounds` is the stamp's box.
pub(super) fn find(
    variant: &Variant,
    options: &ImportOptions,
    bounds: Option<Bounds>,
) -> Result<Vec<Marker>, ImportError> {
    let (content, details) = (variant.content, &variant.content.details);
    let rules: Vec<_> = (variant.entries.iter())
        .map(|entry| {
            options.rule(entry).filter(|rule| rule.marker.is_some() && !entry.keeps_world())
        })
        .collect();
    let with_data = options.block_data && content.format.is_minecraft();
    let notable: Vec<_> = (variant.entries.iter())
        .map(|entry| with_data && ends(&blocks::qualified(entry.state.name()), NOTABLE))
        .collect();
    let has_own = variant.original.iter().any(|entry| entry.marker.is_some());
    if !with_data && !has_own && rules.iter().all(Option::is_none) {
        return Ok(Vec::new());
    }

    let mut markers = Vec::new();
    // In a scene a later cell may cover an earlier one, and takes its marker with it.
    let (overlaps, mut newest) = (matches!(content.cells, Cells::Scene { .. }), BTreeMap::new());
    content.cells.for_each(|at, own| {
        if markers.len() as u64 > Limit::Markers.max() {
            return;
        }
        let state = variant.state_at(at, own);
        let data = details.blocks.get(&at.to_array()).filter(|_| with_data);
        let mut marker = labelled(variant, at, own, with_data);
        if marker.is_none()
            && (notable[state] || data.is_some() && !variant.entries[state].is_empty())
        {
            marker = Some(of_block(at, &variant.original[own], &variant.entries[state], data));
        }
        if let Some(rule) = rules[state] {
            marker = Some(of_rule(rule, at, &variant.original[own], marker, bounds));
        }
        if overlaps && let Some(covered) = newest.remove(&at.to_array()) {
            markers[covered] = None;
        }
        if marker.is_some() {
            newest.extend(overlaps.then_some((at.to_array(), markers.len())));
            markers.push(marker);
        }
    });
    let entities = if with_data { &details.entities[..] } else { &[] };
    Limit::Markers.check(markers.len() + entities.len())?;
    Ok(markers.into_iter().flatten().chain(entities.iter().cloned()).collect())
}

/// The marker of a jigsaw or structure block.
fn labelled(variant: &Variant, at: IVec3, state: usize, with_data: bool) -> Option<Marker> {
    let (entry, details) = (&variant.original[state], &variant.content.details);
    let (kind, facing) = entry.marker?;
    let label = details.labels.get(&at.to_array());
    let mut name = label.and_then(|label| label.name.as_deref());
    let facing = label.and_then(|label| label.facing).unwrap_or(facing);
    let mut data = MarkerData::default();
    if with_data {
        data = details.blocks.get(&at.to_array()).cloned().unwrap_or_default();
        data = data.with("id", blocks::qualified(kind));
        if kind == JIGSAW {
            data = jigsaw_data(data, entry, facing);
            name = name.filter(|&name| name != EMPTY);
        }
    }
    Some(Marker { name: name.unwrap_or(kind).to_owned(), at, facing, data })
}

/// Fills in every field of a jigsaw, from the spellings of 1.14 or with the game's defaults.
fn jigsaw_data(own: MarkerData, entry: &Entry, front: Facing) -> MarkerData {
    let text = |keys: &[&str]| keys.iter().find_map(|key| own.text(key).filter(|t| !t.is_empty()));
    let id = |keys: &[&str]| blocks::qualified(text(keys).unwrap_or(EMPTY));
    let is_vertical = front.to_vec().y != 0;
    let joint = text(&["joint"]).filter(|joint| matches!(*joint, "aligned" | "rollable"));
    let top = entry.state.property("orientation").and_then(|both| both.rsplit('_').next());
    let top = top.and_then(Facing::from_name);
    let priority = |key| own.int(key).unwrap_or(0);
    (own.clone().with("name", id(&["name", "attachement_type"])))
        .with("target", id(&["target", "attachement_type"]))
        .with("pool", id(&["pool", "target_pool"]))
        .with("joint", joint.unwrap_or(if is_vertical { "rollable" } else { "aligned" }))
        .with("final_state", own.text("final_state").unwrap_or("minecraft:air"))
        .with("top", top.unwrap_or(if is_vertical { Facing::North } else { Facing::Up }).name())
        .with("selection_priority", priority("selection_priority"))
        .with("placement_priority", priority("placement_priority"))
}

fn of_block(at: IVec3, original: &Entry, entry: &Entry, data: Option<&MarkerData>) -> Marker {
    let name = entry.state.name().to_owned();
    Marker { name, at, facing: facing_of(original), data: data.cloned().unwrap_or_default() }
}

/// The way that a block looks, or else south.
pub(super) fn facing_of(entry: &Entry) -> Facing {
    // A sign's `rotation` counts sixteenths clockwise from south.
    let rotation = entry.state.property("rotation").and_then(|value| value.parse::<u8>().ok());
    let quarters = (usize::from(rotation.unwrap_or(0)) + 2) / 4 % 4;
    let turned = [Facing::South, Facing::West, Facing::North, Facing::East][quarters];
    entry.state.property("facing").and_then(Facing::from_name).unwrap_or(turned)
}

/// The marker that a rule makes of a cell, which may have had its `own`.
fn of_rule(
    rule: &MaterialRule,
    at: IVec3,
    entry: &Entry,
    own: Option<Marker>,
    bounds: Option<Bounds>,
) -> Marker {
    let (facing, data) =
        own.map_or((facing_of(entry), MarkerData::default()), |own| (own.facing, own.data));
    let facing = rule.facing.or(bounds.and_then(|bounds| outward(bounds, at))).unwrap_or(facing);
    let data = match data.is_empty() {
        true => rule.data.clone(),
        false => rule.data.iter().fold(data, |data, (key, value)| data.with(key, value.clone())),
    };
    Marker { name: rule.marker.clone().unwrap_or_default(), at, facing, data }
}

/// The side of the box that a cell lies on. A doorway's threshold lies on the floor too, so walls come
/// first. The end of a path one voxel wide lies on both flanks too, so those come after its ends.
fn outward(bounds: Bounds, at: IVec3) -> Option<Facing> {
    let sides = Facing::ALL.into_iter().filter(|side| !bounds.contains(at + side.to_vec()));
    sides.min_by_key(|side| (side.to_vec().y != 0, !bounds.contains(at - side.to_vec())))
}
