//! Keeps the chunks around one moving viewer, or around many.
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

#[cfg(feature = "gpu")]
mod briefing;
mod crowd;
mod deliver;
mod errands;
mod exchange;
mod follow;
mod generate;
#[cfg(feature = "gpu")]
mod gpu;
mod history;
mod holder;
mod inbox;
#[cfg(feature = "gpu")]
mod kernels;
mod ledger;
mod news;
mod ray;
mod request;
mod spawns;
mod update;
mod workers;

use std::{
    collections::BTreeSet,
    fmt,
    sync::{Mutex, OnceLock},
};

use chunk_hash::{Chunk, ChunkTable};
pub use chunk_hash::{Edits, EditsError, Store, Stored, View};
#[cfg(feature = "disk")]
pub use chunk_store::{DiskStore, Identity, SaveError};
use map_format::{ChunkPos, GridPos, MapPool, Word};

use self::{
    crowd::Crowd, errands::Errands, follow::Refusal, history::History, holder::Holder,
    inbox::Inbox, ledger::Ledger, news::News, workers::Workers,
};
pub use self::{
    history::Moment,
    ray::{Ray, RayError, RayHit},
    spawns::Spawn,
    update::{Loaded, Notice, Update},
};
use crate::{Error, World, world::identity::Digests};

/// Loads the chunks of a [`View`] around each viewer, from near to far. No update waits on a worker or on
/// the GPU, and each costs in proportion to the chunks that change.
pub struct Streamer {
    world: World,
    view: View,
    holder: Holder,
    crowd: Crowd,
    /// Whether the views have followed the viewers. A lone one stays behind while the store refuses a chunk.
    has_followed: bool,
    /// Whether landing has failed or panicked, so that chunks in flight may never arrive.
    has_dropped: bool,
    /// Edited chunks that have left every view, and stay loaded until the store takes them.
    strays: BTreeSet<ChunkPos>,
    /// Behind a lock because [`Streamer::save`] takes a shared reference.
    ledger: Mutex<Ledger>,
    history: History,
    inbox: Inbox,
    /// Generates chunks at full detail for the edits in the inbox.
    fresh_chunks: Errands<Chunk>,
    digests: OnceLock<Digests>,
    pool: MapPool,
    /// Outlives a failed call, so that the next one still reports it.
    news: News,
}

impl Streamer {
    /// A streamer that generates on rayon's global pool.
    pub fn new(world: &World, view: View) -> Result<Self, Error> {
        let table = ChunkTable::growing(view.chunk_size(), view.radius())?;
        Self::with(world, view, Holder::Cpu(table, Workers::new(world, view)?))
    }

    fn with(world: &World, view: View, holder: Holder) -> Result<Self, Error> {
        let size = view.chunk_size();
        Ok(Self {
            world: world.clone(),
            view,
            holder,
            crowd: Crowd::new(view)?,
            has_followed: false,
            has_dropped: false,
            strays: BTreeSet::new(),
            ledger: Mutex::default(),
            history: History::new(size),
            inbox: Inbox::new(size),
            fresh_chunks: Errands::new(world, size, deliver::fresh_chunk),
            digests: OnceLock::new(),
            pool: MapPool::new(),
            news: News::new(world, size),
        })
    }

    /// Moves the view, takes in finished chunks, and starts at most `budget` more. Call it once a frame.
    ///
    /// An edited chunk that leaves goes to `store`, unless it is there already. The store is asked for
    /// each chunk before that is generated. On the GPU it submits its own commands.
    ///
    /// After an error every edit is still in the table or in the store, and the next call goes on from
    /// where this one stopped. The view moves once the store has taken every chunk that leaves.
    ///
    /// Wherever viewers are named, this one has the id 0.
    pub fn update(
        &mut self,
        viewer: impl Into<GridPos>,
        budget: u32,
        store: &mut (impl Store + ?Sized),
    ) -> Result<Update, Error> {
        let advanced = self.advance(&[(0, viewer.into())], Refusal::StayBehind, budget, store);
        self.finish(advanced)
    }

    /// Like [`update`](Self::update), around any number of viewers. Each has an id of your choice and a
    /// voxel. One that is left out has gone.
    ///
    /// A chunk is loaded once, at the finest level that any viewer wants. The viewers take turns at the
    /// budget, each for its nearest chunk. A store that fails holds no view back: the chunks that it refuses
    /// stay loaded until it takes them, and [`take_update`](Self::take_update) tells what else happened.
    ///
    /// # Errors
    /// An id that comes twice or a voxel outside the world changes nothing. A streamer on the GPU takes at
    /// most one viewer, whose view waits for the store as in `update`.
    pub fn update_many(
        &mut self,
        viewers: &[(u64, GridPos)],
        budget: u32,
        store: &mut (impl Store + ?Sized),
    ) -> Result<Update, Error> {
        let refusal = match viewers.len() {
            _ if self.holder.can_grow() => Refusal::MoveOn,
            0 | 1 => Refusal::StayBehind,
            count => return Err(Error::ViewersOnGpu(count)),
        };
        let advanced = self.advance(viewers, refusal, budget, store);
        self.finish(advanced)
    }

    /// What has happened and was not yet reported, because updates have failed. Without this call, the next
    /// update that succeeds reports it.
    pub fn take_update(&mut self) -> Update {
        let mut update = std::mem::take(&mut self.news.update);
        update.notices = self.notices(&update);
        update
    }

    /// Gives a viewer a smaller view than the streamer's, from the next update until it has gone. Only the
    /// radius and the reach of full detail count, and the latter is at most the streamer's.
    ///
    /// # Errors
    /// [`Error::ViewerView`] if the radius is larger on some axis, or the chunk size is another.
    pub fn set_view(&mut self, viewer: u64, view: View) -> Result<(), Error> {
        self.crowd.set_view(viewer, self.view.narrowed(view).ok_or(Error::ViewerView(viewer))?);
        Ok(())
    }

    /// The viewers that have a chunk in view, as of the last update. The chunk need not be loaded yet.
    pub fn viewers_of(&self, pos: ChunkPos) -> impl Iterator<Item = u64> + '_ {
        self.crowd.viewers_of(pos)
    }

    /// The loaded chunks, for reads and for meshers' padded copies.
    pub fn table(&self) -> &ChunkTable {
        self.holder.table()
    }

    /// Edits a voxel of a loaded chunk and returns its old word. The next update reports the change.
    ///
    /// It takes any material, but another streamer [applies](Self::apply) only those that the world has.
    pub fn set(&mut self, at: impl Into<GridPos>, word: Word) -> Result<Word, Error> {
        let at = at.into();
        let old = self.holder.table_mut().set(at, word)?;
        self.inbox.withdraw(at);
        if old != word.with_flag(true) {
            self.history.note_edit(at);
        }
        Ok(old)
    }

    /// Gives `store` a copy of every loaded chunk that is edited, unless it [has](Store::has) that one
    /// already. Call it before dropping the streamer. It need not be the store that updates get.
    ///
    /// If [applied](Self::apply) edits still [wait for their chunks](Self::has_waiting_edits), this call
    /// loads or generates those chunks and saves them too.
    pub fn save(&self, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
        let edited = self.table().chunks().filter(|chunk| chunk.is_edited());
        Ledger::lock(&self.ledger).copy(edited, store)?;
        self.save_inbox(store)
    }

    /// The markers that nobody has met, in the chunks that are loaded at full detail, edited ones included.
    /// Each comes again in every call until you [`meet`](Self::meet) it, so none can be missed.
    pub fn unmet(&mut self, store: &(impl Store + ?Sized)) -> Vec<Spawn> {
        self.news.spawns.unmet(store)
    }

    /// Notes that a marker was met, once and for every viewer. Call it after you have saved what it spawned.
    ///
    /// A store that [keeps the note](Store::note_met), as a `DiskStore` does, remembers it in later runs.
    /// With any other, it lasts as long as the streamer.
    pub fn meet(&mut self, spawn: &Spawn, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
        self.news.spawns.meet(spawn, store)
    }

    /// Whether the view around each last position is complete, with nothing in flight.
    pub fn is_settled(&self) -> bool {
        let is_idle = self.crowd.is_idle() && self.holder.in_flight() == 0 && self.news.is_idle();
        // Without a Rust terrain, edits wait until a viewer comes near.
        let is_delivered = self.inbox.is_empty() || !self.fresh_chunks.can_run();
        is_idle && is_delivered && self.strays.is_empty() && self.has_followed && !self.has_dropped
    }

    fn advance(
        &mut self,
        viewers: &[(u64, GridPos)],
        refusal: Refusal,
        budget: u32,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        let steps = self.crowd.plan(viewers)?;
        let followed = self.follow(&steps, refusal, store);
        self.has_followed = followed.is_ok();
        let unloaded = self.unload_strays(store);

        if std::mem::replace(&mut self.has_dropped, true) {
            self.holder.give_up().iter().for_each(|ticket| self.crowd.remind_all(ticket.pos()));
        }
        self.holder.land(&mut self.pool, &mut self.news)?;
        self.has_dropped = false;
        let surveyed = self.news.collect_markers(self.holder.table());

        let requested = followed.and_then(|()| {
            let mut budget = budget as usize;
            let delivered = self.deliver(&mut budget, store);
            delivered.and(self.request(budget, store))
        });
        // Chunks may have come back from the store.
        self.write_waiting_edits()?;
        self.holder.flush(&mut self.pool, &mut self.news.update)?;
        unloaded.and(surveyed).and(requested)
    }

    fn finish(&mut self, advanced: Result<(), Error>) -> Result<Update, Error> {
        // What was asked for before a store's error should not wait for a frame without one.
        #[cfg(feature = "gpu")]
        let advanced = advanced.and(self.submit());
        advanced.map(|()| self.take_update())
    }
}

impl fmt::Debug for Streamer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streamer").field("table", self.table()).finish_non_exhaustive()
    }
}
