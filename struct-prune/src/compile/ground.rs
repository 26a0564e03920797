//! Works out how far the structures that shape the ground can matter.

use glam::IVec3;
use struct_model::Ground;

use crate::{
    Key, Problem, PruneError, Snap,
    define::{Definition, ground_reach},
    rulebook::tables::{EntryRow, Tables},
    rulebook::{LayerPlan, Relation},
    rulebook::{LayerShaping, Shaping},
};

/// Shaping changes this many voxels beyond the old and the new surface, at most.
const SKIN: i32 = 8;

/// How far beyond the base terrain's tops the shaped ones can lie, if anything levels.
pub(super) fn shift(definition: &Definition) -> Option<i32> {
    let all = definition.structures.iter().flat_map(|(_, design)| design.grounds());
    all.filter_map(|ground| match ground {
        Ground::Level(level) => Some(level.max_change() as i32 + SKIN),
        _ => None,
    })
    .max()
}

/// Fails if an entry levels the ground and cannot stand on it.
pub(super) fn check(
    definition: &Definition,
    key: &Key,
    row: &EntryRow,
    grid: bool,
) -> Result<(), PruneError> {
    let grounds = definition.structures[row.structure as usize].1.grounds();
    if !grounds.iter().any(|ground| matches!(ground, Ground::Level(_))) {
        Ok(())
    } else if !grid && definition.top_range.is_none() && row.grows != 0 {
        Err(key.field("structure").fault(Problem::LevelInScatter))
    } else if row.grows != 0 {
        Ok(())
    } else if !grid {
        Err(key.field("structure").fault(Problem::LevelInScatter))
    } else if row.snap != Snap::Soil as u32 {
        Err(key.field("snap").fault(Problem::LevelOnSoil))
    } else {
        Ok(())
    }
}

/// For each layer, how far from a box the sites can lie that its own hang on through `near`.
fn near_chains(plans: &[LayerPlan]) -> Vec<i32> {
    let mut chains = vec![0; plans.len()];
    // A chain has fewer links than there are layers. A circle is refused later.
    for _ in plans {
        for (layer, plan) in plans.iter().enumerate() {
            let link = |to: &Relation| {
                chains[to.layer] + to.distance as i32 + plan.reach.size.max_element()
            };
            let longest = plan.relations.iter().filter(|to| to.near).map(link).max();
            chains[layer] = longest.unwrap_or(0).min(1 << 26);
        }
    }
    chains
}

/// None if there are no buildings.
pub(super) fn compile(
    definition: &Definition,
    tables: &Tables,
    plans: &[LayerPlan],
) -> Option<Shaping> {
    let all: Vec<_> = definition.structures.iter().map(|(_, design)| design.grounds()).collect();
    let shift = shift(definition).unwrap_or(0);
    let tops = definition.top_range.clone().map_or((i32::MIN, i32::MAX), |tops| tops.into_inner());
    let surface = (tops.0.saturating_sub(shift + SKIN), tops.1.saturating_add(shift + SKIN));
    let mut shaping = Shaping {
        grounds: all.iter().map(|grounds| grounds.first().copied()).collect(),
        layers: Vec::new(),
        reach: 0,
        contest: 0,
    };
    for (layer, (rules, plan)) in tables.layers.iter().zip(plans).enumerate() {
        let avoiders = plans.iter().flat_map(|plan| &plan.relations).filter(|r| r.layer == layer);
        let gap = avoiders.map(|relation| relation.distance as i32).max().unwrap_or(0);
        let rows = &tables.entries[rules.first_entry as usize..][..rules.entries as usize];
        let has_pieces = rows
            .iter()
            .any(|row| definition.structures[row.structure as usize].1.assembler().is_some());
        let mut own = LayerShaping {
            is_joined: definition.is_joined(&definition.layers[layer]),
            is_obstacle: has_pieces && plans.iter().any(|plan| plan.roads.is_some()),
            ..LayerShaping::default()
        };
        for row in rows {
            let index = row.structure as usize;
            for &ground in &all[index] {
                if let Ground::Level(level) = ground {
                    own.levels = true;
                    let width = if row.grows == 0 { row.longest + level.margin() } else { 0 };
                    shaping.contest = shaping.contest.max(width as i32);
                }
                own.buries |= matches!(ground, Ground::Bury(_));
                shaping.reach = shaping.reach.max(ground_reach(ground) as i32);
            }
            let design = &definition.structures[index].1;
            let follows = !own.builds(design, shaping.grounds[index]);
            own.follows |= follows;
            if own.is_joined && row.grows == 0 {
                // Another building's slope may come under any part of it.
                shaping.contest = shaping.contest.max((row.longest + 1) as i32 + row.foundation);
            }
            if let Some(structure) = design.stamps().filter(|_| follows && plan.roads.is_none()) {
                // The anchor lies within this of the box, and a search starts and looks that much further.
                let anchors =
                    structure.variants().iter().map(|stamp| stamp.anchor().abs().max_element());
                let checks = structure.checks().iter().map(|check| check.at().abs().max_element());
                let side =
                    2 + row.longest as i32 + anchors.max().unwrap_or(0) + checks.max().unwrap_or(0);
                let moves = if row.snap >= Snap::Floor as u32 {
                    2 * (row.search + row.sink.abs())
                } else {
                    0
                };
                let sight =
                    IVec3::splat(side + moves + gap) + IVec3::Y * (row.foundation + row.clearance);
                own.sight = Some(own.sight.unwrap_or_default().max(sight));
            }
        }
        // A piece of a scatter layer levels only where it is near the surface.
        let tall = plan.reach.size.y;
        let by_surface = (surface.0.saturating_sub(tall), surface.1.saturating_add(tall));
        own.heights = if rules.grid == 0 { by_surface } else { (i32::MIN, i32::MAX) };
        shaping.layers.push(own);
    }
    // A rival's own margin is at most the reach.
    if shaping.contest > 0 {
        let chains = near_chains(plans).into_iter().zip(&shaping.layers);
        let longest = chains.filter(|(_, own)| own.shapes()).map(|(chain, _)| chain).max();
        shaping.contest += shaping.reach + longest.unwrap_or(0);
    }
    shaping.layers.iter().any(|own| own.shapes()).then_some(shaping)
}
