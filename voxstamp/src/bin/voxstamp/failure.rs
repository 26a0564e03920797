//! How a command ends when it does not succeed.

use std::{
    fmt::Display,
    io::{self, Write},
    process::ExitCode,
};

use voxstamp::{Error, map_format::MapError, preview::PreviewError};

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

pub(crate) enum Failure {
    /// The reader of the results has gone, as `head` does.
    ClosedPipe,
    NoneFound(String),
    /// An adapter does not compute what the CPU does, or a check has found faults.
    Differs(String),
    BadInput(String),
    Other(String),
    /// One that the CPU would not have.
    Gpu(Box<Self>),
}

impl Failure {
    pub(crate) fn bad_input(message: impl Display) -> Self {
        Self::BadInput(message.to_string())
    }

    pub(crate) fn report(self) -> ExitCode {
        let (code, prefix, message) = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Gpu(failure) => return failure.report(),
            Self::NoneFound(message) | Self::Differs(message) => (1, "", message),
            Self::BadInput(message) => (2, "error: ", message),
            Self::Other(message) => (3, "error: ", message),
        };
        note(format_args!("{prefix}{message}"));
        ExitCode::from(code)
    }
}

/// Prints a line on stderr. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn note(message: impl Display) {
    writeln!(io::stderr(), "{message}").ok();
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Other(format!("cannot write: {error}")),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let kind = if error.is_bad_input() { Self::BadInput } else { Self::Other };
        match error {
            Error::Write(error) => error.into(),
            #[cfg(feature = "gpu")]
            Error::Gpu(_) => Self::Gpu(Box::new(kind(error.to_string()))),
            _ => kind(error.to_string()),
        }
    }
}

impl From<MapError> for Failure {
    fn from(error: MapError) -> Self {
        Self::bad_input(error)
    }
}

impl From<PreviewError> for Failure {
    fn from(error: PreviewError) -> Self {
        match error {
            PreviewError::Io(error) => error.into(),
            error => Self::bad_input(error),
        }
    }
}
