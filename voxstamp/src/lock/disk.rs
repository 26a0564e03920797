//! Replaces a file in one step.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::Path,
};

/// Writes a temporary file beside `path`, which then takes its place. An error names the path.
pub(super) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link keeps pointing where it did.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let write = || {
        // The crate's own files are private to the user, while this one should follow the umask.
        let mut file = (tempfile::Builder::new().prefix(".voxstamp-").suffix(".part"))
            .make_in(folder, |path| File::create_new(path))?;
        file.write_all(bytes)?;
        if let Ok(old) = fs::metadata(&target) {
            file.as_file().set_permissions(old.permissions())?;
        }
        // Without this, a power cut could leave the new name on an empty file.
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
}
