//! Work on single chunks that runs beside the views' own loads, on rayon's pool.

use std::{
    collections::HashSet,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{Arc, Mutex, PoisonError},
};

use chunk_hash::ChunkSize;
use map_format::{ChunkPos, Lod, Region};

use crate::{Error, World};

/// It gets the chunk's region at full detail.
type Work<T> = fn(&World, ChunkSize, Region) -> Result<T, Error>;
type Done<T> = (ChunkPos, std::thread::Result<Result<T, Error>>);

pub(super) struct Errands<T> {
    world: World,
    size: ChunkSize,
    work: Work<T>,
    /// Those whose results have not been taken.
    started: HashSet<ChunkPos>,
    /// Locked only for a push or a pop.
    done: Arc<Mutex<Vec<Done<T>>>>,
}

impl<T: Send + 'static> Errands<T> {
    pub(super) fn new(world: &World, size: ChunkSize, work: Work<T>) -> Self {
        Self { world: world.clone(), size, work, started: HashSet::new(), done: Arc::default() }
    }

    /// They run on the CPU, so a terrain that exists only in WGSL allows none.
    pub(super) fn can_run(&self) -> bool {
        self.world.terrain().is_ok()
    }

    pub(super) fn count(&self) -> usize {
        self.started.len()
    }

    /// Starts the work for a chunk, unless it is under way or cannot run. It tells whether it did.
    pub(super) fn start(&mut self, pos: ChunkPos) -> bool {
        if !self.can_run() || !self.started.insert(pos) {
            return false;
        }
        let (world, size, work, done) =
            (self.world.clone(), self.size, self.work, self.done.clone());
        self.world.spawn(move || {
            // Rayon would abort on a terrain's panic, and take the edits with it.
            let run = || work(&world, size, size.region(pos, Lod::FULL)?);
            let outcome = catch_unwind(AssertUnwindSafe(run));
            done.lock().unwrap_or_else(PoisonError::into_inner).push((pos, outcome));
        });
        true
    }

    /// A result that has come. If the work panicked, so does this call.
    pub(super) fn next_done(&mut self) -> Option<(ChunkPos, Result<T, Error>)> {
        if self.started.is_empty() {
            return None;
        }
        let (pos, outcome) = self.done.lock().unwrap_or_else(PoisonError::into_inner).pop()?;
        self.started.remove(&pos);
        Some((pos, outcome.unwrap_or_else(|panic| resume_unwind(panic))))
    }
}
