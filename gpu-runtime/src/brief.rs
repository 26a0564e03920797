//! The CPU's whole part of a batch, made ahead on any thread, so that recording the batch only copies bytes.

use std::sync::Arc;

use map_format::Batch;
use struct_ground::Pads;
use struct_place::{Placement, gpu::Catalog};
use terrain_field::gpu::TerrainData;

use crate::{GpuError, GpuPipeline, bins::Bins, given::Given, prefabs, room};

/// Writes [`Brief`]s for one pipeline. It never touches the device.
#[derive(Clone, Debug)]
pub struct Briefer {
    catalog: Arc<Catalog>,
    data: Option<Arc<dyn TerrainData>>,
    binding_limit: u64,
}

/// All that the kernels need from the CPU to generate a batch, or any of its chunks.
#[derive(Debug)]
pub struct Brief {
    batch: Batch,
    given: Given,
    pads: Pads,
}

impl GpuPipeline {
    /// What writes briefs for it.
    #[doc(hidden)]
    pub fn briefer(&self) -> Briefer {
        let data = self.data.as_ref().map(|(data, _)| data.clone());
        Briefer { catalog: self.catalog.clone(), data, binding_limit: self.gpu.binding_limit() }
    }
}

impl Briefer {
    /// The brief of a batch that `pads` shape and `placements` are written into.
    ///
    /// # Errors
    /// It fails if the device cannot hold this much in one batch. A smaller batch may fit.
    pub fn brief(
        &self,
        batch: &Batch,
        pads: &Pads,
        placements: &[Placement],
    ) -> Result<Brief, GpuError> {
        room::check_sites(placements.len() as u64, room::site_limit(self.binding_limit))?;
        let guests = self.catalog.host(placements.iter());
        let guests = guests.map_err(|error| prefabs::refusal(self.binding_limit, error))?;
        let given = Given {
            guests: guests.into(),
            bins: Bins::new(batch, pads)?.into(),
            sheet: self.data.as_ref().map(|data| data.for_batch(batch.chunks()).into()),
            sites: Arc::default(),
            is_far: false,
        };
        Ok(Brief { batch: batch.clone(), given, pads: pads.clone() })
    }
}

impl Brief {
    /// The same batch with the far look, whose level ground is among the placements.
    #[must_use]
    pub fn afar(mut self) -> Self {
        self.given.is_far = true;
        self
    }

    /// What is given to a batch of some of its chunks. The kernels leave out placements that miss those, but
    /// the bins number the batch's own columns, so they are sorted anew.
    pub(crate) fn given(&self, part: &Batch) -> Result<Given, GpuError> {
        if part.chunks() == self.batch.chunks() {
            return Ok(self.given.clone());
        }
        Ok(Given { bins: Bins::new(part, &self.pads)?.into(), ..self.given.clone() })
    }
}
