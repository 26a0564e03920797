//! The reference for a candidate that has its entry: orient, snap and check. Its twin is
//! `shaders/prune.wgsl`.

use std::sync::Arc;

use glam::IVec3;
use map_format::{GridBox, Hash, Iso, WORLD_LIMIT, below, gpu::hash_to_vec, wgsl_struct};
use struct_assemble::Assembler;
use struct_ground::{Pad, Pads, Shaped};
use struct_model::{Ground, Orientation};
use struct_plan::gpu::jitter;
use terrain_field::{Column, Terrain};

use crate::{
    Rule, Site, Snap, cave,
    choose::{Spot, within_depth, within_distance},
    fair::stable_variant,
    ground::Shaping,
    probe,
    site::NO_FLOOD,
    tables::{CHECK_WORDS, EntryRow, LayerRow, NONE, Tables, WHOLE_ON_TOP},
};

/// Purposes of draws from a site's hash.
pub(crate) const DRAW_DEPTH: u32 = 15;
pub(crate) const DRAW_VARIANT: u32 = 18;
pub(crate) const DRAW_TURN: u32 = 19;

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
        pub(crate) iso: u32,
    }
}

impl Task {
    #[inline]
    pub(crate) fn area(&self) -> GridBox {
        GridBox::from_corners(self.min, self.end)
    }
}

/// The inputs that all candidates share.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) tables: &'a Tables,
    /// The terrain before any structure shaped it.
    pub(crate) base: &'a dyn Terrain,
    pub(crate) iso: Iso,
    pub(crate) assemblers: &'a [Option<Arc<Assembler>>],
    pub(crate) shaping: Option<&'a Shaping>,
    /// The terrain that stamps stand on, once the structures that shape it are judged.
    pub(crate) shaped: Option<&'a Shaped<'a>>,
}

impl Context<'_> {
    #[inline]
    fn assembler(&self, structure: u32) -> Option<&Assembler> {
        self.assemblers.get(structure as usize)?.as_deref()
    }

    /// The site with the box on which rules of the terrain judge it: for a seed, its start piece's.
    #[inline]
    fn footprint(&self, site: &Site) -> Result<Site, Rule> {
        let Some(assembler) = self.assembler(site.structure) else { return Ok(*site) };
        let hash = Hash::from_bits(site.id());
        let start = assembler.start_bounds(hash, site.anchor(), site.orientation());
        let start = start.ok_or(Rule::Start)?;
        Ok(Site { min: start.min().to_vec(), size: start.size().as_ivec3(), ..*site })
    }
}

/// The rule that dropped a candidate, or none if it is of no interest to the task.
pub(crate) type Dropped = Option<Rule>;

/// The site of an origin and its entry, if it passes every rule that concerns no other site.
pub(crate) fn settle(spot: &Spot, task: &Task, index: u32) -> Result<Site, Dropped> {
    let mut site = Site::default();
    settle_with(spot, task, index, &mut site, |terrain, _, slope| slope.suits(terrain))?;
    Ok(site)
}

/// [`settle`], with the caller's verdict on the site's slope. It works in the caller's `site`, since copying
/// one that was just written field by field stalls the processor.
#[inline(always)]
pub(crate) fn settle_with(
    spot: &Spot,
    task: &Task,
    index: u32,
    site: &mut Site,
    slope_suits: impl FnOnce(&dyn Terrain, &EntryRow, Slope) -> bool,
) -> Result<(), Dropped> {
    let Context { tables, base, iso, shaping, shaped, .. } = spot.context;
    let (layer, entry_index) = (&task.rules, task.rules.first_entry + index);
    let entry = &tables.entries[entry_index as usize];
    if entry.longest < task.min_size {
        return Err(None);
    }
    *site = orient(spot, task, entry_index, entry);

    let mut column = spot.column.filter(|_| site.anchor == spot.origin.position().to_vec());
    let (mut terrain, mut level, mut pad, mut is_whole) = (base, None, None, None);
    if let Some(shaping) = shaping {
        let is_stamp = spot.context.assembler(entry.structure).is_none();
        match (shaping.grounds[entry.structure as usize], shaped) {
            (Some(_), Some(_)) => return Err(None),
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
        let slope = Slope::new(entry, &spot.context.footprint(site)?, column());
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
        let footprint = spot.context.footprint(site)?;
        if !is_whole.unwrap_or_else(|| probe::whole(tables, terrain, entry, &footprint)) {
            return Err(Some(Rule::Whole));
        }
    }
    site.foundation = probe::foundation(tables, ground, iso, entry, site)?;
    Ok(())
}

/// The site with its variant and its turn, before it snaps. Its foundation is still the most allowed.
#[inline(always)]
fn orient(spot: &Spot, task: &Task, entry_index: u32, entry: &EntryRow) -> Site {
    let (tables, layer, origin) = (spot.context.tables, &task.rules, spot.origin);
    let mut hash = origin.hash();
    if layer.fair != 0 {
        // So that an instance's id never passes to another structure.
        hash = hash.with(entry.name.x).with(entry.name.y);
    }
    let variant = match (entry.shapes, layer.fair) {
        (1, _) => 0,
        (count, 0) => below(hash.draw(DRAW_VARIANT), count),
        (count, _) => stable_variant(hash.draw(DRAW_VARIANT), count),
    };
    let orientation = tables.word(entry.first_turn + below(hash.draw(DRAW_TURN), entry.turns));
    let turn = Orientation::from_index(orientation).unwrap_or_default();
    let shape = &tables.shapes[(entry.first_shape + variant) as usize];
    let size = turn.turn_size(shape.size.as_uvec3()).as_ivec3();
    let to_anchor = turn.turn_voxel(shape.anchor, shape.size.as_uvec3());

    let mut anchor = origin.position().to_vec();
    // A seed's box is far larger than its layout, so its corner would be no place to judge it by.
    if layer.grid == 0 && spot.context.assembler(entry.structure).is_none() {
        anchor += to_anchor;
    } else if layer.confine != NONE {
        anchor = confine(layer, origin.hash(), anchor, size, to_anchor);
    }
    Site {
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
        foundation: entry.foundation,
        clearance: entry.clearance,
        rank: entry.rank,
        near_marks: layer.near_marks,
        level: 0,
    }
}

/// The top that a snap stands on. One that searches a cave counts from the soil.
#[inline]
pub(crate) fn top_of(column: Column, snap: u32) -> i32 {
    let top = match snap {
        _ if snap == Snap::Rock as u32 => column.rock(),
        _ if snap == Snap::Water as u32 => column.water(),
        _ => column.soil(),
    };
    top.clamp(-TOP_LIMIT, TOP_LIMIT)
}

/// Whether the water over a column is within the entry's range.
#[inline]
pub(crate) fn water_suits(entry: &EntryRow, column: Column) -> bool {
    let depth = top_of(column, Snap::Water as u32).abs_diff(top_of(column, Snap::Soil as u32));
    depth >= entry.water_depth.x && depth <= entry.water_depth.y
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
        let biome = spot.context.base.biome([anchor.x, soil + 1, anchor.z].into());
        if !spot.context.tables.in_set(entry.biomes, biome.index().into()) {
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

/// The anchor jittered again, over only the part of its cell where the box fits.
#[inline(always)]
fn confine(layer: &LayerRow, hash: Hash, anchor: IVec3, size: IVec3, to_anchor: IVec3) -> IVec3 {
    let cell = layer.confine as i32;
    let along = |axis: usize| {
        let fit = |offset: i32| offset.clamp(to_anchor[axis], cell - size[axis] + to_anchor[axis]);
        let offset = jitter(hash, axis as u32, fit(layer.inset), fit(cell - 1 - layer.inset));
        anchor[axis].div_euclid(cell) * cell + offset
    };
    IVec3::new(along(0), 0, along(2))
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
