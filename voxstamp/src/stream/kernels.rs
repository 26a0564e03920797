//! Generates a streamer's chunks on the GPU, straight into a resident map.

use chunk_hash::View;
use gpu_runtime::{Gpu, GpuPipeline, ResidentMap};
use map_format::{ChunkPos, Lod, MapPool};

use super::{briefing::Briefing, news::News};
use crate::{Error, World, scene::Scene};

pub(super) struct Kernels {
    pub(super) pipeline: GpuPipeline,
    world: World,
    /// There is none if the kernels need nothing from the CPU.
    briefing: Option<Briefing>,
}

impl Kernels {
    pub(super) fn new(world: &World, view: View, gpu: &Gpu) -> Result<Self, Error> {
        let pipeline = world.gpu_pipeline(gpu)?;
        if view.is_far() {
            pipeline.compile_far()?;
        }
        let briefing = (pipeline.needs_cpu() || view.is_far())
            .then(|| Briefing::new(world, view, pipeline.briefer()));
        Ok(Self { briefing: briefing.transpose()?, pipeline, world: world.clone() })
    }

    /// The chunks that have not reached the map's queue yet.
    pub(super) fn with_workers(&self) -> usize {
        self.briefing.as_ref().map_or(0, Briefing::in_flight)
    }

    /// Asks for a chunk of the view. It gives `false` while the map has no room for its level.
    pub(super) fn request(
        &mut self,
        map: &mut ResidentMap,
        pos: ChunkPos,
        lod: Lod,
    ) -> Result<bool, Error> {
        let Some(briefing) = &mut self.briefing else { return Ok(map.try_request(pos, lod)?) };
        Ok(map.try_reserve(pos, lod)?.map(|ticket| briefing.request(ticket)).is_some())
    }

    pub(super) fn start(&mut self) {
        self.briefing.iter_mut().for_each(Briefing::start);
    }

    /// Takes in what the GPU and the workers have done.
    pub(super) fn land(
        &mut self,
        map: &mut ResidentMap,
        pool: &mut MapPool,
        news: &mut News,
    ) -> Result<(), Error> {
        for landed in map.poll(&mut self.pipeline, pool)? {
            let area = map.table().chunk_size().region(landed.pos(), Lod::FULL)?.bounds();
            let markers = || match &mut self.briefing {
                Some(briefing) => briefing.take_markers(landed.pos()),
                None => Scene::of(&self.world, landed.sites().to_vec().into()).markers(area),
            };
            news.landed(landed.pos(), landed.lod(), landed.replaced(), markers);
        }
        let Some(briefing) = &mut self.briefing else { return Ok(()) };
        briefing.tidy(map);
        briefing.collect(map, pool, news)
    }
}
