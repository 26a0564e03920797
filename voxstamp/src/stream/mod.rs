//! Keeps the chunks around a moving viewer.
//!
//! ```
//! use std::collections::HashMap;
//! use voxstamp::{World, Word, stream::{Streamer, View}};
//!
//! let mut streamer = Streamer::new(&World::builder(1).build()?, View::new([2, 1, 2]))?;
//! let mut saved = HashMap::new();
//! while !streamer.is_settled() {
//!     // Once a frame: the viewer, and how many chunks to start.
//!     let update = streamer.update([0, 8, 0], 16, &mut saved)?;
//!     update.loaded().iter().for_each(|chunk| println!("mesh {}", chunk.pos()));
//! }
//! streamer.set([3, 9, 3], Word::AIR)?;
//! streamer.update([5000, 8, 0], 16, &mut saved)?;
//! assert_eq!(saved.len(), 1);
//! # Ok::<(), voxstamp::Error>(())
//! ```

mod generate;
#[cfg(feature = "gpu")]
mod gpu;
mod holder;

mod ledger;
mod request;
mod update;
mod workers;

use std::{fmt, sync::Mutex};

use chunk_hash::{Agenda, ChunkTable};
pub use chunk_hash::{Store, Stored, View};
#[cfg(feature = "disk")]
pub use chunk_store::{DiskStore, Identity, SaveError};
use map_format::{ChunkPos, GridBox, GridPos, MapPool, Word};

pub use self::update::{Loaded, Update};
use self::{holder::Holder, ledger::Ledger, workers::Workers};
use crate::{Error, World};

/// Loads the chunks of a [`View`], nearest first. No call waits on a worker or on the GPU, and an
/// update costs in proportion to the chunks that change.
pub struct Streamer {
    view: View,
    holder: Holder,
    agenda: Agenda,
    /// Whether the view has followed the viewer. It stays behind while the store refuses a chunk.
    has_followed: bool,
    /// Whether landing has failed or panicked, so that chunks in flight may never arrive.
    has_dropped: bool,
    /// Behind a lock because [`Streamer::save`] takes a shared reference.
    ledger: Mutex<Ledger>,
    pool: MapPool,
    /// Outlives a failed call, so that the next one still reports it.
    update: Update,
}

impl Streamer {
    /// A streamer that generates on rayon's global pool.
    pub fn new(world: &World, view: View) -> Result<Self, Error> {
        let table = ChunkTable::new(view.chunk_size(), view.radius())?;
        Self::with(view, Holder::Cpu(table, Workers::new(world, view.chunk_size())?))
    }

    fn with(view: View, holder: Holder) -> Result<Self, Error> {
        let (ledger, pool, update) = Default::default();
        let agenda = Agenda::new(view)?;
        let (has_followed, has_dropped) = (false, false);
        Ok(Self { view, holder, agenda, has_followed, has_dropped, ledger, pool, update })
    }

    /// Moves the view, takes in finished chunks, and starts at most `budget` more. Call it once a frame.
    ///
    /// An edited chunk that leaves goes to `store`, unless it is there already. The store is asked for
    /// each chunk before that is generated. On the GPU it submits its own commands.
    ///
    /// After an error every edit is still in the table or in the store, and the next call goes on from
    /// where this one stopped. The view moves once the store has taken every chunk that leaves.
    pub fn update(
        &mut self,
        viewer: impl Into<GridPos>,
        budget: u32,
        store: &mut (impl Store + ?Sized),
    ) -> Result<Update, Error> {
        let advanced = self.advance(viewer.into(), budget, store);
        // What was asked for before a store's error should not wait for a frame without one.
        #[cfg(feature = "gpu")]
        let advanced = advanced.and(self.submit());
        advanced.map(|()| std::mem::take(&mut self.update))
    }

    /// The loaded chunks, for reads and for meshers' padded copies.
    pub fn table(&self) -> &ChunkTable {
        self.holder.table()
    }

    /// Edits a voxel of a loaded chunk and returns its old word. The next update reports the change.
    pub fn set(&mut self, at: impl Into<GridPos>, word: Word) -> Result<Word, Error> {
        Ok(self.holder.table_mut().set(at.into(), word)?)
    }

    /// Gives `store` a copy of every loaded chunk that is edited, unless it [has](Store::has) that one
    /// already. Call it before dropping the streamer. It need not be the store that updates get.
    pub fn save(&self, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
        let edited = self.table().chunks().filter(|chunk| chunk.is_edited());
        Ledger::lock(&self.ledger).copy(edited, store)
    }

    /// Whether the view around the last position is complete, with nothing in flight.
    pub fn is_settled(&self) -> bool {
        let is_idle = self.agenda.is_empty() && self.holder.in_flight() == 0;
        is_idle && self.has_followed && !self.has_dropped
    }

    fn advance(
        &mut self,
        viewer: GridPos,
        budget: u32,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        GridBox::new(viewer, [1; 3])?;
        let followed = self.follow(self.view.chunk_size().chunk_of(viewer), store);
        self.has_followed = followed.is_ok();
        if std::mem::replace(&mut self.has_dropped, true) {
            self.holder.give_up().iter().for_each(|ticket| self.agenda.remind(ticket.pos()));
        }
        self.holder.land(&mut self.pool, &mut self.update)?;
        self.has_dropped = false;
        let requested = followed.and_then(|()| self.request(budget as usize, store));
        self.holder.flush(&mut self.pool, &mut self.update)?;
        requested
    }

    /// Moves the view, once every edited chunk that leaves it is in the store.
    fn follow(&mut self, center: ChunkPos, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
        if self.agenda.center() == Some(center) {
            return Ok(());
        }
        let (table, mut ledger) = (self.holder.table(), Ledger::lock(&self.ledger));
        let leaving = self.agenda.leaving(center).filter_map(|pos| table.chunk(pos));
        leaving.filter(|chunk| chunk.is_edited()).try_for_each(|c| ledger.send_home(c, store))?;

        let mut gone = Vec::new();
        self.agenda.leaving(center).for_each(|pos| {
            gone.extend(self.holder.table().gpu_only(pos).map(|_| pos));
            let Some(chunk) = self.holder.remove(pos).into_chunk() else { return };
            gone.push(pos);
            // An edited chunk returns with storage of its own, so pooling this would pile up.
            match chunk.is_edited() {
                true => ledger.forget(pos),
                false => self.pool.give(chunk.into_map()),
            }
        });
        self.update.left(gone);
        self.agenda.move_to(center);
        self.holder.follow(center);
        Ok(())
    }
}

impl fmt::Debug for Streamer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streamer").field("table", self.table()).finish_non_exhaustive()
    }
}
