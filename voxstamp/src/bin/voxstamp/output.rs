//! Writes a file whole or not at all.

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use tempfile::TempPath;

use crate::failure::{Failure, Result};

/// The temporary file, where the signal handler can remove it.
static UNFINISHED: Mutex<Option<TempPath>> = Mutex::new(None);

fn unfinished() -> MutexGuard<'static, Option<TempPath>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Which of `formats` a path's extension names, in any case.
pub(crate) fn format_of<T: Copy>(path: &Path, formats: &[(&str, T)]) -> Result<T> {
    let extension = path.extension().unwrap_or_default();
    let format = formats.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
    format.map(|format| format.1).ok_or_else(|| {
        let names: Vec<_> = formats.iter().map(|(name, _)| format!(".{name}")).collect();
        let path = path.display();
        Failure::BadInput(format!(
            "cannot tell a format from `{path}`; end it in {}",
            names.join(" or ")
        ))
    })
}

/// Lets `fill` write a temporary file, which then takes the place of `path`.
pub(crate) fn write<T>(path: &Path, fill: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let failed = |error| failure(path, error);
    // A link keeps pointing where it did, and a pipe or a device is not replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&target).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fill(&mut File::create(path).map_err(failed)?);
    }
    // Without a handler only the temporary file is left behind, so a failure to set one can pass.
    ctrlc::set_handler(|| {
        let mut held = unfinished();
        held.take();
        std::process::exit(130);
    })
    .ok();
    let mut file = create_beside(&target).map_err(failed)?;
    let result = fill(&mut file).and_then(|value| {
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions())).map_err(failed)?;
        drop(file);
        let mut held = unfinished();
        held.take()
            .map_or(Ok(()), |temporary| temporary.persist(&target))
            .map_err(|e| failed(e.error))?;
        Ok(value)
    });
    unfinished().take();
    result
}

fn create_beside(target: &Path) -> io::Result<File> {
    let folder = target.parent().filter(|folder| *folder != Path::new(""));
    let mut held = unfinished();
    // The crate's own files are private to the user, while an output should follow the umask.
    let (file, path) = (tempfile::Builder::new().prefix(".voxstamp-").suffix(".part"))
        .make_in(folder.map_or(PathBuf::from("."), Path::to_owned), |path| File::create_new(path))?
        .into_parts();
    *held = Some(path);
    Ok(file)
}

pub(crate) fn failure(path: &Path, error: io::Error) -> Failure {
    let message = |cure| format!("cannot write {}: {error}{cure}", path.display());
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            Failure::BadInput(message("; make its folder first"))
        }
        ErrorKind::IsADirectory | ErrorKind::InvalidFilename => {
            Failure::BadInput(message("; use another name"))
        }
        _ => Failure::Other(message("")),
    }
}
