use chunk_hash::ChunkError;
use map_format::MapError;
use struct_prune::PruneError;

/// Work that the GPU could not do.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GpuError {
    /// There is no adapter that runs compute shaders. Holds what was looked for.
    #[error(
        "no GPU adapter was found ({0}); install a driver (in software on Debian: \
         mesa-vulkan-drivers and libvulkan1), or use the CPU backend"
    )]
    NoAdapter(String),
    /// The device was lost or destroyed.
    #[error("the GPU device was lost; save the edited chunks, then start again on a new device")]
    DeviceLost,
    /// The device has no memory left.
    #[error("the GPU is out of memory; use a smaller view or smaller chunks")]
    OutOfMemory,
    /// The device dropped a part of a batch and reported nothing. None of the batch's voxels were used.
    #[error(
        "the GPU did not finish a batch, as when the system stops one that runs too long; \
         try again, or use the CPU backend"
    )]
    Unfinished,
    /// The work needs more than the device or the kernels allow.
    #[error("{what}: {needed} are needed and the limit is {limit}; {cure}")]
    #[non_exhaustive]
    Limit {
        /// What is counted.
        what: &'static str,
        /// How many are needed.
        needed: u64,
        /// How many there can be.
        limit: u64,
        /// What to change.
        cure: &'static str,
    },
    /// The terrain's WGSL does not compile.
    #[error("the terrain's WGSL is wrong{}: {message}", line.map(|n| format!(" at line {n}")).unwrap_or_default())]
    #[non_exhaustive]
    Shader {
        /// The line of the terrain's own source, counted from 1, if the mistake lies on one.
        line: Option<u32>,
        /// The mistake.
        message: String,
    },
    /// The pipeline was built without a part that the call needs. Holds the builder's method.
    #[error("the pipeline lacks a part that this needs; build it with `{0}`")]
    Lacks(&'static str),
    /// Two arguments do not belong together.
    #[error("{0}")]
    Mismatch(&'static str),
    /// The driver or wgpu refused a call.
    #[error("the GPU driver refused the work: {0}; try another driver, or the CPU backend")]
    Driver(String),
    /// The table refused a chunk.
    #[error(transparent)]
    Chunk(#[from] ChunkError),
    /// A box or a batch is invalid.
    #[error(transparent)]
    Map(#[from] MapError),
    /// The CPU could not find the sites of layers that are sited there.
    #[error(transparent)]
    Prune(#[from] PruneError),
}

/// Fails unless `needed` is at most `limit`.
pub(crate) fn within(
    what: &'static str,
    needed: u64,
    limit: u64,
    cure: &'static str,
) -> Result<(), GpuError> {
    if needed <= limit { Ok(()) } else { Err(GpuError::Limit { what, needed, limit, cure }) }
}
