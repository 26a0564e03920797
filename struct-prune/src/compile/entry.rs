use glam::{IVec2, IVec3, UVec2};

use crate::{
    Datum, Entry, Key, Problem, PruneError, PrunerBuilder, Snap,
    error::index_of,
    prune::TOP_LIMIT,
    tables::{EntryRow, NONE, SET_WORDS, Tables},
};

pub(super) struct Compiled {
    pub(super) row: EntryRow,
    /// The probability of taking an origin at the preferred height.
    pub(super) peak: f64,
    /// The lowest and highest origin or grid anchor that it accepts.
    pub(super) band: (i32, i32),
}

/// `row` holds the fields of the entry's structure.
pub(super) fn compile(
    definition: &PrunerBuilder,
    tables: &mut Tables,
    key: &Key,
    entry: &Entry,
    grid: bool,
    mut row: EntryRow,
) -> Result<Compiled, PruneError> {
    key.in_range("frequency", entry.frequency, 0, 1)?;
    row.biomes = match &entry.biomes {
        None => NONE,
        Some(names) => tables.push_set(&biomes(definition, &key.field("biomes"), names)?),
    };
    surface_rules(key, entry, grid, &mut row)?;

    let tops = definition.top_range.as_ref().map(|tops| (*tops.start(), *tops.end()));
    let above_tops = |low: i32, high: i32| match tops {
        None => (i32::MIN, i32::MAX),
        Some((lowest, highest)) => (
            lowest.clamp(-TOP_LIMIT, TOP_LIMIT) + 1 + low,
            highest.clamp(-TOP_LIMIT, TOP_LIMIT) + 1 + high,
        ),
    };
    let mut band = if grid { above_tops(-row.sink, -row.sink) } else { (i32::MIN, i32::MAX) };
    let mut peak = entry.frequency;
    row.sides = UVec2::splat(NONE);
    if let Some(height) = entry.height {
        height.validate(&key.field("height"))?;
        peak = (peak * height.multiplier).min(1.0);
        row.height = IVec3::new(height.low, height.center, height.high);
        row.from_surface = (height.from == Datum::Surface).into();
        let side = |edge| tables.push(height.side(edge, entry.frequency));
        row.sides = [height.low, height.high].map(side).into();
        let (low, high) = match height.from {
            Datum::Surface => above_tops(height.low, height.high),
            Datum::Zero => (height.low, height.high),
        };
        band = (band.0.max(low), band.1.min(high));
    }
    Ok(Compiled { row, peak, band })
}

fn biomes(
    definition: &PrunerBuilder,
    key: &Key,
    names: &[String],
) -> Result<Vec<usize>, PruneError> {
    key.counted(names.len(), 1, 32 * SET_WORDS)?;
    let known = definition.biomes.iter().take(32 * SET_WORDS).map(String::as_str);
    let index = |(i, name): (usize, &String)| {
        index_of("biome", name, known.clone()).map_err(|error| key.item(i).fault(error))
    };
    names.iter().enumerate().map(index).collect()
}

fn surface_rules(
    key: &Key,
    entry: &Entry,
    grid: bool,
    row: &mut EntryRow,
) -> Result<(), PruneError> {
    let given = [
        ("snap", entry.snap.is_some()),
        ("sink", entry.sink.is_some()),
        ("water_depth", entry.water_depth.is_some()),
        ("elevation", entry.elevation.is_some()),
        ("max_slope", entry.max_slope.is_some()),
    ];
    if let Some((field, _)) = given.into_iter().find(|&(_, given)| given && !grid) {
        return Err(key.field(field).fault(Problem::GridOnly));
    }
    let snap = entry.snap.unwrap_or_default();
    row.snap = snap as u32;
    row.sink = entry.sink.unwrap_or(0);
    key.in_range("sink", row.sink, -(1 << 16), 1 << 16)?;
    let deepest = if snap == Snap::Water { u32::MAX } else { 0 };
    row.water_depth = entry.water_depth.clone().unwrap_or(0..=deepest).into_inner().into();
    key.in_range("water_depth", row.water_depth.y, row.water_depth.x, u32::MAX)?;
    row.elevation =
        IVec2::from(entry.elevation.clone().unwrap_or(i32::MIN..=i32::MAX).into_inner());
    key.in_range("elevation", row.elevation.y, row.elevation.x, i32::MAX)?;
    key.in_range("max_slope", entry.max_slope.unwrap_or(0.0), 0, 256)?;
    row.max_slope = entry.max_slope.map_or(NONE, |slope| (slope * 256.0).round() as u32);
    Ok(())
}
