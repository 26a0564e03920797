//! What `map-format` offered.

use std::{
    fmt::{Debug, Display},
    num::NonZeroU32,
    ops::Add,
};

use bytemuck::{Pod, Zeroable};
use voxstamp::{
    IVec3, UVec3,
    map_format::{
        self, Batch, Chance, ChunkPos, DenseMap, GridBox, GridPos, Hash, Iso, Lod, MapError,
        MapPool, MapPos, Material, MaterialInfo, Materials, Region, Word, gpu,
    },
};

use super::{Threads, Unwinds, Value};

#[expect(unused_imports, reason = "these paths need only exist")]
use voxstamp::map_format::{IVec3 as _, UVec3 as _};

const _: &str = gpu::WGSL;

implements!(Batch: Value, Threads, Unwinds);
const _: u32 = Batch::MAX_SPAN;
const _: u32 = Batch::MAX_SIDE;
calls! { Batch:
    fn group(span: u32, chunks: &[Region]) -> Result<Vec<Batch>, MapError>;
    fn halves(this: &Batch) -> Option<[Batch; 2]>;
    fn span(this: &Batch) -> u32;
    fn bounds(this: &Batch) -> GridBox;
    fn chunks(this: &Batch) -> &[Region];
    fn indices(this: &Batch) -> &[usize];
    fn voxels(this: &Batch) -> u128;
    fn cell_of(this: &Batch, at: GridPos) -> ChunkPos;
    fn first_cell(this: &Batch) -> ChunkPos;
    fn cells(this: &Batch) -> UVec3;
    fn directory(this: &Batch) -> Vec<Option<u32>>;
}

implements!(ChunkPos: Copy, Default, PartialOrd, Ord, std::hash::Hash, From<IVec3>, From<[i32; 3]>, Add<IVec3, Output = ChunkPos>, Display, Value, Threads, Unwinds);
fields!(ChunkPos { x: i32, y: i32, z: i32 });
calls! { ChunkPos:
    const fn new(x: i32, y: i32, z: i32) -> ChunkPos;
    const fn to_vec(this: ChunkPos) -> IVec3;
    const fn to_array(this: ChunkPos) -> [i32; 3];
}

implements!(GridPos: Copy, Default, PartialOrd, Ord, std::hash::Hash, From<IVec3>, From<[i32; 3]>, Add<IVec3, Output = GridPos>, Display, Value, Threads, Unwinds);
fields!(GridPos { x: i32, y: i32, z: i32 });
calls! { GridPos:
    const fn new(x: i32, y: i32, z: i32) -> GridPos;
    const fn to_vec(this: GridPos) -> IVec3;
    const fn to_array(this: GridPos) -> [i32; 3];
}

implements!(MapPos: Copy, Default, PartialOrd, Ord, std::hash::Hash, From<UVec3>, From<[u32; 3]>, Add<UVec3, Output = MapPos>, Display, Value, Threads, Unwinds);
fields!(MapPos { x: u32, y: u32, z: u32 });
calls! { MapPos:
    const fn new(x: u32, y: u32, z: u32) -> MapPos;
    const fn to_vec(this: MapPos) -> UVec3;
    const fn to_array(this: MapPos) -> [u32; 3];
}

const _: i32 = map_format::WORLD_LIMIT;

implements!(DenseMap: Value, Threads, Unwinds);
const _: u128 = DenseMap::MAX_VOXELS;
calls! { DenseMap:
    fn new(region: Region) -> Result<DenseMap, MapError>;
    fn recycled(region: Region, words: Vec<Word>) -> Result<DenseMap, MapError>;
    fn from_words(region: Region, words: Vec<Word>) -> Result<DenseMap, MapError>;
    fn region(this: &DenseMap) -> Region;
    fn words(this: &DenseMap) -> &[Word];
    fn words_mut(this: &mut DenseMap) -> &mut [Word];
    fn into_words(this: DenseMap) -> Vec<Word>;
    fn get(this: &DenseMap, at: GridPos) -> Option<Word>;
    fn get_mut(this: &mut DenseMap, at: GridPos) -> Option<&mut Word>;
    fn iter(this: &DenseMap) -> impl Iterator<Item = (GridPos, Word)> + '_;
    fn copy_from(this: &mut DenseMap, source: &DenseMap);
}

implements!(MapError: Clone, Debug, PartialEq, std::error::Error, Display, Threads, Unwinds);
variants! { MapError:
    EmptyBox([u32; 3]),
    Lod(u32),
    NoSamples(GridBox, Lod),
    TooLarge(u128),
    MaterialId(u32),
    MaterialsFull,
    MaterialName(String),
    Chance(f64),
    Iso(u32),
    OffLattice(GridBox, u32),
    Span(u32),
}
open_variant!(MapError::OutOfRange { axis: char, reaches: i64 });
open_variant!(MapError::Length { expected: u128, found: usize });

implements!(GridBox: Copy, std::hash::Hash, Display, Value, Threads, Unwinds);
const _: GridBox = GridBox::WORLD;
calls! { GridBox:
    fn new(min: impl Into<GridPos>, size: impl Into<UVec3>) -> Result<GridBox, MapError>;
    fn from_corners(min: impl Into<GridPos>, end: impl Into<GridPos>) -> GridBox;
    fn checked(this: GridBox) -> Result<GridBox, MapError>;
    fn min(this: GridBox) -> GridPos;
    fn end(this: GridBox) -> GridPos;
    fn size(this: GridBox) -> UVec3;
    fn is_empty(this: GridBox) -> bool;
    fn contains(this: GridBox, at: GridPos) -> bool;
    fn meets(this: GridBox, other: GridBox) -> bool;
    fn intersection(this: GridBox, other: GridBox) -> GridBox;
    fn union(this: GridBox, other: GridBox) -> GridBox;
    fn grown(this: GridBox, below: IVec3, above: IVec3) -> GridBox;
    fn halves(this: GridBox) -> [GridBox; 2];
    fn positions(this: GridBox) -> impl Iterator<Item = GridPos>;
}

implements!(Chance: Copy, PartialOrd, Ord, std::hash::Hash, Value, Threads, Unwinds);
const _: Chance = Chance::NEVER;
const _: Chance = Chance::ALWAYS;
calls! { Chance:
    fn new(probability: f64) -> Result<Chance, MapError>;
    const fn ratio(count: u32, total: u32) -> Chance;
    const fn from_threshold(threshold: u32) -> Chance;
    const fn threshold(this: Chance) -> u32;
    const fn passes(this: Chance, draw: u32) -> bool;
}

implements!(Hash: Copy, Default, std::hash::Hash, Value, Threads, Unwinds);
calls! { Hash:
    const fn new(seed: u64) -> Hash;
    const fn with(this: Hash, value: u32) -> Hash;
    const fn with_vec(this: Hash, v: IVec3) -> Hash;
    fn with_name(this: Hash, name: &str) -> Hash;
    const fn draw(this: Hash, purpose: u32) -> u32;
    const fn bits(this: Hash) -> u64;
    const fn from_bits(bits: u64) -> Hash;
}

calls! { map_format:
    const fn below(draw: u32, count: u32) -> u32;
    const fn mix(x: u32) -> u32;
}

implements!(Material: Copy, Default, PartialOrd, Ord, std::hash::Hash, Value, Threads, Unwinds);
const _: Material = Material::AIR;
const _: Material = Material::MAX;
calls! { Material:
    const fn new(id: u32) -> Result<Material, MapError>;
    const fn from_bits(bits: u32) -> Material;
    const fn id(this: Material) -> u16;
}

implements!(MaterialInfo: Value, Threads, Unwinds);
calls! { MaterialInfo:
    fn id(this: &MaterialInfo) -> Material;
    fn name(this: &MaterialInfo) -> &str;
    fn color(this: &MaterialInfo) -> [u8; 3];
}

implements!(Materials: Default, Value, Threads, Unwinds);
calls! { Materials:
    fn new() -> Materials;
    fn intern(this: &mut Materials, name: &str, color: [u8; 3]) -> Result<Material, MapError>;
    fn insert(this: &mut Materials, id: Material, name: &str, color: [u8; 3]) -> Result<(), MapError>;
    fn id(this: &Materials, name: &str) -> Option<Material>;
    fn get(this: &Materials, id: Material) -> Option<&MaterialInfo>;
    fn iter(this: &Materials) -> impl ExactSizeIterator<Item = &MaterialInfo>;
}

implements!(MapPool: Debug, Default, Threads, Unwinds);
calls! { MapPool:
    fn new() -> MapPool;
    fn take(this: &mut MapPool, region: Region) -> Result<DenseMap, MapError>;
    fn give(this: &mut MapPool, map: DenseMap);
}

implements!(Lod: Copy, Default, PartialOrd, Ord, std::hash::Hash, Value, Threads, Unwinds);
const _: Lod = Lod::FULL;
const _: Lod = Lod::MAX;
calls! { Lod:
    const fn new(level: u32) -> Result<Lod, MapError>;
    const fn level(this: Lod) -> u32;
    const fn step(this: Lod) -> i32;
}

implements!(Region: Copy, std::hash::Hash, Value, Threads, Unwinds);
calls! { Region:
    fn new(bounds: GridBox, lod: Lod) -> Result<Region, MapError>;
    fn full(min: impl Into<GridPos>, size: impl Into<UVec3>) -> Result<Region, MapError>;
    fn bounds(this: Region) -> GridBox;
    fn lod(this: Region) -> Lod;
    fn first(this: Region) -> GridPos;
    fn shape(this: Region) -> UVec3;
    fn voxels(this: Region) -> u128;
    fn grid_pos(this: Region, at: MapPos) -> GridPos;
    fn map_pos(this: Region, at: GridPos) -> Option<MapPos>;
    fn index(this: Region, at: MapPos) -> usize;
    fn positions(this: Region) -> impl Iterator<Item = GridPos>;
    fn clipped(this: Region, bounds: GridBox) -> Option<Region>;
    fn chunks(this: Region, span: NonZeroU32) -> impl Iterator<Item = Region>;
}

implements!(Iso: Copy, std::hash::Hash, Default, Value, Threads, Unwinds);
const _: Iso = Iso::DEFAULT;
calls! { Iso:
    const fn new(level: u32) -> Result<Iso, MapError>;
    const fn level(this: Iso) -> u8;
}

implements!(Word: Copy, std::hash::Hash, Pod, Zeroable, Default, Value, Threads, Unwinds);
const _: Word = Word::AIR;
calls! { Word:
    const fn new(density: u8, viscosity: u8, material: Material) -> Word;
    const fn dry(solid: u8, material: Material) -> Word;
    const fn flooded(solid: u8, material: Material) -> Word;
    const fn from_bits(bits: u32) -> Word;
    const fn bits(this: Word) -> u32;
    const fn density(this: Word) -> u8;
    const fn viscosity(this: Word) -> u8;
    const fn material(this: Word) -> Material;
    const fn flag(this: Word) -> bool;
    const fn with_flag(this: Word, flag: bool) -> Word;
    const fn with_material(this: Word, material: Material) -> Word;
    const fn solid(this: Word) -> u8;
    const fn liquid(this: Word) -> u8;
    const fn is_solid(this: Word, iso: Iso) -> bool;
    const fn is_liquid(this: Word, iso: Iso) -> bool;
}
