//! What `chunk-hash` offered.

use std::{
    fmt::{Debug, Display},
    ops::Range,
};

use glam::DVec3;
use voxstamp::{
    UVec3,
    chunk_hash::{
        Change, Chunk, ChunkError, ChunkSize, ChunkTable, Evicted, Landing, Ticket, WorldSpace,
        gpu::{self, ChunkEntry, ChunkHeader},
    },
    map_format::{ChunkPos, DenseMap, GridBox, GridPos, Lod, MapError, Region, Word},
};

use super::{Threads, Unwinds, Value};

#[expect(unused_imports, reason = "these paths need only exist")]
use voxstamp::chunk_hash::DVec3 as _;

const _: &str = gpu::WGSL;

const _: u32 = gpu::HEADER_BINDING;

const _: u32 = gpu::DIRECTORY_BINDING;

const _: u32 = gpu::WORDS_BINDING;

calls! { gpu:
    fn source(group: u32) -> String;
}

implements!(ChunkHeader: Copy, Default, Value, Threads, Unwinds);
calls! { ChunkHeader:
    fn new(table: &ChunkTable) -> Result<ChunkHeader, ChunkError>;
    fn directory_bytes(this: ChunkHeader) -> u64;
    fn slot_bytes(this: ChunkHeader) -> u64;
    fn words_bytes(this: ChunkHeader) -> u64;
}

implements!(ChunkEntry: Copy, Default, Value, Threads, Unwinds);
const _: ChunkEntry = ChunkEntry::ABSENT;
const _: u64 = ChunkEntry::BYTES;
calls! { ChunkEntry:
    fn new(pos: ChunkPos, lod: Lod) -> ChunkEntry;
}

implements!(Chunk: Value, Threads, Unwinds);
calls! { Chunk:
    fn new(size: ChunkSize, map: DenseMap) -> Result<Chunk, ChunkError>;
    fn from_words(size: ChunkSize, pos: ChunkPos, lod: Lod, words: Vec<Word>) -> Result<Chunk, ChunkError>;
    fn pos(this: &Chunk) -> ChunkPos;
    fn lod(this: &Chunk) -> Lod;
    fn is_edited(this: &Chunk) -> bool;
    fn map(this: &Chunk) -> &DenseMap;
    fn into_map(this: Chunk) -> DenseMap;
}

implements!(Evicted: Value, Threads, Unwinds);
variants! { Evicted:
    Nothing, Unedited(Chunk), Edited(Chunk),
}
const _: fn(Evicted) = |(Evicted::Nothing | Evicted::Unedited { .. } | Evicted::Edited { .. })| ();
calls! { Evicted:
    fn into_chunk(this: Evicted) -> Option<Chunk>;
}

implements!(Change: Value, Threads, Unwinds);
calls! { Change:
    fn pos(this: &Change) -> ChunkPos;
    fn edits(this: &Change) -> Option<GridBox>;
    fn words(this: &Change) -> Range<usize>;
}

implements!(ChunkError: Clone, Debug, PartialEq, std::error::Error, Display, From<MapError>, Threads, Unwinds);
variants! { ChunkError:
    Size(u32),
    Radius([u32; 3]),
    Lod(Lod, ChunkSize),
    OutOfRange(ChunkPos),
    NotAChunk(Box<DenseMap>, ChunkSize),
    WrongRegion(Box<DenseMap>, Region),
    Missing(Vec<ChunkPos>),
    BetweenSamples(GridPos, Lod),
    Space(f64, [f64; 3]),
    Point([f64; 3]),
    TooManyWords(u64),
    Map(MapError),
}

implements!(Landing: Value, Threads, Unwinds);
variants! { Landing:
    Landed(Option<DenseMap>), Stale(DenseMap), KeptEdited(DenseMap),
}
const _: fn(Landing) =
    |(Landing::Landed { .. } | Landing::Stale { .. } | Landing::KeptEdited { .. })| ();

implements!(Ticket: Copy, std::hash::Hash, Value, Threads, Unwinds);
calls! { Ticket:
    fn pos(this: Ticket) -> ChunkPos;
    fn region(this: Ticket) -> Region;
}

implements!(ChunkSize: Copy, PartialOrd, Ord, std::hash::Hash, Default, Value, Threads, Unwinds);
const _: ChunkSize = ChunkSize::DEFAULT;
const _: ChunkSize = ChunkSize::MAX;
calls! { ChunkSize:
    const fn new(size: u32) -> Result<ChunkSize, ChunkError>;
    const fn get(this: ChunkSize) -> u32;
    const fn voxels(this: ChunkSize) -> usize;
    fn max_lod(this: ChunkSize) -> Lod;
    fn chunk_of(this: ChunkSize, at: GridPos) -> ChunkPos;
    fn region(this: ChunkSize, pos: ChunkPos, lod: Lod) -> Result<Region, ChunkError>;
}

implements!(WorldSpace: Clone, Copy, Debug, PartialEq, Default, Threads, Unwinds);
calls! { WorldSpace:
    fn new(scale: f64, offset: impl Into<DVec3>) -> Result<WorldSpace, ChunkError>;
    fn scale(this: WorldSpace) -> f64;
    fn offset(this: WorldSpace) -> DVec3;
    fn to_world(this: WorldSpace, at: GridPos) -> DVec3;
    fn to_grid(this: WorldSpace, point: impl Into<DVec3>) -> Result<GridPos, ChunkError>;
}

implements!(ChunkTable: Debug, Threads, Unwinds);
const _: usize = ChunkTable::MAX_SLOTS;
calls! { ChunkTable:
    fn drain_dirty(this: &mut ChunkTable) -> Vec<Change>;
    fn mark_dirty(this: &mut ChunkTable, pos: ChunkPos);
    fn copy_padded(this: &ChunkTable, pos: ChunkPos, words: &mut Vec<Word>) -> Result<Region, ChunkError>;
    fn reserve(this: &mut ChunkTable, pos: ChunkPos, lod: Lod) -> Result<(Ticket, Evicted), ChunkError>;
    fn land(this: &mut ChunkTable, ticket: Ticket, map: DenseMap) -> Result<Landing, ChunkError>;
    fn cancel(this: &mut ChunkTable, ticket: Ticket) -> bool;
    fn pending(this: &ChunkTable, pos: ChunkPos) -> Option<Ticket>;
    fn tickets(this: &ChunkTable) -> impl Iterator<Item = Ticket> + '_;
    fn new(size: ChunkSize, radius: impl Into<UVec3>) -> Result<ChunkTable, ChunkError>;
    fn chunk_size(this: &ChunkTable) -> ChunkSize;
    fn radius(this: &ChunkTable) -> UVec3;
    fn slot_count(this: &ChunkTable) -> usize;
    fn slot_of(this: &ChunkTable, pos: ChunkPos) -> usize;
    fn in_view(this: &ChunkTable, center: ChunkPos, pos: ChunkPos) -> bool;
    fn get(this: &ChunkTable, at: GridPos) -> Option<Word>;
    fn get_exact(this: &ChunkTable, at: GridPos) -> Option<Word>;
    fn set(this: &mut ChunkTable, at: GridPos, word: Word) -> Result<Word, ChunkError>;
    fn chunk(this: &ChunkTable, pos: ChunkPos) -> Option<&Chunk>;
    fn chunks(this: &ChunkTable) -> impl Iterator<Item = &Chunk>;
    fn insert(this: &mut ChunkTable, chunk: Chunk) -> Result<Evicted, ChunkError>;
    fn remove(this: &mut ChunkTable, pos: ChunkPos) -> Evicted;
    fn retain(this: &mut ChunkTable, keep: impl FnMut(ChunkPos) -> bool) -> Vec<Chunk>;
}
