//! How much room a batch gets for what only the GPU can count.
//!
//! A batch that finds more than it has room for reports how much, and runs again. Kernels and readback cost as
//! much as the room, so what was learned is scaled to each batch's candidates, and a small batch stays cheap.

use struct_prune::Site;

use crate::{Gpu, GpuError, buffers::bytes_of, error::within, layout::BLOCK};

/// Workgroups of a dispatch that paints. Each offers at most 2,048 keys.
pub(crate) const PAINT_GROUPS: u32 = 1 << 15;
/// The most slices of a kernel whose workgroups the GPU counts.
pub(crate) const MAX_SLICES: u32 = 2048;

/// Room for sites, before any batch has needed more.
const FIRST_SITES: u32 = 1024;
const MAX_SITES: u64 = 1 << 20;

/// What one batch may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Room {
    /// The origins or given placements that it starts from.
    pub(crate) candidates: u64,
    /// A multiple of `BLOCK`.
    pub(crate) sites: u32,
    /// The dispatches for each kernel whose workgroups the GPU counts.
    pub(crate) slices: u32,
}

/// What a pipeline's batches have needed so far.
pub(crate) struct Needs {
    site_limit: u32,
    sites: Peak,
    slices: Peak,
}

impl Needs {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        Self { site_limit: site_limit(gpu.binding_limit()), sites: Peak::NONE, slices: Peak::NONE }
    }

    /// The most sites that any batch gets room for.
    pub(crate) fn capacity(&self) -> u32 {
        self.sites.most.max(FIRST_SITES).next_multiple_of(BLOCK).min(self.site_limit)
    }

    /// The room for a batch that finds its sites among this many origins.
    pub(crate) fn room_to_find(&self, origins: u64) -> Room {
        let sites = u64::from(self.sites.scaled(origins).max(FIRST_SITES)).min(origins);
        self.room(origins, sites as u32)
    }

    /// The room for a batch whose placements come from the host.
    pub(crate) fn room_to_place(&self, placements: u32) -> Room {
        self.room(placements.into(), placements)
    }

    fn room(&self, candidates: u64, sites: u32) -> Room {
        let sites = sites.max(1).next_multiple_of(BLOCK).min(self.site_limit);
        // Even the smallest structure takes a workgroup of its own.
        let slices = self.slices.scaled(candidates).max((2 * sites).div_ceil(PAINT_GROUPS));
        Room { candidates, sites, slices: slices.min(MAX_SLICES) }
    }

    /// Makes sure that the next batch with this many candidates has room for this many sites.
    pub(crate) fn learn_sites(&mut self, candidates: u64, sites: u32) -> Result<(), GpuError> {
        check_sites(sites.into(), self.site_limit)?;
        self.sites.raise(candidates, sites);
        Ok(())
    }

    /// The same for slices.
    pub(crate) fn learn_slices(&mut self, candidates: u64, slices: u32) -> Result<(), GpuError> {
        let what = "dispatches of one kernel in a batch, at least";
        within(what, slices.into(), MAX_SLICES.into(), "use smaller chunks, or the CPU backend")?;
        self.slices.raise(candidates, slices);
        Ok(())
    }
}

/// The most sites of a batch, on a device whose buffers hold this many bytes.
pub(crate) fn site_limit(binding_limit: u64) -> u32 {
    (binding_limit / bytes_of::<Site>(1)).min(MAX_SITES) as u32 / BLOCK * BLOCK
}

pub(crate) fn check_sites(sites: u64, limit: u32) -> Result<(), GpuError> {
    let cure = "use smaller chunks, less `spacing`, or the CPU backend";
    within("structures in a batch", sites, limit.into(), cure)
}

/// The most that any batch needed, and the most for each candidate, as a fraction.
struct Peak {
    most: u32,
    needed: u64,
    candidates: u64,
}

impl Peak {
    const NONE: Self = Self { most: 0, needed: 0, candidates: 1 };

    fn scaled(&self, candidates: u64) -> u32 {
        (self.needed * candidates).div_ceil(self.candidates).min(self.most.into()) as u32
    }

    fn raise(&mut self, candidates: u64, needed: u32) {
        // With some to spare, the neighbouring batches seldom overflow as well.
        let (needed, candidates) = (needed + needed / 4, candidates.max(1));
        self.most = self.most.max(needed);
        if u64::from(needed) * self.candidates > self.needed * candidates {
            (self.needed, self.candidates) = (needed.into(), candidates);
        }
    }
}
