//! The reference for one candidate: choose, orient, snap and check. Its twin is `shaders/prune.wgsl`.

use std::ops::Range;

use glam::IVec3;
use map_format::{Chance, GridBox, Hash, Iso, WORLD_LIMIT, below, gpu::hash_to_vec, wgsl_struct};
use struct_model::{Facing, Orientation};
use struct_plan::{Origin, gpu::jitter};
use terrain_field::{Column, Terrain};

use crate::{
    Rule, Site, Snap,
    site::NO_FLOOD,
    tables::{CHECK_WORDS, EntryRow, LayerRow, NONE, Tables},
};

/// Purposes of draws. The first two add `DRAW_STRIDE` for each entry.
pub(crate) const DRAW_FREQUENCY: u32 = 16;
pub(crate) const DRAW_HEIGHT: u32 = 17;
pub(crate) const DRAW_VARIANT: u32 = 18;
pub(crate) const DRAW_TURN: u32 = 19;
pub(crate) const DRAW_STRIDE: u32 = 256;
/// A terrain's tops are cut here, so that no sum overflows.
pub(crate) const TOP_LIMIT: i32 = WORLD_LIMIT + (1 << 20);

wgsl_struct! {
    /// What one query needs of one layer.
    pub struct Task {
        pub(crate) rules: LayerRow,
        pub(crate) layer: u32,
        /// Only sites that reach this box matter.
        pub(crate) min: IVec3,
        /// Nor do structures shorter than this.
        pub(crate) min_size: u32,
        pub(crate) end: IVec3,
    }
}

/// The inputs that all candidates share.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) terrain: &'a dyn Terrain,
    pub(crate) iso: Iso,
}

/// Adds the site of an origin that passes every rule but spacing and avoidance.
///
/// `note` hears which of the layer's entries each rule ruled out.
#[inline]
pub(crate) fn prune(
    context: Context,
    task: &Task,
    origin: &Origin,
    sites: &mut Vec<Site>,
    note: &mut impl FnMut(Range<u32>, Rule),
) {
    let mut column = None;
    if let Some(index) = choose(context, &task.rules, origin, &mut column, note)
        && let Err(Some(rule)) =
            settle(context, task, origin, task.rules.first_entry + index, column, sites)
    {
        note(index..index + 1, rule);
    }
}

/// The first entry from `index` that passes by frequency, or the count of entries.
///
/// One draw decides, as if each entry had had its own, so a thousand entries cost ten steps.
#[inline]
fn next_frequent(tables: &Tables, layer: &LayerRow, hash: Hash, mut index: u32) -> u32 {
    // An entry that never misses needs no draw.
    if tables.word(layer.misses + index) == 0 {
        return index;
    }
    let draw = hash.draw(DRAW_FREQUENCY + index * DRAW_STRIDE);
    let mut all_miss = u32::MAX;
    for level in (0..layer.levels).rev() {
        if index < layer.entries {
            let further =
                below(all_miss, tables.word(layer.misses + level * layer.entries + index));
            let skipped = (index + (1 << level), further);
            (index, all_miss) =
                std::hint::select_unpredictable(draw < further, skipped, (index, all_miss));
        }
    }
    index
}

#[inline]
fn choose(
    context: Context,
    layer: &LayerRow,
    origin: &Origin,
    column: &mut Option<Column>,
    note: &mut impl FnMut(Range<u32>, Rule),
) -> Option<u32> {
    let Context { tables, terrain, .. } = context;
    let (hash, at) = (origin.hash(), origin.position());
    let mut column = || *column.get_or_insert_with(|| terrain.column(at.x, at.z));
    let mut biome = None;
    let mut index = tables.word(layer.tier_starts + origin.tier());
    note(0..index, Rule::Tier);
    while index < layer.entries {
        let from = index;
        index = next_frequent(tables, layer, hash, from);
        note(from..index, Rule::Frequency);
        if index == layer.entries {
            break;
        }
        let entry = &tables.entries[(layer.first_entry + index) as usize];
        let grid = layer.grid != 0;
        let in_biome = entry.biomes == NONE || {
            // A grid's biome is the one on the ground, whatever the entry stands on.
            let biome = *biome.get_or_insert_with(|| {
                let y = if grid { top_of(column(), Snap::Soil as u32) + 1 } else { at.y };
                terrain.biome([at.x, y, at.z].into())
            });
            tables.in_set(entry.biomes, biome.index().into())
        };
        let preferred = in_biome
            && (entry.sides.x == NONE || {
                let y = if grid { top_of(column(), entry.snap) + 1 - entry.sink } else { at.y };
                let from_surface = entry.from_surface != 0;
                let datum = if from_surface { top_of(column(), Snap::Soil as u32) + 1 } else { 0 };
                let draw = hash.draw(DRAW_HEIGHT + index * DRAW_STRIDE);
                preference(tables, entry, y.wrapping_sub(datum)).passes(draw)
            });
        if preferred {
            note(index + 1..layer.entries, Rule::Taken);
            return Some(index);
        }
        note(index..index + 1, if in_biome { Rule::Height } else { Rule::Biome });
        index += 1;
    }
    None
}

#[inline]
fn top_of(column: Column, snap: u32) -> i32 {
    [column.soil(), column.rock(), column.water()][snap as usize].clamp(-TOP_LIMIT, TOP_LIMIT)
}

#[inline]
fn preference(tables: &Tables, entry: &EntryRow, height: i32) -> Chance {
    let [low, center, high] = entry.height.to_array();
    if height < low || height > high {
        return Chance::NEVER;
    }
    let side = if height < center { entry.sides.x } else { entry.sides.y };
    Chance::from_threshold(tables.word(side + 1 + (height.abs_diff(center) >> tables.word(side))))
}

/// Fails with the rule that dropped the candidate, or with none if it is of no interest to the task.
#[inline]
fn settle(
    context: Context,
    task: &Task,
    origin: &Origin,
    entry_index: u32,
    column: Option<Column>,
    sites: &mut Vec<Site>,
) -> Result<(), Option<Rule>> {
    let Context { tables, terrain, .. } = context;
    let (layer, hash) = (&task.rules, origin.hash());
    let entry = &tables.entries[entry_index as usize];
    if entry.longest < task.min_size {
        return Err(None);
    }
    let variant = if entry.shapes > 1 { below(hash.draw(DRAW_VARIANT), entry.shapes) } else { 0 };
    let orientation = tables.word(entry.first_turn + below(hash.draw(DRAW_TURN), entry.turns));
    let turn = Orientation::from_index(orientation).unwrap_or_default();
    let shape = &tables.shapes[(entry.first_shape + variant) as usize];
    let size = turn.turn_size(shape.size.as_uvec3()).as_ivec3();
    let to_anchor = turn.turn_voxel(shape.anchor, shape.size.as_uvec3());

    let mut anchor = origin.position().to_vec();
    let mut column = column;
    if layer.grid == 0 {
        anchor += to_anchor;
    } else {
        if layer.confine != NONE {
            (anchor, column) = (confine(layer, hash, anchor, size, to_anchor), None);
        }
        let (min, end) = (anchor - to_anchor, anchor - to_anchor + size);
        if end.x <= task.min.x || end.z <= task.min.z || min.x >= task.end.x || min.z >= task.end.z
        {
            return Err(None);
        }
        let column = *column.get_or_insert_with(|| terrain.column(anchor.x, anchor.z));
        anchor.y = snap(context, layer, entry, anchor, column)?;
    }
    let mut site = Site {
        min: anchor - to_anchor,
        layer: task.layer,
        size,
        structure: entry.structure,
        anchor,
        variant,
        hash: hash_to_vec(hash),
        orientation,
        flood: NO_FLOOD,
        entry: entry_index,
        longest: entry.longest,
        foundation: entry.depth,
        clearance: entry.clearance,
    };
    if !site.reach().meets(GridBox::from_corners(task.min, task.end)) {
        return Err(None);
    }
    if let (Some(column), true) = (column, entry.max_slope != NONE) {
        slope(terrain, entry, &site, top_of(column, entry.snap))?;
    }
    if let Some(failed) = (0..entry.checks).find(|&i| !check(context, entry, i, &site)) {
        return Err(Some(Rule::Check(failed as usize)));
    }
    if entry.carves != 0 {
        let column = terrain.column(anchor.x, anchor.z);
        let water = top_of(column, Snap::Water as u32);
        site.flood = if water > top_of(column, Snap::Soil as u32) { water } else { NO_FLOOD };
    }
    site.foundation = foundation(context, shape.footings, shape.size, &site)?;
    sites.push(site);
    Ok(())
}

/// The anchor jittered again, over only the part of its cell where the box fits.
fn confine(layer: &LayerRow, hash: Hash, anchor: IVec3, size: IVec3, to_anchor: IVec3) -> IVec3 {
    let cell = layer.confine as i32;
    let along = |axis: usize| {
        let fit = |offset: i32| offset.clamp(to_anchor[axis], cell - size[axis] + to_anchor[axis]);
        let offset = jitter(hash, axis as u32, fit(layer.inset), fit(cell - 1 - layer.inset));
        anchor[axis].div_euclid(cell) * cell + offset
    };
    IVec3::new(along(0), 0, along(2))
}

/// The anchor's height.
#[inline]
fn snap(
    context: Context,
    layer: &LayerRow,
    entry: &EntryRow,
    anchor: IVec3,
    column: Column,
) -> Result<i32, Rule> {
    let soil = top_of(column, Snap::Soil as u32);
    if layer.confine != NONE && entry.biomes != NONE {
        // Confining may have moved the anchor over a border.
        let biome = context.terrain.biome([anchor.x, soil + 1, anchor.z].into());
        if !context.tables.in_set(entry.biomes, biome.index().into()) {
            return Err(Rule::Biome);
        }
    }
    let depth = top_of(column, Snap::Water as u32).abs_diff(soil);
    if depth < entry.water_depth.x || depth > entry.water_depth.y {
        return Err(Rule::Water);
    }
    let elevation = top_of(column, entry.snap) + 1;
    if elevation < entry.elevation.x || elevation > entry.elevation.y {
        return Err(Rule::Elevation);
    }
    Ok(elevation - entry.sink)
}

#[inline(always)]
fn slope(terrain: &dyn Terrain, entry: &EntryRow, site: &Site, top: i32) -> Result<(), Rule> {
    for corner in 0..4 {
        let x = if corner & 1 == 0 { site.min.x - 1 } else { site.min.x + site.size.x };
        let z = if corner & 2 == 0 { site.min.z - 1 } else { site.min.z + site.size.z };
        let run = x.abs_diff(site.anchor.x).max(z.abs_diff(site.anchor.z));
        if top_of(terrain.column(x, z), entry.snap).abs_diff(top) > (entry.max_slope * run) >> 8 {
            return Err(Rule::Slope);
        }
    }
    Ok(())
}

#[inline(always)]
fn check(context: Context, entry: &EntryRow, index: u32, site: &Site) -> bool {
    let field = |i| context.tables.word(entry.first_check + index * CHECK_WORDS + i);
    let offset = IVec3::new(field(0) as i32, field(1) as i32, field(2) as i32);
    let word = context.terrain.word((site.anchor + site.orientation().turn_offset(offset)).into());
    let (low, high, material) = (field(3).to_le_bytes(), field(4).to_le_bytes(), field(5));
    let amounts = [word.solid(), word.liquid(), word.density()];
    (0..3).all(|i| low[i] <= amounts[i] && amounts[i] <= high[i])
        && (material == NONE || material == u32::from(word.material().id()))
}

/// The widest gap under the site's footing. On entry `site.foundation` is the most allowed.
#[inline(always)]
fn foundation(context: Context, footings: u32, size: IVec3, site: &Site) -> Result<i32, Rule> {
    if footings == NONE {
        return Ok(0);
    }
    let Context { tables, terrain, iso } = context;
    let list = footings + 2 * site.orientation().source(Facing::Down) as u32;
    let mut widest = 0;
    for foot in (0..tables.word(list + 1)).map(|i| tables.word(list) + 2 * i) {
        let (xy, z) = (tables.word(foot) as i32, tables.word(foot + 1) as i32);
        let foot = IVec3::new(xy & 0xFFFF, xy >> 16, z);
        let foot = site.min + site.orientation().turn_voxel(foot, size.as_uvec3());
        let grounded = |gap: &i32| terrain.word((foot - IVec3::Y * (gap + 1)).into()).is_solid(iso);
        widest = widest.max((0..=site.foundation).find(grounded).ok_or(Rule::Foundation)?);
    }
    Ok(widest)
}
