//! The SIMD path. Columns are worked out a tile at a time, and each thread keeps its last few tiles, which
//! the chunks above and below share.

mod block;
mod hollows;
mod machine;
mod noise;
mod reliefs;
mod tile;
mod volume;
mod words;

use std::{
    cell::Cell,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use fearless_simd::Level;
use map_format::{DenseMap, MapPos, Region, WORLD_LIMIT, dispatch};

use self::{
    machine::Machine,
    reliefs::Reliefs,
    tile::{Grid, Tile},
    words::{Stack, Strata},
};
use crate::{formula::Program, land::Land, reference::Profile, rivers::Segment};

/// The most columns along a tile's side.
const SIDE: usize = 32;
/// Enough for a chunk of 64³.
const KEPT_TILES: usize = 4;
/// One who asks for this many neighbouring columns in a row is walking a footprint, and gets tiles of `PATCH`².
const WALK: u32 = 8;
const PATCH: i32 = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuned {
    level: Level,
    /// Tells this terrain's workshop from another's.
    id: u64,
}

#[derive(Default)]
struct Machines {
    height: Machine,
    surface: Machine,
    hollow: Machine,
    reliefs: Reliefs,
}

/// What a thread keeps for the terrain that it last worked on.
#[derive(Default)]
struct Workshop {
    id: u64,
    machines: Machines,
    /// The one that was made last comes first.
    kept: Vec<(Grid, Tile, Vec<Strata>)>,
    loose: Tile,
    /// Pruning asks several things of one column in a row.
    last: Option<Profile>,
    /// The columns in a row that each lay beside the one before.
    walked: u32,
}

thread_local! {
    static WORKSHOP: Cell<Option<Box<Workshop>>> = const { Cell::new(None) };
}

impl Workshop {
    /// The index of a grid's tile among those kept.
    fn keep(&mut self, level: Level, land: &Land, grid: Grid) -> usize {
        self.kept.iter().position(|kept| kept.0 == grid).unwrap_or_else(|| {
            let oldest = if self.kept.len() == KEPT_TILES { self.kept.pop() } else { None };
            let (_, mut tile, mut strata) = oldest.unwrap_or_default();
            tile.cover(level, land, &mut self.machines, grid);
            strata.clear();
            let cover = land.deepest_cover();
            dispatch!(level, simd => for strip in &tile.strips {
                strata.push(Strata::new(simd, land, strip, cover));
            });
            self.kept.insert(0, (grid, tile, strata));
            0
        })
    }
}

/// The tiles of a region's columns, each with the indices of its first.
fn grids(region: Region) -> impl Iterator<Item = ([usize; 2], Grid)> {
    let [rows, len] = [region.shape().x as usize, region.shape().z as usize];
    let corners =
        (0..rows).step_by(SIDE).flat_map(move |x| (0..len).step_by(SIDE).map(move |z| [x, z]));
    corners.map(move |[x, z]| {
        let first = region.grid_pos(MapPos::new(x as u32, 0, z as u32));
        let counts = [SIDE.min(rows - x), SIDE.min(len - z)];
        ([x, z], Grid { first: [first.x, first.z], counts, step: region.lod().step() })
    })
}

impl Tuned {
    pub(crate) fn new(level: Level) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { level, id: NEXT_ID.fetch_add(1, Ordering::Relaxed) }
    }

    fn work<T>(self, land: &Land, work: impl FnOnce(&mut Workshop) -> T) -> T {
        let mut workshop =
            WORKSHOP.take().filter(|workshop| workshop.id == self.id).unwrap_or_else(|| {
                let hollow = land
                    .hollow
                    .as_ref()
                    .map(|hollow| Machine::new(&hollow.program))
                    .unwrap_or_default();
                let (height, surface) = (Machine::new(&land.height), Machine::new(&land.surface));
                let machines = Machines { height, surface, hollow, ..Machines::default() };
                Box::new(Workshop { id: self.id, machines, ..Workshop::default() })
            });
        let result = work(&mut workshop);
        WORKSHOP.set(Some(workshop));
        result
    }

    pub(crate) fn profile(self, land: &Land, at: [i32; 2]) -> Profile {
        self.work(land, |shop| {
            if let Some(last) = shop.last.as_ref().filter(|last| last.at == at) {
                return last.clone();
            }
            let is_beside =
                |last: &Profile| last.at[0].abs_diff(at[0]).max(last.at[1].abs_diff(at[1])) == 1;
            shop.walked = if shop.last.as_ref().is_some_and(is_beside) {
                shop.walked.saturating_add(1)
            } else {
                0
            };
            if shop.walked >= WALK && at.iter().all(|at| (-WORLD_LIMIT..WORLD_LIMIT).contains(at)) {
                let first = at.map(|at| at & -PATCH);
                shop.keep(self.level, land, Grid { first, counts: [PATCH as usize; 2], step: 1 });
            }
            let kept =
                shop.kept.iter().find_map(|(grid, tile, _)| Some(tile.profile(grid.lane_at(at)?)));
            let profile = kept.unwrap_or_else(|| {
                shop.loose.gather(self.level, land, &mut shop.machines, &[at]);
                shop.loose.profile(0)
            });
            shop.last.insert(profile).clone()
        })
    }

    /// The twin of `Network::plot`, for a land that may have no rivers.
    pub(crate) fn plot(self, land: &Land, plot: [i32; 2]) -> Arc<[Segment]> {
        let Some(rivers) = &land.rivers else { return Arc::default() };
        self.work(land, |shop| {
            rivers.plot(plot, &mut |at| {
                reliefs::scattered_heights(self.level, land, &mut shop.machines.height, at)
            })
        })
    }

    /// Shows the profile of each column, in their order.
    pub(crate) fn scattered(
        self,
        land: &Land,
        columns: &[[i32; 2]],
        mut show: impl FnMut(&Profile),
    ) {
        self.work(land, |shop| {
            for columns in columns.chunks(SIDE * SIDE) {
                // Columns that fill their box, as a footprint's do, are each other's neighbours.
                let around = |axis: usize| {
                    let ends = columns.iter().map(|at| at[axis]);
                    let (low, high) = (ends.clone().min().unwrap_or(0), ends.max().unwrap_or(0));
                    (low, high.abs_diff(low).min(1 << 14) as usize + 1)
                };
                let ((x, rows), (z, len)) = (around(0), around(1));
                let grid = Grid { first: [x, z], counts: [rows, len], step: 1 };
                let is_dense = (rows + 2) * (len + 2).max(block::LANES) < 4 * columns.len();
                match is_dense {
                    true => shop.loose.cover(self.level, land, &mut shop.machines, grid),
                    false => shop.loose.gather(self.level, land, &mut shop.machines, columns),
                }
                for (index, &at) in columns.iter().enumerate() {
                    show(
                        &shop.loose.profile(grid.lane_at(at).filter(|_| is_dense).unwrap_or(index)),
                    );
                }
            }
        });
    }

    /// Shows the profile of each of a region's columns, with its index among them.
    pub(crate) fn columns(
        self,
        land: &Land,
        region: Region,
        mut show: impl FnMut(usize, &Profile),
    ) {
        self.tiles(land, region, |tile, lanes| {
            lanes.for_each(|(index, lane)| show(index, &tile.profile(lane)))
        });
    }

    /// The output of a program at each of a region's columns.
    pub(crate) fn sample(self, land: &Land, program: &Program, region: Region, values: &mut [i32]) {
        let (mut machine, mut outputs) = (Machine::new(program), Vec::new());
        self.tiles(land, region, |tile, lanes| {
            tile::on_surface(self.level, land, program, &mut machine, &tile.strips, &mut outputs);
            lanes.for_each(|(index, lane)| values[index] = outputs[0][lane]);
        });
    }

    /// Shows each tile of a region, and for each of its columns the index among the region's and the lane.
    fn tiles(
        self,
        land: &Land,
        region: Region,
        mut show: impl FnMut(&Tile, &mut dyn Iterator<Item = (usize, usize)>),
    ) {
        let len = region.shape().z as usize;
        self.work(land, |shop| {
            for ([left, top], grid) in grids(region) {
                let kept = shop.keep(self.level, land, grid);
                let all =
                    (0..grid.counts[0]).flat_map(|x| (0..grid.counts[1]).map(move |z| [x, z]));
                show(
                    &shop.kept[kept].1,
                    &mut all.map(|[x, z]| ((left + x) * len + top + z, grid.lane([x, z]))),
                );
            }
        });
    }

    pub(crate) fn fill(self, land: &Land, map: &mut DenseMap) {
        let region = map.region();
        if let Some(word) = land.plain([region.first().y, region.bounds().end().y - 1]) {
            return map.words_mut().fill(word);
        }
        let (rows, len) = (region.shape().y as usize, region.shape().z as usize);
        self.work(land, |shop| {
            for ([x, z], grid) in grids(region) {
                let kept = shop.keep(self.level, land, grid);
                let (_, tile, strata) = &shop.kept[kept];
                let words = bytemuck::cast_slice_mut(&mut map.words_mut()[x * rows * len + z..]);
                let stack = &mut Stack { words, grid, bottom: region.first().y, rows, len };
                dispatch!(self.level, simd => words::write(simd, land, tile, strata, stack));
                hollows::cut(self.level, land, &mut shop.machines.hollow, tile, strata, stack);
            }
        });
    }
}
