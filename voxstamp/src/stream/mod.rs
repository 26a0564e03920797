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

#[cfg(feature = "gpu")]
mod gpu;
mod holder;
mod store;
mod update;
mod view;
mod workers;

use std::fmt;

use chunk_hash::{Chunk, ChunkTable};
use glam::IVec3;
use map_format::{ChunkPos, GridBox, GridPos, Lod, MapPool, Word};

use self::{holder::Holder, workers::Workers};
pub use self::{
    store::{Store, Stored},
    update::{Loaded, Update},
    view::View,
};
use crate::{Error, World};

/// Loads the chunks of a [`View`], nearest first. No call waits on a worker or on the GPU.
pub struct Streamer {
    view: View,
    holder: Holder,
    /// Every chunk of the view, from its centre outward.
    offsets: Vec<IVec3>,
    /// How many offsets need nothing more from this centre.
    cursor: usize,
    center: Option<ChunkPos>,
    pool: MapPool,
    /// Outlives a failed call, so that the next one still reports it.
    update: Update,
}

impl Streamer {
    /// A streamer that generates on rayon's global pool.
    pub fn new(world: &World, view: View) -> Result<Self, Error> {
        let table = ChunkTable::new(view.chunk_size, view.radius)?;
        Ok(Self::with(view, Holder::Cpu(table, Workers::new(world)?)))
    }

    fn with(view: View, holder: Holder) -> Self {
        let (offsets, pool, update) = (view.offsets(), MapPool::new(), Update::default());
        Self { view, holder, offsets, cursor: 0, center: None, pool, update }
    }

    /// Moves the view, takes in finished chunks, and starts at most `budget` more. Call it once a frame.
    ///
    /// An edited chunk that leaves goes to `store`, which is asked for each chunk before that is
    /// generated. On the GPU it submits its own commands. After an error every edit is still in the
    /// table or in the store.
    pub fn update(
        &mut self,
        viewer: impl Into<GridPos>,
        budget: u32,
        store: &mut (impl Store + ?Sized),
    ) -> Result<Update, Error> {
        self.advance(viewer.into(), budget, store)?;
        #[cfg(feature = "gpu")]
        self.submit()?;
        Ok(std::mem::take(&mut self.update))
    }

    /// The loaded chunks, for reads and for meshers' padded copies.
    pub fn table(&self) -> &ChunkTable {
        self.holder.table()
    }

    /// Edits a voxel of a loaded chunk and returns its old word. The next update reports the change.
    pub fn set(&mut self, at: impl Into<GridPos>, word: Word) -> Result<Word, Error> {
        Ok(self.holder.table_mut().set(at.into(), word)?)
    }

    /// Gives `store` a copy of every loaded chunk that is edited. Call it before dropping the streamer.
    pub fn save(&self, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
        self.save_where(store, |_| true)
    }

    /// Whether the view around the last position is complete, with nothing in flight.
    pub fn is_settled(&self) -> bool {
        self.cursor == self.offsets.len() && self.holder.in_flight() == 0
    }

    fn advance(
        &mut self,
        viewer: GridPos,
        budget: u32,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        GridBox::new(viewer, [1; 3])?;
        let center = self.view.chunk_size.chunk_of(viewer);
        if self.center != Some(center) {
            self.evict(center, store)?;
            (self.center, self.cursor) = (Some(center), 0);
        }
        if let Err(error) = self.holder.land(&mut self.pool, &mut self.update) {
            // What was in flight may never arrive, so it is asked for again.
            let table = self.holder.table_mut();
            table.tickets().collect::<Vec<_>>().into_iter().for_each(|t| _ = table.cancel(t));
            self.cursor = 0;
            return Err(error);
        }
        let requested = self.request(center, budget as usize, store);
        self.holder.flush(&mut self.update)?;
        requested
    }

    fn save_where(
        &self,
        store: &mut (impl Store + ?Sized),
        wanted: impl Fn(ChunkPos) -> bool,
    ) -> Result<(), Error> {
        let mut edited =
            self.table().chunks().filter(|chunk| chunk.is_edited() && wanted(chunk.pos()));
        edited.try_for_each(|chunk| {
            store.save(chunk).map_err(|error| Error::Store(chunk.pos(), error))
        })
    }

    fn evict(&mut self, center: ChunkPos, store: &mut (impl Store + ?Sized)) -> Result<(), Error> {
        let in_view = |pos| self.view.holds(center, pos);
        self.save_where(store, |pos| !in_view(pos))?;
        self.update.forget(in_view);
        for chunk in self.holder.table_mut().retain(in_view) {
            self.update.evicted.push(chunk.pos());
            // An edited chunk returns with storage of its own, so pooling this would pile up.
            if !chunk.is_edited() {
                self.pool.give(chunk.into_map());
            }
        }
        Ok(())
    }

    fn request(
        &mut self,
        center: ChunkPos,
        budget: usize,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        // A short queue keeps the nearest chunks first when the viewer turns away.
        let mut left = budget.min(budget.saturating_mul(2).saturating_sub(self.holder.in_flight()));
        for index in self.cursor..self.offsets.len() {
            let offset = self.offsets[index];
            let (pos, lod) = (center + offset, self.view.lod_at(offset));
            if self.lacks(pos, lod) {
                let Some(fewer) = left.checked_sub(1) else { break };
                left = fewer;
                let is_new =
                    self.table().chunk(pos).is_none() && self.table().pending(pos).is_none();
                let stored = if is_new { store.load(pos) } else { Ok(Stored::Absent) };
                match stored.map_err(|error| Error::Store(pos, error))? {
                    Stored::Absent => self.holder.request(pos, lod, &mut self.pool)?,
                    Stored::Pending => {}
                    Stored::Found(chunk) => self.restore(pos, chunk)?,
                }
            }
            // The cursor waits at a chunk that the store still owes, or gave too coarse.
            if self.cursor == index && !self.lacks(pos, lod) {
                self.cursor += 1;
            }
        }
        Ok(())
    }

    /// Whether a chunk must be loaded. It also calls off a load that is no longer wanted.
    fn lacks(&mut self, pos: ChunkPos, lod: Lod) -> bool {
        let table = self.holder.table_mut();
        // Coarser samples could not hold an edited chunk's edits.
        let suits = |held: &Chunk| held.lod() == lod || (held.is_edited() && held.lod() < lod);
        if table.chunk(pos).is_some_and(suits) {
            table.pending(pos).map(|ticket| table.cancel(ticket));
            return false;
        }
        let is_coming = table.pending(pos).is_some_and(|ticket| ticket.region().lod() == lod);
        !is_coming && table.chunk_size().region(pos, lod).is_ok()
    }

    fn restore(&mut self, pos: ChunkPos, mut chunk: Chunk) -> Result<(), Error> {
        if self.view.chunk_size.region(pos, chunk.lod()) != Ok(chunk.map().region()) {
            return Err(Error::WrongChunk(pos));
        } else if !chunk.is_edited() {
            // Otherwise its next detail level would be generated over it.
            let mut map = chunk.into_map();
            map.words_mut().iter_mut().for_each(|word| *word = word.with_flag(true));
            chunk = Chunk::new(self.view.chunk_size, map)?;
        }
        self.update.loaded.push(Loaded { pos, restored: true, markers: Vec::new() });
        let displaced = self.holder.table_mut().insert(chunk)?.into_chunk();
        debug_assert!(displaced.is_none(), "eviction has emptied the slot");
        Ok(())
    }
}

impl fmt::Debug for Streamer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streamer").field("table", self.table()).finish_non_exhaustive()
    }
}
