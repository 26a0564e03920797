//! `voxstamp lock`.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use crate::failure::Result;

#[derive(clap::Args)]
pub(crate) struct Lock {
    /// The world file. NAME.toml gets NAME.lock beside it, which loading then honours.
    world: PathBuf,
}

impl Lock {
    pub(crate) fn run(self) -> Result {
        let (added, path) =
            (voxstamp::Lock::update(&self.world)?, voxstamp::Lock::path_for(&self.world));
        let (mut out, path) = (io::stdout().lock(), path.display());
        for (name, id) in &added {
            writeln!(out, "{:>5}  {}", id.id(), name.escape_debug())?;
        }
        Ok(match added.len() {
            0 => writeln!(out, "{path} already has every material."),
            1 => writeln!(out, "Added 1 material to {path}."),
            count => writeln!(out, "Added {count} materials to {path}."),
        }?)
    }
}
