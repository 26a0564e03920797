//! The streamer's one call into the CPU's painter.
//!
//! Chunks are loaded nearest first, so those of one column are asked for at different times. A survey of a
//! few columns costs little more than that of one chunk. So chunks form *lots*, and each lot's survey is kept
//! for a while.

use std::{
    collections::HashMap,
    mem,
    sync::{Mutex, MutexGuard, PoisonError},
};

use chunk_hash::ChunkSize;
use glam::IVec3;
use map_format::{DenseMap, GridBox, Lod, Region};
use struct_place::PlacedMarker;
use struct_prune::{Query, Survey};

use crate::{Error, Instance, World, scene::Scene};

pub(super) type Markers = Vec<(Instance, PlacedMarker)>;

/// The chunks in each column of a lot.
const LOT_HEIGHT: i32 = 8;
/// The most sites in each of the two generations of surveys, which take about 2 MiB each.
const MAX_SITES: usize = 1 << 14;
/// What a survey counts for besides its sites. It may keep its ground and its layouts alive.
const SURVEY_SITES: usize = 32;

/// Chunks that share a survey: 2×2 columns, or 4×4 far ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lot {
    bounds: GridBox,
    /// The level of its far look, each of which has a survey of its own.
    far: Option<Lod>,
}

impl Lot {
    /// The lot of a chunk.
    pub(super) fn of(chunk: Region, size: ChunkSize, is_far: bool) -> Self {
        let width = if is_far && chunk.lod().level() > 1 && size.get() <= 32 { 4 } else { 2 };
        let sides = IVec3::new(width, LOT_HEIGHT, width) * size.get() as i32;
        // Land is mostly near the height 0, so no border between lots lies there.
        let shift = IVec3::Y * sides.y / 2;
        let min = (chunk.first().to_vec() + shift).div_euclid(sides) * sides - shift;
        let bounds = GridBox::from_corners(min, min + sides).intersection(GridBox::WORLD);
        Self { bounds, far: is_far.then_some(chunk.lod()) }
    }

    /// The query for a part of it.
    fn query(self, bounds: GridBox) -> Query {
        query(bounds, self.far.unwrap_or(Lod::FULL), self.far.is_some())
    }
}

/// The query for chunks of a level within a box.
pub(super) fn query(bounds: GridBox, lod: Lod, is_far: bool) -> Query {
    if is_far { Query::new(bounds).with_far(lod) } else { Query::new(bounds) }
}

/// The surveys of the lots that were last worked on.
#[derive(Default)]
pub(super) struct Surveys(Mutex<Generations>);

/// When the young are too many they become the old, and the old are dropped.
#[derive(Default)]
struct Generations {
    young: HashMap<Lot, Survey>,
    old: HashMap<Lot, Survey>,
    young_sites: usize,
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
        let scene = match self.of_lot(world, lot) {
            Ok(survey) => Scene::of(world, survey),
            // A lot may pass a limit that these chunks alone keep.
            Err(_) => Scene::new(world, &lot.query(bounds))?,
        };
        let columns =
            |map: &DenseMap| (map.region().first().to_vec().with_y(0), map.region().lod());
        for stack in maps.chunk_by_mut(|a, b| columns(a) == columns(b)) {
            scene.paint_stack(stack);
        }
        Ok(maps.iter().map(|map| scene.markers(map.region().bounds())).collect())
    }

    fn of_lot(&self, world: &World, lot: Lot) -> Result<Survey, Error> {
        if let Some(survey) = self.lock().get(lot) {
            return Ok(survey);
        }
        let survey =
            world.pruner().survey(world.terrain()?, world.cache(), &lot.query(lot.bounds))?;
        self.lock().keep(lot, survey.clone());
        Ok(survey)
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Generations {
    fn get(&mut self, lot: Lot) -> Option<Survey> {
        if let Some(survey) = self.old.remove(&lot) {
            self.keep(lot, survey);
        }
        self.young.get(&lot).cloned()
    }

    fn keep(&mut self, lot: Lot, survey: Survey) {
        let sites = SURVEY_SITES + survey.standing().len();
        if self.young_sites + sites > MAX_SITES {
            (self.old, self.young_sites) = (mem::take(&mut self.young), 0);
        }
        self.young_sites += sites;
        self.young.insert(lot, survey);
    }
}
