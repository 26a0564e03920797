//! Checks a definition and turns its fractions into integer tables, once, by arithmetic that rounds
//! alike on every platform.

mod entry;
mod ground;
mod layer;
mod relation;
mod roads;
mod structure;
mod warn;

use std::collections::BTreeSet;

use glam::IVec3;
use map_format::GridBox;

use crate::{
    Key, Layer, Problem, PruneError,
    define::{Definition, Design, Point},
    limits,
    rulebook::{
        LayerPlan, Rulebook, Seeds,
        tables::{Tables, Task},
    },
};

/// The fixed layers have no origins yet.
pub(crate) fn compile(definition: Definition) -> Result<Rulebook, PruneError> {
    let (structures_key, layers_key) =
        (Key::default().field("structures"), Key::default().field("layers"));
    layers_key.counted(definition.layers.len(), 0, limits::LAYERS)?;
    let mut tables = Tables::default();
    let (mut names, mut structures) = (BTreeSet::new(), Vec::new());
    for (index, (name, design)) in (0..).zip(&definition.structures) {
        let key = structures_key.field(name);
        if !names.insert(name) {
            return Err(key.fault(Problem::Duplicate(name.clone())));
        }
        structures.push(match design {
            Design::Pieces(assembler) => {
                structure::compile_assembled(&mut tables, index, assembler)
            }
            Design::Road(reach) => structure::compile_road(&mut tables, index, *reach),
            Design::Stamps(stamps) => {
                structure::compile(&definition, &mut tables, &key, index, stamps)?
            }
        });
    }
    let (mut plans, mut costs, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    for (index, layer) in definition.layers.iter().enumerate() {
        let key = layers_key.item(index);
        if definition.layers[..index].iter().any(|other| other.name == layer.name) {
            return Err(key.field("name").fault(Problem::Duplicate(layer.name.clone())));
        }
        let compiled = layer::compile(&definition, &structures, &mut tables, &key, layer)?;
        plans.push(compiled.plan);
        costs.push(compiled.cost);
        warnings.extend(compiled.warnings);
    }
    for (index, era) in definition.eras().unwrap_or(vec![0; plans.len()]).into_iter().enumerate() {
        plans[index].roads =
            roads::plan(&definition, &layers_key.item(index), index, &plans)?.map(Box::new);
        plans[index].era = era;
        plans[index].is_scenery = definition.is_scenery(&definition.layers[index]);
    }
    let has_ground = |index: u32| !definition.structures[index as usize].1.grounds().is_empty();
    let on_cpu =
        tables.entries.iter().find(|entry| entry.grows != 0 || has_ground(entry.structure));
    // The kernels always judge spacing first.
    let spaces_last = definition
        .layers
        .iter()
        .zip(&tables.layers)
        .filter(|(own, row)| own.spaces_last() && row.entries > 0);
    let mut spaced_last = spaces_last.map(|(_, row)| &tables.entries[row.first_entry as usize]);
    let on_cpu = on_cpu.or_else(|| spaced_last.next()).map(|entry| entry.structure as usize);
    let shaping = ground::compile(&definition, &tables, &plans);
    let Definition { structures, layers, iso, .. } = definition;
    let mut order = Vec::new();
    for layer in 0..layers.len() {
        visit(&layers, &plans, &mut vec![layer], &mut order)?;
    }
    // Roads come after all that they go round, and before all else of their era.
    order.sort_by_key(|&layer| (plans[layer].era, plans[layer].roads.is_none()));
    for &layer in &order {
        let others = plans[layer].relations.iter().map(|relation| tables.layers[relation.layer]);
        tables.layers[layer].round =
            others.map(|other| other.round + other.tests).fold(1, u32::max);
    }
    let simd = map_format::simd::level();
    let mut book = Rulebook {
        structures,
        on_cpu,
        shaping,
        layers,
        iso,
        tables,
        plans,
        order,
        costs,
        warnings,
        simd,
    };
    check_density(&mut book, &layers_key)?;
    for (index, plan) in book.plans.iter().enumerate() {
        plan.roads
            .iter()
            .try_for_each(|roads| roads::check_density(&book, &layers_key.item(index), roads))?;
    }
    Ok(book)
}

/// Puts the last layer of `path` into `order`, after all that it depends on.
fn visit(
    layers: &[Layer],
    plans: &[LayerPlan],
    path: &mut Vec<usize>,
    order: &mut Vec<usize>,
) -> Result<(), PruneError> {
    let layer = path[path.len() - 1];
    if order.contains(&layer) {
        return Ok(());
    }
    let related =
        plans[layer].relations.iter().map(|to| (to.layer, if to.near { "near" } else { "avoid" }));
    let joined =
        plans[layer].roads.iter().flat_map(|roads| &roads.joined).map(|&to| (to, "between"));
    for (next, field) in related.chain(joined) {
        if let Some(start) = path.iter().position(|&other| other == next) {
            let circle = path[start..].iter().chain([&next]).map(|&i| layers[i].name.clone());
            let key = Key::default().field("layers").item(layer).field(field);
            return Err(key.fault(Problem::Cycle(circle.collect())));
        }
        path.push(next);
        visit(layers, plans, path, order)?;
        path.pop();
    }
    order.push(layer);
    Ok(())
}

fn check_density(book: &mut Rulebook, key: &Key) -> Result<(), PruneError> {
    // The sample chunk stands for any, so it must not fall outside a layer's band of heights.
    let everywhere = (i32::MIN, i32::MAX);
    let bands: Vec<_> =
        book.plans.iter_mut().map(|plan| std::mem::replace(&mut plan.band, everywhere)).collect();
    for &layer in &book.order {
        // A fixed layer has no origins yet, so it is given one in the sample chunk.
        let sample = book.plans[layer]
            .points
            .as_ref()
            .map(|_| vec![Point { at: IVec3::ZERO, pinned: false, facing: None }]);
        let points = std::mem::replace(&mut book.plans[layer].points, sample);
        let chunk = Task { min: IVec3::ZERO, end: IVec3::splat(32), ..book.task_anywhere(layer) };
        let layouts = book.seed_load(chunk) / u128::from(Seeds::WEIGHT);
        let needs = book.need_of(layer, GridBox::from_corners(chunk.min, chunk.end));
        let candidates = book.candidates(needs);
        book.plans[layer].points = points;
        if candidates > limits::CHUNK_CANDIDATES {
            return Err(key.item(layer).fault(Problem::TooDense(candidates)));
        } else if layouts > limits::CHUNK_LAYOUTS {
            return Err(key.item(layer).fault(Problem::TooManyLayouts(layouts)));
        }
    }
    book.plans.iter_mut().zip(bands).for_each(|(plan, band)| plan.band = band);
    Ok(())
}
