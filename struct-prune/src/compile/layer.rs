use std::cmp::Reverse;

use glam::IVec3;
use map_format::{GridBox, Hash};
use struct_plan::{Layout, PlanError, Planner};

use super::{
    entry::{self, Setting},
    relation, structure, warn,
};
use crate::{
    Choice, Fixed, Key, Layer, Problem, PruneError, Snap, Warning,
    define::Definition,
    define::Origins,
    error::index_of,
    judge::fair::LOGS,
    rulebook::Bloc,
    rulebook::tables::{EntryRow, LayerRow, MARK_DROPPED, NONE, Tables},
    rulebook::{LayerPlan, Reach, Seeds},
};

pub(super) struct Compiled {
    pub(super) plan: LayerPlan,
    pub(super) cost: u32,
    pub(super) warnings: Vec<(Key, Warning)>,
}

pub(super) fn compile(
    definition: &Definition,
    structures: &[structure::Compiled],
    tables: &mut Tables,
    key: &Key,
    layer: &Layer,
) -> Result<Compiled, PruneError> {
    super::roads::check(definition, key, layer)?;
    let (grid, confined, pinned) = match &layer.origins {
        Origins::Spread(Layout::Grid(grid)) => (true, !grid.overlap(), false),
        Origins::Spread(_) => (false, false, false),
        Origins::Roads(_) => (true, false, true),
        Origins::Fixed(fixed) => (true, false, fixed.points.iter().any(|point| point.pinned)),
    };
    let choice = layer.choice.unwrap_or(definition.choice);
    let setting =
        Setting { definition, grid, pinned, choice, shift: super::ground::shift(definition) };
    let entries_key = key.field("entries");
    entries_key.counted(layer.entries.len(), 1, Layer::MAX_ENTRIES)?;
    let mut entries = Vec::new();
    for (i, entry) in layer.entries.iter().enumerate() {
        let key = entries_key.item(i);
        let known = definition.structures.iter().map(|(name, _)| name.as_str());
        let index = index_of("structure", &entry.structure, known)
            .map_err(|error| key.field("structure").fault(error))?;
        entries.push(entry::compile(setting, tables, &key, (i, entry), structures[index].row)?);
    }

    let longest = entries.iter().map(|entry| entry.row.longest).max().unwrap_or(0);
    let planner = planner(definition, key, layer, longest)?;
    let tier_of = |entry: &entry::Compiled| planner.tier_of(entry.row.longest);
    match choice {
        Choice::LongestFirst => entries.sort_by_key(|entry| Reverse(entry.row.longest)),
        // No result depends on this order. It brings equal rules together, which makes them cheap.
        Choice::Fair => entries.sort_by_key(|e| (Reverse(tier_of(e)), e.bidding, e.row.salt)),
    }
    let mut warnings = warn::warnings(&entries_key, choice, &layer.entries, &entries, tier_of);
    // The entries beside a road do not compete for origins.
    warnings.retain(|(_, warning)| layer.road_rules().is_none() || *warning == Warning::Idle);
    let idle = entries.extract_if(.., |entry| entry.is_idle());
    let idle: Vec<_> = idle.map(|entry| (entry.listed, entry.row.structure)).collect();

    // For each tier, the entries that its origins are offered to.
    let offered = |tier: u32| {
        let tier = if grid { 0 } else { tier };
        let end = entries.partition_point(|e| tier_of(e) >= tier || choice != Choice::Fair);
        entries.partition_point(|entry| tier_of(entry) > tier)..end
    };
    let offered: Vec<_> = (0..planner.tiers()).map(offered).collect();

    let (mut reaches, mut cost) = (Vec::new(), 1.0);
    let mut drift = IVec3::new(1, 0, 1) * if confined { planner.cell() as i32 } else { 0 };
    for entry in &entries {
        let structure = &structures[entry.row.structure as usize];
        let reach = if grid { structure.from_anchor } else { structure.from_corner };
        let width = reach.size.x.max(reach.size.z) as u32;
        if confined && width > planner.cell() {
            let name = definition.structures[entry.row.structure as usize].0.clone();
            return Err(key.field("overlap").fault(Problem::WiderThanCell(name, width)));
        }
        let moves = moves(&entry.row, pinned);
        drift = drift.max(moves);
        reaches.push(Reach { below: reach.below + moves, above: reach.above + moves, ..reach });
        let own = if entry.row.grows != 0 { 0 } else { entry_cost(&entry.row, reach) };
        cost += entry.peak * f64::from(structure.cost + own);
    }
    let widest = |reaches: &[Reach]| reaches.iter().copied().fold(Reach::default(), Reach::max);

    let relations = relation::compile(definition, key, layer)?;
    let tests = relation::tests(tables, &relations);
    key.in_range("spacing", layer.spacing.unwrap_or(0), 0, Layer::MAX_SPACING)?;
    let rows: Vec<_> = entries.iter().map(|entry| entry.row).collect();
    let (fair, levels) = (choice == Choice::Fair, usize::BITS - entries.len().leading_zeros());
    let row = LayerRow {
        first_entry: tables.entries.len() as u32,
        entries: entries.len() as u32,
        offered: tables.push(offered.iter().flat_map(|run| [run.start as u32, run.end as u32])),
        fair: fair.into(),
        odds: tables.push(if fair { LOGS.to_vec() } else { misses(&entries, levels) }),
        levels,
        grid: grid.into(),
        confine: if confined { planner.cell() } else { NONE },
        inset: planner.inset() as i32,
        spacing: layer.spacing.unwrap_or(NONE),
        first_test: tables.push(tests.concat()),
        tests: tests.len() as u32,
        near_marks: tests.iter().fold(0, |marks, [.., mark]| marks | mark) & !MARK_DROPPED,
        round: 0,
        needs_tops: (grid || rows.iter().any(|row| row.from_surface + row.has_depth != 0)).into(),
        needs_biome: rows.iter().any(|row| row.biomes != NONE).into(),
    };
    tables.layers.push(row);
    tables.entries.extend(&rows);

    let blocs = |run: &std::ops::Range<usize>| {
        let (own, rows) = (&entries[run.clone()], &rows[run.clone()]);
        Bloc::all(run.start as u32, rows, |a, b| !pinned && own[a].bidding == own[b].bidding)
    };
    let bands = entries.iter().map(|entry| entry.band).filter(|band| band.0 <= band.1);
    let plan = LayerPlan {
        tiers: offered.iter().map(|run| widest(&reaches[run.clone()])).collect(),
        reach: widest(&reaches),
        drift,
        band: bands.fold((i32::MAX, i32::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1))),
        points: (!matches!(layer.origins, Origins::Spread(_))).then(Vec::new),
        roads: None,
        era: 0,
        is_scenery: false,
        seeds: seeds(entries.iter().filter(|e| e.row.grows != 0)),
        relations,
        ranks_by_size: !fair && layer.entries.iter().all(|entry| entry.priority == 0),
        blocs: offered.iter().filter(|_| fair).map(blocs).collect(),
        listed: entries.iter().map(|entry| entry.listed).collect(),
        idle,
        planner,
    };
    Ok(Compiled { plan, cost: cost as u32, warnings })
}

fn seeds<'a>(assembled: impl Iterator<Item = &'a entry::Compiled> + Clone) -> Option<Seeds> {
    let shortest = assembled.clone().map(|entry| entry.row.longest).min()?;
    let share = assembled.map(|entry| entry.peak).sum::<f64>().min(1.0);
    Some(Seeds { shortest, share: (share * f64::from(Seeds::WEIGHT)).ceil() as u32 })
}

fn planner(
    definition: &Definition,
    key: &Key,
    layer: &Layer,
    longest: u32,
) -> Result<Planner, PruneError> {
    let hash = Hash::new(definition.seed).with_name("layer").with_name(&layer.name);
    let fault = |error: PlanError| {
        error.key().split('.').fold(key.clone(), |key, step| key.field(step)).fault(error)
    };
    let fixed = match &layer.origins {
        Origins::Spread(layout) => return Planner::new(hash, *layout, longest).map_err(fault),
        Origins::Roads(_) => return Ok(Planner::of_points(hash)),
        Origins::Fixed(fixed) => fixed,
    };
    let at = key.field("at");
    at.counted(fixed.points.len(), 1, Fixed::MAX_ORIGINS)?;
    key.in_range("search", fixed.search, 0, Fixed::MAX_SEARCH)?;
    for (index, point) in fixed.points.iter().enumerate() {
        GridBox::new(point.at, [1; 3]).map_err(|error| at.item(index).fault(error))?;
        if fixed.search == 0 && fixed.points[..index].iter().any(|other| other.is_at(point)) {
            return Err(at.item(index).fault(Problem::Repeated));
        } else if point.facing.is_some() && point.yaw().is_none() {
            return Err(at.item(index).field("facing").fault(Problem::FacesNoSide));
        }
    }
    Ok(Planner::of_points(hash))
}

/// How far an anchor can move from where its origin puts it, on an axis that planning looks at.
fn moves(row: &EntryRow, pinned: bool) -> IVec3 {
    let far = row.search + row.sink.abs();
    match row.snap {
        snap if snap == Snap::Wall as u32 => IVec3::new(far, 0, far),
        snap if snap >= Snap::Floor as u32 || pinned => IVec3::Y * far,
        _ => IVec3::ZERO,
    }
}

/// The most terrain queries for an entry's own rules, roughly.
fn entry_cost(row: &EntryRow, reach: Reach) -> u32 {
    let search = if row.snap == Snap::Wall as u32 { 2 * row.search } else { row.search / 8 };
    search as u32 + row.whole * (reach.size.x * reach.size.z) as u32
}

/// The table that [`LayerRow::odds`] describes for a longest-first layer.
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
