//! The running world.

use std::fmt;

use bevy::prelude::*;
use voxstamp::{
    GridBox, GridPos, Lod, Materials, Word,
    map_mesh::Mesher,
    stream::{DiskStore, Streamer, Update},
};

use crate::{VoxelError, VoxelHit, VoxelWorld, WorldAsset, ray, save::SavePath, spawns::Spawns};

/// The most chunks to start in one frame.
const BUDGET: u32 = 64;

/// The voxels around the viewer. It exists while the [`VoxelWorld`] is open, so take it as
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
    /// The viewer's last voxel.
    pub(crate) center: Option<GridPos>,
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
            center: None,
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
    /// [`VoxelError::NotLoaded`] wherever [`get`](Self::get) has no word, and in a chunk whose markers are
    /// still to come.
    pub fn set(&mut self, at: IVec3, word: Word) -> Result<Word, VoxelError> {
        let chunk = self.settings.view.chunk_size().chunk_of(at.to_array().into());
        // A chunk that comes back from the save has no markers, so an early edit could lose them.
        if self.get(at).is_none() || self.spawns.is_waiting(chunk) {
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
        ray::cast(self, ray, max_distance)
    }

    /// Whether the whole view is loaded and meshed, with every edit so far.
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

    pub(crate) fn follow(&mut self, viewer: Vec3) -> Result<(), VoxelError> {
        let at = GridPos::from(viewer.floor().as_ivec3().to_array());
        if !viewer.is_finite() || !GridBox::WORLD.contains(at) {
            return Err(VoxelError::ViewerOutside(viewer));
        }
        self.center = Some(at);
        Ok(())
    }

    pub(crate) fn stream(&mut self, center: GridPos) -> Result<Update, VoxelError> {
        let update = self.streamer.update(center, BUDGET, &mut self.store)?;
        self.spawns.follow(&update);
        Ok(update)
    }

    /// Hands everything to the store's thread.
    pub(crate) fn end_frame(&mut self) -> Result<(), VoxelError> {
        self.spawns.record(&mut self.store).map_err(|error| self.path.fault(error))?;
        self.save_edits()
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
