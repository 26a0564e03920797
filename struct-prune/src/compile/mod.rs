//! Checks a definition and turns its fractions into integer tables, once, by arithmetic that rounds
//! alike on every platform.

mod entry;
mod layer;
mod structure;

use std::collections::BTreeSet;

use map_format::GridBox;

use crate::{
    Key, Layer, Problem, PruneError, Pruner, PrunerBuilder,
    reach::{LayerPlan, Need},
    tables::Tables,
};

pub(crate) fn compile(definition: PrunerBuilder) -> Result<Pruner, PruneError> {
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
        structures.push(structure::compile(&definition, &mut tables, &key, index, structure)?);
    }
    let (mut plans, mut costs, mut idle) = (Vec::new(), Vec::new(), Vec::new());
    for (index, layer) in definition.layers.iter().enumerate() {
        let key = layers_key.item(index);
        if definition.layers[..index].iter().any(|other| other.name == layer.name) {
            return Err(key.field("name").fault(Problem::Duplicate(layer.name.clone())));
        }
        let compiled = layer::compile(&definition, &structures, &mut tables, &key, layer)?;
        plans.push(compiled.plan);
        costs.push(compiled.cost);
        idle.push(compiled.idle);
    }
    let PrunerBuilder { structures, layers, iso, .. } = definition;
    let mut order = Vec::new();
    for layer in 0..layers.len() {
        visit(&layers, &plans, &mut vec![layer], &mut order)?;
    }
    for &layer in &order {
        let rounds = plans[layer].avoid.iter().map(|&avoided| tables.layers[avoided].round + 1);
        tables.layers[layer].round = rounds.max().unwrap_or(0);
    }
    let mut pruner = Pruner { structures, layers, iso, tables, plans, order, costs, idle };
    check_density(&mut pruner, &layers_key)?;
    Ok(pruner)
}

/// Puts the last layer of `path` into `order`, after all that it avoids.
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
    for &avoided in &plans[layer].avoid {
        if let Some(start) = path.iter().position(|&other| other == avoided) {
            let circle = path[start..].iter().chain([&avoided]).map(|&i| layers[i].name.clone());
            let key = Key::default().field("layers").item(layer).field("avoid");
            return Err(key.fault(Problem::Cycle(circle.collect())));
        }
        path.push(avoided);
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
        let mut needs = vec![None; pruner.plans.len()];
        needs[layer] = Some(Need { area: GridBox::from_corners([0; 3], [32; 3]), min_size: 0 });
        let spans = pruner.tasks(needs).into_iter().flat_map(|task| pruner.spans(task));
        let candidates = spans.map(|span| span.slots()).sum();
        if candidates > Pruner::MAX_CHUNK_CANDIDATES {
            return Err(key.item(layer).fault(Problem::TooDense(candidates)));
        }
    }
    pruner.plans.iter_mut().zip(bands).for_each(|(plan, band)| plan.band = band);
    Ok(())
}
