//! Cuts a region into blocks of chunks. A block's candidates are planned and pruned once.

use glam::{IVec3, UVec3};
use map_format::{GridBox, GridPos, Region};
use struct_prune::Pruner;

use super::{Job, MAX_CANDIDATES};

/// The lattice cells that a box meets.
#[derive(Clone, Copy)]
pub(super) struct Cells {
    span: i32,
    first: IVec3,
    count: UVec3,
}

impl Cells {
    pub(super) fn new(bounds: GridBox, span: u32) -> Self {
        let blank = Self { span: span as i32, first: IVec3::ZERO, count: UVec3::ZERO };
        let (first, last) = (blank.of(bounds.min()), blank.of(bounds.end() + IVec3::NEG_ONE));
        Self { first, count: last.wrapping_sub(first).as_uvec3() + 1, ..blank }
    }

    #[inline]
    fn of(&self, at: GridPos) -> IVec3 {
        if self.span.count_ones() == 1 {
            return at.to_vec() >> self.span.trailing_zeros();
        }
        at.to_vec().div_euclid(IVec3::splat(self.span))
    }

    pub(super) fn len(&self) -> usize {
        self.count.element_product() as usize
    }

    /// The number of the cell that holds a voxel of the box.
    pub(super) fn index(&self, at: GridPos) -> usize {
        self.number((self.of(at) - self.first).as_uvec3())
    }

    #[inline]
    fn number(&self, cell: UVec3) -> usize {
        ((cell.x * self.count.z + cell.z) * self.count.y + cell.y) as usize
    }

    /// Visits the number of each cell that `area` meets. It must meet the box.
    #[inline]
    pub(super) fn for_each_in(&self, area: GridBox, mut visit: impl FnMut(usize)) {
        let low = (self.of(area.min()) - self.first).max(IVec3::ZERO).as_uvec3();
        let high = (self.of(area.end() + IVec3::NEG_ONE) - self.first).as_uvec3();
        let end = (high + 1).min(self.count);
        for x in low.x..end.x {
            for z in low.z..end.z {
                (low.y..end.y).for_each(|y| visit(self.number(UVec3::new(x, y, z))));
            }
        }
    }

    /// The box of `count` cells from the one that lies `skip` after the first.
    fn part(&self, skip: UVec3, count: UVec3) -> GridBox {
        let corner = |cells: UVec3| self.first.wrapping_add(cells.as_ivec3()) * self.span;
        GridBox::from_corners(corner(skip), corner((skip + count).min(self.count)))
    }
}

impl Job<'_> {
    /// The region in blocks of at most `side` chunks each way, with their number.
    pub(super) fn blocks(&self, side: u32) -> (u128, impl Iterator<Item = Region> + Send + use<>) {
        let (region, cells) = (self.region, Cells::new(self.region.bounds(), self.span.get()));
        let count = cells.count.map(|cells| cells.div_ceil(side));
        let corners = (0..count.x).flat_map(move |x| {
            (0..count.z).flat_map(move |z| (0..count.y).map(move |y| UVec3::new(x, y, z) * side))
        });
        let blocks =
            corners.filter_map(move |at| region.clipped(cells.part(at, UVec3::splat(side))));
        (count.to_array().map(u128::from).iter().product(), blocks)
    }

    /// A block in parts that each have few enough candidates.
    pub(super) fn thinned(&self, pruner: &Pruner, block: Region) -> Vec<Region> {
        let candidates = |area| pruner.candidates(&self.query(area));
        let (mut done, mut todo) = (Vec::new(), vec![block]);
        while let Some(block) = todo.pop() {
            let cells = Cells::new(block.bounds(), self.span.get());
            let all = candidates(block.bounds());
            // Where margins make up most candidates, halving would only repeat them.
            let middle = || candidates(cells.part(cells.count / 2, UVec3::ONE));
            if cells.len() == 1 || all <= MAX_CANDIDATES || all <= 4 * middle() {
                done.push(block);
                continue;
            }
            let axis = cells.count.max_position();
            let (mut low, mut skip) = (cells.count, UVec3::ZERO);
            (low[axis], skip[axis]) = (low[axis] / 2, low[axis] / 2);
            let halves = [cells.part(skip, cells.count), cells.part(UVec3::ZERO, low)];
            todo.extend(halves.into_iter().filter_map(|half| block.clipped(half)));
        }
        done
    }
}
