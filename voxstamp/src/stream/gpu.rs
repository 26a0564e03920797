//! The calls of a streamer that exist only on the GPU.

use gpu_runtime::{Gpu, ResidentMap, wgpu};
use map_format::GridPos;

use super::{Store, Streamer, Update, View, follow::Refusal, holder::Holder, workers::Workers};
use crate::{Error, World};

impl Streamer {
    /// A streamer whose chunks also lie on the GPU, for your shaders. They are generated there, or on the
    /// CPU if the terrain has no WGSL or the world is [sited there](struct_prune::Pruner::sited_on_cpu).
    /// A chunk's memory follows its detail level, and the view must fit one storage binding. It follows one viewer.
    pub fn on_gpu(world: &World, view: View, gpu: &Gpu) -> Result<Self, Error> {
        let map = ResidentMap::for_view(gpu, view)?;
        let holder = match world.is_sited_on_gpu() {
            true => Holder::Gpu(map, Box::new(world.gpu_pipeline(gpu)?), world.clone()),
            false => Holder::Uploaded(map, Workers::new(world, view.chunk_size())?),
        };
        Self::with(world, view, holder)
    }

    /// Like [`Streamer::update`], but records into your encoder. Submit it before the next call.
    pub fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        viewer: impl Into<GridPos>,
        budget: u32,
        store: &mut (impl Store + ?Sized),
    ) -> Result<Update, Error> {
        let advanced = self.advance(&[(0, viewer.into())], Refusal::StayBehind, budget, store);
        let recorded = match &mut self.holder {
            Holder::Gpu(map, pipeline, _) => map.record(pipeline, encoder),
            _ => Ok(()),
        };
        advanced.and(recorded.map_err(Error::from)).map(|()| self.take_update())
    }

    /// The chunks on the GPU, with the bind group of the WGSL lookup. A CPU streamer has none.
    pub fn resident(&self) -> Option<&ResidentMap> {
        match &self.holder {
            Holder::Cpu(..) => None,
            Holder::Uploaded(map, _) | Holder::Gpu(map, ..) => Some(map),
        }
    }

    pub(super) fn submit(&mut self) -> Result<(), Error> {
        match &mut self.holder {
            Holder::Cpu(..) => {}
            Holder::Uploaded(map, _) => map.submit(None)?,
            Holder::Gpu(map, pipeline, _) => map.submit(Some(pipeline))?,
        }
        Ok(())
    }
}
