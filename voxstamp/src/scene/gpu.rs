//! Paints a scene on the GPU. The CPU composes the layouts, and the kernels fill, shape and place.

use std::{fmt, sync::Arc};

use gpu_runtime::{Brief, Briefer, GpuError, GpuPipeline, Surveyor};
use map_format::{Batch, Cells, DenseMap, GridBox, Region};
use rayon::prelude::*;
use struct_compose::Tile;
use struct_ground::Pads;
use struct_place::{
    PlacedMarker, Placement,
    gpu::{Catalog, Guests, TablesError},
};
use struct_prune::{PruneError, Query, Standing, Survey};
use terrain_field::{Terrain, far};

use super::{Base, Scene};
use crate::{Error, Instance, World};

impl Scene<'_> {
    /// Hands the kernels all that is written into some chunks, which lie on a lattice of `span` within the
    /// scene's box.
    fn hand_over<T>(
        &self,
        chunks: &[Region],
        span: u32,
        take: impl FnOnce(&[Placement]) -> T,
    ) -> T {
        let Some(bounds) = chunks.iter().map(|chunk| chunk.bounds()).reduce(GridBox::union) else {
            return take(&[]);
        };
        let (cells, mut tiles) = (Cells::new(bounds, span), Vec::new());
        if let Some(terrain) = self.terrain.filter(|_| self.is_far()) {
            let standing = self.by_chunk(&cells);
            let of_chunk = |&chunk: &Region| {
                let own = &standing[cells.index(chunk.first())];
                let is_bare =
                    own.is_empty() && self.survey.pads().near(self.seen(chunk)).next().is_none();
                let tops = (!is_bare).then(|| far::tops(terrain, chunk))?;
                self.sketch(chunk, &tops, own.iter().copied()).into_tile()
            };
            tiles.par_extend(chunks.par_iter().filter_map(of_chunk));
            return take(&tiles.iter().map(Tile::placement).collect::<Vec<_>>());
        } else if self.world.brushes().has_pieces() {
            let standing = self.by_chunk(&cells);
            let of_chunk = |&chunk: &Region| {
                self.tiles(standing[cells.index(chunk.first())].iter().copied(), chunk)
            };
            tiles.par_extend(chunks.par_iter().flat_map_iter(of_chunk));
        }
        take(&self.placements(self.sampled(chunks, bounds, &cells), &tiles).collect::<Vec<_>>())
    }

    /// What reaches a sample of some chunks, which lie in `bounds`. Far away, most trees stand between the samples.
    fn sampled(
        &self,
        chunks: &[Region],
        bounds: GridBox,
        cells: &Cells,
    ) -> impl Iterator<Item = &Standing> {
        let mut chunk_in = vec![None; cells.total()];
        chunks.iter().for_each(|&chunk| chunk_in[cells.index(chunk.first())] = Some(chunk));
        self.standing().iter().filter(move |own| own.reach().meets(bounds)).filter(move |own| {
            let (reach, mut is_sampled) = (own.reach(), false);
            cells.for_each_in(reach, |cell| {
                is_sampled |= chunk_in[cell].is_some_and(|chunk| chunk.clipped(reach).is_some());
            });
            is_sampled
        })
    }

    /// All that the kernels need to generate a batch within the scene's box.
    pub(crate) fn brief(&self, briefer: &Briefer, batch: &Batch) -> Result<Brief, GpuError> {
        self.hand_over(batch.chunks(), batch.span(), |placements| match self.is_far() {
            true => briefer.brief(batch, &Pads::default(), placements).map(Brief::afar),
            false => briefer.brief(batch, self.survey.pads(), placements),
        })
    }

    /// The markers of each chunk of a batch within the scene's box.
    pub(crate) fn markers_by_chunk(
        &self,
        batch: &Batch,
    ) -> impl Iterator<Item = Vec<(Instance, PlacedMarker)>> {
        // Most of what stands has no markers, and is sifted out once instead of for each chunk.
        let may_mark = |own: &&Standing| self.world.brushes().may_mark(own, batch.bounds());
        let marked: Vec<_> = self.standing().iter().filter(may_mark).collect();
        batch
            .chunks()
            .iter()
            .map(move |chunk| self.markers_of(marked.iter().copied(), chunk.bounds()))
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
        let pads = if has_wgsl && !self.is_far() { self.survey.pads() } else { &none };
        maps.par_iter_mut().for_each(|map| match has_wgsl && !self.is_far() {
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
