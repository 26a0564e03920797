use map_format::{ChunkPos, DenseMap, GridPos, Lod, MapError, Region, WORLD_LIMIT};

use crate::{ChunkSize, slots::MAX_SLOTS};

/// A request that the table cannot meet. The table is left as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ChunkError {
    /// A chunk size is not a power of two, or is too large.
    #[error("chunk size {0} is not allowed; use a power of two from 1 to {max}", max = ChunkSize::MAX.get())]
    Size(u32),
    /// A view has too many slots.
    #[error(
        "a radius of {0:?} needs more than {MAX_SLOTS} slots; use a smaller radius and larger chunks"
    )]
    Radius([u32; 3]),
    /// A detail level's step is wider than a chunk.
    #[error(
        "detail level {} is too coarse for chunks of {}; use 0 to {}",
        .0.level(), .1.get(), .1.max_lod().level()
    )]
    Lod(Lod, ChunkSize),
    /// A chunk lies outside the world.
    #[error("chunk {0} is out of range; keep its grid coordinates within ±{WORLD_LIMIT} (2^30)")]
    OutOfRange(ChunkPos),
    /// A map is not one whole chunk. The error carries the map, so that no edit is lost.
    #[error("{0:?} is not a chunk of size {size}; take its region from `ChunkSize::region`", size = .1.get())]
    NotAChunk(Box<DenseMap>, ChunkSize),
    /// A map is not the one that a ticket stands for. The error carries the map.
    #[error(
        "{0:?} does not match its ticket, which is for {bounds} at detail level {level}; fill `Ticket::region`",
        bounds = .1.bounds(), level = .1.lod().level()
    )]
    WrongRegion(Box<DenseMap>, Region),
    /// Chunks are absent or still pending. They are listed in ascending order.
    #[error("chunks are missing: {}; load them first", names(.0))]
    Missing(Vec<ChunkPos>),
    /// An edit falls in a chunk whose words the table lacks.
    #[error("chunk ({0}) is on the GPU alone; edit nearer to the viewer, or raise `with_readback`")]
    GpuOnly(ChunkPos),
    /// An edit falls between the samples of a coarse chunk.
    #[error(
        "the chunk at {0} has detail level {level} and no sample there; load it at a finer level, \
         or edit coordinates divisible by {step}",
        level = .1.level(), step = .1.step()
    )]
    BetweenSamples(GridPos, Lod),
    /// A scale and an offset cannot tell all voxels apart.
    #[error(
        "scale {0} with offset {1:?} cannot place every voxel; use a finite scale above 0 and an \
         offset within 2^48 voxels of zero"
    )]
    Space(f64, [f64; 3]),
    /// A point of world space has no voxel.
    #[error(
        "the point {0:?} is out of range; keep it finite and within ±{WORLD_LIMIT} voxels of the offset"
    )]
    Point([f64; 3]),
    /// A table has more words than a shader can index.
    #[error("the view needs {0} words and WGSL can index 2^32; use a smaller radius or chunk size")]
    TooManyWords(u64),
    /// A table has extra slots for many viewers, which the WGSL lookup cannot find.
    #[error(
        "the table holds several views and shaders read one; give each view a streamer of its own"
    )]
    ManyViews,
    /// The map format refused a value.
    #[error(transparent)]
    Map(#[from] MapError),
}

fn names(chunks: &[ChunkPos]) -> String {
    chunks.iter().map(|chunk| format!("({chunk})")).collect::<Vec<_>>().join(" ")
}
