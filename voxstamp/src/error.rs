use std::{
    fmt, io,
    path::{Path, PathBuf},
};

use chunk_hash::{ChunkError, EditsError};
use map_format::MapError;
use struct_prune::{Key, PruneError};
use terrain_field::TerrainError;

/// A world that cannot be made, or work that cannot be done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A part of the world definition is wrong.
    #[error(transparent)]
    Definition(#[from] DefinitionError),
    /// The world has only a WGSL terrain, and the call runs on the CPU.
    #[error(
        "the terrain exists only in WGSL; use the GPU, or add its Rust twin with `with_terrain`"
    )]
    NeedsRustTerrain,
    /// A number is outside its range.
    #[error("{what} is {value}; use {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which number.
        what: &'static str,
        /// What it was.
        value: u128,
        /// The least allowed.
        min: u128,
        /// The most allowed.
        max: u128,
    },
    /// An output would be too large.
    #[error("{what}: {needed} are needed and the limit is {limit}; {cure}")]
    #[non_exhaustive]
    TooLarge {
        /// What is counted.
        what: &'static str,
        /// How many are needed.
        needed: u128,
        /// How many there can be.
        limit: u128,
        /// What to change.
        cure: &'static str,
    },
    /// A store answered with a chunk of another position or size.
    #[error(
        "the store gave another chunk for ({0}); keep chunks by position, one store for each chunk size"
    )]
    WrongChunk(map_format::ChunkPos),
    /// A store failed to save or load this chunk. The next update tries again.
    #[error("the store failed at chunk ({0}): {1}")]
    Store(map_format::ChunkPos, #[source] io::Error),
    /// An update named a viewer twice.
    #[error("two viewers have the id {0}; give each its own")]
    ViewerTwice(u64),
    /// A viewer's own view does not fit the streamer's.
    #[error(
        "the view of viewer {0} does not fit the streamer's; use its chunk size, and at most its radius"
    )]
    ViewerView(u64),
    /// A streamer on the GPU was given this many viewers.
    #[error("a streamer on the GPU follows one viewer, not {0}; use `Streamer::new`")]
    ViewersOnGpu(usize),
    /// Edits from elsewhere were refused, and nothing has changed.
    #[error(transparent)]
    Edits(#[from] EditsError),
    /// A writer failed.
    #[error("cannot write: {0}")]
    Write(#[from] io::Error),
    /// A box or a map is invalid.
    #[error(transparent)]
    Map(#[from] MapError),
    /// A question about structures cannot be answered.
    #[error(transparent)]
    Prune(#[from] PruneError),
    /// The chunk table refused a request.
    #[error(transparent)]
    Chunk(#[from] ChunkError),
    /// Held terrain could not answer.
    #[error(transparent)]
    Terrain(#[from] TerrainError),
    /// The GPU could not do the work.
    #[cfg(feature = "gpu")]
    #[error(transparent)]
    Gpu(#[from] gpu_runtime::GpuError),
    /// [`World::verify`](crate::World::verify) found that an adapter computes another world.
    #[cfg(feature = "gpu")]
    #[error("the GPU differs from the CPU: {0}; update its driver, or use the CPU backend")]
    Difference(Box<crate::verify::Difference>),
}

impl Error {
    /// Whether the cure lies in the definition or the request, rather than in the machine.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Store(..) | Self::Write(_) => false,
            #[cfg(feature = "gpu")]
            Self::Difference(_) => false,
            #[cfg(feature = "gpu")]
            Self::Gpu(error) => {
                use gpu_runtime::GpuError::{
                    DeviceLost, Driver, NoAdapter, OutOfMemory, Unfinished,
                };
                !matches!(error, NoAdapter(_) | DeviceLost | OutOfMemory | Unfinished | Driver(_))
            }
            _ => true,
        }
    }
}

/// The cure for a box with too many voxels.
pub(crate) const SMALLER: &str = "ask for a smaller box or a coarser detail level";

/// Fails unless `needed` is at most `limit`.
pub(crate) fn within(
    what: &'static str,
    needed: u128,
    limit: u128,
    cure: &'static str,
) -> Result<(), Error> {
    if needed <= limit { Ok(()) } else { Err(Error::TooLarge { what, needed, limit, cure }) }
}

pub(crate) type Cause = Box<dyn std::error::Error + Send + Sync>;

/// A mistake in a world definition, and where it lies. It prints as `file:line: key: cause`.
#[derive(Debug, thiserror::Error)]
pub struct DefinitionError {
    file: Option<PathBuf>,
    line: Option<u32>,
    key: Key,
    cause: Cause,
}

impl DefinitionError {
    pub(crate) fn new(key: Key, cause: impl Into<Cause>) -> Self {
        Self { file: None, line: None, key, cause: cause.into() }
    }

    pub(crate) fn in_file(self, file: Option<&Path>, line: Option<u32>) -> Self {
        Self { file: file.map(Path::to_owned), line, ..self }
    }

    /// The world file, if the definition came from one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line of the world file, counted from 1.
    pub fn line(&self) -> Option<u32> {
        self.line
    }

    /// The key, such as `layers[0].cell`. It has no steps if the mistake concerns the whole file.
    pub fn key(&self) -> &Key {
        &self.key
    }

    /// The mistake. Where a crate below found it, it can be downcast to that crate's error.
    pub fn cause(&self) -> &(dyn std::error::Error + Send + Sync + 'static) {
        &*self.cause
    }
}

impl fmt::Display for DefinitionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        if self.key.steps().next().is_some() {
            write!(f, "{}: ", self.key)?;
        }
        self.cause.fmt(f)
    }
}

/// The key of a field at the top of a definition.
pub(crate) fn top(field: &str) -> Key {
    Key::default().field(field)
}
