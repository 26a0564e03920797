//! Checks a definition and turns its fractions into integer tables, once, by arithmetic that rounds
//! alike on every platform.

mod entry;
mod ground;
mod layer;
mod relation;
mod structure;
mod warn;

use std::collections::BTreeSet;

use glam::IVec3;
use map_format::GridBox;
use terrain_field::Terrain;

use crate::{
    Key, Layer, Problem, PruneError, Pruner, PrunerBuilder,
    layer::Point,
    prune::Task,
    reach::{LayerPlan, Seeds},
    tables::Tables,
};

pub(crate) fn compile(
    definition: PrunerBuilder,
    terrain: Option<&dyn Terrain>,
) -> Result<Pruner, PruneError> {
    let (structures_key, layers_key) =
        (Key::default().field("structures"), Key::default().field("layers"));
    layers_key.counted(definition.layers.len(), 0, Pruner::MAX_LAYERS)?;
    let mut tables = Tables::default();
    let (mut names, mut structures) = (BTreeSet::new(), Vec::new());
    for (index, (name, structure)) in (0..).zip(&definition.structures) {
        let key = structures_key.field(name);
        if !names.insert(name) {
            return Err(key.fault(Problem::Duplicate(name.clone())));
        }
        structures.push(match definition.assemblers.get(index as usize) {
            Some(Some(assembler)) => structure::compile_assembled(&mut tables, index, assembler),
            _ => structure::compile(&definition, &mut tables, &key, index, structure)?,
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
    let mut listed = tables.entries.iter().map(|entry| entry.structure as usize);
    let has_ground = |index: usize| definition.structures[index].1.ground().is_some();
    let on_cpu = listed.find(|&index| structures[index].is_assembled || has_ground(index));
    let shaping = ground::compile(&definition, &tables, &plans);
    let PrunerBuilder { structures, assemblers, layers, iso, .. } = definition;
    let mut order = Vec::new();
    for layer in 0..layers.len() {
        visit(&layers, &plans, &mut vec![layer], &mut order)?;
    }
    for &layer in &order {
        let others = plans[layer].relations.iter().map(|relation| tables.layers[relation.layer]);
        tables.layers[layer].round =
            others.map(|other| other.round + other.tests).fold(1, u32::max);
    }
    let simd = map_format::simd::level();
    let mut pruner = Pruner {
        structures,
        assemblers,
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
    check_density(&mut pruner, &layers_key)?;
    pruner.fix_origins(terrain)?;
    Ok(pruner)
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
    for relation in &plans[layer].relations {
        if let Some(start) = path.iter().position(|&other| other == relation.layer) {
            let circle =
                path[start..].iter().chain([&relation.layer]).map(|&i| layers[i].name.clone());
            let field = if relation.near { "near" } else { "avoid" };
            let key = Key::default().field("layers").item(layer).field(field);
            return Err(key.fault(Problem::Cycle(circle.collect())));
        }
        path.push(relation.layer);
        visit(layers, plans, path, order)?;
        path.pop();
    }
    order.push(layer);
    Ok(())
}

fn check_density(pruner: &mut Pruner, key: &Key) -> Result<(), PruneError> {
    // The sample chunk stands for any, so it must not fall outside a layer's band of heights.
    let everywhere = (i32::MIN, i32::MAX);
    let bands: Vec<_> =
        pruner.plans.iter_mut().map(|plan| std::mem::replace(&mut plan.band, everywhere)).collect();
    for &layer in &pruner.order {
        // A fixed layer has no origins yet, so it is given one in the sample chunk.
        let sample = pruner.plans[layer]
            .points
            .as_ref()
            .map(|_| vec![Point { at: IVec3::ZERO, pinned: false }]);
        let points = std::mem::replace(&mut pruner.plans[layer].points, sample);
        let chunk = Task { min: IVec3::ZERO, end: IVec3::splat(32), ..pruner.task_anywhere(layer) };
        let layouts = pruner.seed_load(chunk) / u128::from(Seeds::WEIGHT);
        let needs = pruner.need_of(layer, GridBox::from_corners(chunk.min, chunk.end));
        let spans = pruner.tasks(needs).into_iter().flat_map(|task| pruner.spans(task));
        let candidates = spans.map(|span| span.slots()).sum();
        pruner.plans[layer].points = points;
        if candidates > Pruner::MAX_CHUNK_CANDIDATES {
            return Err(key.item(layer).fault(Problem::TooDense(candidates)));
        } else if layouts > Pruner::MAX_CHUNK_LAYOUTS {
            return Err(key.item(layer).fault(Problem::TooManyLayouts(layouts)));
        }
    }
    pruner.plans.iter_mut().zip(bands).for_each(|(plan, band)| plan.band = band);
    Ok(())
}
