//! The streamer's one call into the CPU's painter.
//!
//! Chunks are loaded nearest first, so those of one column are asked for at different times. A survey of a
//! few columns costs little more than that of one chunk. So chunks form *lots*, and each lot's survey is kept
//! for a while.

use chunk_hash::ChunkSize;
use glam::IVec3;
use map_format::{DenseMap, GridBox, Lod, Region};
use struct_place::PlacedMarker;
use struct_prune::{Query, SurveyCache};

use crate::{Error, Instance, World, scene::Scene};

pub(super) type Markers = Vec<(Instance, PlacedMarker)>;

/// The chunks in each column of a lot.
const LOT_HEIGHT: i32 = 8;
/// The side of a lot in the far look, at most. A wider one would keep its first chunk waiting.
const WIDEST: i32 = 1024;
/// The memory for the surveys of lots. A ring of the view must fit.
const KEPT_BYTES: usize = 8 << 20;

/// Chunks that share a survey: 2×2 columns, or more in the far look.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lot {
    bounds: GridBox,
    /// The level of its far look, each of which has a survey of its own.
    far: Option<Lod>,
}

impl Lot {
    /// The lot of a chunk.
    pub(super) fn of(chunk: Region, size: ChunkSize, is_far: bool) -> Self {
        // The ring of each level is twice as wide as the last, and has a quarter of the samples.
        let level = if is_far { chunk.lod().level() } else { 0 };
        let width = (1 << level).min(WIDEST / size.get() as i32).max(2);
        let sides = IVec3::new(width, LOT_HEIGHT, width) * size.get() as i32;
        // Land is mostly near the height 0, so no border between lots lies there.
        let shift = IVec3::Y * sides.y / 2;
        let min = (chunk.first().to_vec() + shift).div_euclid(sides) * sides - shift;
        let bounds = GridBox::from_corners(min, min + sides).intersection(GridBox::WORLD);
        Self { bounds, far: is_far.then_some(chunk.lod()) }
    }

    fn query(self) -> Query {
        query(self.bounds, self.far.unwrap_or(Lod::FULL), self.far.is_some())
    }
}

/// The query for chunks of a level within a box.
pub(super) fn query(bounds: GridBox, lod: Lod, is_far: bool) -> Query {
    if is_far { Query::new(bounds).with_far(lod) } else { Query::new(bounds) }
}

/// The surveys of the lots that were last worked on.
pub(super) struct Surveys(SurveyCache);

impl Default for Surveys {
    fn default() -> Self {
        Self(SurveyCache::new(KEPT_BYTES))
    }
}

impl Surveys {
    /// Fills maps of chunks that lie in one lot, and gives the markers of each.
    pub(super) fn generate(
        &self,
        world: &World,
        lot: Lot,
        maps: &mut [DenseMap],
    ) -> Result<Vec<Markers>, Error> {
        let boxes = maps.iter().map(|map| map.region().bounds());
        let Some(bounds) = boxes.reduce(GridBox::union) else { return Ok(Vec::new()) };
        let scene = self.scene(world, lot, bounds)?;
        let columns =
            |map: &DenseMap| (map.region().first().to_vec().with_y(0), map.region().lod());
        for stack in maps.chunk_by_mut(|a, b| columns(a) == columns(b)) {
            scene.paint_stack(stack);
        }
        Ok(maps.iter().map(|map| scene.markers(map.region().bounds())).collect())
    }

    /// The scene of a part of a lot.
    pub(super) fn scene<'a>(
        &self,
        world: &'a World,
        lot: Lot,
        part: GridBox,
    ) -> Result<Scene<'a>, Error> {
        let (terrain, caches) = (world.terrain()?, [world.cache(), &self.0]);
        Ok(Scene::of(world, world.pruner().survey_part(terrain, caches, &lot.query(), part)?))
    }
}
