//! The tuned path: a region's columns are worked out once, and words are written several at a time.

mod pulls;
mod strip;
mod write;

use std::ops::Range;

use fearless_simd::{i32x8, prelude::*};
use map_format::{DenseMap, GridBox, MapPos, Region, Word, dispatch, simd::level};
use terrain_field::Column;

use self::{
    pulls::Pulls,
    strip::{LANES, Land, Strip, WATERSIDE},
};
use crate::{
    Pad, Shaped,
    change::{ABOVE, LAYERS},
    pad::{DRY, cut},
    pull::odds_within,
};

/// The shape of a region's columns, from [`Shaped::patch`].
#[derive(Debug)]
pub struct Patch<'a> {
    shaped: Shaped<'a>,
    region: Region,
    strips: Vec<Strip>,
    /// The lowest voxel that a strip changes, and one past the highest.
    heights: (i32, i32),
}

impl<'a> Patch<'a> {
    pub(crate) fn new(shaped: Shaped<'a>, region: Region) -> Self {
        let mut patch = Self { shaped, region, strips: Vec::new(), heights: (0, 0) };
        if !shaped.reference && !shaped.pads.is_empty() && region.voxels() > 0 {
            let pads: Vec<_> =
                shaped.pads.near(region.bounds()).filter(|pad| pad.levels()).collect();
            if let Some(columns) = patch.columns(&pads) {
                patch.strips = dispatch!(level(), simd => patch.strips(simd, &pads, &columns));
                let ends = patch.strips.iter().flat_map(|strip| <[_; 2]>::from(strip.heights));
                patch.heights = extremes(ends).unwrap_or_default();
            }
        }
        patch
    }

    /// Shapes a map that holds the base terrain. This is quick if the map has the region's columns and
    /// lies within its heights.
    pub fn shape(&self, map: &mut DenseMap) {
        let (own, region) = (self.region, map.region());
        let columns = |r: Region| (r.first().to_vec().with_y(0), r.shape().with_y(0), r.lod());
        if self.shaped.pads.is_empty() || region.voxels() == 0 {
            return;
        } else if self.shaped.reference {
            return self.shaped.shape_plainly(map);
        } else if columns(own) != columns(region)
            || own.bounds().union(region.bounds()) != own.bounds()
        {
            return self.shaped.shape(map);
        }
        if self.heights.0 < region.bounds().end().y && self.heights.1 > region.first().y {
            let (iso, words) = (self.shaped.iso, bytemuck::cast_slice_mut(map.words_mut()));
            dispatch!(level(), simd => write::write(simd, &self.strips, region, iso, words));
        }
        self.bury(map);
    }

    /// The base terrain's columns, unless no pad can change the region's heights.
    fn columns(&self, pads: &[&Pad]) -> Option<Vec<Column>> {
        let wanted = extremes(pads.iter().map(|pad| pad.top))?;
        let (bounds, shape) = (self.region.bounds(), self.region.shape());
        let matters = |(low, high): (i32, i32)| {
            cut(low).min(wanted.0) - (LAYERS as i32) < bounds.end().y
                && cut(high).max(wanted.1) + ABOVE >= bounds.min().y
        };
        if !self.shaped.base.top_range().is_none_or(|tops| matters(tops.into_inner())) {
            return None;
        }
        let mut columns = vec![Column::new(0); shape.x as usize * shape.z as usize];
        self.shaped.base.columns(self.region, &mut columns);
        matters(extremes(columns.iter().map(|column| column.soil()))?).then_some(columns)
    }

    #[inline(always)]
    fn strips<S: Simd>(&self, simd: S, pads: &[&Pad], columns: &[Column]) -> Vec<Strip> {
        let (region, iso) = (self.region, self.shaped.iso);
        let lowest = |column: &Column| cut(column.soil()) + 1 - LAYERS as i32;
        let bottoms: Vec<_> = columns.iter().map(lowest).collect();
        let water = |column: &Column| match column.water() > column.soil() {
            _ if column.is_waterside() => WATERSIDE,
            true => cut(column.water()),
            false => DRY,
        };
        let waters: Vec<_> = columns.iter().map(water).collect();
        let mut windows = vec![Word::AIR; columns.len() * (LAYERS + 1)];
        self.shaped.base.fill_columns(region, &bottoms, &mut windows);

        let (len, step) = (region.shape().z as usize, region.lod().step());
        let planes = bytemuck::cast_slice(&windows).chunks_exact(len * (LAYERS + 1));
        let span = |&pad: &&'_ Pad| (samples(region, pad.reach()), odds_within(pad.blend));
        let spans: Vec<_> = pads.iter().map(span).collect();
        let mut strips = Vec::with_capacity(columns.len().div_ceil(LANES));
        let rows = bottoms.chunks_exact(len).zip(waters.chunks_exact(len));
        for (x, (row, windows)) in rows.zip(planes).enumerate() {
            for z in (0..len).step_by(LANES) {
                let near = pads.iter().zip(&spans).filter(|(_, ([xs, _, zs], _))| {
                    xs.contains(&x) && zs.start.max(z) < zs.end.min(z + LANES)
                });
                let mut near = near.peekable();
                if near.peek().is_none() {
                    continue;
                }
                let at = region.grid_pos(MapPos::new(x as u32, 0, z as u32));
                // Lanes past the row's end lie on its last column, and are never written.
                let lanes = i32x8::from_fn(simd, |lane| lane as i32).min((len - z) as i32 - 1);
                let land = Land::new(simd, row.into(), windows, z, iso);
                let mut pulls = Pulls::none(simd);
                for (pad, (_, table)) in near {
                    pulls.add(pad, table, at.x, lanes * step + at.z, land.old);
                }
                strips.extend(Strip::new(&land, &pulls, [x, z], region, iso));
            }
        }
        strips
    }

    fn bury(&self, map: &mut DenseMap) {
        let (region, iso) = (map.region(), self.shaped.iso);
        for pad in self.shaped.pads.near(region.bounds()).filter(|pad| !pad.levels()) {
            let [xs, ys, zs] = samples(region, pad.reach());
            let mut burials: Vec<Option<(Word, i32)>> = vec![None; zs.len()];
            for x in xs {
                burials.fill(None);
                for y in ys.clone() {
                    let start = region.index(MapPos::new(x as u32, y as u32, 0));
                    let row = &mut map.words_mut()[start..][zs.clone()];
                    if row.iter().fold(true, |solid, word| solid & word.is_solid(iso)) {
                        continue;
                    }
                    let hollows = zs.clone().zip(row).zip(&mut burials);
                    for ((z, word), burial) in hollows.filter(|((_, word), _)| !word.is_solid(iso))
                    {
                        let at = region.grid_pos(MapPos::new(x as u32, y as u32, z as u32));
                        let (rock, ceiling) =
                            *burial.get_or_insert_with(|| self.shaped.burial(at.x, at.z));
                        *word = if at.y <= ceiling { rock } else { *word };
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn extremes(values: impl Iterator<Item = i32>) -> Option<(i32, i32)> {
    let (low, high) = values.fold((i32::MAX, i32::MIN), |(low, high), v| (low.min(v), high.max(v)));
    (low <= high).then_some((low, high))
}

/// The indices of a region's samples that lie in a box, along each axis.
#[inline]
fn samples(region: Region, area: GridBox) -> [Range<usize>; 3] {
    let (first, level) = (region.first().to_array(), region.lod().level());
    std::array::from_fn(|axis| {
        let index = |at: i32| {
            let index = (i64::from(at) - i64::from(first[axis]) + (1 << level) - 1) >> level;
            index.clamp(0, region.shape()[axis].into()) as usize
        };
        index(area.min().to_array()[axis])..index(area.end().to_array()[axis])
    })
}
