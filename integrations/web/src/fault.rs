//! Errors, as the fields of a `VoxstampError`.

use std::fmt::Display;

use serde::Serialize;
use voxstamp::{
    DefinitionError, Error,
    chart::ChartError,
    chunk_hash::ChunkError,
    map_format::MapError,
    stream::{EditsError, RayError},
    struct_pack::PackError,
};

pub(crate) type Result<T = serde_json::Value> = std::result::Result<T, Fault>;

/// The statuses of the C interface that can occur here.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Status {
    BadArgument,
    BadWorld,
    NotFound,
    NotLoaded,
    BadEdits,
}

#[derive(Serialize)]
pub(crate) struct Fault {
    status: Status,
    message: String,
    /// Where in a world file or a lock the mistake lies.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u32>,
}

impl Fault {
    pub(crate) fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: message.to_string(), file: None, line: None }
    }

    pub(crate) fn in_world(error: &DefinitionError) -> Self {
        let file = error.file().map(|path| path.display().to_string());
        Self { file, line: error.line(), ..Self::new(Status::BadWorld, error) }
    }
}

pub(crate) fn bad(message: impl Display) -> Fault {
    Fault::new(Status::BadArgument, message)
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Chunk(error) => error.into(),
            Error::Edits(error) => error.into(),
            Error::Definition(error) => Self::in_world(&error),
            error => bad(error),
        }
    }
}

impl From<ChunkError> for Fault {
    fn from(error: ChunkError) -> Self {
        let is_absent = matches!(error, ChunkError::Missing(_) | ChunkError::BetweenSamples(..));
        Self::new(if is_absent { Status::NotLoaded } else { Status::BadArgument }, error)
    }
}

macro_rules! statuses {
    ($($error:ty => $status:ident),*) => {$(
        impl From<$error> for Fault {
            fn from(error: $error) -> Self {
                Self::new(Status::$status, error)
            }
        }
    )*};
}

statuses!(
    ChartError => BadArgument,
    EditsError => BadEdits,
    MapError => BadArgument,
    PackError => BadWorld,
    RayError => BadArgument
);
