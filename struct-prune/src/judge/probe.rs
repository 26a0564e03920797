//! The reference for the rules that ask the terrain once for each column of a site. Its twin is
//! `shaders/probe.wgsl`, where each column is an invocation of its own.

use glam::IVec3;
use map_format::{DenseMap, GridBox, Iso, Lod, Region};
use struct_model::Facing;
use terrain_field::{Biome, Column, Terrain};

use super::column::{top_of, water_suits};
use crate::{
    Rule, Site, Snap,
    rulebook::tables::{EntryRow, NONE, Tables, WHOLE_ON_TOP},
};

/// The columns that a terrain may work out at once.
const BATCH: usize = 256;
/// A word asked for alone costs about as much as this many of a map.
const WORDS_FOR_ONE: u128 = 16;

/// Whether every column of the footprint has the entry's biome and depth of water.
pub(crate) fn whole(tables: &Tables, terrain: &dyn Terrain, entry: &EntryRow, site: &Site) -> bool {
    let on_top = entry.whole == WHOLE_ON_TOP;
    let in_biome = |biome: Biome| tables.in_set(entry.biomes, biome.index().into());
    let suits = |x: i32, z: i32| {
        let column = terrain.column(x, z);
        let y = if on_top { top_of(column, Snap::Soil as u32) + 1 } else { site.min.y };
        (!on_top || water_suits(entry, column))
            && (entry.biomes == NONE || in_biome(terrain.biome([x, y, z].into())))
    };
    // A site that fails mostly does so at a corner.
    let (min, last) = (site.min, site.min + site.size - 1);
    if ![min.x, last.x].into_iter().all(|x| suits(x, min.z) && suits(x, last.z)) {
        return false;
    }
    let mut columns = (min.x..=last.x).flat_map(|x| (min.z..=last.z).map(move |z| [x, z]));
    let found_suits = |&(column, biome): &(Column, Biome)| {
        (!on_top || water_suits(entry, column)) && (entry.biomes == NONE || in_biome(biome))
    };
    let mut batch = Vec::with_capacity(BATCH);
    loop {
        batch.clear();
        batch.extend(columns.by_ref().take(BATCH));
        let passes = match terrain.scattered(&batch) {
            Some(found) => found.iter().all(found_suits),
            None => batch.iter().all(|&[x, z]| suits(x, z)),
        };
        if !passes || batch.len() < BATCH {
            return passes;
        }
    }
}

/// The widest gap under the site's footing. On entry `site.foundation` is the most allowed.
#[inline(always)]
pub(crate) fn foundation(
    tables: &Tables,
    terrain: &dyn Terrain,
    iso: Iso,
    entry: &EntryRow,
    site: &Site,
) -> Result<i32, Rule> {
    let shape = &tables.shapes[(entry.first_shape + site.variant) as usize];
    if shape.footings == NONE {
        return Ok(0);
    }
    let list = shape.footings + 2 * site.orientation().source(Facing::Down) as u32;
    let mut feet = (0..tables.word(list + 1)).map(|i| tables.word(list) + 2 * i).map(|foot| {
        let (xy, z) = (tables.word(foot) as i32, tables.word(foot + 1) as i32);
        let foot = IVec3::new(xy & 0xFFFF, xy >> 16, z);
        site.min + site.orientation().turn_voxel(foot, shape.size.as_uvec3())
    });
    let gap = |foot: IVec3, map: Option<&DenseMap>| {
        let word = |at| map.and_then(|map| map.get(at)).unwrap_or_else(|| terrain.word(at));
        let grounded = |gap: &i32| word((foot - IVec3::Y * (gap + 1)).into()).is_solid(iso);
        (0..=site.foundation).find(grounded).ok_or(Rule::Foundation)
    };
    // A site that fails mostly does so at every foot.
    let Some(first) = feet.next() else { return Ok(0) };
    let mut widest = gap(first, None)?;
    let map = under(terrain, site, first.y, feet.len() as u128 * (widest as u128 + 2));
    for foot in feet {
        widest = widest.max(gap(foot, map.as_ref())?);
    }
    Ok(widest)
}

/// All that a foundation can cross below a height, if the terrain gives that faster than some `words` of it.
fn under(terrain: &dyn Terrain, site: &Site, height: i32, words: u128) -> Option<DenseMap> {
    terrain.scattered(&[])?;
    let (min, end) = (site.min.with_y(height - site.foundation - 1), site.min + site.size);
    let region = Region::new(GridBox::from_corners(min, end.with_y(height)), Lod::FULL).ok()?;
    let mut map =
        (region.voxels() <= WORDS_FOR_ONE * words).then(|| DenseMap::new(region))?.ok()?;
    terrain.fill(&mut map);
    Some(map)
}
