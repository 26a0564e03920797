use std::cmp::Reverse;

use map_format::Hash;
use struct_plan::{Layout, Planner};

use super::{entry, structure};
use crate::{
    Key, Layer, Problem, PruneError, PrunerBuilder,
    error::index_of,
    reach::{LayerPlan, Reach},
    tables::{LayerRow, NONE, Tables},
};

pub(super) struct Compiled {
    pub(super) plan: LayerPlan,
    pub(super) cost: u32,
    pub(super) idle: Vec<u32>,
}

pub(super) fn compile(
    definition: &PrunerBuilder,
    structures: &[structure::Compiled],
    tables: &mut Tables,
    key: &Key,
    layer: &Layer,
) -> Result<Compiled, PruneError> {
    let (grid, confined) = match layer.layout {
        Layout::Grid(grid) => (true, !grid.overlap()),
        _ => (false, false),
    };
    let entries_key = key.field("entries");
    entries_key.counted(layer.entries.len(), 1, Layer::MAX_ENTRIES)?;
    let mut entries = Vec::new();
    for (i, entry) in layer.entries.iter().enumerate() {
        let key = entries_key.item(i);
        let known = definition.structures.iter().map(|(name, _)| name.as_str());
        let index = index_of("structure", &entry.structure, known)
            .map_err(|error| key.field("structure").fault(error))?;
        entries.push(entry::compile(definition, tables, &key, entry, grid, structures[index].row)?);
    }
    entries.sort_by_key(|entry| Reverse(entry.row.longest));
    let hash = Hash::new(definition.seed).with_name("layer").with_name(&layer.name);
    let planner = Planner::new(hash, layer.layout, entries[0].row.longest)
        .map_err(|e| e.key().split('.').fold(key.clone(), |key, step| key.field(step)).fault(e))?;
    let idle = entries.extract_if(.., |entry| entry.peak == 0.0).map(|e| e.row.structure).collect();

    let mut tiers = vec![Reach::default(); planner.tiers() as usize];
    let mut cost = 1.0;
    for entry in &entries {
        let structure = &structures[entry.row.structure as usize];
        let reach = if grid { structure.from_anchor } else { structure.from_corner };
        let width = reach.size.x.max(reach.size.z) as u32;
        if confined && width > planner.cell() {
            let name = definition.structures[entry.row.structure as usize].0.clone();
            return Err(key.field("overlap").fault(Problem::WiderThanCell(name, width)));
        }
        for tier in &mut tiers[planner.tier_of(reach.longest) as usize..] {
            *tier = tier.max(reach);
        }
        cost += entry.peak * f64::from(structure.cost);
    }
    let avoid = avoided(definition, key, layer)?;
    key.in_range("spacing", layer.spacing.unwrap_or(0), 0, Layer::MAX_SPACING)?;

    let too_long = |tier| entries.partition_point(|e| planner.tier_of(e.row.longest) > tier) as u32;
    let levels = usize::BITS - entries.len().leading_zeros();
    let row = LayerRow {
        first_entry: tables.entries.len() as u32,
        entries: entries.len() as u32,
        tier_starts: tables.push((0..planner.tiers()).map(too_long)),
        misses: tables.push(misses(&entries, levels)),
        levels,
        grid: grid.into(),
        confine: if confined { planner.cell() } else { NONE },
        inset: planner.inset() as i32,
        spacing: layer.spacing.unwrap_or(NONE),
        avoid: tables.push_set(&avoid),
        round: 0,
        needs_tops: (grid || entries.iter().any(|entry| entry.row.from_surface != 0)).into(),
    };
    tables.layers.push(row);
    tables.entries.extend(entries.iter().map(|entry| entry.row));
    let bands = entries.iter().map(|entry| entry.band);
    let band = bands.fold((i32::MAX, i32::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
    Ok(Compiled { plan: LayerPlan { planner, tiers, band, avoid }, cost: cost as u32, idle })
}

fn avoided(definition: &PrunerBuilder, key: &Key, layer: &Layer) -> Result<Vec<usize>, PruneError> {
    let known = definition.layers.iter().map(Layer::name);
    let index = |(i, name): (usize, &String)| {
        index_of("layer", name, known.clone()).map_err(|e| key.field("avoid").item(i).fault(e))
    };
    layer.avoid.iter().enumerate().map(index).collect()
}

/// The table that [`LayerRow::misses`] describes.
fn misses(entries: &[entry::Compiled], levels: u32) -> Vec<u32> {
    let mut runs: Vec<_> = entries.iter().map(|entry| 1.0 - entry.peak).collect();
    let mut table = Vec::new();
    for level in 0..levels {
        table.extend(runs.iter().map(|miss| (miss * 4_294_967_296.0) as u32));
        let doubled = |i| runs[i] * runs.get(i + (1 << level)).unwrap_or(&0.0);
        runs = (0..runs.len()).map(doubled).collect();
    }
    table
}
