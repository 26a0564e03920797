//! The terrain itself.

use std::{
    fmt,
    ops::RangeInclusive,
    sync::{Arc, OnceLock},
};

use map_format::{DenseMap, GridPos, MapPos, Material, Materials, Region, Word};
use terrain_field::{Biome, Column, Terrain, WgslTerrain};

use crate::{
    Field, FormulaBuilder, Image,
    builder::Ground,
    fixed::ONE,
    land::Land,
    reference::{Profile, Shaft},
    tuned::Tuned,
};

/// A terrain whose ground, caves and biomes are given by formulas and images. Clones share storage.
#[derive(Clone)]
pub struct Formula {
    land: Arc<Land>,
    names: Arc<Names>,
    /// `None` runs the plain reference.
    tuned: Option<Tuned>,
}

struct Names {
    biomes: Vec<String>,
    fields: Vec<Field>,
    materials: Materials,
    digest: OnceLock<u64>,
}

impl Formula {
    /// A definition whose highest solid voxel in each column is `height`, rounded down.
    pub fn builder(height: impl Into<String>) -> FormulaBuilder {
        FormulaBuilder::new(Ground::Formula(height.into()))
    }

    /// A definition whose ground is one image, with sea around it. Formulas can read it as `heightmap`.
    pub fn heightmap(image: Image) -> FormulaBuilder {
        FormulaBuilder::new(Ground::Heightmap(image))
    }

    pub(crate) fn new(
        land: Land,
        biomes: Vec<String>,
        fields: Vec<Field>,
        materials: Materials,
    ) -> Self {
        let names = Arc::new(Names { biomes, fields, materials, digest: OnceLock::new() });
        Self { land: land.into(), names, tuned: Some(Tuned::new(map_format::simd::level())) }
    }

    /// The same terrain, computed by the plain reference code without SIMD.
    #[must_use]
    pub fn reference(&self) -> Self {
        Self { tuned: None, ..self.clone() }
    }

    /// The same terrain at each SIMD level that this machine has.
    #[doc(hidden)]
    pub fn at_every_level(&self) -> Vec<Self> {
        let at = |(_, level)| Self { tuned: Some(Tuned::new(level)), ..self.clone() };
        map_format::simd::levels().into_iter().map(at).collect()
    }

    /// `height`, `slope` and `river`, and then the definition's fields and its images, each by name.
    /// Constants are left out, as are the fields that differ from voxel to voxel.
    pub fn fields(&self) -> &[Field] {
        &self.names.fields
    }

    /// The value of one of the [fields](Self::fields) at each of a region's columns, row by row along Z.
    /// A condition is 1 where it holds, and 0 elsewhere. None if there is no such field.
    pub fn sample(&self, field: &str, region: Region) -> Option<Vec<f64>> {
        let (land, program) =
            (&self.land, &self.fields().iter().find(|own| own.name() == field)?.program);
        let mut values = vec![0; region.shape().x as usize * region.shape().z as usize];
        match self.tuned {
            Some(tuned) => tuned.sample(land, program, region, &mut values),
            None => self.profiles(region, |index, own| {
                values[index] = land.on_surface(program, own.at, &own.surface)[0]
            }),
        }
        Some(values.into_iter().map(|value| f64::from(value) / f64::from(ONE)).collect())
    }

    /// The corners of a line along the middle of a river, down to the sea or a lake. It starts within the
    /// rivers' spacing of the column, and is empty if no river passes there.
    #[doc(hidden)]
    pub fn river_from(&self, x: i32, z: i32) -> Vec<[i32; 2]> {
        let heights = &mut |columns: &[[i32; 2]]| self.land.heights(columns);
        self.land.rivers.as_ref().map_or(Vec::new(), |rivers| rivers.path([x, z], heights))
    }

    /// Two terrains with the same digest have the same voxels and biomes, whatever their materials' ids.
    /// It holds only within one release.
    #[doc(hidden)]
    pub fn digest(&self) -> u64 {
        let Names { biomes, materials, digest, .. } = &*self.names;
        *digest.get_or_init(|| crate::digest::digest(&self.land, biomes, materials).bits())
    }

    fn profile(&self, x: i32, z: i32) -> Profile {
        match self.tuned {
            Some(tuned) => tuned.profile(&self.land, [x, z]),
            None => self.land.profile([x, z]),
        }
    }

    /// Shows the profile of each of a region's columns, with its index among them.
    fn profiles(&self, region: Region, mut show: impl FnMut(usize, &Profile)) {
        if let Some(tuned) = self.tuned {
            return tuned.columns(&self.land, region, show);
        }
        let feet = (0..region.shape().x)
            .flat_map(|x| (0..region.shape().z).map(move |z| MapPos::new(x, 0, z)));
        for (index, at) in feet.map(|foot| region.grid_pos(foot)).enumerate() {
            show(index, &self.profile(at.x, at.z));
        }
    }
}

impl Terrain for Formula {
    fn word(&self, at: GridPos) -> Word {
        Shaft::new(&self.land, &self.profile(at.x, at.z)).word(at.y)
    }

    fn column(&self, x: i32, z: i32) -> Column {
        Shaft::new(&self.land, &self.profile(x, z)).column()
    }

    fn biome(&self, at: GridPos) -> Biome {
        Biome::new(self.profile(at.x, at.z).biome)
    }

    fn fill(&self, map: &mut DenseMap) {
        match self.tuned {
            Some(tuned) => tuned.fill(&self.land, map),
            None => self.land.fill(map),
        }
    }

    fn fill_column(&self, bottom: GridPos, words: &mut [Word]) {
        let profile = self.profile(bottom.x, bottom.z);
        let mut shaft = Shaft::new(&self.land, &profile);
        (bottom.y..).zip(words).for_each(|(y, word)| *word = shaft.word(y));
    }

    fn fill_columns(&self, region: Region, bottoms: &[i32], words: &mut [Word]) {
        let (len, height) = (region.shape().z as usize, words.len() / bottoms.len().max(1));
        self.profiles(region, |index, profile| {
            let mut shaft = Shaft::new(&self.land, profile);
            let column = words.iter_mut().skip(index / len * height * len + index % len);
            let column = (bottoms[index]..).zip(column.step_by(len).take(height));
            column.for_each(|(y, word)| *word = shaft.word(y));
        });
    }

    fn columns(&self, region: Region, columns: &mut [Column]) {
        self.profiles(region, |index, profile| {
            columns[index] = Shaft::new(&self.land, profile).column()
        });
    }

    fn scattered(&self, at: &[[i32; 2]]) -> Option<Vec<(Column, Biome)>> {
        let mut found = Vec::with_capacity(at.len());
        self.tuned?.scattered(&self.land, at, |profile| {
            found.push((Shaft::new(&self.land, profile).column(), Biome::new(profile.biome)));
        });
        Some(found)
    }

    fn materials(&self) -> Materials {
        self.names.materials.clone()
    }

    fn biomes(&self) -> Vec<String> {
        self.names.biomes.clone()
    }

    fn top_range(&self) -> Option<RangeInclusive<i32>> {
        Some(self.land.top_range())
    }

    fn sea_level(&self) -> Option<i32> {
        Some(self.land.sea)
    }

    fn highest_water(&self) -> Option<i32> {
        Some(if self.land.rivers.is_some() { *self.land.top_range().end() } else { self.land.sea })
    }

    fn highest_open_water(&self) -> Option<i32> {
        Some(self.land.sea)
    }

    fn has_watersides(&self) -> bool {
        self.land.rivers.is_some()
    }

    fn is_soil(&self, material: Material) -> bool {
        material != self.land.rock
    }

    fn wgsl(&self) -> Option<WgslTerrain> {
        let tuned = self.tuned.unwrap_or_else(|| Tuned::new(map_format::simd::level()));
        Some(crate::wgsl::terrain(&self.land, tuned))
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula").field("biomes", &self.names.biomes).finish_non_exhaustive()
    }
}
