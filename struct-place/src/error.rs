use map_format::MapError;
use struct_model::ModelError;

/// A structure that cannot be placed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlaceError {
    /// A foundation, a material set or `replace` names a material that the table lacks.
    #[error("there is no material `{0}`; add it to the material table first")]
    UnknownMaterial(String),
    /// The structure is invalid.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The material table is full, or a buffer does not match its region.
    #[error(transparent)]
    Map(#[from] MapError),
    /// The materials have more different priorities than a key has room for.
    #[error(
        "there are {0} different priorities, with 0, and the limit is {max}; let materials share them",
        max = crate::order::MAX_PRIORITIES
    )]
    TooManyPriorities(usize),
}
