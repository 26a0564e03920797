//! One world's chunks on the GPU, with the user's edits.

use std::collections::{BTreeMap, HashMap};

use voxstamp::{
    ChunkPos, Error, Gpu, GridPos, Word, World,
    chunk_hash::Chunk,
    gpu_runtime::ResidentMap,
    map_format::WORLD_LIMIT,
    stream::{Streamer, View},
};

use crate::camera::Camera;

const CHUNK: i32 = 32;
/// The chunks that are kept above and below the view's centre.
const HEIGHT: u32 = 5;
/// Only the chunks that can be edited need a copy on the CPU.
const READBACK: u32 = 3;
/// The most chunks to start in one frame.
const BUDGET: u32 = 512;

/// The material that was put at each voxel, or `None` for a hole. Names outlast a reload, and ids do not.
pub(crate) type Edits = BTreeMap<GridPos, Option<String>>;

pub(crate) struct Map {
    world: World,
    radius: u32,
    streamer: Streamer,
    store: HashMap<ChunkPos, Chunk>,
    /// Edits that wait for their chunk to come at full detail.
    waiting: Edits,
    center: GridPos,
}

impl Map {
    pub(crate) fn view(radius: u32, full_detail: u32) -> View {
        let view = View::new([radius, HEIGHT.min(radius), radius]).with_far(true);
        view.with_full_detail(full_detail).with_readback(READBACK)
    }

    pub(crate) fn new(world: World, view: View, gpu: &Gpu, edits: &Edits) -> Result<Self, Error> {
        let (streamer, radius) = (Streamer::on_gpu(&world, view, gpu)?, view.radius().x);
        let (store, waiting, center) = (HashMap::new(), edits.clone(), GridPos::new(0, 0, 0));
        Ok(Self { world, radius, streamer, store, waiting, center })
    }

    pub(crate) fn world(&self) -> &World {
        &self.world
    }

    pub(crate) fn resident(&self) -> &ResidentMap {
        self.streamer.resident().expect("the streamer was made on the GPU")
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.streamer.is_settled()
    }

    /// How far the map reaches on the level.
    pub(crate) fn range(&self) -> f32 {
        (self.radius * CHUNK as u32) as f32
    }

    /// The heights of its lowest and its highest voxels.
    pub(crate) fn heights(&self) -> [i32; 2] {
        let (middle, reach) = (self.center.y & -CHUNK, HEIGHT.min(self.radius) as i32 * CHUNK);
        [middle - reach, middle + reach + CHUNK - 1]
    }

    /// Streams around the camera. Returns whether the picture may have changed.
    pub(crate) fn update(&mut self, camera: &Camera, cut: Option<i32>) -> Result<bool, Error> {
        self.center = camera.voxel();
        self.center.y = self.height_to_stream(cut)?;
        self.apply_edits()?;
        let update = self.streamer.update(self.center, BUDGET, &mut self.store)?;
        let is_quiet = update.loaded().is_empty() && update.changed().is_empty();
        Ok(!is_quiet || !update.evicted().is_empty())
    }

    /// A camera high in the air would leave the ground out of view, unless there is something up there.
    fn height_to_stream(&self, cut: Option<i32>) -> Result<i32, Error> {
        let GridPos { x, y, z } = self.center;
        let ground = self.world.terrain()?.column(x, z).water();
        let overhead = HEIGHT.min(self.radius) as i32 * CHUNK / 2;
        let is_ground_in_sight = f64::from(y) - f64::from(ground) < f64::from(self.range());
        let highest = match cut {
            Some(cut) => cut,
            None if is_ground_in_sight => ground.saturating_add(overhead),
            None => y,
        };
        Ok(y.min(highest).max(-WORLD_LIMIT))
    }

    /// Whether a voxel is near enough to be edited now.
    pub(crate) fn can_edit(&self, at: GridPos) -> bool {
        let table = self.streamer.table();
        table.chunk(table.chunk_size().chunk_of(at)).is_some_and(|chunk| chunk.lod().level() == 0)
    }

    /// The word of a voxel that is near enough to be edited.
    pub(crate) fn word(&self, at: GridPos) -> Option<Word> {
        self.streamer.table().get(at).filter(|_| self.can_edit(at))
    }

    pub(crate) fn edit(&mut self, at: GridPos, material: Option<String>) {
        self.waiting.insert(at, material);
    }

    fn apply_edits(&mut self) -> Result<(), Error> {
        let ready: Vec<_> = self.waiting.keys().copied().filter(|&at| self.can_edit(at)).collect();
        for (at, material) in ready.into_iter().filter_map(|at| self.waiting.remove_entry(&at)) {
            // An edit in a material that this world lacks shows again with a world that has it.
            let word = material.map_or(Some(Word::AIR), |name| {
                self.world.materials().id(&name).map(|id| Word::dry(u8::MAX, id))
            });
            word.map(|word| self.streamer.set(at, word)).transpose()?;
        }
        Ok(())
    }
}
