//! What the CPU hands the kernels, in place of the sites that they would find.

use std::{fmt, sync::Arc};

use map_format::{Batch, Lod};
use struct_ground::Pads;
use struct_place::gpu::{Catalog, Guests, PrefabRow, TablesError};
use struct_prune::{PruneError, Query, Site, Survey};

use crate::{
    GpuError, GpuPipeline,
    bins::Bins,
    buffers::{bytes_of, encode},
    layout::Slot,
    params::Params,
    prefabs,
    record::Transfer,
};

/// Does the CPU's part for layers that are [sited there](struct_prune::Pruner::sited_on_cpu).
pub trait Surveyor: fmt::Debug + Send + Sync {
    /// All that stands in a box.
    fn survey(&self, query: &Query) -> Result<Survey, PruneError>;

    /// Gives `catalog` all that a survey's sites write into a batch within its box.
    fn host(&self, survey: Survey, batch: &Batch, catalog: &Catalog)
    -> Result<Guests, TablesError>;
}

/// The placements and pads of one batch.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub(crate) guests: Arc<Guests>,
    pub(crate) bins: Arc<Bins>,
    /// The terrain's data for its columns, if that was worked out ahead.
    pub(crate) sheet: Option<Arc<[u32]>>,
    /// For the batch's readback.
    pub(crate) sites: Arc<[Site]>,
    /// Whether the batch has the far look. Its level ground is then among the placements.
    pub(crate) is_far: bool,
}

impl Given {
    pub(crate) fn placements(&self) -> u32 {
        self.guests.placements.len().try_into().unwrap_or(u32::MAX)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.guests.placements.is_empty() && self.bins.rows.is_empty()
    }
}

impl GpuPipeline {
    /// With a surveyor, coarse batches get the far look. The chunks of a batch must then have one level.
    #[doc(hidden)]
    pub fn set_far(&mut self, surveyor: Option<Arc<dyn Surveyor>>) {
        self.far_surveyor = surveyor;
    }

    /// Compiles the kernel of the far look, which the first batch that has it would otherwise wait for.
    #[doc(hidden)]
    pub fn compile_far(&self) -> Result<(), GpuError> {
        self.kernel("cover_far").map(drop)
    }

    /// Fails if a batch cannot hold this much. A smaller one may.
    pub(crate) fn given(
        &mut self,
        batch: &Batch,
        guests: Result<Guests, TablesError>,
        pads: &Pads,
    ) -> Result<Given, GpuError> {
        let guests = guests.map_err(|error| prefabs::refusal(self.gpu.binding_limit(), error))?;
        let (guests, bins) = (guests.into(), Bins::new(batch, pads)?.into());
        let given = Given { guests, bins, sheet: None, sites: Arc::default(), is_far: false };
        self.needs.learn_sites(given.placements().into(), given.placements())?;
        Ok(given)
    }

    /// What the surveyor finds for a batch, if the pipeline has one.
    pub(crate) fn surveyed(&mut self, batch: &Batch) -> Result<Option<Given>, GpuError> {
        let lod = batch.chunks()[0].lod();
        let far = self.far_surveyor.as_ref().filter(|_| lod > Lod::FULL);
        let Some(surveyor) = far.or(self.surveyor.as_ref()) else { return Ok(None) };
        let query = Query::new(batch.bounds()).with_min_size(self.min_size).with_parallel(true);
        let survey = surveyor.survey(&if far.is_some() { query.with_far(lod) } else { query })?;
        let guests = surveyor.host(survey.clone(), batch, &self.catalog);
        let (is_far, none) = (survey.is_far(), Pads::default());
        let given = self.given(batch, guests, if is_far { &none } else { survey.pads() })?;
        Ok(Some(Given { sites: survey.sites().collect(), is_far, ..given }))
    }

    /// Adds all that is given to a batch's parameters, and lists the parts to copy from there.
    ///
    /// Batches in one encoder share the buffers of placements and prefabs. A write through the queue would
    /// come before them all, so each batch copies in its own.
    pub(crate) fn uploads(
        &mut self,
        given: &Given,
        params: &mut Params,
    ) -> Result<Vec<(u64, Transfer)>, GpuError> {
        let (Guests { tables, placements, .. }, bins) = (&*given.guests, &given.bins);
        params.push(Slot::Bins, &encode(&bins.rows));
        params.push(Slot::BinPads, bytemuck::cast_slice(&bins.lists));
        params.push(Slot::Pads, &encode(&bins.pads));
        let mut uploads = Vec::new();
        let mut upload = |slot, offset, data: &[u8]| {
            let bytes = data.len() as u64;
            let buffer = self.buffers.extend(&self.gpu, slot, offset, bytes)?;
            uploads.push((params.carry(data), Transfer { buffer, offset, bytes }));
            Ok::<_, GpuError>(())
        };
        if !placements.is_empty() {
            upload(Slot::Placements, 0, &encode(placements))?;
        }
        if !tables.prefabs.is_empty() {
            let (rows, words) = (encode(&tables.prefabs), bytemuck::cast_slice(&tables.words));
            upload(Slot::Prefabs, bytes_of::<PrefabRow>(tables.first_prefab), &rows)?;
            upload(Slot::PlaceWords, bytes_of::<u32>(tables.first_word), words)?;
        }
        Ok(uploads)
    }
}
