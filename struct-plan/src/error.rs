/// A layout that cannot be planned.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// A setting is outside its range.
    #[error("`{key}` is {value}; use {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which setting, as a world file spells it.
        key: &'static str,
        /// What it was.
        value: f64,
        /// The least allowed.
        min: f64,
        /// The most allowed.
        max: f64,
    },
    /// A structure is too many cells long.
    #[error("the cell is too small for a structure {longest} voxels long; use at least {least}")]
    #[non_exhaustive]
    CellTooSmall {
        /// The structure's longest side.
        longest: u32,
        /// The smallest cell that would do.
        least: u32,
    },
}

impl PlanError {
    /// The setting to change, as a world file spells it.
    pub fn key(&self) -> &'static str {
        match self {
            Self::OutOfRange { key, .. } => key,
            Self::CellTooSmall { .. } => "cell",
        }
    }
}

pub(crate) fn in_range(
    key: &'static str,
    value: impl Into<f64>,
    min: impl Into<f64>,
    max: impl Into<f64>,
) -> Result<(), PlanError> {
    let (value, min, max) = (value.into(), min.into(), max.into());
    if (min..=max).contains(&value) {
        return Ok(());
    }
    Err(PlanError::OutOfRange { key, value, min, max })
}
