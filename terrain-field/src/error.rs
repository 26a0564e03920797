use map_format::{ChunkPos, MapError};

/// A terrain that cannot be made or read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TerrainError {
    /// A setting is outside its range.
    #[error("the terrain's `{key}` is {value}; use {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which setting.
        key: &'static str,
        /// What it was.
        value: i64,
        /// The least allowed.
        min: i64,
        /// The most allowed.
        max: i64,
    },
    /// Held chunks could not answer. These are missing, or held only at a coarse level.
    #[error(
        "the base terrain lacks the chunks {}; hold them at full detail and ask again",
        .0.iter().map(|chunk| format!("({chunk})")).collect::<Vec<_>>().join(" ")
    )]
    Missing(Vec<ChunkPos>),
    /// The terrain does not say how high its surface can lie, so no column of held chunks is complete.
    #[error("the terrain gives no `top_range`; implement it, so that a column's top can be found")]
    NoTopRange,
    /// The material table is full.
    #[error(transparent)]
    Map(#[from] MapError),
}

pub(crate) fn in_range(
    key: &'static str,
    value: impl Into<i64>,
    min: i32,
    max: i32,
) -> Result<(), TerrainError> {
    let (value, min, max) = (value.into(), min.into(), max.into());
    if (min..=max).contains(&value) {
        return Ok(());
    }
    Err(TerrainError::OutOfRange { key, value, min, max })
}
