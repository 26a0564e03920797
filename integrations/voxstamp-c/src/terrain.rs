//! The caller's own terrain, as a terrain of the core.

use std::{
    ffi::{c_char, c_void},
    ops::RangeInclusive,
    sync::{Arc, PoisonError, RwLock},
};

use voxstamp::{
    Column, DenseMap, GridPos, Material, Materials, Region, Terrain, Word, map_format::WORLD_LIMIT,
    terrain_field::Biome,
};

use crate::{
    VsSamples,
    arguments::{Growing, bad, many, null, read_growing, text},
    fault::{Fault, Result, VS_CALLBACK_FAILED, VS_OK},
};

/// Where a column stands. It never grows.
#[repr(C)]
pub struct VsColumnPos {
    /// East.
    pub x: i32,
    /// South.
    pub z: i32,
}

/// The top of a column of terrain. It never grows.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct VsColumn {
    /// The height of the highest solid voxel.
    pub top: i32,
    /// How many voxels of soil lie on the rock.
    pub soil_depth: u32,
    /// How many voxels of water lie on the top.
    pub water_depth: u32,
    /// An index into the terrain's biomes, or 0 if it has none.
    pub biome: u32,
}

/// A material that the caller's terrain uses. It never grows.
#[repr(C)]
pub struct VsTerrainMaterial {
    /// Its name in the world file. The one named `water` fills what structures carve under water.
    pub name: *const c_char,
    /// The game's id, from 1 to 32767.
    pub id: u32,
    /// Its sRGB colour, as 0xRRGGBB.
    pub color: u32,
}

/// Writes the column at each of `count` places, and returns `VS_OK`. The columns start out as zero.
pub type VsFillColumns = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        places: *const VsColumnPos,
        columns: *mut VsColumn,
        count: usize,
    ) -> i32,
>;

/// Writes the word of each of the `count` samples, and returns `VS_OK`. The words start out as `VS_AIR`.
pub type VsFill = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        samples: *const VsSamples,
        words: *mut u32,
        count: usize,
    ) -> i32,
>;

/// A terrain of the caller's. Start it with `struct_size`, and zero for the rest.
///
/// Each answer must depend only on the position, and the two callbacks must agree. They run on any thread, and
/// on several at once, until the world and its streamers are freed. They must not free those, or call a
/// streamer or a mesher. One that returns another number than `VS_OK` fails the call that needed it.
#[repr(C)]
pub struct VsTerrain {
    /// `sizeof(VsTerrain)`.
    pub struct_size: usize,
    /// The callbacks' first argument.
    pub user: *mut c_void,
    /// Gives the tops of columns. It is needed.
    pub columns: VsFillColumns,
    /// Gives voxels. It is needed.
    pub fill: VsFill,
    /// Every material in its words but air. Structures keep off these ids, and share those of the same name.
    pub materials: *const VsTerrainMaterial,
    /// Their number.
    pub material_count: usize,
    /// The names of its biomes.
    pub biomes: *const *const c_char,
    /// Their number, up to 256.
    pub biome_count: usize,
    /// A number to change whenever the terrain does, by which a save notices that.
    pub version: u64,
    /// Set it to 1 to give the next two, which let chunks in the sky and deep down skip most work.
    pub has_range: u32,
    /// No column's rock ends below this height.
    pub lowest: i32,
    /// No column's ground or water ends above this height.
    pub highest: i32,
    /// Set it to 1 to give the next, which keeps distant water level in a mesh.
    pub has_sea_level: u32,
    /// The highest voxel of its seas.
    pub sea_level: i32,
    /// Leave it 0.
    pub reserved: u32,
}

// SAFETY: its fields are numbers and nullable pointers, and the last ends on a multiple of 8.
unsafe impl Growing for VsTerrain {}

/// The caller's struct, of which only `user` and the callbacks outlive the opening of the world.
struct Callbacks(VsTerrain);

// SAFETY: `VsTerrain` requires that its callbacks take `user` on any thread, and on several at once.
unsafe impl Send for Callbacks {}
// SAFETY: as above.
unsafe impl Sync for Callbacks {}

/// Each callback runs under a read lock.
type Gate = Arc<RwLock<Option<Callbacks>>>;

/// Keeps the callbacks in use. Jobs of a streamer outlive it, so dropping this waits for the callbacks that
/// run, and bars later ones. The caller can then free what `user` points to.
pub(crate) struct Tether {
    gate: Gate,
    pub(crate) version: u64,
}

impl Drop for Tether {
    fn drop(&mut self) {
        *self.gate.write().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

pub(crate) struct OwnTerrain {
    gate: Gate,
    materials: Materials,
    biomes: Vec<String>,
    tops: Option<RangeInclusive<i32>>,
    sea_level: Option<i32>,
}

const HEIGHTS: RangeInclusive<i32> = -WORLD_LIMIT..=WORLD_LIMIT;

impl OwnTerrain {
    pub(crate) unsafe fn read(given: *const VsTerrain) -> Result<(Self, Tether)> {
        let given = read_growing(given, "terrain")?;
        given.columns.ok_or_else(|| null("terrain.columns"))?;
        given.fill.ok_or_else(|| null("terrain.fill"))?;
        let mut materials = Materials::new();
        for row in many(given.materials, given.material_count, "terrain.materials")? {
            let (name, [_, color @ ..]) = (text(row.name, "name")?, row.color.to_be_bytes());
            materials.insert(Material::new(row.id)?, name, color)?;
        }
        let biomes = many(given.biomes, given.biome_count, "terrain.biomes")?;
        if biomes.len() > 256 {
            return Err(bad(format!("the terrain has {} biomes; use at most 256", biomes.len())));
        }
        let biomes = biomes.iter().map(|&name| text(name, "terrain.biomes").map(str::to_owned));
        let biomes = biomes.collect::<Result<_>>()?;
        let tops = (given.has_range != 0).then_some(given.lowest..=given.highest);
        let sea_level = (given.has_sea_level != 0).then_some(given.sea_level);
        let mut heights =
            tops.iter().flat_map(|tops| [*tops.start(), *tops.end()]).chain(sea_level);
        if !heights.all(|y| HEIGHTS.contains(&y)) || tops.as_ref().is_some_and(|t| t.is_empty()) {
            return Err(bad(
                "keep the terrain's heights within ±2^30, and `lowest` under `highest`",
            ));
        }
        if given.reserved != 0 {
            return Err(bad("`terrain.reserved` is set; leave it 0"));
        }
        let (version, gate) = (given.version, Arc::new(RwLock::new(Some(Callbacks(given)))));
        Ok((
            Self { gate: gate.clone(), materials, biomes, tops, sea_level },
            Tether { gate, version },
        ))
    }

    fn call(&self, name: &str, call: impl FnOnce(&VsTerrain) -> Option<i32>) {
        let gate = self.gate.read().unwrap_or_else(PoisonError::into_inner);
        match gate.as_ref().and_then(|callbacks| call(&callbacks.0)) {
            Some(VS_OK) => {}
            Some(code) => Fault::of_callback(name, code).raise(),
            // Only a job of a freed streamer comes here, and nobody hears of it.
            None => Fault::new(VS_CALLBACK_FAILED, "the world was freed").raise(),
        }
    }

    fn ask_columns(&self, places: &[[i32; 2]], columns: &mut [VsColumn]) {
        let (count, places) = (places.len().min(columns.len()), places.as_ptr().cast());
        self.call("`columns`", |own| {
            // SAFETY: both arrays have `count` items, and a `VsColumnPos` is two `i32`.
            Some(unsafe { own.columns?(own.user, places, columns.as_mut_ptr(), count) })
        });
    }

    fn ask_words(&self, samples: VsSamples, words: &mut [Word]) {
        words.fill(Word::AIR);
        self.call("`fill`", |own| {
            // SAFETY: a word is any `u32`.
            Some(unsafe { own.fill?(own.user, &samples, words.as_mut_ptr().cast(), words.len()) })
        });
        if Word::from_bits(words.iter().fold(0, |all, word| all | word.bits())).flag() {
            let message = "the callback `fill` set a word's top bit, which marks an edit; clear it";
            Fault::new(VS_CALLBACK_FAILED, message).raise();
        }
    }

    /// A column beyond the declared range would give structures in some chunks and not in others.
    fn checked(&self, [x, z]: [i32; 2], given: VsColumn) -> (Column, Biome) {
        let rock = given.top.saturating_sub_unsigned(given.soil_depth);
        let water = given.top.saturating_add_unsigned(given.water_depth);
        let (tops, biomes) = (self.tops.as_ref().unwrap_or(&HEIGHTS), self.biomes.len());
        let mistake = if !tops.contains(&rock) || !tops.contains(&water) {
            format!(
                "tops from {rock} to {water}; keep them within {} to {}",
                tops.start(),
                tops.end()
            )
        } else if given.biome as usize >= biomes.max(1) {
            format!("biome {}; name it among the terrain's {biomes} biomes", given.biome)
        } else {
            let column = Column::new(given.top).with_rock(rock).with_water(water);
            return (column, Biome::new(given.biome as u8));
        };
        let message = format!("the callback `columns` gave the column {x},{z} {mistake}");
        Fault::new(VS_CALLBACK_FAILED, message).raise()
    }

    fn single(&self, place: [i32; 2]) -> (Column, Biome) {
        let mut column = [VsColumn::default()];
        self.ask_columns(&[place], &mut column);
        self.checked(place, column[0])
    }
}

impl Terrain for OwnTerrain {
    fn word(&self, at: GridPos) -> Word {
        let mut word = [Word::AIR];
        self.fill_column(at, &mut word);
        word[0]
    }

    fn column(&self, x: i32, z: i32) -> Column {
        self.single([x, z]).0
    }

    fn biome(&self, at: GridPos) -> Biome {
        if self.biomes.is_empty() { Biome::default() } else { self.single([at.x, at.z]).1 }
    }

    fn fill(&self, map: &mut DenseMap) {
        self.ask_words(map.region().into(), map.words_mut());
    }

    fn fill_column(&self, bottom: GridPos, words: &mut [Word]) {
        if !words.is_empty() {
            let shape = [1, words.len() as u32, 1];
            self.ask_words(VsSamples { first: bottom.into(), shape, step: 1, lod: 0 }, words);
        }
    }

    fn columns(&self, region: Region, columns: &mut [Column]) {
        let shape = region.shape();
        let row = |x| (0..shape.z).map(move |z| region.grid_pos([x, 0, z].into()));
        let places: Vec<_> = (0..shape.x).flat_map(row).map(|at| [at.x, at.z]).collect();
        let found = self.scattered(&places).into_iter().flatten();
        columns.iter_mut().zip(found).for_each(|(to, (column, _))| *to = column);
    }

    fn scattered(&self, places: &[[i32; 2]]) -> Option<Vec<(Column, Biome)>> {
        let mut columns = vec![VsColumn::default(); places.len()];
        if !places.is_empty() {
            self.ask_columns(places, &mut columns);
        }
        Some(places.iter().zip(columns).map(|(&at, column)| self.checked(at, column)).collect())
    }

    fn materials(&self) -> Materials {
        self.materials.clone()
    }

    fn biomes(&self) -> Vec<String> {
        self.biomes.clone()
    }

    fn top_range(&self) -> Option<RangeInclusive<i32>> {
        self.tops.clone()
    }

    fn sea_level(&self) -> Option<i32> {
        self.sea_level
    }
}
