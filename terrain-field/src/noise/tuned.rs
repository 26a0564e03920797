//! The SIMD path of the noise terrain. A point query puts its 16 octaves in 16 lanes; a fill puts 16
//! columns there.

use std::{
    cell::{Cell, RefCell},
    sync::atomic::{AtomicU64, Ordering},
};

use fearless_simd::{Level, dispatch, i32x16, prelude::*, u32x16};
use map_format::{DenseMap, Lod, Region, Word, noise::NOISE_PRIMES};

use super::profile::{NO_HOLLOW, OCTAVES, Profile, STONE, Settings, WATER, shape};

const LANES: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Tuned {
    level: Level,
    /// Tells this terrain's entries in the caches from another's.
    id: u64,
    /// Each field of the octaves, side by side.
    octaves: [[u32; OCTAVES]; 4],
}

/// The profiles of 16 columns along Z, field by field.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Strip {
    ground: [i32; LANES],
    middles: [[i32; LANES]; 3],
    radii: [[i32; LANES]; 3],
    rock_line: [i32; LANES],
    dry_line: [i32; LANES],
    cover: [i32; LANES],
    subsoil: [i32; LANES],
    /// Above this height there is only air.
    sky: i32,
    /// Below this height there is only rock.
    bedrock: i32,
}

/// The columns of the last fill, which the chunks above and below it share.
#[derive(Default)]
struct Footprint {
    key: Option<(u64, [i32; 2], [u32; 2], Lod)>,
    strips: Vec<Strip>,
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
        let rows = settings.octaves.map(|o| [o.along, o.across, o.shift, o.seed]);
        let octaves = std::array::from_fn(|field| rows.map(|row| row[field]));
        Self { level, id: NEXT_ID.fetch_add(1, Ordering::Relaxed), octaves }
    }

    #[inline]
    pub(super) fn profile(&self, settings: &Settings, x: i32, z: i32) -> Profile {
        if let Some((key, profile)) = LAST.get()
            && key == (self.id, x, z)
        {
            return profile;
        }
        let profile = dispatch!(self.level, simd => self.point(simd, settings, x, z));
        LAST.set(Some(((self.id, x, z), profile)));
        profile
    }

    #[inline(always)]
    fn point<S: Simd>(&self, simd: S, settings: &Settings, x: i32, z: i32) -> Profile {
        let [along, across, shift, seed] = &self.octaves;
        let octave = [
            u32x16::from_slice(simd, along),
            u32x16::from_slice(simd, across),
            u32x16::from_slice(simd, shift),
            u32x16::from_slice(simd, seed),
        ];
        let (x, z) = (u32x16::splat(simd, x as u32), u32x16::splat(simd, z as u32));
        shape(settings, noise(octave, x, z).to_array())
    }

    pub(super) fn fill(&self, settings: &Settings, map: &mut DenseMap) {
        let region = map.region();
        let (low, high) = heights(settings, region);
        let tops = settings.top_range();
        // The deep cave lies at most this far below the lowest top.
        const CAVE_DEPTH: i32 = 64;
        if low > settings.height_of(*tops.end()) + 4 {
            return map.words_mut().fill(Word::AIR);
        } else if high < settings.height_of(*tops.start()) - CAVE_DEPTH {
            return map.words_mut().fill(Word::from_bits(rock(settings) as u32));
        }
        FOOTPRINT.with_borrow_mut(|footprint| {
            let (first, shape) = (region.first(), region.shape());
            let key = Some((self.id, [first.x, first.z], [shape.x, shape.z], region.lod()));
            if footprint.key != key {
                dispatch!(self.level, simd => strips(simd, settings, region, &mut footprint.strips));
                footprint.key = key;
            }
            let words = bytemuck::cast_slice_mut(map.words_mut());
            dispatch!(self.level, simd => words_of(simd, settings, region, &footprint.strips, words));
        });
    }
}

fn heights(settings: &Settings, region: Region) -> (i32, i32) {
    (settings.height_of(region.first().y), settings.height_of(region.bounds().end().y - 1))
}

fn rock(settings: &Settings) -> i32 {
    0xFFFF | settings.materials[STONE] << 16
}

/// The twin of `map_format::noise::noise`.
#[inline(always)]
fn noise<S: Simd>(octave: [u32x16<S>; 4], x: u32x16<S>, z: u32x16<S>) -> i32x16<S> {
    #[inline(always)]
    fn corner<S: Simd>(key: u32x16<S>, du: i32x16<S>, dv: i32x16<S>) -> i32x16<S> {
        let h = key * NOISE_PRIMES[2];
        let h = ((h ^ (h >> 15)) * NOISE_PRIMES[3]).cast_signed();
        ((h >> 24) * du + ((h << 8) >> 24) * dv) >> 3
    }
    #[inline(always)]
    fn fade<S: Simd>(f: i32x16<S>) -> i32x16<S> {
        (((f * f) >> 12) * (3 * 4096 - (f << 1))) >> 12
    }
    #[inline(always)]
    fn lerp<S: Simd>(a: i32x16<S>, b: i32x16<S>, t: i32x16<S>) -> i32x16<S> {
        a + (((b - a) * t) >> 12)
    }
    let [along, across, shift, seed] = octave;
    let u = x * along + z * across + (shift & 0xFFFF);
    let v = z * along - x * across + (shift >> 16);
    let [pu, pv, ..] = NOISE_PRIMES;
    let (u0, u1) = (((u >> 16) * pu) ^ seed, (((u + 0x1_0000) >> 16) * pu) ^ seed);
    let (v0, v1) = ((v >> 16) * pv, ((v + 0x1_0000) >> 16) * pv);
    let (fu, fv) = (((u >> 4) & 0xFFF).cast_signed(), ((v >> 4) & 0xFFF).cast_signed());
    let near = lerp(corner(u0 ^ v0, fu, fv), corner(u1 ^ v0, fu - 4096, fv), fade(fu));
    let far = lerp(corner(u0 ^ v1, fu, fv - 4096), corner(u1 ^ v1, fu - 4096, fv - 4096), fade(fu));
    lerp(near, far, fade(fv)) >> 3
}

#[inline(always)]
fn strips<S: Simd>(simd: S, settings: &Settings, region: Region, strips: &mut Vec<Strip>) {
    let per_row = (region.shape().z as usize).div_ceil(LANES);
    strips.resize(region.shape().x as usize * per_row, Strip::default());
    let lanes = u32x16::from_fn(simd, |lane| lane as u32) << region.lod().level();
    for (x, row) in (0..).zip(strips.chunks_exact_mut(per_row)) {
        for (z, strip) in (0..).step_by(LANES).zip(row) {
            let at = region.grid_pos([x, 0, z].into());
            let (x, z) = (u32x16::splat(simd, at.x as u32), lanes + at.z as u32);
            let mut noises = [[0; LANES]; OCTAVES];
            for (values, o) in noises.iter_mut().zip(&settings.octaves) {
                let octave = [
                    u32x16::splat(simd, o.along),
                    u32x16::splat(simd, o.across),
                    u32x16::splat(simd, o.shift),
                    u32x16::splat(simd, o.seed),
                ];
                noise(octave, x, z).store_slice(values);
            }
            shape_strip(settings, &noises, strip);
        }
    }
}

#[inline(always)]
fn shape_strip(settings: &Settings, noises: &[[i32; LANES]; OCTAVES], strip: &mut Strip) {
    let (mut sky, mut bedrock) = (0, i32::MAX);
    for lane in 0..LANES {
        let mut column = [0; OCTAVES];
        for (value, values) in column.iter_mut().zip(noises) {
            *value = values[lane];
        }
        let profile = shape(settings, column);
        strip.ground[lane] = profile.ground;
        for hollow in 0..3 {
            strip.middles[hollow][lane] = profile.middles[hollow];
            strip.radii[hollow][lane] = profile.radii[hollow];
        }
        strip.rock_line[lane] = profile.rock_line;
        strip.dry_line[lane] = profile.dry_line;
        strip.cover[lane] = profile.cover << 16;
        strip.subsoil[lane] = profile.subsoil << 16;
        sky = sky.max((profile.ground - NO_HOLLOW) >> 8);
        bedrock = bedrock.min((profile.middles[2] - profile.radii[2] + NO_HOLLOW) >> 8);
    }
    (strip.sky, strip.bedrock) = (sky, bedrock);
}

/// The twin of `terrain_word_in`.
#[inline(always)]
fn words_of<S: Simd>(
    simd: S,
    settings: &Settings,
    region: Region,
    strips: &[Strip],
    words: &mut [i32],
) {
    let (air, rock) = (Word::AIR.bits() as i32, rock(settings));
    let (low, high) = heights(settings, region);
    if strips.iter().all(|strip| low > strip.sky) {
        return words.fill(air);
    } else if strips.iter().all(|strip| high < strip.bedrock) {
        return words.fill(rock);
    }
    let (len, plane) = (region.shape().z as usize, region.index([1, 0, 0].into()));
    let zero = i32x16::splat(simd, 0);
    let (stone, water) = (zero + (rock & !0xFFFF), zero + (settings.materials[WATER] << 16));
    for (plane, strips) in words.chunks_exact_mut(plane).zip(strips.chunks(len.div_ceil(LANES))) {
        for (z, strip) in (0..).step_by(LANES).zip(strips) {
            macro_rules! load {
                ($field:expr) => {
                    i32x16::from_slice(simd, &$field)
                };
            }
            let ground = load!(strip.ground);
            for (y, row) in (0..).zip(plane.chunks_exact_mut(len)) {
                let y = settings.height_of(region.grid_pos([0, y, 0].into()).y);
                let mut word = zero + air;
                if y <= strip.sky {
                    let mut depth = ground - (y << 8);
                    for (middle, radius) in strip.middles.iter().zip(&strip.radii) {
                        depth = depth.min((load!(*middle) - (y << 8)).abs() - load!(*radius));
                    }
                    let solid = ((depth >> 2) + settings.iso).max(0).min(255);
                    let flooded = load!(strip.dry_line).simd_lt(if y <= 0 { y } else { i32::MIN });
                    let soil = (ground >> 8)
                        .simd_gt(y + 1)
                        .select(load!(strip.subsoil), load!(strip.cover));
                    let firm = load!(strip.rock_line).simd_ge(y).select(stone, soil);
                    let material = depth.simd_lt(0).select(flooded.select(water, zero), firm);
                    word = flooded.select((solid << 8) | 0xFF, solid | 0xFF00) | material;
                }
                match row[z..].first_chunk_mut::<LANES>() {
                    Some(full) => word.store_slice(full),
                    None => row[z..].copy_from_slice(&word.to_array()[..len - z]),
                }
            }
        }
    }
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
            let size = [4 + draw(7, 20), 4 + draw(8, 250), 4 + draw(9, 90)];
            let region = Region::new(GridBox::new(min, size).unwrap(), lod).unwrap();
            let mut expected = DenseMap::new(region).unwrap();
            let reference = terrain.reference();
            reference.fill(&mut expected);
            surfaces += usize::from(expected.words().first() != expected.words().last());
            for level in levels() {
                terrain.tuned = Some(Tuned::new(level, &terrain.settings));
                let mut map = DenseMap::new(region).unwrap();
                terrain.fill(&mut map);
                assert_eq!(map, expected, "case {case} at {level:?}");
                for (at, word) in expected.iter().step_by(97) {
                    assert_eq!(terrain.word(at), word);
                    assert_eq!(terrain.column(at.x, at.z), reference.column(at.x, at.z));
                    assert_eq!(terrain.biome(at), reference.biome(at));
                }
            }
        }
        assert!(surfaces > 15, "only {surfaces} cases crossed a surface");
    }

    fn levels() -> Vec<Level> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let lower = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let lower = [None];
        lower.into_iter().flatten().chain([Level::baseline(), best]).collect()
    }
}
