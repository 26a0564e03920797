//! The SIMD twin of `Change::new`, for a few columns side by side.

use fearless_simd::{i32x8, prelude::*};
use map_format::{Iso, Region};

use super::pulls::Pulls;
use crate::{
    change::{ABOVE, BLOCKY, LAYERS, WIDEST_RAMP},
    pad::DRY,
};

/// Wider strips would span more heights, and their fields would not fit AVX2's registers.
pub(super) const LANES: usize = 8;
pub(super) type Lanes = [i32; LANES];

/// Stands for the level of water in a column that stays as it is.
pub(super) const WATERSIDE: i32 = i32::MAX;

const MATERIAL: i32 = 0x7FFF << 16;

/// The twin of `Surface`.
#[derive(Clone, Copy)]
pub(super) struct Surfaces<S: Simd> {
    pub(super) top: i32x8<S>,
    pub(super) fraction: i32x8<S>,
    ramp: i32x8<S>,
}

/// The base terrain of a strip's columns.
pub(super) struct Land<S: Simd> {
    pub(super) old: Surfaces<S>,
    /// The level of each column's own water, [`DRY`] or [`WATERSIDE`].
    water: i32x8<S>,
    window: [i32x8<S>; LAYERS + 1],
}

/// The changes of some columns along Z, field by field. A lane without one has an empty band.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    /// The materials from the top down.
    pub(super) layers: [Lanes; LAYERS],
    /// The top of the old surface and the solid amount there, and the same of the new one.
    pub(super) surfaces: [[Lanes; 2]; 2],
    pub(super) ramp: Lanes,
    pub(super) seal: Lanes,
    pub(super) water: Lanes,
    pub(super) open: Lanes,
    pub(super) low: Lanes,
    pub(super) end: Lanes,
    /// The lowest voxel that any lane changes, and one past the highest.
    pub(super) heights: (i32, i32),
    /// Its first column in the map.
    pub(super) x: usize,
    pub(super) z: usize,
}

/// As many lanes as `words` has. The rest are 0.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, words: &[i32]) -> i32x8<S> {
    if let Some(full) = words.first_chunk::<LANES>() {
        return i32x8::from_slice(simd, full);
    }
    let mut lanes = [0; LANES];
    lanes[..words.len()].copy_from_slice(words);
    i32x8::from_slice(simd, &lanes)
}

/// The twin of `Word::solid`.
#[inline(always)]
fn solid_of<S: Simd>(word: i32x8<S>) -> i32x8<S> {
    let product = (word & 0xFF) * ((word >> 8) & 0xFF) + 128;
    (product + (product >> 8)) >> 8
}

impl<S: Simd> Land<S> {
    /// `windows` has a row of words for each layer. There, as in the rows of each column's lowest layer
    /// and of its water, the strip starts at `z`.
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        [bottoms, waters]: [&[i32]; 2],
        windows: &[i32],
        z: usize,
        iso: Iso,
    ) -> Self {
        let zero = i32x8::splat(simd, 0);
        let (mut window, len) = ([zero; LAYERS + 1], windows.len() / (LAYERS + 1));
        for (layer, words) in window.iter_mut().enumerate() {
            *words = load(simd, &windows[layer * len..][z..len]);
        }
        let (under, over) = (solid_of(window[LAYERS - 1]), solid_of(window[LAYERS]));
        let (iso, fall) = (i32::from(iso.level()), under - over);
        let is_blocky = fall.simd_eq(255) | under.simd_lt(iso) | over.simd_ge(iso);
        // Long division, a bit at a time, since vectors have no division of integers.
        let (mut rest, mut fraction) = (under - iso, zero);
        for _ in 0..8 {
            let short = ((rest << 1) - fall) >> 31;
            rest = (rest << 1) - (fall & !short);
            fraction = (fraction << 1) + short + 1;
        }
        let old = Surfaces {
            top: load(simd, &bottoms[z..]) + (LAYERS as i32 - 1),
            fraction: is_blocky.select(zero + 128, fraction),
            ramp: is_blocky.select(zero + BLOCKY, fall.max(256 / WIDEST_RAMP)),
        };
        Self { old, water: load(simd, &waters[z..]), window }
    }
}

impl Strip {
    /// None if it changes nothing in the region. It starts at the map's column `[x, z]`.
    #[inline(always)]
    pub(super) fn new<S: Simd>(
        land: &Land<S>,
        pulls: &Pulls<S>,
        [x, z]: [usize; 2],
        region: Region,
        iso: Iso,
    ) -> Option<Self> {
        let (old, iso) = (land.old, i32::from(iso.level()));
        let zero = i32x8::splat(old.top.simd, 0);
        let (is_level, level) = pulls.level();
        let fine = old.fraction + pulls.shift();
        let top = is_level.select(level, old.top + (fine >> 8));
        let fraction = (is_level | old.ramp.simd_eq(BLOCKY)).select(zero + 128, fine & 255);
        let seal = is_level.select(zero + LAYERS as i32, pulls.seal());
        let stays = seal.simd_le(1) & top.simd_eq(old.top) & fraction.simd_eq(old.fraction);
        let stays = stays | land.water.simd_eq(WATERSIDE);
        let low = stays.select(zero + i32::MAX, old.top.min(top) + (1 - LAYERS as i32));
        let end = stays.select(zero + i32::MIN, old.top.max(top) + (ABOVE + 1));
        let heights = (low.reduce_min(), end.reduce_max());
        if heights.0 >= region.bounds().end().y || heights.1 <= region.first().y {
            return None;
        }

        let mut layers = [[0; LANES]; LAYERS];
        let mut material = land.window[LAYERS - 1] & MATERIAL;
        for (layer, &word) in layers.iter_mut().zip(land.window[..LAYERS].iter().rev()) {
            // A hollow layer takes after the one above it.
            material = solid_of(word).simd_ge(iso).select(word & MATERIAL, material);
            *layer = material.to_array();
        }
        let (flood, liquid) = pulls.flood;
        let is_flooded = land.water.simd_eq(DRY) & flood.simd_gt(DRY);
        Some(Self {
            layers,
            surfaces: [
                [old.top.to_array(), (((old.fraction * old.ramp) >> 8) + iso).to_array()],
                [top.to_array(), (((fraction * old.ramp) >> 8) + iso).to_array()],
            ],
            ramp: old.ramp.to_array(),
            seal: seal.max(1).to_array(),
            water: is_flooded.select(flood.min(old.top), land.water).to_array(),
            open: (is_flooded.select(liquid << 16, land.window[LAYERS]) & MATERIAL).to_array(),
            low: low.to_array(),
            end: end.to_array(),
            heights,
            x,
            z,
        })
    }
}
