use std::ops::RangeInclusive;

use glam::{IVec2, IVec3, UVec2};
use map_format::{Chance, Hash, WORLD_LIMIT, gpu::hash_to_vec};
use struct_model::{Facing, Orientation};

use crate::{
    Choice, Datum, Entry, Key, Problem, PruneError, Snap,
    define::{Definition, Design},
    error::index_of,
    rulebook::tables::TOP_LIMIT,
    rulebook::tables::{EntryRow, NONE, SET_WORDS, Tables, WHOLE_IN_PLACE, WHOLE_ON_TOP},
};

/// A weight of 1 in an entry's row.
const WEIGHT_ONE: f64 = 4096.0;

pub(super) struct Compiled {
    pub(super) row: EntryRow,
    /// Its index in the layer's definition.
    pub(super) listed: usize,
    /// The probability of taking an origin at the preferred height.
    pub(super) peak: f64,
    /// The lowest and highest origin or grid anchor that it accepts.
    pub(super) band: (i32, i32),
    /// The digest of the rules by which it bids.
    pub(super) bidding: u64,
}

impl Compiled {
    /// Whether it never asks for an origin.
    pub(super) fn is_idle(&self) -> bool {
        self.peak == 0.0
    }
}

/// What an entry needs to know of its layer.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) definition: &'a Definition,
    pub(super) grid: bool,
    /// Whether an anchor may have a height of its own, as in a fixed layer.
    pub(super) pinned: bool,
    pub(super) choice: Choice,
    /// How far level ground can move the terrain's tops, if any structure has it.
    pub(super) shift: Option<i32>,
}

/// `row` holds the fields of the entry's structure.
pub(super) fn compile(
    setting: Setting,
    tables: &mut Tables,
    key: &Key,
    (listed, entry): (usize, &Entry),
    mut row: EntryRow,
) -> Result<Compiled, PruneError> {
    let definition = setting.definition;
    key.in_range("frequency", entry.frequency, 0, 1)?;
    row.biomes = match &entry.biomes {
        None => NONE,
        Some(names) => tables.push_set(&biomes(definition, &key.field("biomes"), names)?),
    };
    refuse_foreign_rules(setting, key, entry)?;
    surface_rules(definition, key, entry, &mut row)?;
    range_rules(key, entry, &mut row)?;
    super::ground::check(definition, key, &row, setting.grid)?;
    if entry.whole {
        row.whole = if setting.grid { WHOLE_ON_TOP } else { WHOLE_IN_PLACE };
    }
    if entry.snap == Some(Snap::Wall) {
        face_sideways(tables, &definition.structures[row.structure as usize].1, &mut row);
    }

    let mut peak = entry.frequency;
    row.sides = UVec2::splat(NONE);
    if let Some(height) = entry.height {
        height.validate(&key.field("height"))?;
        peak = (peak * height.multiplier).min(1.0);
        row.height = IVec3::new(height.low, height.center, height.high);
        row.from_surface = (height.from == Datum::Surface).into();
        let side = |edge| tables.push(height.side(edge, entry.frequency));
        row.sides = [height.low, height.high].map(side).into();
    }

    let weight = entry.weight.unwrap_or(1.0);
    key.in_range("weight", weight, 0, Entry::MAX_WEIGHT)?;
    key.in_range("priority", entry.priority, i16::MIN, i16::MAX)?;
    row.weight = ((weight * WEIGHT_ONE).round() as u32).max(1);
    row.peak = Chance::new(peak).expect("a frequency is a probability").threshold().max(1);
    let length = if setting.choice == Choice::Fair { 0 } else { row.longest.min(0xFFFF) };
    row.rank = ((entry.priority - i32::from(i16::MIN)) as u32) << 16 | length;
    row.name = hash_to_vec(Hash::new(0).with_name(&entry.structure));
    row.salt = Hash::new(1).with_name(entry.name.as_ref().unwrap_or(&entry.structure)).draw(0);
    let bidding = bidding(tables, &row, setting.grid);
    row.tie = whole_rules(bidding, &row).draw(0);

    let peak = if weight == 0.0 { 0.0 } else { peak };
    Ok(Compiled { row, listed, peak, band: band(setting, &row), bidding: bidding.bits() })
}

fn biomes(definition: &Definition, key: &Key, names: &[String]) -> Result<Vec<usize>, PruneError> {
    key.counted(names.len(), 1, 32 * SET_WORDS)?;
    let known = definition.biomes.iter().take(32 * SET_WORDS).map(String::as_str);
    let index = |(i, name): (usize, &String)| {
        index_of("biome", name, known.clone()).map_err(|error| key.item(i).fault(error))
    };
    names.iter().enumerate().map(index).collect()
}

/// Fails if the entry has a rule that means nothing in its layer.
fn refuse_foreign_rules(setting: Setting, key: &Key, entry: &Entry) -> Result<(), PruneError> {
    let searches = entry.snap.is_some_and(Snap::searches);
    let (scatter, on_top) = (!setting.grid, !setting.grid && !searches);
    let foreign = [
        ("snap", on_top && entry.snap.is_some(), Problem::GridOnly),
        ("snap", setting.grid && searches, Problem::ScatterOnly),
        ("sink", on_top && entry.sink.is_some(), Problem::GridOnly),
        ("water_depth", scatter && entry.water_depth.is_some(), Problem::GridOnly),
        ("elevation", scatter && entry.elevation.is_some(), Problem::GridOnly),
        ("max_slope", scatter && entry.max_slope.is_some(), Problem::GridOnly),
        ("search", !searches && entry.search.is_some(), Problem::NothingToSearch),
        ("weight", setting.choice != Choice::Fair && entry.weight.is_some(), Problem::FairOnly),
        ("name", setting.choice != Choice::Fair && entry.name.is_some(), Problem::FairOnly),
    ];
    let first = foreign.into_iter().find(|&(_, is_foreign, _)| is_foreign);
    first.map_or(Ok(()), |(field, _, problem)| Err(key.field(field).fault(problem)))
}

fn surface_rules(
    definition: &Definition,
    key: &Key,
    entry: &Entry,
    row: &mut EntryRow,
) -> Result<(), PruneError> {
    let snap = entry.snap.unwrap_or_default();
    row.snap = snap as u32;
    row.sink = entry.sink.unwrap_or(0);
    key.in_range("sink", row.sink, -(1 << 16), 1 << 16)?;
    if snap.searches() {
        let search = entry.search.unwrap_or(Entry::DEFAULT_SEARCH);
        key.in_range("search", search, 0, Entry::MAX_SEARCH)?;
        row.search = search as i32;
    }
    let usual = match snap {
        Snap::Water => u32::from(definition.water_snap_needs_water)..=u32::MAX,
        _ => 0..=0,
    };
    row.has_water = entry.water_depth.is_some().into();
    row.water_depth = entry.water_depth.clone().unwrap_or(usual).into_inner().into();
    key.in_range("water_depth", row.water_depth.y, row.water_depth.x, u32::MAX)?;
    row.elevation =
        IVec2::from(entry.elevation.clone().unwrap_or(i32::MIN..=i32::MAX).into_inner());
    key.in_range("elevation", row.elevation.y, row.elevation.x, i32::MAX)?;
    key.in_range("max_slope", entry.max_slope.unwrap_or(0.0), 0, 256)?;
    row.max_slope = entry.max_slope.map_or(NONE, |slope| (slope * 256.0).round() as u32);

    Ok(())
}

fn range_rules(key: &Key, entry: &Entry, row: &mut EntryRow) -> Result<(), PruneError> {
    if let Some((low, high)) = entry.depth.clone().map(RangeInclusive::into_inner) {
        key.in_range("depth", low, -(1 << 24), 1 << 24)?;
        key.in_range("depth", high, low, 1 << 24)?;
        (row.has_depth, row.depth) = (1, IVec2::new(low, high));
    }
    if let Some((from, band)) = &entry.distance {
        let key = key.field("distance");
        from.iter().try_for_each(|&at| key.in_range("from", at, -WORLD_LIMIT, WORLD_LIMIT))?;
        key.in_range("max", *band.end(), *band.start(), u32::MAX)?;
        (row.has_distance, row.around) = (1, IVec2::from(*from));
        row.distance = band.clone().into_inner().into();
    }
    Ok(())
}

/// Keeps the turns in which a structure's back can lie against a wall. The upright one always can.
///
/// Pieces then start with no turn, as they did when world files of version 2 were frozen.
fn face_sideways(tables: &mut Tables, design: &Design, row: &mut EntryRow) {
    let mut turns =
        design.stamps().map_or(vec![Orientation::IDENTITY], |own| own.orientations().collect());
    turns.retain(|turn| turn.turn_facing(Facing::South).to_vec().y == 0);
    row.turns = turns.len() as u32;
    row.first_turn = tables.push(turns.iter().map(|turn| turn.index()));
}

/// The lowest and highest origin, or grid anchor, that an entry accepts.
fn band(setting: Setting, row: &EntryRow) -> (i32, i32) {
    const ANYWHERE: (i32, i32) = (i32::MIN, i32::MAX);
    let above_tops = |low: i32, high: i32| match &setting.definition.top_range {
        None => ANYWHERE,
        Some(tops) => (
            tops.start().clamp(&-TOP_LIMIT, &TOP_LIMIT) + 1 + low,
            tops.end().clamp(&-TOP_LIMIT, &TOP_LIMIT) + 1 + high,
        ),
    };
    let both = |a: (i32, i32), b: (i32, i32)| (a.0.max(b.0), a.1.min(b.1));
    let moved =
        |band: (i32, i32), by: IVec2| (band.0.saturating_add(by.x), band.1.saturating_add(by.y));
    let preferred = match (row.sides.x, row.from_surface) {
        (NONE, _) => ANYWHERE,
        (_, 0) => (row.height.x, row.height.z),
        _ => above_tops(row.height.x, row.height.z),
    };
    // From the first voxel above a top to the range of `depth`.
    let deep = -1 - IVec2::new(row.depth.y, row.depth.x);
    if setting.pinned {
        ANYWHERE
    } else if setting.grid {
        let shift = setting.shift.unwrap_or(0);
        let tops = both(above_tops(-shift, shift), row.elevation.into());
        let standing = moved(tops, IVec2::splat(-row.sink));
        // A preference is judged on the base terrain, from which the ground may move.
        let band = if setting.shift.is_some() { standing } else { both(standing, preferred) };
        if row.has_depth != 0 && band.0 <= band.1 { moved(band, deep) } else { band }
    } else if row.has_depth != 0 {
        both(above_tops(deep.x - row.search, deep.y + row.search), preferred)
    } else {
        preferred
    }
}

/// The digest of all that decides whether an entry bids and how strongly, but its name.
fn bidding(tables: &Tables, row: &EntryRow, grid: bool) -> Hash {
    let mut words = vec![row.peak, row.weight, row.has_distance, row.distance.x, row.distance.y];
    words.extend(row.around.as_uvec2().to_array());
    if row.biomes != NONE {
        words.extend(&tables.words[row.biomes as usize..][..SET_WORDS]);
    }
    if row.has_depth != 0 && !grid {
        words.extend([row.depth.x, row.depth.y, row.search].map(i32::cast_unsigned));
    }
    if row.sides.x != NONE {
        // The two sides are the last lists that were pushed.
        words.extend(&tables.words[row.sides.x as usize..]);
        words.extend(row.height.as_uvec3().to_array());
        words.extend([row.from_surface, row.snap, row.sink as u32]);
    }
    words.into_iter().fold(Hash::new(2), Hash::with)
}

/// The digest of an entry's whole rules, which tells apart two that share a name.
fn whole_rules(bidding: Hash, row: &EntryRow) -> Hash {
    let pairs = [row.name, row.water_depth, row.elevation.as_uvec2(), row.depth.as_uvec2()];
    let words =
        [row.snap, row.sink as u32, row.search as u32, row.max_slope, row.whole, row.rank >> 16];
    pairs.iter().flat_map(UVec2::to_array).chain(words).fold(bidding, Hash::with)
}
