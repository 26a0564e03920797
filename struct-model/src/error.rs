use map_format::MapError;

use crate::Stamp;

/// A stamp or structure that cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A stamp's box is too long.
    #[error(
        "the stamp is {0} voxels long, above the limit of {max}; split it into several structures",
        max = Stamp::MAX_SIDE
    )]
    TooLong(u64),
    /// A stamp has too many voxels.
    #[error(
        "the stamp takes more room than the limit of {max} voxels; split it into several structures",
        max = Stamp::MAX_VOXELS
    )]
    TooManyVoxels,
    /// A structure has nothing to place.
    #[error("the structure is empty; give it at least one variant, and each variant a voxel")]
    Empty,
    /// A number is outside its range.
    #[error("{what} is {value}; use {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which number.
        what: &'static str,
        /// What it was.
        value: i64,
        /// The least allowed.
        min: i64,
        /// The most allowed.
        max: i64,
    },
    /// A block would be tilted in a way that its state cannot say. Holds the state.
    #[error(
        "`{0}` cannot lie on its side or upside down; use `rotate = \"yaw\"`, give the block a plain \
         name with `remap`, or drop all states with `states = false`"
    )]
    Tilt(String),
    /// A material or a chance is invalid.
    #[error(transparent)]
    Map(#[from] MapError),
}

/// Fails unless `value` lies from `min` to `max`.
pub(crate) fn in_range(
    what: &'static str,
    value: impl TryInto<i64>,
    min: i64,
    max: i64,
) -> Result<(), ModelError> {
    let value = value.try_into().unwrap_or(i64::MAX);
    if (min..=max).contains(&value) {
        return Ok(());
    }
    Err(ModelError::OutOfRange { what, value, min, max })
}
