//! The plain reference of the noise terrain.
//!
//! A column is ground with up to three hollows cut from it: the undercut of a cliff, a tunnel that may
//! break the surface, and a deep cave. So its tops have a closed form, and no voxel needs 3D noise.
//!
//! Heights count from the sea level. *Fine* ones are in 1/256 voxel, and shares are out of `NOISE_ONE`.

use std::ops::RangeInclusive;

use map_format::{
    DenseMap, MapPos, Material, Word,
    gpu::Declarations,
    noise::{NOISE_ONE, Octave, noise},
};

use crate::Column;

pub(super) const OCTAVES: usize = 16;
/// In the order in which `shape` names them.
pub(super) const WAVELENGTHS: [u32; OCTAVES] =
    [760, 260, 520, 210, 90, 130, 52, 23, 10, 560, 400, 110, 80, 140, 170, 120];

pub(super) const MATERIALS: [&str; 9] =
    ["stone", "dirt", "grass", "water", "sand", "snow", "moss", "heath", "gravel"];
pub(super) const STONE: usize = 0;
const DIRT: usize = 1;
const GRASS: usize = 2;
pub(super) const WATER: usize = 3;
const SAND: usize = 4;
const SNOW: usize = 5;
const MOSS: usize = 6;
const HEATH: usize = 7;
const GRAVEL: usize = 8;

pub(super) const BIOMES: [&str; 8] =
    ["ocean", "beach", "plains", "forest", "desert", "taiga", "tundra", "mountains"];
const OCEAN: i32 = 0;
const BEACH: i32 = 1;
const PLAINS: i32 = 2;
const FOREST: i32 = 3;
const DESERT: i32 = 4;
const TAIGA: i32 = 5;
const TUNDRA: i32 = 6;
const MOUNTAINS: i32 = 7;

/// Beyond this distance from the sea level there is only air or rock, so heights stop here.
pub(super) const HEIGHT_LIMIT: i32 = 1 << 14;
/// A fine radius at which a hollow no longer thins any voxel.
pub(super) const NO_HOLLOW: i32 = -1024;

pub(crate) fn declare(mut wgsl: Declarations) -> Declarations {
    for (index, name) in (0u32..).zip(MATERIALS) {
        wgsl = wgsl.constant(&format!("NOISE_{}", name.to_uppercase()), index);
    }
    for (index, name) in (0u32..).zip(BIOMES) {
        wgsl = wgsl.constant(&format!("NOISE_{}", name.to_uppercase()), index);
    }
    wgsl.constant("NOISE_OCTAVES", OCTAVES as u32)
        .constant("NOISE_HEIGHT_LIMIT", HEIGHT_LIMIT)
        .constant("NOISE_NO_HOLLOW", NO_HOLLOW)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    pub(super) octaves: [Octave; OCTAVES],
    pub(super) sea_level: i32,
    pub(super) hills: i32,
    pub(super) mountains: i32,
    pub(super) caves: i32,
    pub(super) iso: i32,
    pub(super) materials: [i32; MATERIALS.len()],
}

impl Settings {
    /// Follows from the clamps in `shape`.
    pub(super) fn top_range(&self) -> RangeInclusive<i32> {
        let hills = 3 * self.hills / 2 + 1;
        self.sea_level - hills - 72..=self.sea_level + hills + self.mountains + 48
    }

    #[inline(always)]
    pub(super) fn height_of(&self, y: i32) -> i32 {
        y.clamp(self.sea_level - HEIGHT_LIMIT, self.sea_level + HEIGHT_LIMIT) - self.sea_level
    }
}

/// All that a column's voxels depend on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Profile {
    /// The fine height of the ground.
    pub(super) ground: i32,
    /// The fine heights of the hollows' middles.
    pub(super) middles: [i32; 3],
    /// Half their fine thickness, negative where there is none.
    pub(super) radii: [i32; 3],
    /// Solid voxels above this are soil.
    pub(super) rock_line: i32,
    /// Hollows up to here stay dry.
    pub(super) dry_line: i32,
    pub(super) cover: i32,
    pub(super) subsoil: i32,
    pub(super) biome: i32,
}

pub(super) fn terrain_profile(settings: &Settings, x: i32, z: i32) -> Profile {
    shape(settings, settings.octaves.map(|octave| noise(octave, x, z)))
}

#[inline(always)]
fn select(no: i32, yes: i32, condition: bool) -> i32 {
    std::hint::select_unpredictable(condition, yes, no)
}

#[inline(always)]
fn share(value: i32) -> i32 {
    value.clamp(0, NOISE_ONE)
}

#[inline(always)]
fn times(a: i32, b: i32) -> i32 {
    (a * b) >> 12
}

#[inline(always)]
fn eased(value: i32) -> i32 {
    let t = share(value);
    times(times(t, t), 3 * NOISE_ONE - 2 * t)
}

/// A lens that is thickest where `path` is zero, which is a winding line.
#[inline(always)]
fn lens(radius: i32, path: i32) -> i32 {
    (radius - ((path * path) >> 6)).max(NO_HOLLOW)
}

/// Has no branches, so that the tuned path can run it on many columns at once.
#[inline(always)]
pub(super) fn shape(settings: &Settings, noises: [i32; OCTAVES]) -> Profile {
    let [continent, coast, range, ridge, spur, hill, knoll, bump, ..] = noises;
    let [.., grain, warmth, damp, tunnel, tunnel_level, cave, cave_level, crag] = noises;

    let land = (continent + (coast >> 1) + 950).clamp(-NOISE_ONE, NOISE_ONE);
    let inland = eased(land * 3);
    let rolling = (hill + (knoll >> 1)).clamp(-6144, 6144);
    let hills = times(rolling, 2048 + (inland >> 1)) * settings.hills;
    let highland = times(eased((range + 150) * 2), inland);
    let crest = share(NOISE_ONE - ridge.abs() - (spur.abs() >> 1));
    let peak = times(highland, 700 + times(times(crest, crest), 3396));
    let rough = (bump + (grain >> 1)).clamp(-NOISE_ONE, NOISE_ONE);
    let foot =
        (land * 28 + hills + peak * settings.mountains + times(rough, 2600 + 3 * highland)) >> 4;

    // A cliff rises where `rim` passes zero, and is undercut along part of its length.
    let rim = crag + (bump >> 3) - 1900;
    let cliff = times(eased(rim * 24), eased(land * 6 + 2048));
    let ground = foot + ((cliff * 11) >> 4);
    let undercut = lens(times(share(knoll * 4), 900), (rim - 60) >> 1).min(cliff >> 2) - 128;

    let dry_line = (foot.min(0) >> 8) - 32;
    let middles = [
        foot + 900,
        foot - 2816 + (tunnel_level + (bump >> 2)).clamp(-3072, 3072),
        (dry_line << 8) - 4608 + (cave_level >> 1).clamp(-1536, 1536),
    ];
    let radii = [
        select(NO_HOLLOW, undercut, knoll > 0),
        lens(760 + (rough >> 4) + cave_level.min(0), tunnel),
        lens(1500 + (rough >> 3), cave >> 1),
    ];
    let radii = radii.map(|radius| select(NO_HOLLOW, radius, settings.caves != 0));

    // Grain frays the borders between biomes.
    let top = ground >> 8;
    let warmth = warmth + (rough >> 4) - top * 14;
    let damp = damp + (rough >> 4);
    let rise = peak + (rough >> 3);
    let mut biome = select(PLAINS, FOREST, damp > -150);
    biome = select(biome, DESERT, (warmth > 900) & (damp < 300));
    biome = select(biome, TAIGA, warmth < -1000);
    biome = select(biome, TUNDRA, warmth < -2500);
    biome = select(biome, MOUNTAINS, rise > 1500);
    biome = select(biome, BEACH, ground + (rough >> 3) < 512);
    biome = select(biome, OCEAN, top < 0);

    let material = &settings.materials;
    let sandy = (biome <= BEACH) | (biome == DESERT);
    let snowy = (biome == TUNDRA) | ((biome == MOUNTAINS) & (rise > 2500));
    let mut cover = select(material[GRASS], material[MOSS], biome == FOREST);
    cover = select(cover, material[HEATH], biome == TAIGA);
    cover = select(cover, material[SAND], sandy);
    cover = select(cover, material[GRAVEL], ground + (rough >> 1) < -3072);
    cover = select(cover, material[SNOW], snowy);
    let subsoil = select(material[DIRT], cover, sandy | snowy);
    let bare = ((biome == MOUNTAINS) & !snowy) | ((cliff > 500) & (cliff < 3700));
    let soil = select(select(4, 2, (cliff > 0) | (rise > 700)), 0, bare);
    Profile { ground, middles, radii, rock_line: top - soil, dry_line, cover, subsoil, biome }
}

#[inline]
pub(super) fn terrain_word_in(settings: &Settings, profile: &Profile, y: i32) -> Word {
    let y = settings.height_of(y);
    let mut depth = profile.ground - (y << 8);
    for (middle, radius) in profile.middles.into_iter().zip(profile.radii) {
        depth = depth.min(((y << 8) - middle).abs() - radius);
    }
    let solid = (settings.iso + (depth >> 2)).clamp(0, 255) as u8;
    let flooded = y <= 0 && y > profile.dry_line;
    let material = match () {
        () if depth < 0 && flooded => settings.materials[WATER],
        () if depth < 0 => 0,
        () if y <= profile.rock_line => settings.materials[STONE],
        // The cover is two deep, so that steps and the next detail level show no subsoil.
        () if y + 1 < profile.ground >> 8 => profile.subsoil,
        () => profile.cover,
    };
    let material = Material::from_bits(material as u32);
    if flooded { Word::flooded(solid, material) } else { Word::dry(solid, material) }
}

/// The highest solid voxel at or below `y`, which is under the ground.
#[inline]
fn floor_from(profile: &Profile, mut y: i32) -> i32 {
    // The deep cave lies far below the other two, which may overlap either way round.
    for hollow in [0, 1, 0] {
        let (middle, radius) = (profile.middles[hollow], profile.radii[hollow]);
        y = select(y, (middle - radius) >> 8, ((y << 8) - middle).abs() < radius);
    }
    y
}

#[inline]
pub(super) fn column_of(settings: &Settings, profile: &Profile) -> Column {
    let soil = floor_from(profile, profile.ground >> 8);
    let rock = floor_from(profile, soil.min(profile.rock_line));
    let sea = settings.sea_level;
    Column::new(sea + soil).with_rock(sea + rock).with_water(sea)
}

pub(super) fn fill(settings: &Settings, map: &mut DenseMap) {
    let region = map.region();
    for x in 0..region.shape().x {
        for z in 0..region.shape().z {
            let column = region.grid_pos(MapPos::new(x, 0, z));
            let profile = terrain_profile(settings, column.x, column.z);
            for at in (0..region.shape().y).map(|y| MapPos::new(x, y, z)) {
                let word = terrain_word_in(settings, &profile, region.grid_pos(at).y);
                map.words_mut()[region.index(at)] = word;
            }
        }
    }
}
