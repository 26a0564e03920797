//! The markers that are still to be met.

use std::{
    collections::{BTreeMap, HashSet},
    sync::Arc,
};

use chunk_hash::Store;
use map_format::ChunkPos;
use struct_place::PlacedMarker;

use super::generate::Markers;
use crate::{Error, Instance};

/// A marker that nobody has met. See [`Streamer::unmet`](super::Streamer::unmet).
#[derive(Clone, Debug)]
pub struct Spawn(Arc<Details>);

#[derive(Debug)]
struct Details {
    pos: ChunkPos,
    instance: Instance,
    marker: PlacedMarker,
    key: String,
}

impl Spawn {
    fn new(pos: ChunkPos, (instance, marker): (Instance, PlacedMarker)) -> Self {
        // Saves hold the key, so its form is frozen. It counts from the anchor, so a structure that a new
        // terrain lifts does not spawn again.
        let [x, y, z] = (marker.at().to_vec() - instance.anchor().to_vec()).to_array();
        let key = format!("{:016x}/{x},{y},{z}/{}", instance.id(), marker.name());
        Self(Arc::new(Details { pos, instance, marker, key }))
    }

    /// The chunk that it lies in.
    pub fn pos(&self) -> ChunkPos {
        self.0.pos
    }

    /// The structure that it belongs to.
    pub fn instance(&self) -> &Instance {
        &self.0.instance
    }

    /// Its name, voxel, facing and data.
    pub fn marker(&self) -> &PlacedMarker {
        &self.0.marker
    }

    /// A name for it that holds between runs and machines, for records of the game's own.
    pub fn key(&self) -> &str {
        &self.0.key
    }
}

/// The markers of the chunks that are loaded at full detail.
#[derive(Default)]
pub(super) struct Spawns {
    /// Those that may have been met. They are looked up only if the game asks.
    unchecked: BTreeMap<ChunkPos, Markers>,
    unmet: BTreeMap<ChunkPos, Vec<Spawn>>,
    /// The keys that were met and that the store does not keep.
    met: HashSet<String>,
}

impl Spawns {
    /// Sets the markers that a chunk offers.
    pub(super) fn replace(&mut self, pos: ChunkPos, markers: Markers) {
        self.unmet.remove(&pos);
        match markers.is_empty() {
            true => self.unchecked.remove(&pos),
            false => self.unchecked.insert(pos, markers),
        };
    }

    pub(super) fn unmet(&mut self, store: &(impl Store + ?Sized)) -> Vec<Spawn> {
        for (pos, markers) in std::mem::take(&mut self.unchecked) {
            let spawns = markers.into_iter().map(|marker| Spawn::new(pos, marker));
            let is_new =
                |spawn: &Spawn| !self.met.contains(spawn.key()) && !store.has_met(spawn.key());
            self.unmet.insert(pos, spawns.filter(is_new).collect());
        }
        self.unmet.retain(|_, spawns| !spawns.is_empty());
        self.unmet.values().flatten().cloned().collect()
    }

    pub(super) fn meet(
        &mut self,
        spawn: &Spawn,
        store: &mut (impl Store + ?Sized),
    ) -> Result<(), Error> {
        store.note_met(spawn.key()).map_err(|error| Error::Store(spawn.pos(), error))?;
        if !store.has_met(spawn.key()) {
            self.met.insert(spawn.key().to_owned());
        }
        if let Some(spawns) = self.unmet.get_mut(&spawn.pos()) {
            spawns.retain(|other| other.key() != spawn.key());
        }
        Ok(())
    }
}
