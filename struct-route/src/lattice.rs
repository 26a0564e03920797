//! The points of a corridor on which courses are sought. Land is read only where a search comes.

use glam::{IVec2, Vec3Swizzles};
use map_format::{
    GridBox, Lod, Region,
    noise::{NOISE_ONE, Octave, noise},
};
use terrain_field::{Column, Terrain};

use crate::{Corridor, Router, ground::Obstacles, length};

/// Points lie 2³ voxels apart, and are read in blocks of 2⁶ voxels.
pub(crate) const POINT_BITS: u32 = 3;
const BLOCK_BITS: u32 = 6;
const ROW: usize = 1 << (BLOCK_BITS - POINT_BITS);
/// The voxels that a course keeps between its edge and a building, so that smoothing has room.
const ROOM: i32 = 2;
const UNREAD: u32 = u32::MAX;

/// One point of the lattice.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub(crate) at: IVec2,
    /// Where a walker's feet would be on the land, or on the lowest bridge.
    pub(crate) feet: i32,
    pub(crate) is_wet: bool,
    /// How much roads dislike it for no reason, from 0 to about 16.
    pub(crate) dislike: u32,
    pub(crate) is_inside: bool,
}

pub(crate) struct Lattice<'a> {
    terrain: &'a dyn Terrain,
    pub(crate) corridor: Corridor,
    meander: Octave,
    first: IVec2,
    shape: IVec2,
    /// For each block, the index of its first point.
    starts: Vec<u32>,
    /// For each block near a building, a bit for each column that a road's middle must keep out of.
    barred: Vec<Option<Box<[u64; 1 << BLOCK_BITS]>>>,
    pub(crate) points: Vec<Point>,
}

impl<'a> Lattice<'a> {
    pub(crate) fn new(
        router: &Router,
        terrain: &'a dyn Terrain,
        corridor: Corridor,
        obstacles: &Obstacles,
    ) -> Self {
        let bounds = corridor.bounds();
        let first = bounds.min().to_vec().xz() >> BLOCK_BITS;
        let shape = (bounds.end().to_vec().xz() >> BLOCK_BITS) - first + 1;
        let blocks = shape.element_product() as usize;
        let (starts, barred) = (vec![UNREAD; blocks], vec![None; blocks]);
        let (meander, points) = (router.meander, Vec::new());
        let mut lattice = Self { terrain, corridor, meander, first, shape, starts, barred, points };
        let keep = router.width / 2 + ROOM;
        for building in obstacles.in_the_way() {
            let (min, end) = (building.min().to_vec().xz(), building.end().to_vec().xz());
            let (low, high) = (bounds.min().to_vec().xz(), bounds.end().to_vec().xz());
            lattice.bar((min - keep).max(low), (end + keep).min(high));
        }
        lattice
    }

    fn bar(&mut self, min: IVec2, end: IVec2) {
        for x in min.x..end.x {
            let mut z = min.y;
            while z < end.y {
                let (bit, block) = (z & 63, self.block(IVec2::new(x, z)));
                let count = (end.y - z).min(64 - bit);
                if let Some(block) = block {
                    let rows = self.barred[block].get_or_insert_with(|| Box::new([0; 64]));
                    rows[(x & 63) as usize] |= u64::MAX >> (64 - count) << bit;
                }
                z += count;
            }
        }
    }

    #[inline]
    fn block(&self, at: IVec2) -> Option<usize> {
        let own = (at >> BLOCK_BITS) - self.first;
        let is_inside = own.as_uvec2().cmplt(self.shape.as_uvec2()).all();
        is_inside.then(|| (own.x * self.shape.y + own.y) as usize)
    }

    /// Whether a column is too near a building for a road's middle.
    #[inline]
    pub(crate) fn is_barred(&self, at: IVec2) -> bool {
        let rows = self.block(at).and_then(|block| self.barred[block].as_ref());
        rows.is_some_and(|rows| rows[(at.x & 63) as usize] >> (at.y & 63) & 1 == 1)
    }

    /// Whether a short straight line from a free column stays free.
    #[inline]
    pub(crate) fn is_clear(&self, from: IVec2, to: IVec2) -> bool {
        let has_bars = |at| self.block(at).is_some_and(|block| self.barred[block].is_some());
        if ![from, to, from.with_x(to.x), to.with_x(from.x)].into_iter().any(has_bars) {
            return true;
        }
        let steps = length(to - from) / 2 + 1;
        (1..=steps).all(|step| !self.is_barred(from + (to - from) * step / steps))
    }

    /// The index of the point at a column whose coordinates are multiples of 8, if a road may pass there.
    #[inline]
    pub(crate) fn point(&mut self, at: IVec2) -> Option<usize> {
        let block = self.block(at)?;
        if self.starts[block] == UNREAD {
            self.starts[block] = self.points.len() as u32;
            self.read(at >> BLOCK_BITS << BLOCK_BITS);
        }
        let own = (at & 63) >> POINT_BITS;
        let index = self.starts[block] as usize + own.x as usize * ROW + own.y as usize;
        self.points[index].is_inside.then_some(index)
    }

    fn read(&mut self, corner: IVec2) {
        let area =
            GridBox::from_corners([corner.x, 0, corner.y], [corner.x + 64, 1, corner.y + 64]);
        // A block that passes the world's edge stays closed.
        let region = Lod::new(POINT_BITS).and_then(|lod| Region::new(area, lod)).ok();
        let mut columns = [Column::new(0); ROW * ROW];
        region.into_iter().for_each(|region| self.terrain.columns(region, &mut columns));
        for (index, column) in columns.into_iter().enumerate() {
            let at =
                corner + (IVec2::new((index / ROW) as i32, (index % ROW) as i32) << POINT_BITS);
            let is_wet = column.water() > column.soil();
            let dislike = (noise(self.meander, at.x, at.y) * 12 / NOISE_ONE + 8).max(0) as u32;
            let is_inside = region.is_some() && self.corridor.holds(at) && !self.is_barred(at);
            let feet = column.water().saturating_add(if is_wet { 3 } else { 1 });
            self.points.push(Point { at, feet, is_wet, dislike, is_inside });
        }
    }
}
