//! The SIMD path of the noise terrain. A point query puts its 16 octaves in 16 lanes; a fill puts 16
//! columns there.

mod octaves;
mod strip;
mod words;

use std::{
    cell::{Cell, RefCell},
    sync::atomic::{AtomicU64, Ordering},
};

use fearless_simd::{Level, prelude::*, u32x16};
use map_format::{DenseMap, Lod, Region, Word, dispatch};

use self::{
    octaves::Octaves,
    strip::{LANES, Strip},
    words::{Strata, column_words, draped, heights, rock, words_of},
};
use super::profile::{Profile, Settings, shape};
use crate::{Biome, Column};

#[derive(Clone, Debug)]
pub(super) struct Tuned {
    level: Level,
    /// Tells this terrain's entries in the caches from another's.
    id: u64,
    octaves: Octaves,
}

/// The columns of the last fill, which the chunks above and below it share.
#[derive(Default)]
struct Footprint {
    key: Option<(u64, [i32; 2], [u32; 2], Lod)>,
    strips: Vec<(Strip, Strata)>,
}

/// A terrain's id and a column.
type ColumnKey = (u64, i32, i32);

thread_local! {
    static FOOTPRINT: RefCell<Footprint> = RefCell::default();
    /// Pruning asks several things of one column in a row.
    static LAST: Cell<Option<(ColumnKey, Profile)>> = const { Cell::new(None) };
}

impl Tuned {
    pub(super) fn new(level: Level, settings: &Settings) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let octaves = Octaves::new(settings.octaves);
        Self { level, id: NEXT_ID.fetch_add(1, Ordering::Relaxed), octaves }
    }

    #[inline]
    pub(super) fn profile(&self, settings: &Settings, x: i32, z: i32) -> Profile {
        if let Some((key, profile)) = LAST.get()
            && key == (self.id, x, z)
        {
            return profile;
        }
        let profile =
            dispatch!(self.level, simd => shape(settings, self.octaves.at_column(simd, x, z)));
        LAST.set(Some(((self.id, x, z), profile)));
        profile
    }

    pub(super) fn fill_column(
        &self,
        settings: &Settings,
        profile: &Profile,
        y: i32,
        words: &mut [Word],
    ) {
        let words = bytemuck::cast_slice_mut(words);
        dispatch!(self.level, simd => column_words(simd, settings, profile, y, words));
    }

    pub(super) fn fill(&self, settings: &Settings, map: &mut DenseMap) {
        let region = map.region();
        let [low, high] = heights(settings, region);
        let tops = settings.top_range();
        // The deep cave lies at most this far below the lowest top.
        const CAVE_DEPTH: i32 = 64;
        if low > settings.height_of(*tops.end()) + 4 {
            return map.words_mut().fill(Word::AIR);
        } else if high < settings.height_of(*tops.start()) - CAVE_DEPTH {
            return map.words_mut().fill(Word::from_bits(rock(settings) as u32));
        }
        self.with_strips(settings, region, |strips| {
            let words = bytemuck::cast_slice_mut(map.words_mut());
            dispatch!(self.level, simd => words_of(simd, settings, region, strips, words));
        });
    }

    pub(super) fn columns(&self, settings: &Settings, region: Region, columns: &mut [Column]) {
        let (len, sea) = (region.shape().z as usize, settings.sea_level);
        if len > 0 {
            self.with_strips(settings, region, |strips| {
                dispatch!(self.level, simd => tops(simd, sea, strips, len, columns));
            });
        }
    }

    pub(super) fn fill_columns(
        &self,
        settings: &Settings,
        region: Region,
        bottoms: &[i32],
        words: &mut [Word],
    ) {
        let (len, words) = (region.shape().z as usize, bytemuck::cast_slice_mut(words));
        if !bottoms.is_empty() && !words.is_empty() {
            self.with_strips(settings, region, |strips| {
                dispatch!(self.level, simd => draped(simd, settings, strips, len, bottoms, words));
            });
        }
    }

    pub(super) fn scattered(&self, settings: &Settings, at: &[[i32; 2]]) -> Vec<(Column, Biome)> {
        dispatch!(self.level, simd => scattered(simd, settings, &self.octaves, at))
    }

    fn with_strips(
        &self,
        settings: &Settings,
        region: Region,
        then: impl FnOnce(&[(Strip, Strata)]),
    ) {
        FOOTPRINT.with_borrow_mut(|footprint| {
            let (first, shape) = (region.first(), region.shape());
            let key = Some((self.id, [first.x, first.z], [shape.x, shape.z], region.lod()));
            if footprint.key != key {
                dispatch!(self.level, simd => strips(simd, settings, &self.octaves, region, &mut footprint.strips));
                footprint.key = key;
            }
            then(&footprint.strips);
        });
    }
}

#[inline(always)]
fn strips<S: Simd>(
    simd: S,
    settings: &Settings,
    octaves: &Octaves,
    region: Region,
    strips: &mut Vec<(Strip, Strata)>,
) {
    let per_row = (region.shape().z as usize).div_ceil(LANES);
    strips.resize(region.shape().x as usize * per_row, Default::default());
    let lanes = u32x16::from_fn(simd, |lane| lane as u32) << region.lod().level();
    for (x, row) in (0..).zip(strips.chunks_exact_mut(per_row)) {
        for (z, (strip, strata)) in (0..).step_by(LANES).zip(row) {
            let at = region.grid_pos([x, 0, z].into());
            strip.fill(settings, octaves, u32x16::splat(simd, at.x as u32), lanes + at.z as u32);
            *strata = Strata::new(simd, strip);
        }
    }
}

/// The tops of the strips' columns, in rows of `len`.
#[inline(always)]
fn tops<S: Simd>(
    simd: S,
    sea: i32,
    strips: &[(Strip, Strata)],
    len: usize,
    columns: &mut [Column],
) {
    let parts = columns.chunks_mut(len).flat_map(|row| row.chunks_mut(LANES));
    for (part, (strip, _)) in parts.zip(strips) {
        part.iter_mut().zip(strip.tops(simd, sea)).for_each(|(to, top)| *to = top);
    }
}

#[inline(always)]
fn scattered<S: Simd>(
    simd: S,
    settings: &Settings,
    octaves: &Octaves,
    at: &[[i32; 2]],
) -> Vec<(Column, Biome)> {
    let (mut found, mut strip) = (Vec::with_capacity(at.len() + LANES), Strip::default());
    for part in at.chunks(LANES) {
        // Spare lanes repeat a column, which keeps them all close together.
        let (mut x, mut z) = ([part[0][0] as u32; LANES], [part[0][1] as u32; LANES]);
        for (lane, column) in part.iter().enumerate() {
            [x[lane], z[lane]] = column.map(i32::cast_unsigned);
        }
        strip.fill(settings, octaves, u32x16::from_slice(simd, &x), u32x16::from_slice(simd, &z));
        let biomes = strip.biome.iter().map(|&biome| Biome::new(biome as u8));
        found.extend(strip.tops(simd, settings.sea_level).zip(biomes));
    }
    found.truncate(at.len());
    found
}

#[cfg(test)]
mod tests {
    use map_format::{GridBox, Hash, Iso, WORLD_LIMIT, below};

    use super::*;
    use crate::{Noise, Terrain};

    #[test]
    fn every_instruction_level_equals_the_reference() {
        let mut surfaces = 0;
        for case in 0..60 {
            let hash = Hash::new(case);
            let draw = |purpose, count| below(hash.draw(purpose), count);
            let centre = [0, WORLD_LIMIT - 900, 900 - WORLD_LIMIT][case as usize % 3];
            let mut terrain = (Noise::builder().with_seed(case).with_sea_level(centre))
                .with_hills(draw(0, 60))
                .with_mountains(draw(1, 200))
                .with_iso(Iso::new(1 + draw(2, 255)).unwrap())
                .build()
                .unwrap();
            let lod = Lod::new(draw(3, 3)).unwrap();
            let min = [4, 5, 6].map(|axis| centre - 230 + draw(axis, 300) as i32);
            let size = [
                4 + draw(7, 20),
                4 + draw(8, [250, 250, 30][draw(10, 3) as usize]),
                4 + draw(9, 90),
            ];
            let region = Region::new(GridBox::new(min, size).unwrap(), lod).unwrap();
            let mut expected = DenseMap::new(region).unwrap();
            let reference = terrain.reference();
            reference.fill(&mut expected);
            surfaces += usize::from(expected.words().first() != expected.words().last());
            for (_, level) in map_format::simd::levels() {
                terrain.tuned = Some(Tuned::new(level, &terrain.settings));
                let mut map = DenseMap::new(region).unwrap();
                terrain.fill(&mut map);
                assert_eq!(map, expected, "case {case} at {level:?}");
                let count = (region.shape().x * region.shape().z) as usize;
                let mut tops = [(); 2].map(|()| vec![Column::new(0); count]);
                terrain.columns(region, &mut tops[0]);
                reference.columns(region, &mut tops[1]);
                assert_eq!(tops[0], tops[1], "case {case} at {level:?}");
                let bottoms: Vec<_> = tops[0].iter().map(|top| top.soil() - 3).collect();
                let mut layers = [(); 2].map(|()| vec![Word::AIR; 5 * count]);
                terrain.fill_columns(region, &bottoms, &mut layers[0]);
                reference.fill_columns(region, &bottoms, &mut layers[1]);
                assert_eq!(layers[0], layers[1], "case {case} at {level:?}");
                let some: Vec<_> = region.positions().step_by(211).collect();
                let columns: Vec<_> = some.iter().map(|at| [at.x, at.z]).collect();
                let one_by_one =
                    some.iter().map(|&at| (reference.column(at.x, at.z), reference.biome(at)));
                assert_eq!(terrain.scattered(&columns), Some(one_by_one.collect()));
                for (at, word) in expected.iter().step_by(97) {
                    assert_eq!(terrain.word(at), word);
                    assert_eq!(terrain.column(at.x, at.z), reference.column(at.x, at.z));
                    assert_eq!(terrain.biome(at), reference.biome(at));
                    let mut columns = [[Word::AIR; 21]; 2];
                    terrain.fill_column(at, &mut columns[0]);
                    reference.fill_column(at, &mut columns[1]);
                    assert_eq!((columns[0], columns[0][0]), (columns[1], word));
                }
            }
        }
        assert!(surfaces > 10, "only {surfaces} cases crossed a surface");
    }
}
