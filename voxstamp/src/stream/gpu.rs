//! The calls of a streamer that exist only on the GPU.

use gpu_runtime::{Gpu, GpuError, ResidentMap, wgpu};
use map_format::GridPos;

use super::{
    Store, Streamer, Update, View, follow::Refusal, holder::Holder, kernels::Kernels,
    workers::Workers,
};
use crate::{Error, World};

impl Streamer {
    /// A streamer whose chunks also lie on the GPU, for your shaders. They are generated there, and the kernels
    /// are compiled here. Workers survey a world that is [sited on the CPU](struct_prune::Pruner::sited_on_cpu),
    /// and make whole chunks if the terrain has no WGSL.
    /// A chunk's memory follows its detail level, and the view must fit one storage binding. It follows one viewer.
    pub fn on_gpu(world: &World, view: View, gpu: &Gpu) -> Result<Self, Error> {
        let map = ResidentMap::for_view(gpu, view)?;
        let kernels = world.has_wgsl_terrain().then(|| Kernels::new(world, view, gpu));
        match kernels {
            None => Self::uploading_to(world, view, map),
            // Stamps that are too much for the kernels are no obstacle to workers that survey anyway.
            Some(Err(Error::Gpu(GpuError::Limit { .. } | GpuError::Mismatch(_))))
                if !world.is_sited_on_gpu() =>
            {
                Self::uploading_to(world, view, map)
            }
            Some(kernels) => Self::with(world, view, Holder::Gpu(map, Box::new(kernels?))),
        }
    }

    /// Like [`Streamer::on_gpu`], but workers make whole chunks in any world. The benchmark compares the two.
    #[doc(hidden)]
    pub fn uploading(world: &World, view: View, gpu: &Gpu) -> Result<Self, Error> {
        Self::uploading_to(world, view, ResidentMap::for_view(gpu, view)?)
    }

    fn uploading_to(world: &World, view: View, map: ResidentMap) -> Result<Self, Error> {
        Self::with(world, view, Holder::Uploaded(map, Workers::new(world, view)?))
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
            Holder::Gpu(map, kernels) => map.record(&mut kernels.pipeline, encoder),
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
            Holder::Gpu(map, kernels) => map.submit(Some(&mut kernels.pipeline))?,
        }
        Ok(())
    }
}
