//! The streamer's one call into the CPU's painter.
//!
//! Chunks are loaded nearest first, so those of one column are asked for at different times. A survey of a
//! few columns costs little more than that of one chunk. So chunks form *lots*, and each lot's survey is kept
//! for a while.

use std::sync::atomic::{AtomicU32, Ordering};

use chunk_hash::{ChunkSize, View};
use glam::IVec3;
use map_format::{DenseMap, GridBox, Lod, Region};
use struct_place::PlacedMarker;
use struct_prune::{Query, SurveyCache};

use crate::{Error, Instance, World, scene::Scene};

pub(super) type Markers = Vec<(Instance, PlacedMarker)>;

/// The chunks in each column of a lot.
const LOT_HEIGHT: i32 = 8;
/// The side of a lot in the far look, at most. A wider one would keep its first chunk waiting.
const WIDEST: u32 = 1024;
/// The memory for the surveys of lots. A ring of the view must fit.
const KEPT_BYTES: usize = 8 << 20;
/// With more sites than this in each, a ring of lots would not fit.
const CROWD: usize = 1 << 10;

/// Chunks that share a survey: 2×2 columns, or more in the far look.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lot {
    bounds: GridBox,
    /// The level of its far look, each of which has a survey of its own. For exact chunks it is the full one.
    lod: Lod,
    /// Its side, in chunks.
    width: u32,
}

/// The surveys of the lots that were last worked on.
pub(super) struct Surveys {
    kept: SurveyCache,
    size: ChunkSize,
    is_far: bool,
    /// For each level of the far look, the most chunks along a lot. It falls where lots prove crowded.
    widths: [AtomicU32; 32],
}

impl Surveys {
    pub(super) fn new(view: View) -> Self {
        let (size, is_far) = (view.chunk_size(), view.is_far());
        // The ring of each level is twice as wide as the last, and has a quarter of the samples.
        let widths = std::array::from_fn(|level| (1 << level).min(WIDEST / size.get()).into());
        Self { kept: SurveyCache::new(KEPT_BYTES), size, is_far, widths }
    }

    /// The lot of a chunk.
    pub(super) fn lot(&self, chunk: Region) -> Lot {
        let lod = if self.is_far { chunk.lod() } else { Lod::FULL };
        let width = self.widths[lod.level() as usize].load(Ordering::Relaxed).max(2);
        let sides = IVec3::new(width as i32, LOT_HEIGHT, width as i32) * self.size.get() as i32;
        // Land is mostly near the height 0, so no border between lots lies there.
        let shift = IVec3::Y * sides.y / 2;
        let min = (chunk.first().to_vec() + shift).div_euclid(sides) * sides - shift;
        Lot {
            bounds: GridBox::from_corners(min, min + sides).intersection(GridBox::WORLD),
            lod,
            width,
        }
    }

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
    fn scene<'a>(&self, world: &'a World, lot: Lot, part: GridBox) -> Result<Scene<'a>, Error> {
        let (query, caches) =
            (Query::new(lot.bounds).with_far(lot.lod), [world.cache(), &self.kept]);
        let (survey, sites) = world.pruner().survey_part(world.terrain()?, caches, &query, part)?;
        if sites.is_some_and(|sites| sites > CROWD) {
            self.widths[lot.lod.level() as usize].fetch_min(lot.width / 2, Ordering::Relaxed);
        }
        Ok(Scene::of(world, survey))
    }
}

#[cfg(test)]
mod tests {
    use struct_model::{Stamp, Voxel};

    use super::*;
    use crate::{Entry, Flat, Grid, Layer};

    #[test]
    fn lots_narrow_where_they_are_crowded() {
        let mut post = Stamp::builder();
        let voxel = Voxel::solid(post.material("wood", [0; 3]).unwrap());
        let post = post.set([0; 3], voxel).build().unwrap();
        let chunk = GridBox::new([0; 3], [32; 3]).unwrap();
        let chunk = Region::new(chunk, Lod::new(4).unwrap()).unwrap();
        let widths = [64, 5].map(|cell| {
            // With a spacing, every site is judged and kept, seen or not.
            let posts = Layer::new("posts", Grid::new(cell)).with_spacing(0);
            let world = (World::builder(1).with_flat_terrain(Flat::builder()))
                .with_structure("post", post.clone())
                .with_layer(posts.with_entry(Entry::new("post")));
            let (world, surveys) =
                (world.build().unwrap(), Surveys::new(View::new([1; 3]).with_far(true)));
            (0..5).for_each(|_| {
                drop(surveys.scene(&world, surveys.lot(chunk), chunk.bounds()).unwrap())
            });
            surveys.lot(chunk).width
        });
        assert_eq!(widths, [16, 4]);
    }
}
