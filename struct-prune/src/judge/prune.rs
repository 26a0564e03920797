//! The reference for an origin that has its entry: it snaps to the terrain, and is checked there. Its twin
//! is `shaders/prune.wgsl`.

use glam::IVec3;
use map_format::Hash;
use struct_ground::{Pad, Pads, Shaped};
use struct_model::Ground;
use struct_plan::gpu::jitter;
use terrain_field::{Column, Terrain};

use super::{
    Judge, Spot, cave,
    column::{top_of, water_suits, within_depth, within_distance},
    orient::orient,
    probe,
};
use crate::{
    Rule, Site, Snap,
    rulebook::tables::{CHECK_WORDS, EntryRow, LayerRow, NONE, Tables, Task, WHOLE_ON_TOP},
    site::NO_FLOOD,
};

/// The purpose of a draw from a site's hash.
pub(crate) const DRAW_DEPTH: u32 = 15;

/// The rule that dropped a candidate, or none if it is of no interest to the task.
pub(crate) type Dropped = Option<Rule>;

/// The site of an origin and its entry, if it passes every rule that concerns no other site.
pub(crate) fn prune(spot: &Spot, task: &Task, index: u32) -> Result<Site, Dropped> {
    let mut site = Site::default();
    prune_into(spot, task, index, &mut site, |terrain, _, slope| slope.suits(terrain))?;
    Ok(site)
}

/// [`prune`], with the caller's verdict on the site's slope. It works in the caller's `site`, since copying
/// one that was just written field by field stalls the processor.
#[inline(always)]
pub(crate) fn prune_into(
    spot: &Spot,
    task: &Task,
    index: u32,
    site: &mut Site,
    slope_suits: impl FnOnce(&dyn Terrain, &EntryRow, Slope) -> bool,
) -> Result<(), Dropped> {
    let Judge { book, base, shaped, .. } = spot.judge;
    let (tables, iso) = (&book.tables, book.iso);
    let (layer, entry_index) = (&task.rules, task.rules.first_entry + index);
    let entry = &tables.entries[entry_index as usize];
    if entry.longest < task.min_size {
        return Err(None);
    }
    *site = orient(spot, task, entry_index, entry);
    if !spot.judge.sees(site.min, site.min + site.size) {
        return Err(None);
    }

    let mut column = spot.column.filter(|_| site.anchor == spot.origin.position().to_vec());
    let (mut terrain, mut level, mut pad, mut is_whole) = (base, None, None, None);
    if let Some(shaping) = &book.shaping {
        let is_stamp = entry.grows == 0;
        match (shaping.grounds[entry.structure as usize], shaped) {
            // A building was judged before the ground was shaped.
            (_, Some(_)) if book.is_building(task.layer as usize, entry.structure as usize) => {
                return Err(None);
            }
            (Some(Ground::Level(own)), None) if is_stamp => level = Some(own),
            (None, Some(shaped)) if is_stamp => {
                terrain = shaped;
                column = column.map(|base| shaped.column_over(base, site.anchor.x, site.anchor.z));
            }
            _ => {}
        }
    }
    if entry.snap >= Snap::Floor as u32 {
        let slack = IVec3::splat(entry.search + entry.sink.abs());
        if !site.reach().grown(slack, slack).meets(task.area()) {
            return Err(None);
        }
        let offset = cave::search(terrain, iso, entry, site).ok_or(Rule::Snap)?;
        (*site, column) = (site.moved(offset), None);
    } else if layer.grid != 0 {
        let (min, end) = (site.min, site.min + site.size);
        if end.x <= task.min.x || end.z <= task.min.z || min.x >= task.end.x || min.z >= task.end.z
        {
            return Err(None);
        }
        let column = *column.get_or_insert_with(|| terrain.column(site.anchor.x, site.anchor.z));
        admit(spot, layer, entry, site, column)?;
        let mut top = top_of(column, entry.snap);
        if let Some(level) = level {
            let pinned = (!spot.on_top).then_some(site.anchor.y - 1);
            let suits = |pad: &Pad| {
                pad.flood().is_none_or(|water| water.abs_diff(pad.top()) <= entry.water_depth.y)
            };
            // Without biomes, `whole` asks only about the columns that fitting has at hand.
            let see = |row: &[Column]| {
                if entry.whole == WHOLE_ON_TOP && entry.biomes == NONE {
                    *is_whole.get_or_insert(true) &= row.iter().all(|&own| water_suits(entry, own));
                }
            };
            let fitted = Pad::fitted_showing(base, site.bounds(), level, pinned, see)
                .filter(suits)
                .ok_or(Rule::Ground)?;
            (top, site.level, pad) = (fitted.top(), fitted.top(), Some(fitted));
        }
        let rise = snap(spot, entry, site, top)? - site.anchor.y;
        site.min.y += rise;
        site.anchor.y += rise;
    }
    if !site.reach().meets(task.area()) {
        return Err(None);
    }

    let anchor = site.anchor;
    let mut column = || *column.get_or_insert_with(|| terrain.column(anchor.x, anchor.z));
    // Choosing judged these at the origin, and the anchor may lie elsewhere.
    if entry.has_distance != 0 && !within_distance(entry, anchor) {
        return Err(Some(Rule::Distance));
    } else if entry.has_depth != 0
        && !spot.on_top
        && !within_depth(entry, top_of(column(), Snap::Soil as u32), anchor.y, 0)
    {
        return Err(Some(Rule::Depth));
    }
    if entry.max_slope != NONE {
        let slope = Slope::new(entry, &spot.judge.footprint(site)?, column());
        if !slope_suits(terrain, entry, slope) {
            return Err(Some(Rule::Slope));
        }
    }
    // Checks and a foundation see the structure's own level ground.
    let pads =
        pad.filter(|_| entry.checks != 0 || entry.foundation != 0).map(|pad| Pads::new([pad]));
    let levelled = pads.as_ref().map(|pads| Shaped::new(base, pads, iso));
    let ground = levelled.as_ref().map_or(terrain, |levelled| levelled);
    let fails = |&index: &u32| !check(tables, ground, entry, index, site);
    if let Some(failed) = (0..entry.checks).find(fails) {
        return Err(Some(Rule::Check(failed as usize)));
    }
    if let Some(pad) = pad.filter(|_| entry.carves != 0) {
        site.flood = pad.flood().unwrap_or(NO_FLOOD);
    } else if entry.carves != 0 {
        let water = top_of(column(), Snap::Water as u32);
        site.flood = if water > top_of(column(), Snap::Soil as u32) { water } else { NO_FLOOD };
    }
    if entry.whole != 0 {
        let footprint = spot.judge.footprint(site)?;
        if !is_whole.unwrap_or_else(|| probe::whole(tables, terrain, entry, &footprint)) {
            return Err(Some(Rule::Whole));
        }
    }
    site.foundation = probe::foundation(tables, ground, iso, entry, site)?;
    Ok(())
}

/// Fails if the column of a grid's anchor does not suit its entry.
#[inline]
fn admit(
    spot: &Spot,
    layer: &LayerRow,
    entry: &EntryRow,
    site: &Site,
    column: Column,
) -> Result<(), Rule> {
    let (anchor, soil) = (site.anchor, top_of(column, Snap::Soil as u32));
    if layer.confine != NONE && entry.biomes != NONE {
        // Confining may have moved the anchor over a border.
        let biome = spot.judge.base.biome([anchor.x, soil + 1, anchor.z].into());
        if !spot.judge.tables().in_set(entry.biomes, biome.index().into()) {
            return Err(Rule::Biome);
        }
    }
    // A pinned anchor may hang over the sea, unless its entry says otherwise.
    if (spot.on_top || entry.has_water != 0) && !water_suits(entry, column) {
        return Err(Rule::Water);
    }
    Ok(())
}

/// The height of a grid's anchor over this top.
#[inline]
fn snap(spot: &Spot, entry: &EntryRow, site: &Site, top: i32) -> Result<i32, Rule> {
    let elevation = if spot.on_top { top + 1 } else { site.anchor.y };
    if elevation < entry.elevation.x || elevation > entry.elevation.y {
        return Err(Rule::Elevation);
    }
    let mut lowered = entry.sink;
    if spot.on_top && entry.has_depth != 0 {
        lowered += 1 + jitter(Hash::from_bits(site.id()), DRAW_DEPTH, entry.depth.x, entry.depth.y);
    }
    Ok(elevation - lowered)
}

/// How far the ground may rise or fall from a site's anchor to the columns just outside its corners.
#[derive(Clone, Copy)]
pub(crate) struct Slope {
    pub(crate) corners: [[i32; 2]; 4],
    rises: [u32; 4],
    snap: u32,
    top: i32,
}

impl Slope {
    #[inline(always)]
    fn new(entry: &EntryRow, site: &Site, column: Column) -> Self {
        let (low, high) = (site.min - 1, site.min + site.size);
        let corners = [[low.x, low.z], [high.x, low.z], [low.x, high.z], [high.x, high.z]];
        let run = |[x, z]: [i32; 2]| x.abs_diff(site.anchor.x).max(z.abs_diff(site.anchor.z));
        let rises = corners.map(|corner| (entry.max_slope * run(corner)) >> 8);
        Self { corners, rises, snap: entry.snap, top: top_of(column, entry.snap) }
    }

    #[inline]
    pub(crate) fn allows(&self, corner: usize, column: Column) -> bool {
        top_of(column, self.snap).abs_diff(self.top) <= self.rises[corner]
    }

    #[inline]
    pub(crate) fn suits(&self, terrain: &dyn Terrain) -> bool {
        self.corners.iter().enumerate().all(|(i, &[x, z])| self.allows(i, terrain.column(x, z)))
    }
}

#[inline(always)]
fn check(
    tables: &Tables,
    terrain: &dyn Terrain,
    entry: &EntryRow,
    index: u32,
    site: &Site,
) -> bool {
    let field = |i| tables.word(entry.first_check + index * CHECK_WORDS + i);
    let offset = IVec3::new(field(0) as i32, field(1) as i32, field(2) as i32);
    let word = terrain.word((site.anchor + site.orientation().turn_offset(offset)).into());
    let (low, high, material) = (field(3).to_le_bytes(), field(4).to_le_bytes(), field(5));
    let amounts = [word.solid(), word.liquid(), word.density()];
    (0..3).all(|i| low[i] <= amounts[i] && amounts[i] <= high[i])
        && (material == NONE || material == u32::from(word.material().id()))
}
