//! The running world.

use std::fmt;

use bevy::prelude::*;
use voxstamp::{
    GridPos, Lod, Materials, Word,
    map_mesh::Mesher,
    stream::{DiskStore, Edits, Notice, Streamer, Update},
};

use crate::{
    MarkerSpawn, VoxelError, VoxelHit, VoxelWorld, WorldAsset, ray, save::SavePath, spawns::Spawns,
    viewers::Viewers,
};

/// The voxels around the viewers. It exists while the [`VoxelWorld`] is open, so take it as
/// `If<Res<Voxels>>` or in an `Option`. A reload replaces it, and dropping it saves.
#[derive(Resource)]
pub struct Voxels {
    pub(crate) settings: VoxelWorld,
    pub(crate) asset: WorldAsset,
    pub(crate) streamer: Streamer,
    pub(crate) mesher: Mesher,
    pub(crate) spawns: Spawns,
    pub(crate) store: DiskStore,
    /// After `store`, so that the file is closed before a temporary one is deleted.
    pub(crate) path: SavePath,
    pub(crate) viewers: Viewers,
    /// Those of this frame's update.
    notices: Vec<Notice>,
    pub(crate) is_meshed: bool,
    has_unsaved_edits: bool,
}

impl Voxels {
    pub(crate) fn open(
        settings: VoxelWorld,
        asset: WorldAsset,
        path: SavePath,
    ) -> Result<Self, VoxelError> {
        let world = asset.world();
        let streamer = Streamer::new(world, settings.view)?;
        let sea_level = world.terrain()?.sea_level();
        let store = path.open(&asset, &settings)?;
        let mesher = Mesher::new(store.materials(), world.iso()).with_style(settings.style);
        Ok(Self {
            mesher: sea_level.into_iter().fold(mesher, Mesher::with_sea_level),
            settings,
            asset,
            streamer,
            spawns: Spawns::default(),
            store,
            path,
            viewers: Viewers::default(),
            notices: Vec::new(),
            is_meshed: false,
            has_unsaved_edits: false,
        })
    }

    /// The definition, which answers for any place: where the ground is, or the nearest village.
    pub fn world(&self) -> &voxstamp::World {
        self.asset.world()
    }

    /// The names, colours and shapes of the ids in its words. They include those that only the save has.
    pub fn materials(&self) -> &Materials {
        self.store.materials()
    }

    /// The word of a voxel, if its chunk is loaded at full detail.
    pub fn get(&self, at: IVec3) -> Option<Word> {
        let (at, table) = (GridPos::from(at.to_array()), self.streamer.table());
        let is_fine = || Some(table.chunk(table.chunk_size().chunk_of(at))?.lod() == Lod::FULL);
        table.get(at).filter(|_| is_fine() == Some(true))
    }

    /// Edits a voxel and returns its old word. [`Word::AIR`] digs.
    ///
    /// # Errors
    /// [`VoxelError::NotLoaded`] wherever [`get`](Self::get) has no word.
    pub fn set(&mut self, at: IVec3, word: Word) -> Result<Word, VoxelError> {
        if self.get(at).is_none() {
            return Err(VoxelError::NotLoaded(at));
        }
        let old = self.streamer.set(at.to_array(), word)?;
        (self.has_unsaved_edits, self.is_meshed) = (true, false);
        Ok(old)
    }

    /// A full voxel of a material, to [`set`](Self::set). Ids may move at a reload, so keep the name.
    pub fn solid(&self, material: &str) -> Result<Word, VoxelError> {
        let word = self.materials().id(material).map(|id| Word::dry(u8::MAX, id));
        word.ok_or_else(|| VoxelError::UnknownMaterial(material.to_owned()))
    }

    /// The first solid voxel on a ray, at most `max_distance` away. The ray passes liquid and the gaps of
    /// shapes such as stairs, and ends where full detail does. It meets cubes on smooth ground too.
    pub fn raycast(&self, ray: Ray3d, max_distance: f32) -> Option<VoxelHit> {
        ray::cast(&self.streamer, self.materials(), ray, max_distance)
    }

    /// The markers that the game has not met, in the chunks that are meshed at full detail. Each is offered
    /// in every frame, and in every later run, until it is [met](Self::meet). So none can be lost.
    pub fn unmet(&self) -> Vec<MarkerSpawn> {
        self.spawns.offered.clone()
    }

    /// Notes in the save that a marker was met, for all viewers. Write your own records of it first, so that
    /// a crash can repeat it but cannot lose it.
    pub fn meet(&mut self, spawn: &MarkerSpawn) -> Result<(), VoxelError> {
        self.streamer.meet(&spawn.0, &mut self.store)?;
        self.spawns.offered.retain(|other| other.key() != spawn.key());
        Ok(())
    }

    /// The streamer, for its [digest](Streamer::digest) and to [draft](Streamer::draft) edits. A viewer's id
    /// there is [`Entity::to_bits`].
    pub fn streamer(&self) -> &Streamer {
        &self.streamer
    }

    /// Makes edits that came from elsewhere, wherever they lie. See [`Streamer::apply`].
    pub fn apply(&mut self, edits: &Edits) -> Result<(), VoxelError> {
        self.streamer.apply(edits)?;
        (self.has_unsaved_edits, self.is_meshed) = (true, false);
        Ok(())
    }

    /// The edits that a server must send in this frame, each with the viewers who lack them. The next frame
    /// has others, so send them in every frame.
    pub fn notices(&self) -> impl Iterator<Item = (Vec<Entity>, Edits)> + '_ {
        self.notices.iter().filter_map(|notice| {
            let viewers = notice.viewers().iter().map(|&id| Entity::from_bits(id)).collect();
            Some((viewers, self.streamer.edits_since(notice.pos(), notice.since())?))
        })
    }

    /// Whether every view is loaded and meshed, with every edit so far.
    pub fn is_settled(&self) -> bool {
        self.streamer.is_settled() && self.is_meshed
    }

    /// The save, to read the game's records, or to ask whether the world has changed under it.
    pub fn store(&self) -> &DiskStore {
        &self.store
    }

    /// The save, to write records. Keys that start with `voxstamp/` are the plugin's.
    pub fn store_mut(&mut self) -> &mut DiskStore {
        &mut self.store
    }

    /// Waits until every edit and record is on the disk. Without it they follow within a second or so.
    pub fn flush(&mut self) -> Result<(), VoxelError> {
        self.save_edits()?;
        self.store.flush().map_err(|error| self.path.fault(error))
    }

    /// One update, with its error if the store or a worker has failed. The views go on all the same.
    pub(crate) fn stream(&mut self) -> (Update, Result<(), VoxelError>) {
        let (places, budget) = (&self.viewers.places, self.settings.budget);
        let (update, outcome) = match self.streamer.update_many(places, budget, &mut self.store) {
            Ok(update) => (update, Ok(())),
            Err(error) => (self.streamer.take_update(), Err(error.into())),
        };
        self.spawns.follow(&update);
        self.notices = update.notices().to_vec();
        (update, outcome)
    }

    /// Offers this frame's markers, and gives those that are to be announced.
    pub(crate) fn offer_markers(&mut self) -> Vec<MarkerSpawn> {
        self.spawns.offer(self.streamer.unmet(&self.store), self.settings.has_meshes, &self.store)
    }

    /// Hands everything to the store's thread.
    pub(crate) fn end_frame(&mut self) -> Result<(), VoxelError> {
        self.spawns.record(&mut self.store).map_err(|error| self.path.fault(error))?;
        // Saving now would generate their chunks within the frame.
        if self.streamer.has_waiting_edits() { Ok(()) } else { self.save_edits() }
    }

    fn save_edits(&mut self) -> Result<(), VoxelError> {
        if self.has_unsaved_edits {
            self.streamer.save(&mut self.store)?;
            self.has_unsaved_edits = false;
        }
        Ok(())
    }
}

impl Drop for Voxels {
    fn drop(&mut self) {
        if let Err(error) = self.end_frame().and(self.flush()) {
            error!("the last changes were not saved: {error}");
        }
    }
}

impl fmt::Debug for Voxels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Voxels");
        fields.field("world", self.world()).field("store", &self.store).finish_non_exhaustive()
    }
}
