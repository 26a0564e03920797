//! `voxstamp init`.

use std::{
    fs::{self, File},
    io::{self, ErrorKind, Write},
    path::PathBuf,
};

use crate::{
    failure::{Failure, Result},
    output,
    pack::{Catalog, Starter},
};

#[derive(clap::Args)]
pub(crate) struct Init {
    /// The folder, which is made if need be.
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Writes a world of this Minecraft data pack: a folder, a .zip or a .jar. Repeat it for a list.
    #[arg(long, value_name = "PACK")]
    pack: Vec<PathBuf>,
    /// Takes only this structure of the pack.
    #[arg(long, value_name = "ID", requires = "pack")]
    id: Option<String>,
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
        let catalog =
            (!self.pack.is_empty()).then(|| Catalog::read(&self.pack, self.id.as_deref()));
        let catalog = catalog.transpose()?;
        let is_new = !self.dir.exists();
        fs::create_dir_all(&self.dir).map_err(failed)?;
        let starter = match catalog.map(|catalog| Starter::new(&catalog, &self.dir)) {
            None => {
                Starter { text: include_str!("starter.toml").into(), preview_flags: String::new() }
            }
            Some(Ok(starter)) => starter,
            Some(Err(failure)) => {
                if is_new {
                    _ = fs::remove_dir(&self.dir);
                }
                return Err(failure);
            }
        };
        let written = File::create_new(&path).map_err(failed)?.write_all(starter.text.as_bytes());
        written.inspect_err(|_| _ = fs::remove_file(&path)).map_err(failed)?;
        let (path, flags) = (path.display(), starter.preview_flags);
        Ok(writeln!(io::stdout(), "Wrote {path}. See it with: voxstamp preview {path}{flags}")?)
    }
}
