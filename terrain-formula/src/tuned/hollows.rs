//! Cuts hollows into a stack: the SIMD twin of the second half of `Shaft::word`.

use std::ops::Range;

use fearless_simd::{Level, i32x16, prelude::*};
use map_format::dispatch;

use super::{
    block::{BLOCK, LANES},
    machine::Machine,
    tile::{Strip, Tile},
    volume::Volume,
    words::{Stack, Strata},
};
use crate::{
    column::{BEYOND, y_input},
    fixed::{FAR, ONE},
    formula::Input,
    land::{Hollow, Land},
};

/// The rows that share one working out of the noise. It bounds the memory for a tall map.
const SLAB: usize = 32;

pub(super) fn cut(
    level: Level,
    land: &Land,
    machine: &mut Machine,
    tile: &Tile,
    strata: &[Strata],
    stack: &mut Stack,
) {
    let Some(hollow) = &land.hollow else { return };
    let end_of = |strata: &Strata| {
        stack.rows_to(if hollow.spared > 0 {
            strata.tops[1] - hollow.spared
        } else {
            strata.surface
        })
    };
    let ends: Vec<_> = strata.iter().map(end_of).collect();
    let end = ends.iter().copied().max().unwrap_or(0);
    let wider = |[low, high]: [i32; 2], own: &Strata| [low.min(own.tops[0]), high.max(own.tops[1])];
    let tops = strata.iter().fold([i32::MAX, i32::MIN], wider);
    for rows in (0..end).step_by(SLAB).map(|first| first..end.min(first + SLAB)) {
        if hollow.reaches([stack.y(rows.start), stack.y(rows.end - 1)], tops) {
            let slab = Slab { level, land, hollow, tile, ends: &ends, rows };
            dispatch!(level, simd => slab.cut(simd, machine, stack));
        }
    }
}

struct Slab<'a> {
    level: Level,
    land: &'a Land,
    hollow: &'a Hollow,
    tile: &'a Tile,
    /// For each strip, the rows in which a hollow can matter.
    ends: &'a [usize],
    rows: Range<usize>,
}

impl Slab<'_> {
    #[inline(always)]
    fn cut<S: Simd>(&self, simd: S, machine: &mut Machine, stack: &mut Stack) {
        let (program, in_row) = (&self.hollow.program, stack.grid.strips_in_row());
        let mut volumes = Vec::new();
        for (index, noise) in self.land.sources.noises3.iter().enumerate() {
            let is_read = program.reads(Input::Noise3(index));
            volumes.push(if is_read {
                Volume::new(noise, stack, &self.rows)
            } else {
                Volume::default()
            });
        }
        for (index, (strip, &end)) in self.tile.strips.iter().zip(self.ends).enumerate() {
            let (at, end) = ([index / in_row, index % in_row * LANES], end.min(self.rows.end));
            for first in (self.rows.start..end).step_by(BLOCK / LANES) {
                let count = (end - first).min(BLOCK / LANES);
                for (input, block) in machine.inputs(program) {
                    let rows = &mut block.as_chunks_mut::<LANES>().0[..count];
                    match input {
                        Input::Noise3(nth) => {
                            volumes[nth].blend(simd, at, first - self.rows.start, rows)
                        }
                        Input::Carried(nth) => {
                            rows.fill(self.tile.outputs[1 + nth].as_chunks().0[index])
                        }
                        Input::Y => (first..)
                            .zip(rows)
                            .for_each(|(row, lanes)| lanes.fill(y_input(stack.y(row)))),
                        _ => {
                            for (row, lanes) in (first..).zip(rows) {
                                depths(simd, strip, stack.y(row)).store_slice(lanes);
                            }
                        }
                    }
                }
                machine.run(self.level, program, &self.land.sources, [&[]; 2], count * LANES);
                let margins = &machine.value(program.outputs[0]).as_chunks::<LANES>().0[..count];
                for (row, margins) in (first..).zip(margins) {
                    let margins = i32x16::from_slice(simd, margins);
                    if margins.simd_gt(self.hollow.harmless).any_true() {
                        let words = load(simd, stack.row(at, row));
                        stack.store(
                            at,
                            row,
                            hollowed(words, margins, strip, stack.y(row), self.land.iso),
                        );
                    }
                }
            }
        }
    }
}

/// As many lanes as there are words. The rest are 0.
#[inline(always)]
fn load<S: Simd>(simd: S, words: &[i32]) -> i32x16<S> {
    if let Some(full) = words.first_chunk::<LANES>() {
        return i32x16::from_slice(simd, full);
    }
    let mut lanes = [0; LANES];
    lanes[..words.len()].copy_from_slice(words);
    i32x16::from_slice(simd, &lanes)
}

/// The twin of `depth_input`.
#[inline(always)]
fn depths<S: Simd>(simd: S, strip: &Strip, y: i32) -> i32x16<S> {
    let ground = i32x16::from_slice(simd, &strip.ground);
    let whole = ((ground >> 16) - y.clamp(-2 * BEYOND, BEYOND)).max(-1).min(FAR);
    ((whole << 16) | (ground & 0xFFFF)).max(0).min(FAR * ONE)
}

/// The twin of `column::hollowed`.
#[inline(always)]
fn hollowed<S: Simd>(
    words: i32x16<S>,
    margins: i32x16<S>,
    strip: &Strip,
    y: i32,
    iso: i32,
) -> i32x16<S> {
    let (simd, y) = (words.simd, y.clamp(-BEYOND, BEYOND));
    let [low, high] =
        [i32x16::from_slice(simd, &strip.seal[0]), i32x16::from_slice(simd, &strip.seal[1])];
    let margins = margins.min((low - y).max(-high + y).max(-4).min(4) << 16);
    let amounts = (((-margins) >> 10) + iso).max(0);
    let materials = margins.simd_gt(0).select(i32x16::splat(simd, 0), words & !0xFFFF);
    ((words & 0xFF00).simd_eq(0xFF00) & amounts.simd_lt(words & 0xFF))
        .select(materials | 0xFF00 | amounts, words)
}
