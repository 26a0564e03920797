//! The WGSL twin of the table's reads, and the layout of the buffers behind it.
//!
//! | binding | type | holds |
//! |---|---|---|
//! | [`HEADER_BINDING`] | uniform | one [`ChunkHeader`] |
//! | [`DIRECTORY_BINDING`] | read-only storage | a [`ChunkEntry`] for each slot |
//! | [`WORDS_BINDING`] | read-only storage | size³ words for each slot |
//!
//! A chunk's words start at `slot · size³` and are those of its map, in the same order. A coarse
//! chunk leaves the rest of its slot unused. A zeroed directory is an empty table. To publish a
//! chunk, write its words and then its entry, by a buffer copy or from a kernel.
//!
//! | WGSL function | gives |
//! |---|---|
//! | `chunk_get(at)` | [`ChunkTable::get`] |
//! | `chunk_get_exact(at)` | [`ChunkTable::get_exact`] |
//! | `chunk_get_padded(pos, lod, offset)` | a sample of [`ChunkTable::copy_padded`], counted from the chunk's corner |
//! | `chunk_of(at)` | [`ChunkSize::chunk_of`](crate::ChunkSize::chunk_of) |
//! | `chunk_slot_of(pos)` | [`ChunkTable::slot_of`] |
//! | `chunk_entry(pos, lod)` | [`ChunkEntry::new`] |
//!
//! The reads return `ChunkSample { found: bool, word: u32, lod: u32 }`. Test `found` first.

use glam::{IVec3, UVec3};
use map_format::{ChunkPos, Lod, gpu::Declarations, wgsl_struct};

use crate::{ChunkError, ChunkTable};

/// The lookup, with its bindings in group 0. It needs no other WGSL, and every name that it
/// declares starts with `chunk_`, `Chunk` or `CHUNK_`.
pub const WGSL: &str =
    concat!(include_str!("../shaders/generated.wgsl"), include_str!("../shaders/lookup.wgsl"));

/// The binding of the header.
pub const HEADER_BINDING: u32 = 0;
/// The binding of the directory.
pub const DIRECTORY_BINDING: u32 = 1;
/// The binding of the words.
pub const WORDS_BINDING: u32 = 2;

/// [`WGSL`] with its bindings in another group.
pub fn source(group: u32) -> String {
    WGSL.replace("@group(0)", &format!("@group({group})"))
}

wgsl_struct! {
    /// The shape of a table. It never changes.
    pub struct ChunkHeader {
        sides: UVec3,
        shift: u32,
        bias: UVec3,
        stride: u32,
    }
}

impl ChunkHeader {
    /// The header of a table, if a shader can index all its words.
    pub fn new(table: &ChunkTable) -> Result<Self, ChunkError> {
        let (size, slots) = (table.chunk_size(), table.slots);
        let words = table.slot_count() as u64 * size.voxels() as u64;
        if words > 1 << 32 {
            return Err(ChunkError::TooManyWords(words));
        }
        let stride = size.voxels() as u32;
        Ok(Self { sides: slots.sides, shift: size.shift(), bias: slots.bias, stride })
    }

    /// The size of the directory buffer.
    pub fn directory_bytes(self) -> u64 {
        u64::from(self.sides.element_product()) * ChunkEntry::BYTES
    }

    /// The size of one slot of the words buffer.
    pub fn slot_bytes(self) -> u64 {
        u64::from(self.stride) * 4
    }

    /// The size of the words buffer.
    pub fn words_bytes(self) -> u64 {
        u64::from(self.sides.element_product()) * self.slot_bytes()
    }
}

wgsl_struct! {
    /// What a slot holds.
    pub struct ChunkEntry {
        pos: IVec3,
        /// The detail level plus one, so that zero means absent.
        state: u32,
    }
}

impl ChunkEntry {
    /// An empty slot: all zeros.
    pub const ABSENT: Self = Self { pos: IVec3::ZERO, state: 0 };
    /// The distance between entries in the directory.
    pub const BYTES: u64 = <Self as encase::ShaderSize>::SHADER_SIZE.get();

    /// The entry that publishes a chunk.
    pub fn new(pos: ChunkPos, lod: Lod) -> Self {
        Self { pos: pos.to_vec(), state: lod.level() + 1 }
    }
}

/// The text of `shaders/generated.wgsl`.
#[doc(hidden)]
pub fn declarations() -> String {
    Declarations::default()
        .constant("CHUNK_WORLD_LIMIT", map_format::WORLD_LIMIT)
        .constant("CHUNK_HEADER_BINDING", HEADER_BINDING)
        .constant("CHUNK_DIRECTORY_BINDING", DIRECTORY_BINDING)
        .constant("CHUNK_WORDS_BINDING", WORDS_BINDING)
        .layout::<ChunkHeader>()
        .layout::<ChunkEntry>()
        .finish()
}
