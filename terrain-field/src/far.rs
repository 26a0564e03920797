//! The land as it looks from afar. The twin of [`cover`] is `shaders/far.wgsl`.
//!
//! A coarse sample stands for the voxels of its column from its own up to the next sample. Taken exactly, it mostly
//! lies under the grass, and the land looks bare. So the sample that holds a column's top takes the top's material. The
//! amounts of that sample and the next also say where between them the top lies, which keeps a smooth mesh at its height.

use map_format::{DenseMap, Iso, Material, Region, Word};

use crate::{Column, Terrain};

/// The WGSL of `far_cover`.
pub const WGSL: &str = include_str!("../shaders/far.wgsl");

/// What the far look knows of a column.
#[derive(Clone, Copy, Debug)]
pub struct Top {
    /// Its tops.
    pub column: Column,
    /// The word at its highest solid voxel.
    pub word: Word,
    /// The word above that, which on a wet column has the water's material.
    pub over: Word,
}

/// The top of each of a region's columns, row by row along Z.
pub fn tops(terrain: &dyn Terrain, region: Region) -> Vec<Top> {
    let (len, count) =
        (region.shape().z as usize, region.shape().x as usize * region.shape().z as usize);
    let (mut columns, mut words) = (vec![Column::new(0); count], vec![Word::AIR; 2 * count]);
    terrain.columns(region, &mut columns);
    let bottoms: Vec<_> = columns.iter().map(|column| cut(column.soil())).collect();
    terrain.fill_columns(region, &bottoms, &mut words);
    let rows = columns.chunks_exact(len).zip(words.chunks_exact(2 * len));
    let mut tops = Vec::with_capacity(count);
    for (columns, words) in rows {
        let top = |z: usize| Top { column: columns[z], word: words[z], over: words[len + z] };
        tops.extend((0..len).map(top));
    }
    tops
}

/// Tops are cut a little beyond the world, so that no difference overflows.
#[inline]
pub fn cut(top: i32) -> i32 {
    top.clamp(-(1 << 30) - 4096, (1 << 30) + 4096)
}

/// The solid amount of a sample that lies `depth` voxels under a top, or over it if that is negative.
#[inline]
pub fn amount(depth: i32, level: u32, iso: Iso) -> u8 {
    let iso = i32::from(iso.level());
    (iso + (((2 * depth + 1) * iso.min(255 - iso).max(1)) >> (level + 1))).clamp(0, 255) as u8
}

/// The far word of the sample at the height `y` of a level, whose exact word is `exact`.
#[inline]
pub fn cover(top: &Top, y: i32, level: u32, iso: Iso, exact: Word) -> Word {
    let (soil, water, step) = (cut(top.column.soil()), cut(top.column.water()), 1 << level);
    // In steps: 0 holds the top, and −1 lies over it.
    let depth = soil.clamp(y - 2 * step, y + 2 * step) - y;
    let is_sunk = water > soil && (soil + 1) & (step - 1) != 0;
    let own = amount(depth, level, iso);
    match depth >> level {
        _ if !top.word.is_solid(iso) => exact,
        -1 if exact.is_solid(iso) => exact,
        -1 if y <= water => Word::flooded(if is_sunk { 0 } else { own }, top.over.material()),
        -1 => Word::dry(if is_sunk { 0 } else { own }, Material::AIR),
        // Water lies over the top within this sample, and hides it.
        0 if is_sunk => Word::flooded(iso.level() - 1, top.over.material()),
        0 if water > soil => Word::flooded(own, top.word.material()),
        0 => Word::dry(own, top.word.material()),
        1 if is_sunk && exact.is_solid(iso) => exact.with_material(top.word.material()),
        _ => exact,
    }
}

/// Gives a map of exact samples the far look. `tops` are those of its columns.
pub fn cover_map(map: &mut DenseMap, tops: &[Top], iso: Iso) {
    let region = map.region();
    let (level, bottom) = (region.lod().level(), i64::from(region.first().y));
    let (height, len) = (i64::from(region.shape().y), region.shape().z as usize);
    let planes = map.words_mut().chunks_exact_mut(height as usize * len);
    for (words, tops) in planes.zip(tops.chunks_exact(len)) {
        for (z, top) in tops.iter().enumerate() {
            let row = (i64::from(cut(top.column.soil())) - bottom) >> level;
            for row in (row - 1).max(0)..(row + 2).min(height) {
                let word = &mut words[row as usize * len + z];
                *word = cover(top, (bottom + (row << level)) as i32, level, iso, *word);
            }
        }
    }
}
