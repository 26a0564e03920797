use std::{
    collections::BTreeSet,
    ops::RangeInclusive,
    sync::{Mutex, PoisonError},
};

use chunk_hash::ChunkTable;
use map_format::{ChunkPos, GridBox, GridPos, Iso, Lod, Material, Materials, Word};

use crate::{Biome, Column, Terrain, TerrainError};

/// Base terrain that was generated earlier and is held in a table, for *post-scriptive* pruning.
///
/// Words and columns come from the chunks, which must hold no structures. Biomes, names and the range of
/// tops come from the terrain that made them, as do words beyond the world's edge, which no chunk holds.
pub struct Held<'a> {
    table: &'a ChunkTable,
    source: &'a dyn Terrain,
    iso: Iso,
}

struct Reader<'a> {
    held: &'a Held<'a>,
    /// What was asked for in vain. `None` stands for a column with no known range.
    missing: Mutex<BTreeSet<Option<ChunkPos>>>,
}

impl<'a> Held<'a> {
    /// The chunks of `table`, which were filled from `source`.
    pub fn new(table: &'a ChunkTable, source: &'a dyn Terrain) -> Self {
        Self { table, source, iso: Iso::DEFAULT }
    }

    /// Sets the solid amount from which a voxel tops its column.
    #[must_use]
    pub fn with_iso(self, iso: Iso) -> Self {
        Self { iso, ..self }
    }

    /// Runs `ask` on the held terrain. If it read a chunk that is not held, its answer is thrown away
    /// and the chunks are named. Holding those may bring further ones into play.
    ///
    /// A column is read downward from the top of [`Terrain::top_range`] to its rock.
    pub fn read<T>(&self, ask: impl FnOnce(&dyn Terrain) -> T) -> Result<T, TerrainError> {
        let reader = Reader { held: self, missing: Mutex::default() };
        let answer = ask(&reader);
        let missing = reader.missing.into_inner().unwrap_or_else(PoisonError::into_inner);
        match missing.into_iter().collect::<Option<Vec<_>>>() {
            None => Err(TerrainError::NoTopRange),
            Some(missing) if missing.is_empty() => Ok(answer),
            Some(missing) => Err(TerrainError::Missing(missing)),
        }
    }
}

impl Reader<'_> {
    fn miss(&self, chunk: Option<ChunkPos>) {
        self.missing.lock().unwrap_or_else(PoisonError::into_inner).insert(chunk);
    }
}

impl Terrain for Reader<'_> {
    fn word(&self, at: GridPos) -> Word {
        if !GridBox::WORLD.contains(at) {
            return self.held.source.word(at);
        }
        let pos = self.held.table.chunk_size().chunk_of(at);
        let chunk = self.held.table.chunk(pos).filter(|chunk| chunk.lod() == Lod::FULL);
        let word = chunk.and_then(|chunk| chunk.map().get(at)).map(|word| word.with_flag(false));
        word.unwrap_or_else(|| {
            self.miss(Some(pos));
            Word::AIR
        })
    }

    fn column(&self, x: i32, z: i32) -> Column {
        let Some(tops) = self.top_range() else {
            self.miss(None);
            return Column::new(0);
        };
        let (iso, lowest) = (self.held.iso, *tops.start());
        let (mut water, mut soil, mut rock) = (None, None, lowest);
        for y in tops.rev() {
            let word = self.word(GridPos::new(x, y, z));
            water = water.or((word.density() >= iso.level()).then_some(y));
            soil = soil.or(word.is_solid(iso).then_some(y));
            if word.is_solid(iso) && !self.is_soil(word.material()) {
                rock = y;
                break;
            }
        }
        let column =
            Column::new(soil.unwrap_or(lowest)).with_rock(rock).with_water(water.unwrap_or(lowest));
        column.with_waterside(self.has_watersides() && self.held.source.column(x, z).is_waterside())
    }

    fn biome(&self, at: GridPos) -> Biome {
        self.held.source.biome(at)
    }

    fn materials(&self) -> Materials {
        self.held.source.materials()
    }

    fn biomes(&self) -> Vec<String> {
        self.held.source.biomes()
    }

    fn top_range(&self) -> Option<RangeInclusive<i32>> {
        self.held.source.top_range()
    }

    fn sea_level(&self) -> Option<i32> {
        self.held.source.sea_level()
    }

    fn highest_water(&self) -> Option<i32> {
        self.held.source.highest_water()
    }

    fn has_watersides(&self) -> bool {
        self.held.source.has_watersides()
    }

    fn is_soil(&self, material: Material) -> bool {
        self.held.source.is_soil(material)
    }
}
