//! The thread that does a store's I/O, and the desk at which the two meet.

use std::{
    collections::{HashMap, VecDeque},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use chunk_hash::{Chunk, ChunkSize};
use map_format::ChunkPos;

use crate::{
    codec,
    error::{Result, SaveError, damaged},
    file::lock,
    names::Names,
    staged::Staged,
    tables::{Changes, Tables},
};

/// How long changes gather before they are written, and the pause after a commit that failed.
const GATHER: Duration = Duration::from_millis(250);
/// The most words in chunks that were read and not fetched, as when the viewer has turned away.
const UNFETCHED_WORDS: usize = 1 << 24;

pub(crate) struct Shared {
    pub(crate) staged: Staged,
    pub(crate) size: ChunkSize,
    pub(crate) names: Names,
    /// Never locked during I/O or compression.
    desk: Mutex<Desk>,
    pub(crate) bell: Condvar,
}

#[derive(Default)]
pub(crate) struct Desk {
    /// What no commit has taken yet.
    waiting: Changes,
    /// What the commit that is under way writes.
    writing: Arc<Changes>,
    /// When the next commit starts, if there is anything to write.
    pub(crate) due: Option<Instant>,
    pub(crate) is_writing: bool,
    /// Counts the commits that have ended, well or not.
    pub(crate) attempts: u64,
    /// Why the last commit failed.
    pub(crate) fault: Option<SaveError>,
    /// The chunks that were asked for, with the answers that have come.
    pub(crate) reads: HashMap<ChunkPos, Option<Result<Chunk>>>,
    pub(crate) unread: VecDeque<ChunkPos>,
    /// The latest answers, oldest first.
    answered: VecDeque<ChunkPos>,
    pub(crate) is_closing: bool,
}

impl Desk {
    /// A chunk that was saved and may not be in the file yet.
    pub(crate) fn unwritten(&self, pos: ChunkPos) -> Option<Arc<Chunk>> {
        self.waiting.chunks.get(&pos).or(self.writing.chunks.get(&pos)).cloned()
    }
}

impl Shared {
    pub(crate) fn new(staged: Staged, size: ChunkSize, names: Names) -> Self {
        Self { staged, size, names, desk: Mutex::default(), bell: Condvar::new() }
    }

    pub(crate) fn desk(&self) -> MutexGuard<'_, Desk> {
        lock(&self.desk)
    }

    pub(crate) fn wait<'a>(&self, desk: MutexGuard<'a, Desk>) -> MutexGuard<'a, Desk> {
        self.bell.wait(desk).unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds to the next commit.
    pub(crate) fn change(&self, edit: impl FnOnce(&mut Changes)) {
        let mut desk = self.desk();
        edit(&mut desk.waiting);
        if desk.due.is_none() {
            desk.due = Some(Instant::now() + GATHER);
            self.bell.notify_all();
        }
    }
}

pub(crate) struct Writer<'a> {
    shared: &'a Shared,
    /// After a failed read the database refuses everything until it is opened again.
    tables: Option<Tables>,
}

impl<'a> Writer<'a> {
    pub(crate) fn run(shared: &'a Shared, tables: Tables) {
        let mut writer = Self { shared, tables: Some(tables) };
        loop {
            let mut desk = shared.desk();
            if desk.is_closing {
                let has_written = desk.attempts > 0;
                drop(desk);
                return writer.close(has_written);
            }
            let pause = desk.due.map(|due| due.saturating_duration_since(Instant::now()));
            if pause == Some(Duration::ZERO) {
                writer.commit(desk);
            } else if let Some(pos) = desk.unread.pop_front() {
                drop(desk);
                writer.read(pos);
            } else if let Some(pause) = pause {
                drop(shared.bell.wait_timeout(desk, pause));
            } else {
                drop(shared.wait(desk));
            }
        }
    }

    fn commit(&mut self, mut desk: MutexGuard<Desk>) {
        let (shared, changes) = (self.shared, Arc::new(std::mem::take(&mut desk.waiting)));
        (desk.writing, desk.due, desk.is_writing) = (changes.clone(), None, true);
        drop(desk);
        // Nothing more is staged until the disk has taken the last commit, which bounds the memory.
        let write_out = || shared.staged.write_out().map_err(SaveError::from);
        let staged = write_out().and_then(|()| match changes.is_empty() {
            true => Ok(()),
            false => self.with_tables(|tables| tables.commit(&changes, &shared.names)),
        });
        let is_staged = staged.is_ok();
        let fault = staged.and_then(|()| write_out()).err();

        let mut desk = shared.desk();
        desk.writing = Arc::default();
        if !is_staged {
            // Later changes go on top of those that failed.
            let later = std::mem::replace(&mut desk.waiting, Arc::unwrap_or_clone(changes));
            desk.waiting.chunks.extend(later.chunks);
            desk.waiting.records.extend(later.records);
            desk.waiting.digests = later.digests.or(desk.waiting.digests.take());
        }
        if fault.is_some() {
            desk.due.get_or_insert(Instant::now() + GATHER);
        }
        (desk.fault, desk.is_writing) = (fault, false);
        desk.attempts += 1;
        drop(desk);
        shared.bell.notify_all();
    }

    fn read(&mut self, pos: ChunkPos) {
        let Shared { size, names, .. } = self.shared;
        let chunk = self.with_tables(|tables| tables.read(pos)).and_then(|bytes| {
            let bytes = bytes.ok_or_else(|| damaged(format!("chunk ({pos}) is gone")))?;
            codec::decode(&bytes, *size, pos, names)
        });
        let mut desk = self.shared.desk();
        // A save in the meantime has withdrawn the question.
        if let Some(answer) = desk.reads.get_mut(&pos) {
            *answer = Some(chunk);
            desk.answered.push_back(pos);
        }
        if desk.answered.len() > (UNFETCHED_WORDS / size.voxels()).clamp(8, 1 << 16)
            && let Some(oldest) = desk.answered.pop_front()
            && desk.reads.get(&oldest).is_some_and(Option::is_some)
        {
            desk.reads.remove(&oldest);
        }
        self.shared.bell.notify_all();
    }

    /// A save that was only read stays as it was. If closing fails, the next run finds the last commit.
    fn close(self, has_written: bool) {
        let closed = guarded(|| {
            drop(self.tables);
            Ok(())
        });
        if has_written && closed.is_ok() {
            self.shared.staged.write_out().ok();
        }
    }

    fn with_tables<T>(&mut self, work: impl FnOnce(&Tables) -> Result<T>) -> Result<T> {
        guarded(|| {
            let tables =
                self.tables.take().map_or_else(|| Tables::open(&self.shared.staged), Ok)?;
            work(&tables).inspect(|_| self.tables = Some(tables))
        })
    }
}

/// The database may panic on a file that is damaged while it is open.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(damaged("its pages make no sense")))
}
