//! The table, as its users see it.

mod agenda;
mod edits;
mod gpu;
mod growing;
mod model;
mod padded;
mod space;
mod table;

use chunk_hash::{Chunk, ChunkSize, ChunkTable, Evicted};
use map_format::{ChunkPos, DenseMap, GridBox, GridPos, Hash, Lod, Region, Word};

/// A terrain in which every voxel differs.
fn terrain(at: GridPos) -> Word {
    Word::from_bits(Hash::new(7).with_vec(at.to_vec()).draw(0)).with_flag(false)
}

fn generate(region: Region) -> DenseMap {
    DenseMap::from_words(region, region.positions().map(terrain).collect()).unwrap()
}

fn lod(level: u32) -> Lod {
    Lod::new(level).unwrap()
}

fn new_table(size: u32, radius: [u32; 3]) -> ChunkTable {
    ChunkTable::new(ChunkSize::new(size).unwrap(), radius).unwrap()
}

/// Generates a chunk into a free slot.
fn load(table: &mut ChunkTable, pos: ChunkPos, level: u32) {
    let size = table.chunk_size();
    let chunk = Chunk::new(size, generate(size.region(pos, lod(level)).unwrap())).unwrap();
    assert_eq!(table.insert(chunk), Ok(Evicted::Nothing));
}

/// The chunks of a view that lie within the world.
fn view(table: &ChunkTable, center: ChunkPos) -> Vec<ChunkPos> {
    let (center, radius) = (center.to_vec(), table.radius().as_ivec3());
    let all = GridBox::from_corners(center - radius, center + radius + 1).positions();
    let all = all.map(|at| ChunkPos::from(at.to_vec()));
    all.filter(|&pos| table.chunk_size().region(pos, Lod::FULL).is_ok()).collect()
}

/// The sample at or below a position.
fn floor(at: GridPos, lod: Lod) -> GridPos {
    at.to_array().map(|c| c - c.rem_euclid(lod.step())).into()
}
