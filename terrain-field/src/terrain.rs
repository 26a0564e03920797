use std::ops::RangeInclusive;

use map_format::{DenseMap, GridPos, Material, Materials, Word};

use crate::WgslTerrain;

/// A base terrain. Every answer must depend only on the position, or chunks will not meet.
///
/// Structures near the world's edge may ask about positions a little beyond ±2³⁰.
pub trait Terrain: Send + Sync {
    /// The word at a point. Its flag must be clear.
    fn word(&self, at: GridPos) -> Word;

    /// A column's rock, soil and water tops.
    fn column(&self, x: i32, z: i32) -> Column;

    /// The biome at a point: an index into [`Terrain::biomes`].
    fn biome(&self, _at: GridPos) -> Biome {
        Biome::default()
    }

    /// Writes every word of a map. It must agree with [`Terrain::word`].
    fn fill(&self, map: &mut DenseMap) {
        for (at, word) in map.region().positions().zip(map.words_mut()) {
            *word = self.word(at);
        }
    }

    /// The names and colours of the material ids in its words. The one named `water` fills carved space.
    fn materials(&self) -> Materials {
        Materials::new()
    }

    /// The names of its biomes.
    fn biomes(&self) -> Vec<String> {
        Vec::new()
    }

    /// A range that holds every top of every column, if one is known.
    /// It lets boxes in the sky or deep underground skip the layers that follow the surface.
    fn top_range(&self) -> Option<RangeInclusive<i32>> {
        None
    }

    /// Whether a solid material is soil rather than rock. Only columns read from held chunks need it.
    fn is_soil(&self, _material: Material) -> bool {
        false
    }

    /// The same terrain in WGSL. Without it, the GPU only places.
    fn wgsl(&self) -> Option<WgslTerrain> {
        None
    }
}

/// A biome, by its index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Biome(u8);

impl Biome {
    /// The biome with this index.
    pub const fn new(index: u8) -> Self {
        Self(index)
    }

    /// The index.
    pub const fn index(self) -> u8 {
        self.0
    }
}

/// The heights of a column's highest voxels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    rock: i32,
    soil: i32,
    water: i32,
}

impl Column {
    /// A dry column of rock whose highest solid voxel is at `top`.
    pub const fn new(top: i32) -> Self {
        Self { rock: top, soil: top, water: top }
    }

    /// Sets the highest rock voxel, under the soil.
    #[must_use]
    pub fn with_rock(self, rock: i32) -> Self {
        Self { rock: rock.min(self.soil), ..self }
    }

    /// Sets the highest water voxel. A level that is not above the ground leaves the column dry.
    #[must_use]
    pub fn with_water(self, water: i32) -> Self {
        Self { water: water.max(self.soil), ..self }
    }

    /// The highest solid voxel that is not soil.
    pub const fn rock(self) -> i32 {
        self.rock
    }

    /// The highest solid voxel.
    pub const fn soil(self) -> i32 {
        self.soil
    }

    /// The highest voxel that is water or solid. On dry land it equals [`Column::soil`].
    pub const fn water(self) -> i32 {
        self.water
    }
}

/// The preview colour of a built-in material.
fn color(name: &str) -> [u8; 3] {
    match name {
        "dirt" => [134, 98, 66],
        "grass" => [118, 170, 70],
        "water" => [48, 128, 190],
        "sand" => [224, 205, 150],
        "snow" => [240, 244, 250],
        "moss" => [82, 142, 62],
        "heath" => [104, 134, 88],
        "gravel" => [150, 146, 132],
        _ => [136, 134, 136],
    }
}

/// Enters built-in materials into a table, and gives their ids.
pub(crate) fn intern<const N: usize>(
    materials: &mut Materials,
    names: [&str; N],
) -> Result<[Material; N], map_format::MapError> {
    let mut ids = [Material::AIR; N];
    for (id, name) in ids.iter_mut().zip(names) {
        *id = materials.intern(name, color(name))?;
    }
    Ok(ids)
}
