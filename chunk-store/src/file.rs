//! The save's file on the disk: its creation and its lock.

use std::{
    collections::BTreeSet,
    fs::{self, File, TryLockError},
    io::{self, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use crate::error::{Result, SaveError, damaged};

/// The saves that this process has open on systems that have no file locks.
static UNLOCKED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// No lock in this crate guards anything that a panic could leave half done.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that no other store has open. Clones share it.
#[derive(Clone, Debug)]
pub(crate) struct SaveFile(Arc<Mutex<Claimed>>);

#[derive(Debug)]
struct Claimed {
    file: File,
    /// Its entry in [`UNLOCKED`], if it has no lock.
    entry: Option<PathBuf>,
    /// How many more writes succeed, where a test plays a disk that fills up.
    writes_left: Option<u32>,
    bytes_read: u64,
}

impl Drop for Claimed {
    fn drop(&mut self) {
        match &self.entry {
            Some(path) => _ = lock(&UNLOCKED).remove(path),
            // Closing would not do: a child that is being spawned shares the file for a moment.
            None => _ = self.file.unlock(),
        }
    }
}

impl SaveFile {
    /// Opens the file at `path`. If there is none, `fill` writes one first.
    pub(crate) fn open(path: &Path, fill: impl FnOnce(Self) -> Result) -> Result<Self> {
        if !path.try_exists()? {
            create(&std::path::absolute(path)?, fill)?;
        }
        let file = File::options().read(true).write(true).open(path)?;
        let locking = file.try_lock();
        let file = Self::claim(file, path, locking)?;
        if file.length()? == 0 { Err(damaged("it is empty")) } else { Ok(file) }
    }

    /// Where the system has no locks, as on Android, only this process's other stores are kept out. A lock
    /// that it has and fails to give is an error, since another process may hold it.
    fn claim(
        file: File,
        path: &Path,
        locking: std::result::Result<(), TryLockError>,
    ) -> Result<Self> {
        match locking {
            Ok(()) => Ok(Self::new(file, None)),
            Err(TryLockError::WouldBlock) => Err(SaveError::Locked),
            Err(TryLockError::Error(error)) if error.kind() == io::ErrorKind::Unsupported => {
                let path = fs::canonicalize(path)?;
                let is_first = lock(&UNLOCKED).insert(path.clone());
                if is_first { Ok(Self::new(file, Some(path))) } else { Err(SaveError::Locked) }
            }
            Err(TryLockError::Error(error)) => Err(error.into()),
        }
    }

    fn new(file: File, entry: Option<PathBuf>) -> Self {
        Self(Arc::new(Mutex::new(Claimed { file, entry, writes_left: None, bytes_read: 0 })))
    }

    pub(crate) fn fill_disk_after(&self, writes: Option<u32>) {
        lock(&self.0).writes_left = writes;
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        lock(&self.0).bytes_read
    }

    pub(crate) fn length(&self) -> io::Result<u64> {
        Ok(lock(&self.0).file.metadata()?.len())
    }

    pub(crate) fn set_length(&self, length: u64) -> io::Result<()> {
        lock(&self.0).file.set_len(length)
    }

    pub(crate) fn sync(&self) -> io::Result<()> {
        lock(&self.0).file.sync_data()
    }

    pub(crate) fn read(&self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let Claimed { file, bytes_read, .. } = &mut *lock(&self.0);
        *bytes_read += out.len() as u64;
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(out)
    }

    pub(crate) fn write(&self, offset: u64, data: &[u8]) -> io::Result<()> {
        let Claimed { file, writes_left, .. } = &mut *lock(&self.0);
        if let Some(left) = writes_left {
            *left = left.checked_sub(1).ok_or(io::ErrorKind::StorageFull)?;
        }
        file.seek(SeekFrom::Start(offset))?;
        file.write_all(data)
    }
}

/// Writes a save under a name that no file has, and then renames it, so that a crash never leaves half a
/// save. It replaces nothing: what has appeared at `path` in the meantime is opened instead.
fn create(path: &Path, fill: impl FnOnce(SaveFile) -> Result) -> Result {
    let folder = path.parent().unwrap_or(path);
    // tempfile's own files can be read only by their owner, and a save should be like any other file.
    let draft =
        tempfile::Builder::new().prefix(".voxstamp-").make_in(folder, |p| File::create_new(p));
    let (file, draft) = draft?.into_parts();
    fill(SaveFile::new(file, None))?;
    if let Err(refused) = draft.persist_noclobber(path)
        && path.symlink_metadata().is_err()
    {
        // File systems such as exFAT have only the plain way to rename.
        refused.path.persist(path).map_err(|refused| refused.error)?;
    }
    // The new name outlasts a power cut only once its folder is synced. Not every system can do that.
    File::open(folder).and_then(|folder| folder.sync_all()).ok();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_file_locks_a_save_opens_for_one_store_at_a_time() {
        let save = tempfile::NamedTempFile::new().unwrap();
        let claim = |kind: io::ErrorKind| {
            let locking = Err(TryLockError::Error(kind.into()));
            SaveFile::claim(save.reopen().unwrap(), save.path(), locking)
        };
        let first = claim(io::ErrorKind::Unsupported).unwrap();
        assert!(matches!(claim(io::ErrorKind::Unsupported), Err(SaveError::Locked)));
        drop(first);
        claim(io::ErrorKind::Unsupported).unwrap();
        assert!(matches!(claim(io::ErrorKind::Other), Err(SaveError::Io(_))));
    }
}
