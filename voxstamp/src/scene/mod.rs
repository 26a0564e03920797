//! A *scene* is all that a survey found in one box of a world. Every voxel of a structure is painted from
//! one: by `cpu.rs` or by `gpu.rs`.

mod cpu;
mod far;
#[cfg(feature = "gpu")]
mod gpu;

use std::collections::BTreeSet;

use map_format::{Cells, GridBox, Region, UVec3};
use struct_compose::Tile;
use struct_ground::Shaped;
use struct_place::{PlacedMarker, Placement};
use struct_prune::{Query, Standing, Survey, SurveyCache};
use terrain_field::Terrain;

pub(crate) use self::cpu::{Base, Style};
#[cfg(feature = "gpu")]
pub(crate) use self::gpu::Scenes;
use crate::{Error, Instance, World};

pub(crate) struct Scene<'a> {
    world: &'a World,
    /// The base terrain. A scene has none if that exists only in WGSL, and it then holds only stamps.
    terrain: Option<&'a dyn Terrain>,
    survey: Survey,
    style: Style,
}

impl<'a> Scene<'a> {
    /// The scene of a query, with the world's terrain and cache.
    pub(crate) fn new(world: &'a World, query: &Query) -> Result<Self, Error> {
        let terrain = world.terrain()?;
        Ok(Self::of(world, world.pruner().survey(terrain, world.cache(), query)?))
    }

    /// The scene that the plain reference paints. It takes nothing from the backends that it checks.
    pub(crate) fn reference(world: &'a World, query: &Query) -> Result<Self, Error> {
        Self::apart(world, world.reference_terrain()?, query, Style::Reference)
    }

    /// The scene on a game's own chunks. They may be missing or edited, so nothing of it is cached.
    pub(crate) fn held(
        world: &'a World,
        terrain: &'a dyn Terrain,
        area: GridBox,
    ) -> Result<Self, Error> {
        Self::apart(world, terrain, &Query::new(area), Style::Frugal)
    }

    fn apart(
        world: &'a World,
        terrain: &'a dyn Terrain,
        query: &Query,
        style: Style,
    ) -> Result<Self, Error> {
        let survey = world.pruner().survey(terrain, &SurveyCache::for_one_question(), query)?;
        Ok(Self { world, terrain: Some(terrain), survey, style })
    }

    /// The scene of a survey that was made on the world's terrain.
    pub(crate) fn of(world: &'a World, survey: Survey) -> Self {
        Self { world, terrain: world.terrain().ok(), survey, style: Style::Tuned }
    }

    /// All that stands in it.
    pub(crate) fn standing(&self) -> &[Standing] {
        self.survey.standing()
    }

    /// What reaches each of the chunks that `cells` cuts its box into.
    pub(crate) fn by_chunk(&self, cells: &Cells) -> Vec<Vec<&Standing>> {
        // Most sites reach one or two chunks.
        let room = 2 * self.standing().len() / cells.total();
        let mut chunks: Vec<_> = (0..cells.total()).map(|_| Vec::with_capacity(room)).collect();
        for standing in self.standing() {
            let mut add = |cell: usize| chunks[cell].push(standing);
            match standing.road() {
                None => cells.for_each_in(standing.reach(), add),
                Some(road) => {
                    let mut own = BTreeSet::new();
                    road.parts_in(cells.part(UVec3::ZERO, cells.count()))
                        .for_each(|part| cells.for_each_in(part, |cell| _ = own.insert(cell)));
                    own.into_iter().for_each(&mut add);
                }
            }
        }
        chunks
    }

    /// Its instances, sorted, since backends find sites in different orders.
    pub(crate) fn instances(&self) -> Vec<Instance> {
        self.sorted(self.standing().iter())
    }

    /// The markers in a part of its box, each with its instance.
    pub(crate) fn markers(&self, area: GridBox) -> Vec<(Instance, PlacedMarker)> {
        self.markers_of(self.standing().iter(), area)
    }

    fn markers_of<'s>(
        &self,
        standing: impl Iterator<Item = &'s Standing>,
        area: GridBox,
    ) -> Vec<(Instance, PlacedMarker)> {
        let marked = standing.filter(|own| self.world.brushes().may_mark(own, area));
        let mut markers = Vec::new();
        for instance in self.sorted(marked) {
            let own = instance.markers_in(area, Some(self.survey.pads()));
            markers.extend(own.map(|marker| (instance.clone(), marker)));
        }
        markers
    }

    fn sorted<'s>(&self, standing: impl Iterator<Item = &'s Standing>) -> Vec<Instance> {
        let mut standing: Vec<_> = standing.collect();
        standing
            .sort_unstable_by_key(|own| (own.site().layer(), own.site().anchor(), own.site().id()));
        standing.into_iter().map(|own| self.world.instance(own.clone())).collect()
    }

    /// The terrain as the scene's buildings shape it.
    fn ground(&self) -> Option<Shaped<'_>> {
        Some(Shaped::new(self.terrain?, self.survey.pads(), self.world.iso()))
    }

    /// The voxels that the layouts and roads among `standing` have in a chunk.
    fn tiles<'s>(
        &self,
        standing: impl Iterator<Item = &'s Standing> + Clone,
        chunk: Region,
    ) -> Vec<Tile> {
        self.tiles_of(standing, |_| true, chunk)
    }

    /// The same for those that are `wanted`.
    pub(crate) fn tiles_of<'s>(
        &self,
        standing: impl Iterator<Item = &'s Standing> + Clone,
        wanted: impl Fn(&Standing) -> bool,
        chunk: Region,
    ) -> Vec<Tile> {
        let brushes = self.world.brushes();
        let Some(ground) = self.ground().filter(|_| brushes.has_pieces()) else {
            return Vec::new();
        };
        brushes.tiles(standing, wanted, (&ground, self.world.iso()), chunk)
    }

    /// All that is written for `standing`, whose layouts gave these `tiles`.
    fn placements<'p, 's>(
        &'p self,
        standing: impl Iterator<Item = &'s Standing>,
        tiles: &'p [Tile],
    ) -> impl Iterator<Item = Placement<'p>> {
        let stamps = standing.filter_map(|own| self.world.brushes().placement(own));
        stamps.chain(tiles.iter().map(Tile::placement))
    }
}
