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
//! A resident map has the same bindings and entries, but may pack its words by detail level, so read
//! them through the functions. It also notes which parts of each chunk are empty.
//!
//! | WGSL function | gives |
//! |---|---|
//! | `chunk_get(at)` | [`ChunkTable::get`] |
//! | `chunk_get_exact(at)` | [`ChunkTable::get_exact`] |
//! | `chunk_get_padded(pos, lod, offset)` | a sample of [`ChunkTable::copy_padded`], counted from the chunk's corner |
//! | `chunk_is_empty(pos)` | whether a chunk is absent, or is noted to have a density of 0 in every sample |
//! | `chunk_empty_span(at)` | the side of an aligned cube around `at` that is empty in that sense, or 0 |
//! | `chunk_of(at)` | [`ChunkSize::chunk_of`](crate::ChunkSize::chunk_of) |
//! | `chunk_slot_of(pos)` | [`ChunkTable::slot_of`] |
//! | `chunk_entry(pos, lod)` | [`ChunkEntry::new`] |
//!
//! The reads return `ChunkSample { found: bool, word: u32, lod: u32 }`. Test `found` first.

use glam::{IVec3, UVec3};
use map_format::{ChunkPos, DenseMap, Lod, gpu::Declarations, wgsl_struct};

use crate::{ChunkError, ChunkSize, ChunkTable};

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
        /// The words from one slot to the next, or 0 if notes tell where each starts.
        stride: u32,
    }
}

// Released programs have made buffers and bind group layouts of this size.
const _: () = assert!(<ChunkHeader as encase::ShaderSize>::SHADER_SIZE.get() == 32);

impl ChunkHeader {
    /// The header of a table, if a shader can index all its words.
    pub fn new(table: &ChunkTable) -> Result<Self, ChunkError> {
        let words = table.slot_count() as u64 * table.chunk_size().voxels() as u64;
        if table.slot_count() > table.slots.count() {
            return Err(ChunkError::ManyViews);
        } else if words > 1 << 32 {
            return Err(ChunkError::TooManyWords(words));
        }
        Ok(Self { stride: table.chunk_size().voxels() as u32, ..Self::with_notes(table) })
    }

    /// The header of a directory whose entries are followed by a [note](ChunkEntry::note) for each slot.
    #[doc(hidden)]
    pub fn with_notes(table: &ChunkTable) -> Self {
        let (size, slots) = (table.chunk_size(), table.slots);
        Self { sides: slots.sides, shift: size.shift(), bias: slots.bias, stride: 0 }
    }

    /// The size of the directory buffer.
    pub fn directory_bytes(self) -> u64 {
        let rows_of_a_slot = if self.stride == 0 { 2 } else { 1 };
        u64::from(self.sides.element_product()) * rows_of_a_slot * ChunkEntry::BYTES
    }

    /// The size of one slot of the words buffer.
    pub fn slot_bytes(self) -> u64 {
        4 << (3 * self.shift)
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

    /// A slot's note, in the shape of an entry: where its words start, and then 64 bits that tell which of
    /// its *parts* have any density. A part is a quarter of the chunk on each axis, or one sample if that
    /// is wider. The part (x, y, z) has the bit 16x + 4y + z.
    #[doc(hidden)]
    pub fn note(first_word: u32, size: ChunkSize, map: &DenseMap) -> Self {
        let shape = map.region().shape();
        let shift = size.shift().saturating_sub(2 + map.region().lod().level());
        let (mut rows, mut filled) = (map.words().chunks_exact(shape.z as usize), 0u64);
        for x in 0..shape.x {
            for (y, row) in (0..shape.y).zip(&mut rows) {
                let first_bit = 16 * (x >> shift) + 4 * (y >> shift);
                for (bit, part) in (first_bit..).zip(row.chunks(1 << shift)) {
                    let is_filled = filled >> bit & 1 == 1
                        || part.iter().fold(0, |any, word| any | word.bits()) as u8 != 0;
                    filled |= u64::from(is_filled) << bit;
                }
            }
        }
        let pos = UVec3::new(first_word, filled as u32, (filled >> 32) as u32).as_ivec3();
        Self { pos, state: 0 }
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
