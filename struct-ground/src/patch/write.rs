//! The SIMD twin of `Change::word`. All its numbers fit 16 bits, so each lane of a strip holds two rows.

use fearless_simd::{i16x16, i32x8, prelude::*, u16x16};
use map_format::{GridBox, Iso, MapPos, Region};

use super::{
    samples,
    strip::{LANES, Lanes, Strip, load},
};
use crate::{
    change::{LAYERS, WIDEST_RAMP},
    pad::DRY,
};

/// A run of rows spans at most this height, so that heights over its first fit 16 bits.
const RUN: i32 = 1 << 13;

/// A strip's fields, each twice in its lane. Heights count from the first row of a run.
struct Run<S: Simd> {
    layers: [i16x16<S>; LAYERS],
    tops: [i16x16<S>; 2],
    amounts: [i16x16<S>; 2],
    ramp: i16x16<S>,
    seal: i16x16<S>,
    water: i16x16<S>,
    /// 255 in a column without water, and 0 in one with it.
    dry: i16x16<S>,
    open: i16x16<S>,
    low: i16x16<S>,
    end: i16x16<S>,
}

/// The lower halves of two rows' lanes side by side, and the upper halves. Done twice, it gives the rows back.
#[inline(always)]
fn halves<S: Simd>(a: i32x8<S>, b: i32x8<S>) -> [i32x8<S>; 2] {
    [(a & 0xFFFF) | (b << 16), (a.cast_unsigned() >> 16).cast_signed() | (b & !0xFFFF)]
}

#[inline(always)]
fn twice<S: Simd>(lanes: i32x8<S>) -> i16x16<S> {
    halves(lanes, lanes)[0].bitcast()
}

#[inline(always)]
fn material<S: Simd>(simd: S, words: &Lanes) -> i16x16<S> {
    twice(i32x8::from_slice(simd, words) >> 16)
}

/// Heights over `bottom`. Those far outside the run are cut, which changes no word within it.
#[inline(always)]
fn over<S: Simd>(simd: S, heights: &Lanes, bottom: i32) -> i16x16<S> {
    twice(i32x8::from_slice(simd, heights).max(bottom - RUN).min(bottom + 2 * RUN) - bottom)
}

impl<S: Simd> Run<S> {
    #[inline(always)]
    fn new(simd: S, strip: &Strip, bottom: i32) -> Self {
        let zero = i32x8::splat(simd, 0);
        let mut layers = [zero.bitcast(); LAYERS];
        for (layer, words) in layers.iter_mut().zip(&strip.layers) {
            *layer = material(simd, words);
        }
        let [[old_top, old_amount], [top, amount]] = &strip.surfaces;
        Self {
            layers,
            tops: [over(simd, old_top, bottom), over(simd, top, bottom)],
            amounts: [twice(load(simd, old_amount)), twice(load(simd, amount))],
            ramp: twice(load(simd, &strip.ramp)),
            seal: twice(load(simd, &strip.seal)),
            water: over(simd, &strip.water, bottom),
            dry: twice(load(simd, &strip.water).simd_eq(DRY).select(zero + 255, zero)),
            open: material(simd, &strip.open),
            low: over(simd, &strip.low, bottom),
            end: over(simd, &strip.end, bottom),
        }
    }

    /// The words that take the place of two rows.
    #[inline(always)]
    fn words(&self, rows: [i32x8<S>; 2], y: i16x16<S>, iso: i16) -> [i32x8<S>; 2] {
        let [lower, upper] = halves(rows[0], rows[1]);
        let (lower, upper): (u16x16<S>, i16x16<S>) = (lower.bitcast(), upper.bitcast());
        let product = (lower & 0xFF) * (lower >> 8) + 128;
        let solid = ((product + (product >> 8)) >> 8).cast_signed();
        let (density, material) = ((lower & 0xFF).cast_signed(), upper & 0x7FFF);

        let ([old_top, top], zero) = (self.tops, i16x16::splat(y.simd, 0));
        let widest = WIDEST_RAMP as i16;
        let old_depth = (old_top - y).max(-widest).min(widest);
        let depth = (top - y).max(-widest).min(widest);
        let is_solid = solid.simd_gt(iso - 1);
        let is_wet = self.water.simd_ge(y) | density.simd_gt(solid);
        let is_cave = depth.simd_ge(self.seal)
            & old_depth.simd_gt(0)
            & (solid + 2).simd_lt((old_depth * self.ramp + self.amounts[0]).min(255));
        let amount =
            (depth * self.ramp + self.amounts[1]).max(0).min(is_cave.select(solid, zero + 255));

        let mut firm = self.layers[0];
        for (above, &layer) in (0..).zip(&self.layers[1..]) {
            firm = depth.simd_gt(above).select(layer, firm);
        }
        firm = (is_solid & top.simd_eq(old_top)).select(material, firm);
        let faint = (is_wet | (amount & self.dry).simd_gt(0)).select(self.open, zero);
        let loose = (!is_solid & density.simd_gt(iso - 1)).select(material, faint);
        let amounts = is_wet.select((amount << 8) | 0xFF, amount | !0xFF);
        let changes = self.low.simd_le(y) & self.end.simd_gt(y) & (is_solid | !is_cave);
        let lower = changes.select(amounts, lower.cast_signed());
        let upper = changes.select(depth.simd_lt(0).select(loose, firm), upper);
        halves(lower.bitcast(), upper.bitcast())
    }
}

#[inline(always)]
fn store<S: Simd>(lanes: i32x8<S>, row: &mut [i32]) {
    match row.first_chunk_mut::<LANES>() {
        Some(full) => lanes.store_slice(full),
        None => row.copy_from_slice(&lanes.to_array()[..row.len()]),
    }
}

#[inline(always)]
pub(super) fn write<S: Simd>(
    simd: S,
    strips: &[Strip],
    region: Region,
    iso: Iso,
    words: &mut [i32],
) {
    let (iso, len, bounds) = (i16::from(iso.level()), region.shape().z as usize, region.bounds());
    let step = region.lod().step();
    for strip in strips {
        let (low, end) = strip.heights;
        if low >= bounds.end().y || end <= region.first().y {
            continue;
        }
        let [_, mut rows, _] = samples(region, GridBox::from_corners([0, low, 0], [1, end, 1]));
        let width = LANES.min(len - strip.z);
        while !rows.is_empty() {
            let first = MapPos::new(strip.x as u32, rows.start as u32, strip.z as u32);
            let count = rows.len().min(RUN as usize >> region.lod().level());
            let run = Run::new(simd, strip, region.grid_pos(first).y);
            let mut y: i16x16<S> = i32x8::splat(simd, step << 16).bitcast();
            let start = region.index(first);
            let last = start + (count - 1) * len;
            for at in (start..last + 1).step_by(2 * len) {
                // A last row without a partner stands in for it, and is then written over.
                let next = last.min(at + len);
                let base = [load(simd, &words[at..][..width]), load(simd, &words[next..][..width])];
                let [own, above] = run.words(base, y, iso);
                store(above, &mut words[next..][..width]);
                store(own, &mut words[at..][..width]);
                y += 2 * step as i16;
            }
            rows.start += count;
        }
    }
}
