use map_format::MapError;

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
