//! `voxstamp init`.

use std::{
    fs::{self, File},
    io::{self, ErrorKind, Write},
    path::PathBuf,
};

use crate::{
    failure::{Failure, Result},
    output,
};

#[derive(clap::Args)]
pub(crate) struct Init {
    /// The folder, which is made if need be.
    #[arg(default_value = ".")]
    dir: PathBuf,
}

impl Init {
    pub(crate) fn run(self) -> Result {
        let path = self.dir.join("world.toml");
        let failed = |error: io::Error| match error.kind() {
            ErrorKind::AlreadyExists => {
                let taken = if self.dir.is_dir() { &path } else { &self.dir };
                Failure::BadInput(format!(
                    "{} already exists; give another folder",
                    taken.display()
                ))
            }
            _ => output::failure(&path, error),
        };
        fs::create_dir_all(&self.dir).map_err(failed)?;
        let written =
            File::create_new(&path).map_err(failed)?.write_all(include_bytes!("starter.toml"));
        written.inspect_err(|_| _ = fs::remove_file(&path)).map_err(failed)?;
        Ok(writeln!(io::stdout(), "Wrote {0}. See it with: voxstamp preview {0}", path.display())?)
    }
}
