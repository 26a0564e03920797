use glam::{IVec3, UVec3};

use crate::{ChunkPos, GridBox, GridPos};

/// The cells that a box meets, when the world is cut at every multiple of a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cells {
    span: u32,
    first: IVec3,
    count: UVec3,
}

/// The cell that holds a voxel.
#[inline]
pub(crate) fn cell_of(at: GridPos, span: u32) -> IVec3 {
    if span.is_power_of_two() {
        return at.to_vec() >> span.trailing_zeros();
    }
    at.to_vec().div_euclid(IVec3::splat(span as i32))
}

impl Cells {
    /// The cells of a box that is not empty.
    pub fn new(bounds: GridBox, span: u32) -> Self {
        let [first, last] =
            [bounds.min(), bounds.end() + IVec3::NEG_ONE].map(|at| cell_of(at, span));
        Self { span, first, count: last.wrapping_sub(first).as_uvec3() + 1 }
    }

    /// The side of a cell, in grid units.
    pub fn span(&self) -> u32 {
        self.span
    }

    /// The lowest cell.
    pub fn first(&self) -> ChunkPos {
        self.first.into()
    }

    /// How many cells lie along each axis.
    pub fn count(&self) -> UVec3 {
        self.count
    }

    /// How many cells there are.
    pub fn total(&self) -> usize {
        self.count.element_product() as usize
    }

    /// The index of the cell that holds a voxel of the box, in the order of a map's words.
    pub fn index(&self, at: GridPos) -> usize {
        self.number((cell_of(at, self.span) - self.first).as_uvec3())
    }

    #[inline]
    fn number(&self, cell: UVec3) -> usize {
        ((cell.x * self.count.y + cell.y) * self.count.z + cell.z) as usize
    }

    /// Visits the index of each cell that `area` meets. It must meet the box.
    #[inline]
    pub fn for_each_in(&self, area: GridBox, mut visit: impl FnMut(usize)) {
        let offset = |at: GridPos| cell_of(at, self.span) - self.first;
        let low = offset(area.min()).max(IVec3::ZERO).as_uvec3();
        let end = (offset(area.end() + IVec3::NEG_ONE).as_uvec3() + 1).min(self.count);
        for x in low.x..end.x {
            for y in low.y..end.y {
                (low.z..end.z).for_each(|z| visit(self.number(UVec3::new(x, y, z))));
            }
        }
    }

    /// The box of at most `count` cells, from the one that lies `skip` after the first.
    pub fn part(&self, skip: UVec3, count: UVec3) -> GridBox {
        let corner = |cells: UVec3| self.first.wrapping_add(cells.as_ivec3()) * self.span as i32;
        GridBox::from_corners(corner(skip), corner((skip + count).min(self.count)))
    }

    /// The lower and the upper half along the longest axis, unless there is only one cell.
    pub fn halves(&self) -> Option<[GridBox; 2]> {
        let axis = self.count.max_position();
        let (mut low, mut skip) = (self.count, UVec3::ZERO);
        (low[axis], skip[axis]) = (self.count[axis] / 2, self.count[axis] / 2);
        (low[axis] > 0).then(|| [self.part(UVec3::ZERO, low), self.part(skip, self.count)])
    }
}
