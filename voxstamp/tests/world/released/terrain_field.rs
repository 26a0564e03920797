//! What `terrain-field` offered.

use std::{
    borrow::Cow,
    fmt::{Debug, Display},
    ops::RangeInclusive,
};

use voxstamp::{
    chunk_hash::ChunkTable,
    map_format::{ChunkPos, DenseMap, GridPos, Iso, MapError, Material, Materials, Word},
    terrain_field::{
        Biome, Column, Flat, FlatBuilder, Held, Noise, NoiseBuilder, Terrain, TerrainError,
        gpu::WgslTerrain,
    },
};

use super::{Threads, Unwinds, Value};

#[expect(unused_imports, reason = "these paths need only exist")]
use voxstamp::terrain_field::WgslTerrain as _;

implements!(WgslTerrain: Value, Threads, Unwinds);
const _: usize = WgslTerrain::MAX_PARAMS;
calls! { WgslTerrain:
    fn new(source: impl Into<Cow<'static, str>>) -> WgslTerrain;
    fn with_params(this: WgslTerrain, params: impl IntoIterator<Item = [u32; 4]>) -> WgslTerrain;
    fn with_profile(this: WgslTerrain) -> WgslTerrain;
    fn with_materials(this: WgslTerrain, materials: Materials) -> WgslTerrain;
    fn with_biomes(this: WgslTerrain, biomes: impl IntoIterator<Item = impl Into<String>>) -> WgslTerrain;
    fn materials(this: &WgslTerrain) -> &Materials;
    fn biomes(this: &WgslTerrain) -> &[String];
    fn source(this: &WgslTerrain) -> &str;
    fn params(this: &WgslTerrain) -> &[[u32; 4]];
}

implements!(TerrainError: Clone, Debug, PartialEq, std::error::Error, Display, From<MapError>, Threads, Unwinds);
variants! { TerrainError:
    Missing(Vec<ChunkPos>), NoTopRange, Map(MapError),
}
open_variant!(TerrainError::OutOfRange { key: &'static str, value: i64, min: i64, max: i64 });

implements!(Flat: Clone, Debug, Terrain, Threads, Unwinds);
calls! { Flat:
    fn builder() -> FlatBuilder;
}

implements!(FlatBuilder: Clone, Debug, Threads, Unwinds);
calls! { FlatBuilder:
    fn with_height(this: FlatBuilder, height: i32) -> FlatBuilder;
    fn with_soil(this: FlatBuilder, soil: u32) -> FlatBuilder;
    fn with_sea_level(this: FlatBuilder, sea_level: i32) -> FlatBuilder;
    fn with_materials(this: FlatBuilder, materials: Materials) -> FlatBuilder;
    fn build(this: FlatBuilder) -> Result<Flat, TerrainError>;
}

implements!(Held<'static>: Threads);
calls! { Held:
    fn new['a](table: &'a ChunkTable, source: &'a dyn Terrain) -> Held<'a>;
    fn with_iso['a](this: Held<'a>, iso: Iso) -> Held<'a>;
    fn read['a, T](this: &Held<'a>, ask: impl FnOnce(&dyn Terrain) -> T) -> Result<T, TerrainError>;
}

implements!(Noise: Clone, Debug, Terrain, Threads, Unwinds);
calls! { Noise:
    fn builder() -> NoiseBuilder;
    fn reference(this: &Noise) -> Noise;
}

implements!(NoiseBuilder: Clone, Debug, Threads, Unwinds);
calls! { NoiseBuilder:
    fn with_seed(this: NoiseBuilder, seed: u64) -> NoiseBuilder;
    fn with_sea_level(this: NoiseBuilder, sea_level: i32) -> NoiseBuilder;
    fn with_hills(this: NoiseBuilder, hills: u32) -> NoiseBuilder;
    fn with_mountains(this: NoiseBuilder, mountains: u32) -> NoiseBuilder;
    fn with_caves(this: NoiseBuilder, caves: bool) -> NoiseBuilder;
    fn with_iso(this: NoiseBuilder, iso: Iso) -> NoiseBuilder;
    fn with_materials(this: NoiseBuilder, materials: Materials) -> NoiseBuilder;
    fn build(this: NoiseBuilder) -> Result<Noise, TerrainError>;
}

implements!(Biome: Copy, Default, PartialOrd, Ord, std::hash::Hash, Value, Threads, Unwinds);
calls! { Biome:
    const fn new(index: u8) -> Biome;
    const fn index(this: Biome) -> u8;
}

implements!(Column: Copy, Value, Threads, Unwinds);
calls! { Column:
    const fn new(top: i32) -> Column;
    fn with_rock(this: Column, rock: i32) -> Column;
    fn with_water(this: Column, water: i32) -> Column;
    const fn rock(this: Column) -> i32;
    const fn soil(this: Column) -> i32;
    const fn water(this: Column) -> i32;
}

struct LeastTerrain;
impl Terrain for LeastTerrain {
    fn word(&self, _: GridPos) -> Word {
        unreachable!()
    }
    fn column(&self, _: i32, _: i32) -> Column {
        unreachable!()
    }
}
struct MostTerrain;
impl Terrain for MostTerrain {
    fn word(&self, _: GridPos) -> Word {
        unreachable!()
    }
    fn column(&self, _: i32, _: i32) -> Column {
        unreachable!()
    }
    fn biome(&self, _: GridPos) -> Biome {
        unreachable!()
    }
    fn fill(&self, _: &mut DenseMap) {
        unreachable!()
    }
    fn materials(&self) -> Materials {
        unreachable!()
    }
    fn biomes(&self) -> Vec<String> {
        unreachable!()
    }
    fn top_range(&self) -> Option<RangeInclusive<i32>> {
        unreachable!()
    }
    fn is_soil(&self, _: Material) -> bool {
        unreachable!()
    }
    fn wgsl(&self) -> Option<WgslTerrain> {
        unreachable!()
    }
}
calls! { dyn Terrain:
    fn word(this: &dyn Terrain, at: GridPos) -> Word;
    fn column(this: &dyn Terrain, x: i32, z: i32) -> Column;
    fn biome(this: &dyn Terrain, _at: GridPos) -> Biome;
    fn fill(this: &dyn Terrain, map: &mut DenseMap);
    fn materials(this: &dyn Terrain) -> Materials;
    fn biomes(this: &dyn Terrain) -> Vec<String>;
    fn top_range(this: &dyn Terrain) -> Option<RangeInclusive<i32>>;
    fn is_soil(this: &dyn Terrain, _material: Material) -> bool;
    fn wgsl(this: &dyn Terrain) -> Option<WgslTerrain>;
}
