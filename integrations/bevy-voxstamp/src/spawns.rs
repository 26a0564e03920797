//! Hands each marker to the game once.

use std::collections::HashMap;

use bevy::prelude::*;
use voxstamp::{
    ChunkPos, Instance, PlacedMarker,
    stream::{DiskStore, SaveError, Update},
};

/// Saves hold this prefix and the form of [`MarkerSpawn::key`], so both are frozen.
const PREFIX: &str = "voxstamp/spawned/";

/// A marker that this save meets for the first time. It comes when its chunk has been meshed at full
/// detail, so the colliders under it exist.
///
/// It is noted in the save at the end of the frame. After a crash it may come again, but is never lost.
#[derive(Message, Clone, Debug)]
pub struct MarkerSpawn {
    instance: Instance,
    marker: PlacedMarker,
    key: String,
}

impl MarkerSpawn {
    fn new(instance: Instance, marker: PlacedMarker) -> Self {
        // It counts from the anchor, so a structure that a new terrain lifts does not spawn again.
        let [x, y, z] = (marker.at().to_vec() - instance.anchor().to_vec()).to_array();
        let key = format!("{:016x}/{x},{y},{z}/{}", instance.id(), marker.name());
        Self { instance, marker, key }
    }

    /// The structure that it belongs to.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Its name, voxel, facing and data.
    pub fn marker(&self) -> &PlacedMarker {
        &self.marker
    }

    /// A name for this spawn that holds between runs, for records of the game's own.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// It stands on the middle of its voxel's floor, and its forward is the way that the marker looks.
    pub fn transform(&self) -> Transform {
        let corner = IVec3::from(self.marker.at().to_array()).as_vec3();
        let forward = IVec3::from(self.marker.facing().to_vec().to_array()).as_vec3();
        Transform::from_translation(corner + Vec3::new(0.5, 0.0, 0.5)).looking_to(forward, Vec3::Y)
    }
}

/// A marker waits with its chunk, is released, is sent, and is then recorded.
#[derive(Default)]
pub(crate) struct Spawns {
    waiting: HashMap<ChunkPos, Vec<(Instance, PlacedMarker)>>,
    released: Vec<(Instance, PlacedMarker)>,
    unrecorded: Vec<String>,
}

impl Spawns {
    pub(crate) fn follow(&mut self, update: &Update) {
        for pos in update.evicted() {
            self.waiting.remove(pos);
        }
        let marked = update.loaded().iter().filter(|chunk| !chunk.markers().is_empty());
        self.waiting.extend(marked.map(|chunk| (chunk.pos(), chunk.markers().to_vec())));
    }

    pub(crate) fn release(&mut self, pos: ChunkPos) {
        self.released.extend(self.waiting.remove(&pos).into_iter().flatten());
    }

    pub(crate) fn is_waiting(&self, pos: ChunkPos) -> bool {
        self.waiting.contains_key(&pos)
    }

    /// The released markers that the save does not know.
    pub(crate) fn send(&mut self, store: &DiskStore) -> Vec<MarkerSpawn> {
        let mut spawns = Vec::new();
        for (instance, marker) in self.released.drain(..) {
            let spawn = MarkerSpawn::new(instance, marker);
            let record = format!("{PREFIX}{}", spawn.key);
            if store.record(&record).is_none() {
                self.unrecorded.push(record);
                spawns.push(spawn);
            }
        }
        spawns
    }

    /// The store writes in order, so calling this late puts it behind what the game made of the messages.
    pub(crate) fn record(&mut self, store: &mut DiskStore) -> Result<(), SaveError> {
        self.unrecorded.drain(..).try_for_each(|record| store.set_record(&record, &[]))
    }
}
