//! A layer of roads.

use glam::IVec3;
use map_format::{GridBox, Hash};
use struct_model::Stamp;
use struct_route::{Corridor, Router};

use crate::{
    Key, Layer, Problem, PruneError, Roads,
    define::{Definition, Design},
    error::index_of,
    limits,
    rulebook::{LayerPlan, RoadPlan, Roadside, Rulebook, tables::TOP_LIMIT},
    survey::{Need, around},
};

/// Where roads are sought on a terrain that does not know its range of tops.
const USUAL_TOPS: (i32, i32) = (-1024, 1024);
/// More than a road, or a building that it can meet, lies over or under the land.
const HEADROOM: i32 = 96;
/// The room for a road to turn in, beyond the furthest corner of a place.
const TURNING_ROOM: u32 = 32;

/// Fails if a layer has keys that are only for roads, or if a layer of roads has any that are not.
pub(super) fn check(definition: &Definition, key: &Key, layer: &Layer) -> Result<(), PruneError> {
    let is_roads = layer.road_rules().is_some();
    let listed = layer.entries.len() - usize::from(is_roads);
    for (index, entry) in layer.entries[..listed].iter().enumerate() {
        let key = key.field("entries").item(index);
        let design = definition.structures.iter().find(|(name, _)| *name == entry.structure);
        match (design.map(|own| &own.1), entry.every) {
            (Some(Design::Road(_)), _) => {
                return Err(key.field("structure").fault(Problem::RoadAsEntry));
            }
            (_, Some(_)) if !is_roads => return Err(key.field("every").fault(Problem::RoadsOnly)),
            (Some(own), _) if is_roads && (own.stamps().is_none() || !own.grounds().is_empty()) => {
                return Err(key.field("structure").fault(Problem::BuildingBesideRoad));
            }
            (_, every) => key.in_range("every", every.unwrap_or(2), 2, Roads::MAX_REACH)?,
        }
        let foreign = [
            ("weight", entry.weight.is_some()),
            ("name", entry.name.is_some()),
            ("priority", entry.priority != 0),
            ("height", entry.height.is_some()),
            ("depth", entry.depth.is_some()),
            ("snap", entry.snap.is_some()),
        ];
        refuse(&key, if is_roads { &foreign } else { &[] })?;
    }
    let Some(roads) = layer.road_rules() else { return Ok(()) };
    refuse(
        key,
        &[
            ("choice", layer.choice.is_some()),
            ("spacing", layer.spacing.is_some()),
            ("avoid", !layer.avoid.is_empty()),
            ("near", !layer.near.is_empty()),
        ],
    )?;
    key.field("between").counted(roads.between.len(), 1, limits::LAYERS)?;
    key.in_range("reach", roads.reach, 16, Roads::MAX_REACH)?;
    key.in_range("width", roads.width, 1, Router::MAX_WIDTH)?;
    key.in_range("grade", roads.grade, Router::MIN_GRADE, 1)?;
    key.field("bridge").in_range("longest", roads.longest_bridge, 0, Roads::MAX_SPAN)?;
    key.field("tunnel").in_range("longest", roads.longest_tunnel, 0, Roads::MAX_SPAN)
}

fn refuse(key: &Key, fields: &[(&str, bool)]) -> Result<(), PruneError> {
    let first = fields.iter().find(|(_, is_given)| *is_given);
    first.map_or(Ok(()), |(field, _)| Err(key.field(field).fault(Problem::NotForRoads)))
}

/// The plan of a layer that has passed [`check`], if it is one of roads.
pub(super) fn plan(
    definition: &Definition,
    key: &Key,
    index: usize,
    plans: &[LayerPlan],
) -> Result<Option<RoadPlan>, PruneError> {
    let (layer, own) = (&definition.layers[index], &plans[index]);
    let Some(roads) = layer.road_rules() else { return Ok(None) };
    let mut joined = Vec::new();
    for (listed, name) in roads.between.iter().enumerate() {
        let key = key.field("between").item(listed);
        let other = index_of("layer", name, definition.layers.iter().map(Layer::name));
        let other = other.map_err(|error| key.clone().fault(error))?;
        if definition.layers[other].road_rules().is_some() {
            return Err(key.fault(Problem::RoadsBetweenRoads));
        } else if joined.contains(&other) {
            return Err(key.fault(Problem::Duplicate(name.clone())));
        }
        joined.push(other);
    }
    let hash = Hash::new(definition.seed).with_name("roads").with_name(&layer.name);
    let router = Router::new(hash, roads.width, roads.grade).expect("the ranges were checked");
    let router =
        router.with_longest_bridge(roads.longest_bridge).with_longest_tunnel(roads.longest_tunnel);
    let extent = |plan: &LayerPlan| plan.reach.below.max(plan.reach.above).with_y(0).max_element();
    let widest = joined.iter().map(|&other| extent(&plans[other])).max().unwrap_or(0) as u32;
    let (low, high) = definition.top_range.clone().map_or(USUAL_TOPS, |tops| tops.into_inner());
    let spill = match definition.top_range {
        Some(_) => own.reach.below.max(own.reach.above).y,
        // Between its places, a road may follow such land to any height.
        None => i32::MAX,
    };
    let (mut row, mut roadside) = (0, Vec::new());
    for (index, &listed) in (0..).zip(&own.listed) {
        let entry = &layer.entries[listed];
        let design = definition.structures.iter().find(|(name, _)| *name == entry.structure);
        let Some(structure) = design.and_then(|own| own.1.stamps()) else {
            row = index;
            continue;
        };
        let is_forced = |stamp: &Stamp| {
            stamp.voxels().all(|(_, own)| own.word().flag() || !own.word().is_solid(definition.iso))
        };
        let (every, is_forced) = (entry.every(), structure.variants().iter().all(is_forced));
        roadside.push(Roadside { row: index, every, is_forced });
    }
    // Where two want one spot, the rarer has it.
    roadside.sort_by_key(|entry| (std::cmp::Reverse(entry.every), own.listed[entry.row as usize]));
    Ok(Some(RoadPlan {
        margin: router.margin() + 3 * extent(own),
        router,
        hash,
        joined,
        reach: roads.reach,
        slack: (widest + TURNING_ROOM).min(Roads::MAX_REACH),
        heights: (low.max(-TOP_LIMIT) - HEADROOM, high.min(TOP_LIMIT) + HEADROOM),
        spill,
        row,
        roadside,
    }))
}

/// Fails if the roads near one chunk would have to be chosen among too many places.
pub(super) fn check_density(book: &Rulebook, key: &Key, plan: &RoadPlan) -> Result<(), PruneError> {
    let origin = GridBox::from_corners(IVec3::ZERO, IVec3::ONE);
    let area = plan.at_its_heights(around(origin, Corridor::sight(plan.reach, plan.slack)));
    let places = |&layer: &usize| {
        let task = book.task(layer, Need::all(area));
        let share: u128 = book.entries_of(&task.rules).iter().map(|row| u128::from(row.peak)).sum();
        // Origins that no entry takes still cost a little.
        (book.slots(task) * share.clamp(1 << 23, 1 << 31)) >> 31
    };
    match plan.joined.iter().map(places).sum() {
        0..=limits::ROAD_PLACES => Ok(()),
        places => Err(key.field("reach").fault(Problem::TooManyPlaces(places))),
    }
}
