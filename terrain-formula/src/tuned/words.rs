//! Turns a tile's profiles into words: the SIMD twin of `Surface::word`.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};
use map_format::{Material, Word};

use super::{
    block::LANES,
    tile::{Grid, Lanes, Strip, Tile},
};
use crate::{
    biome::MAX_LAYERS,
    column::{BEYOND, RAMPS, ramp},
    land::Land,
};

/// The part of a map that lies over a grid.
pub(super) struct Stack<'a> {
    /// From the lowest sample of the grid's first column on.
    pub(super) words: &'a mut [i32],
    pub(super) grid: Grid,
    /// The height of the lowest row, and the number of rows.
    pub(super) bottom: i32,
    pub(super) rows: usize,
    /// The samples along Z of the whole map.
    pub(super) len: usize,
}

impl Stack<'_> {
    #[inline(always)]
    pub(super) fn y(&self, row: usize) -> i32 {
        self.bottom.wrapping_add((row as i32).wrapping_mul(self.grid.step))
    }

    /// The number of rows up to a height.
    #[inline(always)]
    pub(super) fn rows_to(&self, y: i32) -> usize {
        let last = (i64::from(y) - i64::from(self.bottom)) >> self.grid.step.trailing_zeros();
        (last + 1).clamp(0, self.rows as i64) as usize
    }

    /// The words of the strip that starts at the grid's column `[x, z]`, in one row.
    #[inline(always)]
    pub(super) fn row(&mut self, [x, z]: [usize; 2], row: usize) -> &mut [i32] {
        &mut self.words[(x * self.rows + row) * self.len + z..]
            [..LANES.min(self.grid.counts[1] - z)]
    }

    /// Writes as many lanes as the row has.
    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, at: [usize; 2], row: usize, lanes: i32x16<S>) {
        let words = self.row(at, row);
        match words.first_chunk_mut::<LANES>() {
            Some(full) => lanes.store_slice(full),
            None => words.copy_from_slice(&lanes.to_array()[..words.len()]),
        }
    }

    /// Fills some rows of the grid's plane `x`.
    #[inline(always)]
    fn fill(&mut self, x: usize, rows: Range<usize>, word: Word) {
        let (start, width) = (x * self.rows * self.len, self.grid.counts[1]);
        let word = word.bits().cast_signed();
        if width == self.len {
            return self.words[start..][rows.start * width..rows.end * width].fill(word);
        }
        for row in rows {
            self.words[start + row * self.len..][..width].fill(word);
        }
    }
}

/// The heights between which a strip's words differ from column to column, and the ramps that set them.
#[derive(Clone, Copy)]
pub(super) struct Strata {
    ramps: Lanes,
    /// Up to this height there is only rock, but for the hollows.
    firm: i32,
    /// Above this height nothing is solid.
    pub(super) surface: i32,
    /// The lowest and the highest top.
    pub(super) tops: [i32; 2],
    /// The lowest and the highest level of water.
    waters: [i32; 2],
}

impl Strata {
    /// `cover` is the depth of the deepest.
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, land: &Land, strip: &Strip, cover: i32) -> Self {
        let steepest = i32x16::from_slice(simd, &strip.steps).reduce_max();
        // The fine height over which an amount can fall by 256.
        let (mut ramps, mut widest) = ([RAMPS[0]; LANES], (1 << 24) / RAMPS[0]);
        if steepest > 256 {
            (ramps, widest) = (strip.steps.map(ramp), (1 << 24) / ramp(steepest) + 1);
        }
        let (ground, water) =
            (i32x16::from_slice(simd, &strip.ground), i32x16::from_slice(simd, &strip.water));
        let [low, high] = [ground.reduce_min() >> 8, ground.reduce_max() >> 8];
        Self {
            ramps,
            firm: ((low - (((256 - land.iso) * widest) >> 8) - 1) >> 8).min((low >> 8) - cover),
            surface: (high + ((land.iso * widest) >> 8) + 1) >> 8,
            tops: [low >> 8, high >> 8],
            waters: [water.reduce_min(), water.reduce_max()],
        }
    }
}

/// Writes all the words of a stack, but for the hollows.
#[inline(always)]
pub(super) fn write<S: Simd>(
    simd: S,
    land: &Land,
    tile: &Tile,
    strata: &[Strata],
    stack: &mut Stack,
) {
    let in_row = stack.grid.strips_in_row();
    for (x, strata) in strata.chunks_exact(in_row).enumerate() {
        // Most rows of a plane are all rock, all water or all air.
        let (mut firm, mut surface, mut waters) = (i32::MAX, i32::MIN, [i32::MAX, i32::MIN]);
        for own in strata {
            (firm, surface) = (firm.min(own.firm), surface.max(own.surface));
            waters = [waters[0].min(own.waters[0]), waters[1].max(own.waters[1])];
        }
        let is_level = waters[0] == waters[1];
        let mixed = stack.rows_to(firm)..stack.rows_to(if is_level {
            surface
        } else {
            surface.max(waters[1])
        });
        let sky = mixed.end.max(stack.rows_to(waters[1]));
        stack.fill(x, 0..mixed.start, land.rock_word());
        for (nth, strata) in strata.iter().enumerate().filter(|_| !mixed.is_empty()) {
            let index = x * in_row + nth;
            let strip = (&tile.strips[index], strata, &tile.outputs[0][index * LANES..][..LANES]);
            strip_words(simd, land, strip, stack, [x, nth * LANES], mixed.clone());
        }
        stack.fill(x, mixed.end..sky, Word::flooded(0, land.water));
        stack.fill(x, sky..stack.rows, Word::AIR);
    }
}

/// A material at its place in a word.
#[inline(always)]
fn material<S: Simd>(simd: S, material: Material) -> i32x16<S> {
    i32x16::splat(simd, i32::from(material.id()) << 16)
}

#[inline(always)]
fn strip_words<S: Simd>(
    simd: S,
    land: &Land,
    (strip, strata, biomes): (&Strip, &Strata, &[i32]),
    stack: &mut Stack,
    at: [usize; 2],
    rows: Range<usize>,
) {
    let (zero, never) = (i32x16::splat(simd, 0), i32x16::splat(simd, i32::MAX));
    let (ground, water) =
        (i32x16::from_slice(simd, &strip.ground) >> 8, i32x16::from_slice(simd, &strip.water));
    let (top, ramps) = (ground >> 8, i32x16::from_slice(simd, &strata.ramps));

    // For each layer, the height above which it lies, and its material. The lanes are taken a biome at a time.
    let (mut layers, mut count) = ([(never, zero); MAX_LAYERS], 0);
    let mut left = i32x16::from_slice(simd, biomes);
    while let biome @ 0..=255 = left.reduce_min() {
        let (is_own, cover) = (left.simd_eq(biome), &land.covers[biome as usize].0);
        for (layer, &(depth, own)) in layers.iter_mut().zip(cover) {
            *layer =
                (is_own.select(top - depth, layer.0), is_own.select(material(simd, own), layer.1));
        }
        (left, count) = (is_own.select(never, left), count.max(cover.len()));
    }

    let is_dry = strata.waters[1] == -BEYOND;
    for row in rows {
        let y = stack.y(row).clamp(-BEYOND, BEYOND);
        let depth = (ground - (y << 8)).max(-0xFFFF).min(0xFFFF);
        let amount = (((depth * ramps) >> 16) + land.iso).max(0).min(255);
        let mut solid = material(simd, land.rock);
        for &(floor, own) in layers[..count].iter().rev() {
            solid = floor.simd_lt(y).select(own, solid);
        }
        let mut word = amount | 0xFF00 | depth.simd_lt(0).select(zero, solid);
        if !is_dry {
            let flooded =
                (amount << 8) | 0xFF | depth.simd_lt(0).select(material(simd, land.water), solid);
            word = (water.simd_ge(y) & top.simd_le(y + 1)).select(flooded, word);
        }
        stack.store(at, row, word);
    }
}
