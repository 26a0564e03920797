use std::io;

/// A file that cannot be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The format cannot hold this much.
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
    /// The writer failed.
    #[error("cannot write: {0}")]
    Write(#[from] io::Error),
    /// A map cannot be made.
    #[error(transparent)]
    Map(#[from] map_format::MapError),
    /// The voxels could not be generated.
    #[doc(hidden)]
    #[error(transparent)]
    Source(Box<dyn std::error::Error + Send + Sync>),
}

/// The cure for a box with too many voxels.
pub(crate) const SMALLER: &str = "ask for a smaller box or a coarser detail level";

/// Fails unless `needed` is at most `limit`.
pub(crate) fn within(
    what: &'static str,
    needed: u128,
    limit: u128,
    cure: &'static str,
) -> Result<(), ExportError> {
    if needed <= limit { Ok(()) } else { Err(ExportError::TooLarge { what, needed, limit, cure }) }
}
