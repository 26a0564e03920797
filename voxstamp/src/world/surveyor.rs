//! The CPU's part in a GPU pipeline whose world is sited on the CPU.

use std::{fmt, sync::Arc};

use gpu_runtime::Surveyor;
use map_format::Region;
use rayon::prelude::*;
use struct_place::{
    Placement,
    gpu::{Catalog, Guests, TablesError},
};
use struct_prune::{PruneError, Query, Survey};
use terrain_field::Terrain;

use crate::{Error, World};

pub(super) struct OnCpu {
    world: World,
    terrain: Arc<dyn Terrain>,
}

impl OnCpu {
    pub(super) fn new(world: &World) -> Result<Self, Error> {
        let terrain = world.0.terrains.rust.clone().ok_or(Error::NeedsRustTerrain)?;
        Ok(Self { world: world.clone(), terrain })
    }
}

impl Surveyor for OnCpu {
    fn survey(&self, query: &Query) -> Result<Survey, PruneError> {
        self.world.pruner().survey(&*self.terrain, self.world.layouts(), query)
    }

    fn host(
        &self,
        survey: &Survey,
        chunks: &[Region],
        catalog: &Catalog,
    ) -> Result<Guests, TablesError> {
        let (world, sites) = (&self.world, survey.sites());
        let grown: Vec<_> = sites.iter().filter(|site| survey.layout(site).is_some()).collect();
        let tiles = |&chunk: &Region| {
            let near = grown.iter().copied().filter(|site| site.reach().meets(chunk.bounds()));
            world.tiles(survey, near, &*self.terrain, chunk)
        };
        let tiles: Vec<_> = chunks.par_iter().flat_map_iter(tiles).collect();
        let placements: Vec<Placement> = world.placements(sites, &tiles).collect();
        catalog.host(placements.iter())
    }
}

impl fmt::Debug for OnCpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OnCpu").field(&self.world).finish()
    }
}
