use std::{io, sync::Arc};

/// The most bytes in a record's key and value together.
pub(crate) const MAX_RECORD: usize = 1 << 20;

/// A save that cannot be opened, read or written. The file still holds all that was flushed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SaveError {
    /// Another store has the file open.
    #[error("the save is open in another process or store; close that one first")]
    Locked,
    /// The file fails a check. Holds what is wrong with it.
    #[error("the file is damaged or is not a save ({0}); restore a backup, or use another path")]
    Damaged(String),
    /// A later release wrote the file. Holds the format that this one lacks: the save's own, or else that
    /// of its database.
    #[error("the save is newer than this program; upgrade the program, and keep the file")]
    Newer(u64),
    /// The save belongs to another seed.
    #[error("the save has seed {saved} and the world has {given}; use that seed, or another save")]
    #[non_exhaustive]
    Seed {
        /// The save's seed.
        saved: u64,
        /// The world's seed.
        given: u64,
    },
    /// The save has chunks of another size.
    #[error("the save has chunks of {saved}, not {given}; use that chunk size, or another save")]
    #[non_exhaustive]
    ChunkSize {
        /// The side of the save's chunks.
        saved: u32,
        /// The side that was asked for.
        given: u32,
    },
    /// No id is left for a material that only the save has. Holds its name.
    #[error("no material id is free for the save's `{0}`; give the world fewer materials")]
    MaterialsFull(String),
    /// A record is too large. Holds the bytes of its key and value.
    #[error("a record has {0} bytes and the limit is {MAX_RECORD}; split it over several keys")]
    RecordTooLarge(usize),
    /// The disk has no room. What was not written is still in memory, and is tried again.
    #[error("the disk has no room for the save ({0}); free some space, then save again")]
    Full(#[source] Arc<io::Error>),
    /// The system refused to read or write the file.
    #[error("cannot use the save's file: {0}; check that its folder exists and can be written")]
    Io(#[source] Arc<io::Error>),
}

pub(crate) type Result<T = ()> = std::result::Result<T, SaveError>;

pub(crate) fn damaged(what: impl ToString) -> SaveError {
    SaveError::Damaged(what.to_string())
}

/// Not a `From`, which would make redb's version a part of this crate's interface.
pub(crate) fn database(error: impl Into<redb::Error>) -> SaveError {
    use io::ErrorKind::{InvalidData, UnexpectedEof};
    match error.into() {
        redb::Error::Io(error) if matches!(error.kind(), InvalidData | UnexpectedEof) => {
            damaged(error)
        }
        redb::Error::Io(error) => error.into(),
        error @ redb::Error::PreviousIo => io::Error::other(error.to_string()).into(),
        error => damaged(error),
    }
}

impl From<io::Error> for SaveError {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        match error.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => Self::Full(error.into()),
            _ => Self::Io(error.into()),
        }
    }
}

impl From<SaveError> for io::Error {
    /// Keeps the kind of a system's error. `downcast` gives the [`SaveError`] back.
    fn from(error: SaveError) -> Self {
        let kind = match &error {
            SaveError::Full(cause) | SaveError::Io(cause) => cause.kind(),
            SaveError::Locked => io::ErrorKind::ResourceBusy,
            SaveError::Damaged(_) => io::ErrorKind::InvalidData,
            _ => io::ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}
