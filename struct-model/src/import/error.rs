use std::{fmt, io, path::PathBuf};

use super::{format::Format, limit::Limit};
use crate::ModelError;

/// A structure file that cannot be imported. Only [`ImportError::Io`] names the file, and
/// [`ImportError::in_file`] makes any of them do so.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ImportError {
    /// The file cannot be read.
    #[error("cannot read {}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The file has no bytes.
    #[error("the file is empty; copy or export it again")]
    EmptyFile,
    /// The content is of no known format.
    #[error(
        "the format is not recognised; use MagicaVoxel .vox, Luanti .mts, Sponge .schem, \
         Litematica .litematic or Minecraft structure .nbt"
    )]
    UnknownFormat,
    /// The content is of a known format that is not read.
    #[error("this is {what}, which is not supported; {cure}")]
    #[non_exhaustive]
    RelatedFormat {
        /// The format.
        what: &'static str,
        /// How to get a file that is read.
        cure: &'static str,
    },
    /// The format's reader was left out of this build. Holds the feature's name.
    #[error("this build cannot read the file's format; turn on struct-model's feature {0}")]
    FeatureOff(&'static str),
    /// The format's version is not read.
    #[error("version {found} of .{format} is not supported; save the file as version {supported}")]
    #[non_exhaustive]
    Version {
        /// The format.
        format: Format,
        /// The file's version.
        found: i64,
        /// The versions that are read.
        supported: &'static str,
    },
    /// The file ends early. Holds the part that is cut short.
    #[error("the file is truncated: {0} ends early; copy or export it again")]
    Truncated(&'static str),
    /// The data does not match the gzip checksum.
    #[error(
        "the gzip checksum (CRC) does not match the data, so the file may be damaged; copy it \
         again, or if it is known to be sound, unpack it with `gzip -dc` and use the result"
    )]
    Checksum,
    /// The file contradicts its format. Holds the fault.
    #[error("the file is damaged: {0}; copy or export it again")]
    Malformed(String),
    /// A `.vox` scene node contains itself. Holds its id.
    #[error("the scene graph has a cycle through node {0}; export the file again")]
    Cycle(i32),
    /// The file is above a limit.
    #[error("the file is too large: it is above the limit of {0}; split it or export less of it")]
    TooLarge(Limit),
    /// The content does not make a stamp.
    #[error(transparent)]
    Model(#[from] ModelError),
}

impl ImportError {
    /// The error with the file that it is about.
    #[doc(hidden)]
    pub fn in_file(self, path: impl Into<PathBuf>) -> FileError {
        FileError { path: path.into(), source: self }
    }
}

/// An [`ImportError`], which is its source, with a message that names the file once.
#[derive(Debug, thiserror::Error)]
pub struct FileError {
    path: PathBuf,
    source: ImportError,
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.source {
            ImportError::Io { .. } => self.source.fmt(f),
            _ => write!(f, "{}: {}", self.path.display(), self.source),
        }
    }
}

impl Limit {
    pub(super) fn check(self, amount: impl TryInto<u64>) -> Result<(), ImportError> {
        match amount.try_into() {
            Ok(amount) if amount <= self.max() => Ok(()),
            _ => Err(ImportError::TooLarge(self)),
        }
    }
}

pub(super) fn malformed(fault: impl Into<String>) -> ImportError {
    ImportError::Malformed(fault.into())
}
