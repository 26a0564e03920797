//! The save's file: its lock, its creation, and the two ways in which the database sees it.

use std::{
    collections::BTreeMap,
    fs::{self, File, TryLockError},
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use redb::{BackendError, StorageBackend};

use crate::error::{Result, SaveError, damaged};

type Backend<T = ()> = std::result::Result<T, BackendError>;

/// No lock in this crate guards anything that a panic could leave half done.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A locked file. Clones share the lock, so it holds while the database is closed and opened again.
#[derive(Clone, Debug)]
pub(crate) struct SaveFile(Arc<Mutex<Locked>>);

#[derive(Debug)]
struct Locked {
    file: File,
    /// How many more writes succeed, where a test plays a disk that fills up.
    writes_left: Option<u32>,
}

impl Drop for Locked {
    fn drop(&mut self) {
        // Closing would not do: a child that is being spawned shares the file for a moment.
        self.file.unlock().ok();
    }
}

impl SaveFile {
    /// Opens the file at `path`. If there is none, `fill` writes one under another name first, so that
    /// a crash never leaves half a save.
    pub(crate) fn open(path: &Path, fill: impl FnOnce(Self) -> Result) -> Result<Self> {
        let mut options = File::options();
        options.read(true).write(true);
        if !path.try_exists()? {
            let draft = path.with_added_extension("new");
            let file = Self::locked(options.clone().create(true).open(&draft)?)?;
            // Another process may have finished the save since the first look.
            if !path.try_exists()? {
                lock(&file.0).file.set_len(0)?;
                let made = fill(file.clone()).and_then(|()| Ok(rename(&draft, path)?));
                return made.map(|()| file).inspect_err(|_| _ = fs::remove_file(&draft));
            }
            fs::remove_file(&draft).ok();
        }
        let file = Self::locked(options.open(path)?)?;
        if file.length()? == 0 { Err(damaged("it is empty")) } else { Ok(file) }
    }

    fn locked(file: File) -> Result<Self> {
        match file.try_lock() {
            Ok(()) => Ok(Self(Arc::new(Mutex::new(Locked { file, writes_left: None })))),
            Err(TryLockError::WouldBlock) => Err(SaveError::Locked),
            Err(TryLockError::Error(error)) => Err(error.into()),
        }
    }

    pub(crate) fn fill_disk_after(&self, writes: Option<u32>) {
        lock(&self.0).writes_left = writes;
    }

    /// A view whose writes stay in memory. Opening a database writes to it, even when that fails.
    pub(crate) fn rehearsal(&self) -> Result<Rehearsal> {
        let length = self.length()?;
        let overlay = Overlay { length, kept: length, pages: BTreeMap::new() };
        Ok(Rehearsal { file: self.clone(), overlay: Mutex::new(overlay) })
    }

    fn length(&self) -> io::Result<u64> {
        Ok(lock(&self.0).file.metadata()?.len())
    }
}

fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)?;
    // The new name outlasts a power cut only once its folder is synced. Not every system can do that.
    if let Some(folder) = std::path::absolute(to)?.parent() {
        File::open(folder).and_then(|folder| folder.sync_all()).ok();
    }
    Ok(())
}

impl StorageBackend for SaveFile {
    fn len(&self) -> Backend<u64> {
        Ok(self.length()?)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Backend {
        let file = &mut lock(&self.0).file;
        file.seek(SeekFrom::Start(offset))?;
        Ok(file.read_exact(out)?)
    }

    fn set_len(&self, length: u64) -> Backend {
        Ok(lock(&self.0).file.set_len(length)?)
    }

    fn sync_data(&self) -> Backend {
        Ok(lock(&self.0).file.sync_data()?)
    }

    fn write(&self, offset: u64, data: &[u8]) -> Backend {
        let Locked { file, writes_left } = &mut *lock(&self.0);
        if let Some(left) = writes_left {
            *left = left.checked_sub(1).ok_or(io::Error::from(io::ErrorKind::StorageFull))?;
        }
        file.seek(SeekFrom::Start(offset))?;
        Ok(file.write_all(data)?)
    }
}

/// The file as it would be after some writes.
#[derive(Debug)]
pub(crate) struct Rehearsal {
    file: SaveFile,
    overlay: Mutex<Overlay>,
}

const PAGE: u64 = 4096;

#[derive(Debug)]
struct Overlay {
    length: u64,
    /// How much of the file was never cut off. Beyond lie zeros.
    kept: u64,
    /// The pages that were written, by their offsets.
    pages: BTreeMap<u64, Vec<u8>>,
}

impl Rehearsal {
    fn read_below(&self, kept: u64, offset: u64, out: &mut [u8]) -> Backend {
        let count = kept.saturating_sub(offset).min(out.len() as u64) as usize;
        out[count..].fill(0);
        self.file.read(offset, &mut out[..count])
    }
}

impl StorageBackend for Rehearsal {
    fn len(&self) -> Backend<u64> {
        Ok(lock(&self.overlay).length)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Backend {
        let (overlay, end) = (lock(&self.overlay), offset.saturating_add(out.len() as u64));
        if end > overlay.length {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        self.read_below(overlay.kept, offset, out)?;
        for (&start, page) in overlay.pages.range(offset - offset % PAGE..end) {
            let (from, to) = (start.max(offset), end.min(start + PAGE));
            let part = &page[(from - start) as usize..(to - start) as usize];
            out[(from - offset) as usize..][..part.len()].copy_from_slice(part);
        }
        Ok(())
    }

    fn set_len(&self, length: u64) -> Backend {
        let mut overlay = lock(&self.overlay);
        (overlay.length, overlay.kept) = (length, overlay.kept.min(length));
        overlay.pages.retain(|&start, _| start < length);
        if let Some(page) = overlay.pages.get_mut(&(length - length % PAGE)) {
            page[(length % PAGE) as usize..].fill(0);
        }
        Ok(())
    }

    fn sync_data(&self) -> Backend {
        Ok(())
    }

    fn write(&self, mut offset: u64, mut data: &[u8]) -> Backend {
        let Overlay { kept, pages, .. } = &mut *lock(&self.overlay);
        while !data.is_empty() {
            let (start, skipped) = (offset - offset % PAGE, (offset % PAGE) as usize);
            let mut page = pages.remove(&start).unwrap_or_default();
            if page.is_empty() {
                page.resize(PAGE as usize, 0);
                self.read_below(*kept, start, &mut page)?;
            }
            let (part, rest) = data.split_at(data.len().min(page.len() - skipped));
            page[skipped..][..part.len()].copy_from_slice(part);
            pages.insert(start, page);
            (offset, data) = (start + PAGE, rest);
        }
        Ok(())
    }
}
