//! Paints a scene on the GPU. The CPU composes the layouts, and the kernels fill, shape and place.

use std::{fmt, sync::Arc};

use gpu_runtime::{GpuPipeline, Surveyor};
use map_format::{Batch, Cells, DenseMap, GridBox, Region};
use rayon::prelude::*;
use struct_ground::Pads;
use struct_place::{
    Placement,
    gpu::{Catalog, Guests, TablesError},
};
use struct_prune::{PruneError, Query, Survey};
use terrain_field::Terrain;

use super::{Base, Scene};
use crate::{Error, World};

impl Scene<'_> {
    /// Hands the kernels all that is written into some chunks, which lie on a lattice of `span` within the
    /// scene's box.
    fn hand_over<T>(
        &self,
        chunks: &[Region],
        span: u32,
        take: impl FnOnce(&[Placement]) -> T,
    ) -> T {
        let mut tiles = Vec::new();
        let bounds = chunks.iter().map(|chunk| chunk.bounds()).reduce(GridBox::union);
        if let Some(bounds) = bounds.filter(|_| self.world.brushes().has_pieces()) {
            let cells = Cells::new(bounds, span);
            let standing = self.by_chunk(&cells);
            let of_chunk = |&chunk: &Region| {
                self.tiles(standing[cells.index(chunk.first())].iter().copied(), chunk)
            };
            tiles.par_extend(chunks.par_iter().flat_map_iter(of_chunk));
        }
        take(&self.placements(self.standing().iter(), &tiles).collect::<Vec<_>>())
    }

    /// Paints chunks whose base terrain comes from the CPU.
    pub(crate) fn paint_on(
        &self,
        pipeline: &mut GpuPipeline,
        span: u32,
        maps: &mut [DenseMap],
        base: Base,
    ) -> Result<(), Error> {
        // The kernel that shapes the ground asks the terrain, so without WGSL the CPU shapes too.
        let (has_wgsl, none) = (self.world.has_wgsl_terrain(), Pads::default());
        let pads = if has_wgsl { self.survey.pads() } else { &none };
        maps.par_iter_mut().for_each(|map| match has_wgsl {
            true => self.fill(map, base),
            false => _ = self.painter(map.region()).paint(map, base, std::iter::empty()),
        });
        let chunks: Vec<_> = maps.iter().map(DenseMap::region).collect();
        Ok(self.hand_over(&chunks, span, |placements| {
            pipeline.shape_and_place(span, maps, pads, placements)
        })?)
    }
}

/// Gives a GPU pipeline the scene of each batch, in a world that is sited on the CPU.
pub(crate) struct Scenes {
    world: World,
    terrain: Arc<dyn Terrain>,
}

impl Scenes {
    pub(crate) fn new(world: &World, terrain: Arc<dyn Terrain>) -> Self {
        Self { world: world.clone(), terrain }
    }
}

impl Surveyor for Scenes {
    fn survey(&self, query: &Query) -> Result<Survey, PruneError> {
        self.world.pruner().survey(&*self.terrain, self.world.cache(), query)
    }

    fn host(
        &self,
        survey: Survey,
        batch: &Batch,
        catalog: &Catalog,
    ) -> Result<Guests, TablesError> {
        let scene = Scene::of(&self.world, survey);
        scene.hand_over(batch.chunks(), batch.span(), |placements| catalog.host(placements.iter()))
    }
}

impl fmt::Debug for Scenes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scenes").field(&self.world).finish()
    }
}
