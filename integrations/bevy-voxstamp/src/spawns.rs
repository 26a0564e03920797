//! Offers the markers that nobody has met, and announces each of them once.

use std::collections::HashSet;

use bevy::prelude::*;
use voxstamp::{
    ChunkPos, Instance, Lod, PlacedMarker,
    stream::{DiskStore, SaveError, Spawn, Update},
};

/// The prefix of the records in which a [`DiskStore`] notes met markers. Those are empty.
const PREFIX: &str = "voxstamp/spawned/";
/// The record of a marker that was announced, and that the game has not said it met.
const ANNOUNCED: &[u8] = &[1];

/// A marker whose chunk has been meshed at full detail, so that the colliders under it exist.
///
/// [`Voxels::unmet`](crate::Voxels::unmet) offers it until the game has met it. As a message
/// it comes once for each save, read or not, so a reader that is paused or still loading misses it.
#[derive(Message, Clone, Debug)]
pub struct MarkerSpawn(pub(crate) Spawn);

impl MarkerSpawn {
    /// The structure that it belongs to.
    pub fn instance(&self) -> &Instance {
        self.0.instance()
    }

    /// Its name, voxel, facing and data.
    pub fn marker(&self) -> &PlacedMarker {
        self.0.marker()
    }

    /// A name for this spawn that holds between runs, for records of the game's own.
    pub fn key(&self) -> &str {
        self.0.key()
    }

    /// It stands on the middle of its voxel's floor, and its forward is the way that the marker looks.
    pub fn transform(&self) -> Transform {
        let corner = IVec3::from(self.marker().at().to_array()).as_vec3();
        let forward = IVec3::from(self.marker().facing().to_vec().to_array()).as_vec3();
        Transform::from_translation(corner + Vec3::new(0.5, 0.0, 0.5)).looking_to(forward, Vec3::Y)
    }
}

#[derive(Default)]
pub(crate) struct Spawns {
    /// The chunks whose meshes have full detail.
    meshed: HashSet<ChunkPos>,
    /// The unmet markers of those chunks, as of this frame.
    pub(crate) offered: Vec<MarkerSpawn>,
    /// The chunks whose markers have been announced, so that the save is not asked in every frame.
    announced: HashSet<ChunkPos>,
    unrecorded: Vec<String>,
}

impl Spawns {
    pub(crate) fn follow(&mut self, update: &Update) {
        for pos in update.evicted() {
            self.meshed.remove(pos);
            self.announced.remove(pos);
        }
    }

    pub(crate) fn note_mesh(&mut self, pos: ChunkPos, lod: Lod) {
        if lod == Lod::FULL {
            self.meshed.insert(pos);
        } else {
            self.meshed.remove(&pos);
        }
    }

    /// Offers the markers that are ready, and gives those that the save has never announced.
    pub(crate) fn offer(
        &mut self,
        unmet: Vec<Spawn>,
        needs_meshes: bool,
        store: &DiskStore,
    ) -> Vec<MarkerSpawn> {
        let is_ready = |spawn: &Spawn| !needs_meshes || self.meshed.contains(&spawn.pos());
        self.offered = unmet.into_iter().filter(is_ready).map(MarkerSpawn).collect();
        let (mut chunks, mut new) = (Vec::new(), Vec::new());
        for spawn in self.offered.iter().filter(|spawn| !self.announced.contains(&spawn.0.pos())) {
            chunks.push(spawn.0.pos());
            let record = format!("{PREFIX}{}", spawn.key());
            if store.record(&record).is_none() {
                self.unrecorded.push(record);
                new.push(spawn.clone());
            }
        }
        self.announced.extend(chunks);
        new
    }

    /// The store writes in order, so calling this late puts it behind what the game made of the messages.
    pub(crate) fn record(&mut self, store: &mut DiskStore) -> Result<(), SaveError> {
        self.unrecorded.drain(..).try_for_each(|record| match store.record(&record) {
            None => store.set_record(&record, ANNOUNCED),
            // The game has met it in the meantime.
            Some(_) => Ok(()),
        })
    }
}
