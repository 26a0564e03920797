//! Turns profiles into words.

use fearless_simd::{i32x16, prelude::*};
use map_format::{Region, Word};

use super::strip::{LANES, Strip};
use crate::noise::profile::{HEIGHT_LIMIT, NO_HOLLOW, Profile, STONE, Settings, WATER};

/// The heights between which a strip's words differ from column to column. Most rows of a map lie outside
/// them, and are all rock, all water or all air.
#[derive(Clone, Copy, Default)]
pub(super) struct Strata {
    /// Above this height nothing is solid.
    surface: i32,
    /// Up to this height there is only rock, but for the hollows.
    firm: i32,
    /// The lowest and the highest voxel that each hollow may thin.
    hollows: [[i32; 2]; 3],
}

/// What the rows of a strip hold, from some height up.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stratum {
    Rock,
    Water,
    Air,
    Mixed,
}

impl Stratum {
    /// The word that fills it, unless it is mixed.
    #[inline(always)]
    fn word(self, settings: &Settings) -> i32 {
        match self {
            Self::Rock => rock(settings),
            Self::Water => 0xFF | settings.materials[WATER] << 16,
            Self::Air | Self::Mixed => Word::AIR.bits() as i32,
        }
    }
}

impl Strata {
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, strip: &Strip) -> Self {
        let ground = i32x16::from_slice(simd, &strip.ground);
        let firm = ((ground + NO_HOLLOW) >> 8).min(i32x16::from_slice(simd, &strip.rock_line));
        let (mut hollows, never) = ([[0; 2]; 3], i32x16::splat(simd, i32::MAX));
        for (i, hollow) in hollows.iter_mut().enumerate() {
            let middle = i32x16::from_slice(simd, &strip.middles[i]);
            let reach = i32x16::from_slice(simd, &strip.radii[i]) - NO_HOLLOW;
            let low = reach.simd_gt(0).select(middle - reach, never).reduce_min();
            let high = reach.simd_gt(0).select(middle + reach, !never).reduce_max();
            *hollow = [low >> 8, high >> 8];
        }
        Self { surface: (ground.reduce_max() - NO_HOLLOW) >> 8, firm: firm.reduce_min(), hollows }
    }

    /// Which hollows may thin a voxel from `bottom` to `top`.
    #[inline(always)]
    fn hollows_within(&self, bottom: i32, top: i32) -> [bool; 3] {
        let meets = |hollow: usize| {
            let [low, high] = self.hollows[hollow];
            (low <= top) & (bottom <= high)
        };
        [meets(0), meets(1), meets(2)]
    }

    /// The stratum at a height, and the last height for which that holds.
    #[inline(always)]
    fn at(&self, y: i32) -> (Stratum, i32) {
        if y > self.surface {
            return if y > 0 { (Stratum::Air, i32::MAX) } else { (Stratum::Water, 0) };
        } else if y > self.firm {
            return (Stratum::Mixed, self.surface);
        }
        let mut last = self.firm;
        for [low, high] in self.hollows {
            if low > y {
                last = last.min(low - 1);
            } else if y <= high {
                return (Stratum::Mixed, high);
            }
        }
        (Stratum::Rock, last)
    }
}

/// The lowest and the highest height of a region.
pub(super) fn heights(settings: &Settings, region: Region) -> [i32; 2] {
    [region.first().y, region.bounds().end().y - 1].map(|y| settings.height_of(y))
}

pub(super) fn rock(settings: &Settings) -> i32 {
    0xFFFF | settings.materials[STONE] << 16
}

/// The twin of `terrain_word_in`.
#[inline(always)]
pub(super) fn words_of<S: Simd>(
    simd: S,
    settings: &Settings,
    region: Region,
    strips: &[(Strip, Strata)],
    words: &mut [i32],
) {
    let [low, high] = heights(settings, region);
    let (level, height, len) = (region.lod().level(), region.shape().y, region.shape().z as usize);
    let bottom = i64::from(region.first().y) - i64::from(settings.sea_level);
    let planes = words.chunks_exact_mut(height as usize * len);
    for (plane, strips) in planes.zip(strips.chunks(len.div_ceil(LANES))) {
        // One straight pass over a plane is quicker than one for each strip.
        let (stratum, _) = strips[0].1.at(low);
        let spans = |(_, strata): &(Strip, Strata)| {
            let (own, last) = strata.at(low);
            own == stratum && last >= high
        };
        if stratum != Stratum::Mixed && strips.iter().all(spans) {
            // A store that crosses a cache line costs double.
            let (head, rest) = plane.split_at_mut(plane.as_ptr().align_offset(64).min(plane.len()));
            head.fill(stratum.word(settings));
            rest.fill(stratum.word(settings));
            continue;
        }
        for (z, (strip, strata)) in (0..).step_by(LANES).zip(strips) {
            let (mut done, width) = (0, LANES.min(len - z));
            while done < height {
                let exact = bottom + (i64::from(done) << level);
                let y = exact.clamp((-HEIGHT_LIMIT).into(), HEIGHT_LIMIT.into()) as i32;
                let (stratum, last) = strata.at(y);
                let more = (i64::from(last) - exact).max(0) >> level;
                let end = done + 1 + more.min((height - done - 1).into()) as u32;
                let (plain, hollows) = (stratum.word(settings), strata.hollows_within(y, last));
                for row in done..end {
                    let word = match stratum {
                        Stratum::Mixed => {
                            let y = y + ((row - done) << level) as i32;
                            row_of(simd, settings, strip, hollows, i32x16::splat(simd, y))
                        }
                        _ => i32x16::splat(simd, plain),
                    };
                    store(word, &mut plane[row as usize * len + z..][..width]);
                }
                done = end;
            }
        }
    }
}

/// The words of the strips' columns, in rows of `len`, each from its own height upward.
#[inline(always)]
pub(super) fn draped<S: Simd>(
    simd: S,
    settings: &Settings,
    strips: &[(Strip, Strata)],
    len: usize,
    bottoms: &[i32],
    words: &mut [i32],
) {
    let (height, sea) = (words.len() / bottoms.len(), settings.sea_level);
    let planes = words.chunks_exact_mut(height * len).zip(bottoms.chunks(len));
    for ((plane, bottoms), strips) in planes.zip(strips.chunks(len.div_ceil(LANES))) {
        for ((z, bottoms), (strip, strata)) in
            (0..).step_by(LANES).zip(bottoms.chunks(LANES)).zip(strips)
        {
            let bottom = match bottoms.first_chunk::<LANES>() {
                Some(full) => i32x16::from_slice(simd, full),
                None => i32x16::from_fn(simd, |lane| bottoms[lane.min(bottoms.len() - 1)]),
            };
            let top = bottom.reduce_max().saturating_add(height as i32 - 1);
            let hollows = strata
                .hollows_within(settings.height_of(bottom.reduce_min()), settings.height_of(top));
            for row in 0..height {
                let y = (bottom + row as i32).max(sea - HEIGHT_LIMIT).min(sea + HEIGHT_LIMIT) - sea;
                let words = &mut plane[row * len + z..][..bottoms.len()];
                store(row_of(simd, settings, strip, hollows, y), words);
            }
        }
    }
}

/// The word of each of a strip's columns at a height over the sea, where only `hollows` matter.
#[inline(always)]
fn row_of<S: Simd>(
    simd: S,
    settings: &Settings,
    strip: &Strip,
    hollows: [bool; 3],
    y: i32x16<S>,
) -> i32x16<S> {
    macro_rules! load {
        ($field:expr) => {
            i32x16::from_slice(simd, &$field)
        };
    }
    let (zero, ground) = (i32x16::splat(simd, 0), load!(strip.ground));
    let mut depth = ground - (y << 8);
    for ((middle, radius), matters) in strip.middles.iter().zip(&strip.radii).zip(hollows) {
        if matters {
            depth = depth.min((load!(*middle) - (y << 8)).abs() - load!(*radius));
        }
    }
    let solid = ((depth >> 2) + settings.iso).max(0).min(255);
    let flooded = load!(strip.dry_line).simd_lt(y) & y.simd_le(0);
    let soil = (ground >> 8).simd_gt(y + 1).select(load!(strip.subsoil), load!(strip.cover));
    let firm =
        load!(strip.rock_line).simd_lt(y).select(soil, zero + (settings.materials[STONE] << 16));
    let open = flooded.select(zero + (settings.materials[WATER] << 16), zero);
    flooded.select((solid << 8) | 0xFF, solid | 0xFF00) | depth.simd_lt(0).select(open, firm)
}

/// Writes as many lanes as there is room for.
#[inline(always)]
fn store<S: Simd>(lanes: i32x16<S>, words: &mut [i32]) {
    match words.first_chunk_mut::<LANES>() {
        Some(full) => lanes.store_slice(full),
        None => words.copy_from_slice(&lanes.to_array()[..words.len()]),
    }
}

/// The twin of `terrain_word_in` for one column, with heights in the lanes.
#[inline(always)]
pub(super) fn column_words<S: Simd>(
    simd: S,
    settings: &Settings,
    profile: &Profile,
    bottom: i32,
    words: &mut [i32],
) {
    let (zero, sea) = (i32x16::splat(simd, 0), settings.sea_level);
    let material = |id: i32| zero + (id << 16);
    let lanes = i32x16::from_fn(simd, |lane| lane as i32);
    for (first, part) in (bottom..).step_by(LANES).zip(words.chunks_mut(LANES)) {
        let y = (lanes + first).max(sea - HEIGHT_LIMIT).min(sea + HEIGHT_LIMIT) - sea;
        let mut depth = profile.ground - (y << 8);
        for (middle, radius) in profile.middles.into_iter().zip(profile.radii) {
            depth = depth.min(((y << 8) - middle).abs() - radius);
        }
        let solid = ((depth >> 2) + settings.iso).max(0).min(255);
        let flooded = y.simd_le(0) & y.simd_gt(profile.dry_line);
        let is_subsoil = y.simd_lt((profile.ground >> 8) - 1);
        let soil = is_subsoil.select(material(profile.subsoil), material(profile.cover));
        let firm = y.simd_le(profile.rock_line).select(material(settings.materials[STONE]), soil);
        let open = flooded.select(material(settings.materials[WATER]), zero);
        let word = flooded.select((solid << 8) | 0xFF, solid | 0xFF00)
            | depth.simd_lt(0).select(open, firm);
        store(word, part);
    }
}
