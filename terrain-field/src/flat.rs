use std::ops::RangeInclusive;

use map_format::{DenseMap, GridPos, Material, Materials, WORLD_LIMIT, Word};

use crate::{
    Column, Terrain, TerrainError, WgslTerrain,
    error::in_range,
    terrain::{intern, palette},
};

const MATERIALS: [&str; 4] = ["stone", "dirt", "grass", "water"];

/// Level, blocky ground: `grass` over `dirt` over `stone`, with `water` up to an optional sea level.
/// Its one biome is `plains`.
#[derive(Clone, Debug)]
pub struct Flat {
    column: Column,
    /// Stone, dirt, grass and water.
    words: [Word; 4],
    materials: Materials,
}

/// The settings of a [`Flat`] terrain.
#[derive(Clone, Debug)]
pub struct FlatBuilder {
    height: i32,
    soil: u32,
    sea_level: Option<i32>,
    materials: Materials,
}

impl FlatBuilder {
    /// Sets the height of the highest solid voxel. The default is 0.
    #[must_use]
    pub fn with_height(self, height: i32) -> Self {
        Self { height, ..self }
    }

    /// Sets how many voxels of soil lie on the rock. The default is 3.
    #[must_use]
    pub fn with_soil(self, soil: u32) -> Self {
        Self { soil, ..self }
    }

    /// Sets the height of the highest water voxel. By default there is no sea.
    #[must_use]
    pub fn with_sea_level(self, sea_level: i32) -> Self {
        Self { sea_level: Some(sea_level), ..self }
    }

    /// Starts from a table whose ids the terrain keeps.
    #[must_use]
    pub fn with_materials(self, materials: Materials) -> Self {
        Self { materials, ..self }
    }

    /// The terrain.
    pub fn build(self) -> Result<Flat, TerrainError> {
        let Self { height, soil, sea_level, mut materials } = self;
        let sea_level = sea_level.unwrap_or(height);
        in_range("height", height, -WORLD_LIMIT, WORLD_LIMIT)?;
        in_range("sea_level", sea_level, -WORLD_LIMIT, WORLD_LIMIT)?;
        in_range("soil", soil, 0, 4096)?;
        let [stone, dirt, grass, water] = intern(&mut materials, MATERIALS)?;
        let solid = |material| Word::dry(255, material);
        Ok(Flat {
            column: Column::new(height).with_rock(height - soil as i32).with_water(sea_level),
            words: [solid(stone), solid(dirt), solid(grass), Word::flooded(0, water)],
            materials,
        })
    }
}

impl Flat {
    /// The names and colours of its materials.
    #[doc(hidden)]
    pub fn palette() -> Materials {
        palette(MATERIALS)
    }
    /// The default settings.
    pub fn builder() -> FlatBuilder {
        FlatBuilder { height: 0, soil: 3, sea_level: None, materials: Materials::new() }
    }
}

impl Terrain for Flat {
    fn word(&self, at: GridPos) -> Word {
        let [stone, dirt, grass, water] = self.words;
        match at.y {
            y if y <= self.column.rock() => stone,
            y if y < self.column.soil() => dirt,
            y if y == self.column.soil() => grass,
            y if y <= self.column.water() => water,
            _ => Word::AIR,
        }
    }

    fn column(&self, _x: i32, _z: i32) -> Column {
        self.column
    }

    fn fill(&self, map: &mut DenseMap) {
        let region = map.region();
        let (row, plane) = (region.shape().z as usize, region.index([1, 0, 0].into()));
        let (first, rest) = map.words_mut().split_at_mut(plane);
        for (y, row) in (0..).zip(first.chunks_exact_mut(row)) {
            row.fill(self.word(region.grid_pos([0, y, 0].into())));
        }
        rest.chunks_exact_mut(plane).for_each(|plane| plane.copy_from_slice(first));
    }

    fn materials(&self) -> Materials {
        self.materials.clone()
    }

    fn biomes(&self) -> Vec<String> {
        vec!["plains".to_owned()]
    }

    fn top_range(&self) -> Option<RangeInclusive<i32>> {
        Some(self.column.rock()..=self.column.water())
    }

    fn sea_level(&self) -> Option<i32> {
        self.highest_water()
    }

    fn highest_water(&self) -> Option<i32> {
        Some(self.column.water())
    }

    fn is_soil(&self, material: Material) -> bool {
        self.words[1..3].iter().any(|word| word.material() == material)
    }

    fn wgsl(&self) -> Option<WgslTerrain> {
        let tops = [self.column.rock(), self.column.soil(), self.column.water(), 0];
        let params = [tops.map(i32::cast_unsigned), self.words.map(Word::bits)];
        Some(WgslTerrain::new(include_str!("../shaders/flat.wgsl")).with_params(params))
    }
}
