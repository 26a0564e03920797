//! How the viewer ends when it does not succeed. The exit codes are those of `voxstamp`.

use std::{
    fmt::Display,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

const PREVIEW: &str = "`voxstamp preview` draws a still picture with no display and no GPU";

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    World(#[from] voxstamp::Error),
    #[error("no instance of `{0}` is near; `voxstamp explain` tells what drops it")]
    NoneFound(String),
    #[error("cannot open a window ({0}); `--screenshot FILE` needs no display, and {PREVIEW}")]
    NoDisplay(String),
    #[error(
        "no usable GPU adapter was found ({0}); install a driver (in software on Debian: \
         mesa-vulkan-drivers and libvulkan1); {PREVIEW}"
    )]
    NoAdapter(String),
    #[error("the GPU failed: {0}; try a smaller --radius or another driver; {PREVIEW}")]
    Gpu(String),
    #[error("cannot write {}: {}; check the path", .0.display(), .1)]
    Write(PathBuf, io::Error),
    #[error("cannot start a thread: {0}")]
    Thread(io::Error),
}

impl Failure {
    pub(crate) fn report(self) -> ExitCode {
        note(format_args!("error: {self}"));
        ExitCode::from(match self {
            Self::NoneFound(_) => 1,
            Self::World(error) if error.is_bad_input() => 2,
            _ => 3,
        })
    }
}

/// Prints a line on stderr. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn note(message: impl Display) {
    writeln!(io::stderr(), "{message}").ok();
}
