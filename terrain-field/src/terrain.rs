use std::ops::RangeInclusive;

use map_format::{DenseMap, GridPos, Lod, Material, Materials, Region, Word};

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

    /// Writes the words of one column, from `bottom` upward. It must agree with [`Terrain::word`].
    /// Snapping to caves and shaping the ground read columns this way.
    fn fill_column(&self, bottom: GridPos, words: &mut [Word]) {
        for (y, word) in (bottom.y..).zip(words) {
            *word = self.word(GridPos { y, ..bottom });
        }
    }

    /// [`Terrain::fill_column`] for each of a region's columns, from its own height in `bottoms`, which go
    /// row by row along Z. The words have the order of a map's, and their number gives the height.
    #[doc(hidden)]
    fn fill_columns(&self, region: Region, bottoms: &[i32], words: &mut [Word]) {
        fill_columns_plainly(self, region, bottoms, words);
    }

    /// Writes the tops of a region's columns, row by row along Z. It must agree with [`Terrain::column`].
    fn columns(&self, region: Region, columns: &mut [Column]) {
        columns_one_by_one(self, region, columns);
    }

    /// The tops and the biome of each column `[x, z]`. It is only for a terrain that works out many columns
    /// faster than one by one, and whose biomes do not depend on height. Any other always gives `None`.
    #[doc(hidden)]
    fn scattered(&self, _at: &[[i32; 2]]) -> Option<Vec<(Column, Biome)>> {
        None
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

    /// The highest voxel of its seas, if they share one level. It keeps distant water level in a mesh.
    fn sea_level(&self) -> Option<i32> {
        None
    }

    /// A height that no water over any column passes, if one is known.
    /// It spares level ground above that height a search for water beside it.
    fn highest_water(&self) -> Option<i32> {
        None
    }

    /// The same for the columns that are no [waterside](Column::is_waterside).
    #[doc(hidden)]
    fn highest_open_water(&self) -> Option<i32> {
        self.highest_water()
    }

    /// Whether any column is a [waterside](Column::is_waterside).
    #[doc(hidden)]
    fn has_watersides(&self) -> bool {
        false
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

pub(crate) fn columns_one_by_one<T: Terrain + ?Sized>(
    terrain: &T,
    region: Region,
    columns: &mut [Column],
) {
    let shape = region.shape();
    let all =
        (0..shape.x).flat_map(|x| (0..shape.z).map(move |z| region.grid_pos([x, 0, z].into())));
    for (at, column) in all.zip(columns) {
        *column = terrain.column(at.x, at.z);
    }
}

pub(crate) fn fill_columns_plainly<T: Terrain + ?Sized>(
    terrain: &T,
    region: Region,
    bottoms: &[i32],
    words: &mut [Word],
) {
    let (len, height) = (region.shape().z as usize, words.len() / bottoms.len().max(1));
    let (band, mut column) = (band(terrain, region, bottoms, height), vec![Word::AIR; height]);
    for (index, &y) in bottoms.iter().enumerate() {
        let (x, z) = (index / len, index % len);
        let bottom = GridPos { y, ..region.grid_pos([x as u32, 0, z as u32].into()) };
        match band.as_ref().and_then(|band| Some((band, band.region().map_pos(bottom)?))) {
            Some((band, at)) => {
                let from = band.words()[band.region().index(at)..].iter().step_by(len);
                column.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
            }
            None => terrain.fill_column(bottom, &mut column),
        }
        let to = words[x * height * len + z..].iter_mut().step_by(len);
        to.zip(&column).for_each(|(to, from)| *to = *from);
    }
}

/// One map around `height` words of every column, if it is thin enough to cost less than asking for each.
fn band<T: Terrain + ?Sized>(
    terrain: &T,
    region: Region,
    bottoms: &[i32],
    height: usize,
) -> Option<DenseMap> {
    const MAX_SPREAD: u32 = 88;
    let (&low, &high) = bottoms.iter().min().zip(bottoms.iter().max())?;
    if region.lod() != Lod::FULL || high.abs_diff(low) > MAX_SPREAD {
        return None;
    }
    let size = region.shape().with_y(high.abs_diff(low) + height as u32);
    let mut band =
        DenseMap::new(Region::full(region.first().to_vec().with_y(low), size).ok()?).ok()?;
    terrain.fill(&mut band);
    Some(band)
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
    is_waterside: bool,
}

impl Column {
    /// A dry column of rock whose highest solid voxel is at `top`.
    pub const fn new(top: i32) -> Self {
        Self { rock: top, soil: top, water: top, is_waterside: false }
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

    /// Sets whether it is a [waterside](Column::is_waterside).
    #[doc(hidden)]
    #[must_use]
    pub const fn with_waterside(self, is_waterside: bool) -> Self {
        Self { is_waterside, ..self }
    }

    /// Whether it holds a river or a lake, or is part of a bank. Levelling leaves such a column as it is, so
    /// that it neither dams the water nor lets it out.
    #[doc(hidden)]
    pub const fn is_waterside(self) -> bool {
        self.is_waterside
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

/// A table of only these built-in materials.
pub(crate) fn palette<const N: usize>(names: [&str; N]) -> Materials {
    let mut materials = Materials::new();
    intern(&mut materials, names).expect("an empty table has room for a few names");
    materials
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

/// The tops of each column `[x, z]`. They are worked out together where the terrain is faster at that, and
/// otherwise only as far as they are taken.
pub fn columns_at<'a>(
    terrain: &'a dyn Terrain,
    at: &'a [[i32; 2]],
) -> impl Iterator<Item = Column> + use<'a> {
    let found = terrain.scattered(at);
    at.iter().enumerate().map(move |(index, &[x, z])| match &found {
        Some(found) => found[index].0,
        None => terrain.column(x, z),
    })
}
