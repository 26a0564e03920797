//! The built-in landscape. `profile.rs` is its plain reference, `tuned.rs` its SIMD path, and
//! `shaders/noise.wgsl` its kernel.

mod profile;
mod tuned;

use std::ops::RangeInclusive;

use map_format::{
    DenseMap, GridPos, Hash, Iso, Material, Materials, WORLD_LIMIT, Word, noise::Octave,
};

pub(crate) use self::profile::declare;
use self::profile::{BIOMES, MATERIALS, Profile, Settings, WAVELENGTHS};
use crate::{
    Biome, Column, Terrain, TerrainError, WgslTerrain,
    error::in_range,
    terrain::{intern, palette},
};

/// Hills, mountains, sea, undercut cliffs and caves, with smooth densities near every surface.
///
/// Its biomes are `ocean`, `beach`, `plains`, `forest`, `desert`, `taiga`, `tundra` and `mountains`. Its
/// materials are `stone`, `dirt`, `grass`, `water`, `sand`, `snow`, `moss`, `heath` and `gravel`.
#[derive(Clone, Debug)]
pub struct Noise {
    settings: Settings,
    materials: Materials,
    /// `None` runs the plain reference.
    tuned: Option<tuned::Tuned>,
}

/// The settings of a [`Noise`] terrain.
#[derive(Clone, Debug)]
pub struct NoiseBuilder {
    seed: u64,
    sea_level: i32,
    hills: u32,
    mountains: u32,
    caves: bool,
    iso: Iso,
    materials: Materials,
}

impl NoiseBuilder {
    /// Sets the seed. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the height of the highest water voxel, which moves the whole landscape. The default is 0.
    #[must_use]
    pub fn with_sea_level(self, sea_level: i32) -> Self {
        Self { sea_level, ..self }
    }

    /// Sets how far hills rise, up to 256. The default is 16.
    #[must_use]
    pub fn with_hills(self, hills: u32) -> Self {
        Self { hills, ..self }
    }

    /// Sets how far mountains rise, up to 1024. The default is 80.
    #[must_use]
    pub fn with_mountains(self, mountains: u32) -> Self {
        Self { mountains, ..self }
    }

    /// Sets whether there are caves and overhangs. The default is true.
    #[must_use]
    pub fn with_caves(self, caves: bool) -> Self {
        Self { caves, ..self }
    }

    /// Sets the solid amount at the surface.
    #[must_use]
    pub fn with_iso(self, iso: Iso) -> Self {
        Self { iso, ..self }
    }

    /// Starts from a table whose ids the terrain keeps.
    #[must_use]
    pub fn with_materials(self, materials: Materials) -> Self {
        Self { materials, ..self }
    }

    /// The terrain.
    pub fn build(mut self) -> Result<Noise, TerrainError> {
        in_range("sea_level", self.sea_level, -WORLD_LIMIT, WORLD_LIMIT)?;
        in_range("hills", self.hills, 0, 256)?;
        in_range("mountains", self.mountains, 0, 1024)?;
        let hash = Hash::new(self.seed).with_name("noise terrain");
        let settings = Settings {
            octaves: std::array::from_fn(|i| Octave::new(hash.with(i as u32), WAVELENGTHS[i])),
            sea_level: self.sea_level,
            hills: self.hills as i32,
            mountains: self.mountains as i32,
            caves: self.caves.into(),
            iso: self.iso.level().into(),
            materials: intern(&mut self.materials, MATERIALS)?.map(|id| id.id().into()),
        };
        let tuned = Some(tuned::Tuned::new(map_format::simd::level(), &settings));
        Ok(Noise { settings, materials: self.materials, tuned })
    }
}

impl Noise {
    /// The default settings.
    pub fn builder() -> NoiseBuilder {
        NoiseBuilder {
            seed: 0,
            sea_level: 0,
            hills: 16,
            mountains: 80,
            caves: true,
            iso: Iso::DEFAULT,
            materials: Materials::new(),
        }
    }

    /// The names and colours of its materials.
    #[doc(hidden)]
    pub fn palette() -> Materials {
        palette(MATERIALS)
    }

    /// The same terrain, computed by the plain reference code without SIMD or caches.
    #[must_use]
    pub fn reference(&self) -> Self {
        Self { tuned: None, ..self.clone() }
    }

    #[inline]
    fn profile(&self, x: i32, z: i32) -> Profile {
        match &self.tuned {
            Some(tuned) => tuned.profile(&self.settings, x, z),
            None => profile::terrain_profile(&self.settings, x, z),
        }
    }
}

impl Terrain for Noise {
    fn word(&self, at: GridPos) -> Word {
        profile::terrain_word_in(&self.settings, &self.profile(at.x, at.z), at.y)
    }

    fn column(&self, x: i32, z: i32) -> Column {
        profile::column_of(&self.settings, &self.profile(x, z))
    }

    fn biome(&self, at: GridPos) -> Biome {
        Biome::new(self.profile(at.x, at.z).biome as u8)
    }

    fn fill(&self, map: &mut DenseMap) {
        match &self.tuned {
            Some(tuned) => tuned.fill(&self.settings, map),
            None => profile::fill(&self.settings, map),
        }
    }

    fn fill_column(&self, bottom: GridPos, words: &mut [Word]) {
        let profile = self.profile(bottom.x, bottom.z);
        match &self.tuned {
            Some(tuned) => tuned.fill_column(&self.settings, &profile, bottom.y, words),
            None => (bottom.y..).zip(words).for_each(|(y, word)| {
                *word = profile::terrain_word_in(&self.settings, &profile, y);
            }),
        }
    }

    fn fill_columns(&self, region: map_format::Region, bottoms: &[i32], words: &mut [Word]) {
        match &self.tuned {
            Some(tuned) => tuned.fill_columns(&self.settings, region, bottoms, words),
            None => crate::terrain::fill_columns_plainly(self, region, bottoms, words),
        }
    }

    fn columns(&self, region: map_format::Region, columns: &mut [Column]) {
        match &self.tuned {
            Some(tuned) => tuned.columns(&self.settings, region, columns),
            None => crate::terrain::columns_one_by_one(self, region, columns),
        }
    }

    fn scattered(&self, at: &[[i32; 2]]) -> Option<Vec<(Column, Biome)>> {
        Some(self.tuned.as_ref()?.scattered(&self.settings, at))
    }

    fn materials(&self) -> Materials {
        self.materials.clone()
    }

    fn biomes(&self) -> Vec<String> {
        BIOMES.map(str::to_owned).into()
    }

    fn top_range(&self) -> Option<RangeInclusive<i32>> {
        Some(self.settings.top_range())
    }

    fn sea_level(&self) -> Option<i32> {
        self.highest_water()
    }

    fn highest_water(&self) -> Option<i32> {
        Some(self.settings.sea_level)
    }

    fn is_soil(&self, material: Material) -> bool {
        i32::from(material.id()) != self.settings.materials[profile::STONE]
    }

    fn wgsl(&self) -> Option<WgslTerrain> {
        let Settings { octaves, sea_level, hills, mountains, caves, iso, materials } =
            self.settings;
        let scalars = [[sea_level, hills, mountains, caves], [iso, 0, 0, 0]];
        let scalars = scalars.into_iter().chain(materials.map(|id| [id, 0, 0, 0]));
        let params = (octaves.into_iter().map(|o| [o.along, o.across, o.shift, o.seed]))
            .chain(scalars.map(|row| row.map(i32::cast_unsigned)));
        let source = include_str!("../../shaders/noise.wgsl");
        Some(WgslTerrain::new(source).with_params(params).with_profile())
    }
}
