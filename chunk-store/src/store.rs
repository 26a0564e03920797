use std::{
    collections::{BTreeMap, HashMap, hash_map::Entry},
    fmt, io,
    ops::Bound,
    path::{Path, PathBuf},
    sync::Arc,
    thread::{self, JoinHandle},
    time::Instant,
};

use chunk_hash::{Chunk, ChunkSize, Store, Stored};
use map_format::{ChunkPos, Materials};

use crate::{
    error::{MAX_RECORD, SaveError},
    file::SaveFile,
    identity::Identity,
    names::Names,
    staged::Staged,
    tables::{FORMAT, Tables},
    writer::{Desk, Shared, Writer, guarded},
};

/// The start of the key of a marker that was met. Saves hold it, so it is frozen.
const MET: &str = "voxstamp/spawned/";

/// A [`Store`] in one file. Only [`open`](Self::open), [`flush`](Self::flush), [`read`](Self::read),
/// [`wait_for`](Store::wait_for) and dropping it wait for the disk.
///
/// A thread starts to write each change within a quarter of a second. After a crash the file holds the
/// calls up to some point, each one whole, and that point is no earlier than the last flush.
pub struct DiskStore {
    path: PathBuf,
    shared: Arc<Shared>,
    writer: Option<JoinHandle<()>>,
    /// Every saved chunk, with its revision if it was saved or loaded in this run.
    chunks: HashMap<ChunkPos, Option<u64>>,
    records: BTreeMap<String, Vec<u8>>,
    /// The world's digests, while they differ from the save's.
    unaccepted: Option<BTreeMap<String, u64>>,
}

impl DiskStore {
    /// The format that this release writes, and the newest that it reads.
    pub const FORMAT: u64 = FORMAT;
    /// The most bytes in a record's key and value together.
    pub const MAX_RECORD: usize = MAX_RECORD;

    /// Opens a save, or creates it if there is no file at `path`. It reads the whole file to check it.
    ///
    /// # Errors
    /// A file that is refused is left as it was, byte for byte.
    pub fn open(
        path: impl AsRef<Path>,
        world: impl Into<Identity>,
        size: ChunkSize,
    ) -> Result<Self, SaveError> {
        let (path, identity) = (path.as_ref().to_owned(), world.into());
        let file = SaveFile::open(&path, |file| Tables::create(file, &identity, size))?;
        let staged = Staged::new(file)?;
        let (tables, saved) = guarded(|| Tables::inspect(&staged, identity.seed, size))?;
        let has_changed = identity.differs_from(&saved.digests);
        let names = Names::new(identity.materials, &saved.materials)?;
        let shared = Arc::new(Shared::new(staged, size, names));
        let mut known = saved.digests.clone();
        known.extend(identity.digests.clone());
        if !has_changed && known != saved.digests {
            shared.change(|changes| changes.digests = Some(known));
        }
        let (builder, own) = (thread::Builder::new().name("chunk-store".into()), shared.clone());
        Ok(Self {
            path,
            shared,
            writer: Some(builder.spawn(move || Writer::run(&own, tables))?),
            chunks: saved.positions.into_iter().map(|pos| (pos, None)).collect(),
            records: saved.records,
            unaccepted: has_changed.then_some(identity.digests),
        })
    }

    /// Waits until every earlier change is on the disk. Dropping the store does so too, but cannot
    /// report an error.
    ///
    /// # Errors
    /// The changes stay in memory, and the store goes on trying to write them.
    pub fn flush(&self) -> Result<(), SaveError> {
        let mut desk = self.shared.desk();
        // A retry that is under way may have begun before the disk had room again.
        let is_due = desk.due.is_some() || (desk.is_writing && desk.fault.is_some());
        let attempts = desk.attempts + u64::from(desk.is_writing) + u64::from(is_due);
        if is_due {
            desk.due = Some(Instant::now());
            self.shared.bell.notify_all();
        }
        while desk.attempts < attempts {
            desk = self.shared.wait(desk);
        }
        desk.fault.clone().map_or(Ok(()), Err)
    }

    /// Whether every change is on the disk.
    pub fn is_flushed(&self) -> bool {
        let desk = self.shared.desk();
        desk.due.is_none() && !desk.is_writing
    }

    /// Whether the save was made with another definition of the world. Its chunks load as they were
    /// saved, so they may not fit their fresh neighbours.
    ///
    /// It stays true, in later runs too, until [`accept_world`](Self::accept_world).
    pub fn world_changed(&self) -> bool {
        self.unaccepted.is_some()
    }

    /// Makes the world that the store was opened with the save's own.
    pub fn accept_world(&mut self) {
        if let Some(digests) = self.unaccepted.take() {
            self.shared.change(|changes| changes.digests = Some(digests));
        }
    }

    /// The materials that loaded words can hold: the world's, and the [missing](Self::missing_materials).
    pub fn materials(&self) -> &Materials {
        &self.shared.names.materials
    }

    /// The names that the save has used and the world lacks, in order. Each has a free id for this run
    /// and its old colour, and is saved under its name again.
    pub fn missing_materials(&self) -> &[String] {
        &self.shared.names.missing
    }

    /// A record of the game's own. All records are in memory.
    pub fn record(&self, key: &str) -> Option<&[u8]> {
        self.records.get(key).map(Vec::as_slice)
    }

    /// The records whose keys start with `prefix`, in the order of their keys.
    pub fn records<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        let from = self.records.range::<str, _>((Bound::Included(prefix), Bound::Unbounded));
        let rows = from.map(|(key, value)| (key.as_str(), value.as_slice()));
        rows.take_while(move |(key, _)| key.starts_with(prefix))
    }

    /// Keeps a record, in place of any earlier one with its key. It fails only if that is too large.
    pub fn set_record(&mut self, key: &str, value: &[u8]) -> Result<(), SaveError> {
        if key.len() + value.len() > Self::MAX_RECORD {
            return Err(SaveError::RecordTooLarge(key.len() + value.len()));
        }
        if self.record(key) != Some(value) {
            self.records.insert(key.into(), value.into());
            let (key, value) = (key.into(), Some(value.into()));
            self.shared.change(|changes| _ = changes.records.insert(key, value));
        }
        Ok(())
    }

    /// Removes a record, and gives its value.
    pub fn remove_record(&mut self, key: &str) -> Option<Vec<u8>> {
        let (key, value) = self.records.remove_entry(key)?;
        self.shared.change(|changes| _ = changes.records.insert(key, None));
        Some(value)
    }

    /// The positions of the saved chunks, in no fixed order.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = ChunkPos> {
        self.chunks.keys().copied()
    }

    /// Like [`Store::load`], but waits for the chunk. It suits tools better than frames.
    pub fn read(&self, pos: ChunkPos) -> Result<Option<Chunk>, SaveError> {
        if !self.chunks.contains_key(&pos) {
            return Ok(None);
        }
        let mut desk = self.shared.desk();
        loop {
            match self.fetch(&mut desk, pos) {
                Some(chunk) => return chunk.map(Some),
                None => desk = self.shared.wait(desk),
            }
        }
    }

    /// Lets only this many more writes to the file succeed, or all of them again.
    #[doc(hidden)]
    pub fn fill_disk_after(&self, writes: Option<u32>) {
        self.shared.staged.file.fill_disk_after(writes);
    }

    /// How many bytes it has read from the file.
    #[doc(hidden)]
    pub fn bytes_read(&self) -> u64 {
        self.shared.staged.file.bytes_read()
    }

    /// A saved chunk, if it is at hand. Otherwise the writer is asked for it.
    fn fetch(&self, desk: &mut Desk, pos: ChunkPos) -> Option<Result<Chunk, SaveError>> {
        if let Some(chunk) = desk.unwritten(pos) {
            return Some(Ok(Chunk::clone(&chunk)));
        }
        match desk.reads.entry(pos) {
            Entry::Occupied(read) if read.get().is_some() => return read.remove(),
            Entry::Occupied(_) => {}
            Entry::Vacant(read) => {
                read.insert(None);
                desk.unread.push_back(pos);
                self.shared.bell.notify_all();
            }
        }
        None
    }
}

impl Store for DiskStore {
    /// Hands a copy to the writer. It fails while the writer does, so that a streamer keeps its chunks
    /// and the game learns of it. The error holds a [`SaveError`].
    fn save(&mut self, chunk: &Chunk) -> io::Result<()> {
        let (pos, size, region) = (chunk.pos(), self.shared.size, chunk.map().region());
        if size.region(pos, chunk.lod()) != Ok(region) {
            let given = region.bounds().size().max_element();
            return Err(SaveError::ChunkSize { saved: size.get(), given }.into());
        } else if self.has(chunk) {
            return Ok(());
        }
        let mut desk = self.shared.desk();
        desk.fault.clone().map_or(Ok(()), Err)?;
        desk.reads.remove(&pos);
        drop(desk);
        let copy = Arc::new(chunk.clone());
        self.shared.change(|changes| _ = changes.chunks.insert(pos, copy));
        self.chunks.insert(pos, Some(chunk.revision()));
        Ok(())
    }

    fn load(&mut self, pos: ChunkPos) -> io::Result<Stored> {
        if !self.chunks.contains_key(&pos) {
            return Ok(Stored::Absent);
        }
        let fetched = self.fetch(&mut self.shared.desk(), pos);
        let Some(chunk) = fetched.transpose()? else { return Ok(Stored::Pending) };
        self.chunks.insert(pos, Some(chunk.revision()));
        Ok(Stored::Found(chunk))
    }

    fn has(&mut self, chunk: &Chunk) -> bool {
        self.chunks.get(&chunk.pos()) == Some(&Some(chunk.revision()))
    }

    fn wait_for(&mut self, pos: ChunkPos) -> io::Result<Stored> {
        Ok(self.read(pos)?.map_or(Stored::Absent, Stored::Found))
    }

    /// Keeps an empty record under `voxstamp/spawned/` and the key.
    fn note_met(&mut self, key: &str) -> io::Result<()> {
        Ok(self.set_record(&format!("{MET}{key}"), &[])?)
    }

    fn has_met(&self, key: &str) -> bool {
        self.record(&format!("{MET}{key}")).is_some_and(<[u8]>::is_empty)
    }
}

impl Drop for DiskStore {
    fn drop(&mut self) {
        self.flush().ok();
        self.shared.desk().is_closing = true;
        self.shared.bell.notify_all();
        self.writer.take().map(JoinHandle::join);
    }
}

impl fmt::Debug for DiskStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DiskStore")
            .field("path", &self.path)
            .field("chunks", &self.chunks.len())
            .field("records", &self.records.len())
            .finish_non_exhaustive()
    }
}
