//! The disk store, as a game sees it.

mod crash;
mod faults;
mod keeping;

use std::path::{Path, PathBuf};

use chunk_hash::{Chunk, ChunkSize};
use chunk_store::{DiskStore, Identity};
use map_format::{ChunkPos, Hash, Lod, Materials, Word};

const SEED: u64 = 7;
const NAMES: [&str; 3] = ["stone", "minecraft:oak_stairs[facing=east]", "gold"];

fn size() -> ChunkSize {
    ChunkSize::new(8).unwrap()
}

/// Ids follow the order of the names.
fn materials(names: &[&str]) -> Materials {
    let mut materials = Materials::new();
    names.iter().for_each(|name| _ = materials.intern(name, [name.len() as u8, 2, 3]).unwrap());
    materials
}

fn identity() -> Identity {
    Identity::new(SEED, materials(&NAMES)).with_digest("test", 1)
}

fn open(path: &Path) -> DiskStore {
    DiskStore::open(path, identity(), size()).unwrap()
}

/// A path in a folder that lasts as long as the first value.
fn scratch() -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("world.save");
    (folder, path)
}

/// Random words of the three materials, at any detail level. The frozen save depends on it.
fn chunk_in(materials: &Materials, pos: ChunkPos, turn: u32) -> Chunk {
    let lod = Lod::new(turn % 7 / 2).unwrap();
    let word = |at: map_format::GridPos| {
        let bits = Hash::new(turn.into()).with_vec(at.to_vec()).draw(0);
        Word::from_bits(bits).with_material(materials.id(NAMES[bits as usize % 3]).unwrap())
    };
    let words = size().region(pos, lod).unwrap().positions().map(word).collect();
    Chunk::from_words(size(), pos, lod, words).unwrap()
}

fn chunk(pos: impl Into<ChunkPos>, turn: u32) -> Chunk {
    chunk_in(&materials(&NAMES), pos.into(), turn)
}
