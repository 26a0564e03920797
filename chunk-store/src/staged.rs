//! The file as the database sees it: writes succeed at once, in memory, and reach the disk on request.
//!
//! After one failed write, redb refuses everything until it is opened again, and then it reads the whole
//! file to repair it. Here it never meets one, so a full disk costs loads nothing. Opening a database also
//! writes to it, and a file that is refused stays as it was because those writes are never requested.
//!
//! The disk gets the database's own steps in their own order, so it is always in a state that a crash could
//! have left.

use std::{
    collections::{BTreeMap, VecDeque, btree_map::Entry},
    io,
    sync::{Arc, Mutex},
};

use redb::{BackendError, StorageBackend};

use crate::file::{SaveFile, lock};

type Backend<T = ()> = Result<T, BackendError>;

const PAGE: u64 = 4096;

/// Clones share what is staged.
#[derive(Clone, Debug)]
pub(crate) struct Staged {
    pub(crate) file: SaveFile,
    overlay: Arc<Mutex<Overlay>>,
}

#[derive(Debug)]
struct Overlay {
    length: u64,
    /// How much of the file was never cut off. Beyond lie zeros.
    kept: u64,
    /// The pages that were written, by their offsets.
    pages: BTreeMap<u64, Vec<u8>>,
    /// Every step since the last sync that the disk has made.
    steps: VecDeque<Step>,
}

#[derive(Debug)]
enum Step {
    Write(u64, Vec<u8>),
    SetLength(u64),
    Sync,
}

impl Staged {
    pub(crate) fn new(file: SaveFile) -> io::Result<Self> {
        let (length, pages, steps) = (file.length()?, BTreeMap::new(), VecDeque::new());
        let overlay = Overlay { length, kept: length, pages, steps };
        Ok(Self { file, overlay: Arc::new(Mutex::new(overlay)) })
    }

    /// Brings the disk up to date. After an error, the next call starts again from the last sync that
    /// succeeded, since a system may drop the writes that it could not make.
    pub(crate) fn write_out(&self) -> io::Result<()> {
        let (overlay, mut done) = (&mut *lock(&self.overlay), 0);
        while let Some(step) = overlay.steps.get(done) {
            done += 1;
            match step {
                Step::Write(offset, data) => self.file.write(*offset, data)?,
                Step::SetLength(length) => self.file.set_length(*length)?,
                Step::Sync => {
                    self.file.sync()?;
                    overlay.steps.drain(..std::mem::take(&mut done));
                }
            }
        }
        overlay.pages.clear();
        overlay.kept = overlay.length;
        Ok(())
    }

    fn read_below(&self, kept: u64, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let count = kept.saturating_sub(offset).min(out.len() as u64) as usize;
        out[count..].fill(0);
        self.file.read(offset, &mut out[..count])
    }
}

impl StorageBackend for Staged {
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
        overlay.steps.push_back(Step::SetLength(length));
        Ok(())
    }

    fn sync_data(&self) -> Backend {
        lock(&self.overlay).steps.push_back(Step::Sync);
        Ok(())
    }

    fn write(&self, offset: u64, data: &[u8]) -> Backend {
        let Overlay { length, kept, pages, steps } = &mut *lock(&self.overlay);
        let end = offset + data.len() as u64;
        let first = offset - offset % PAGE;
        // The pages at the ends may be written in part. They come first, so a failed read changes nothing.
        for edge in [offset, end].into_iter().filter(|edge| edge % PAGE != 0) {
            if let Entry::Vacant(entry) = pages.entry(edge - edge % PAGE) {
                let mut page = vec![0; PAGE as usize];
                self.read_below(*kept, *entry.key(), &mut page)?;
                entry.insert(page);
            }
        }
        for start in (first..end).step_by(PAGE as usize) {
            let page = pages.entry(start).or_insert_with(|| vec![0; PAGE as usize]);
            let (from, to) = (start.max(offset), end.min(start + PAGE));
            let part = &data[(from - offset) as usize..(to - offset) as usize];
            page[(from - start) as usize..][..part.len()].copy_from_slice(part);
        }
        *length = end.max(*length);
        steps.push_back(Step::Write(offset, data.to_vec()));
        Ok(())
    }
}
