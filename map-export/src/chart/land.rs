//! The samples that a chart is drawn from.

use glam::{DVec2, UVec2};

/// One column.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    /// The height of the ground's surface, finer than a voxel if the terrain has that.
    pub ground: f32,
    /// The voxels of water over it.
    pub depth: u16,
    /// The sRGB colour of the ground.
    pub color: [u8; 3],
    /// What [`Theme::Classes`] or [`Theme::Values`] shows.
    pub value: f32,
}

/// Columns on a square lattice.
pub struct Land {
    /// The middle of the first column.
    pub first: DVec2,
    /// The voxels from one to the next.
    pub step: f64,
    /// Their number along X and Z: at least 2 each.
    pub shape: UVec2,
    /// Row by row along Z.
    pub cells: Vec<Cell>,
}

/// What colours the land.
pub enum Theme {
    /// The ground and the water.
    Natural,
    /// A cell's value is an index into these names.
    Classes(Vec<String>),
    /// A cell's value is the quantity of this name.
    Values(String),
}

impl Land {
    /// The cell that is nearest to a point.
    pub fn nearest(&self, point: DVec2) -> &Cell {
        self.cell(((point - self.first) / self.step).round().as_uvec2())
    }

    pub(super) fn index(&self, at: UVec2) -> usize {
        at.x as usize * self.shape.y as usize + at.y as usize
    }

    pub(super) fn cell(&self, at: UVec2) -> &Cell {
        &self.cells[self.index(at.min(self.shape - 1))]
    }

    /// The indices of the four cells around a point, with X varying fastest, and how far between them it is.
    pub(super) fn around(&self, point: DVec2) -> ([usize; 4], glam::Vec2) {
        let at = ((point - self.first) / self.step).max(DVec2::ZERO);
        let low = at.as_uvec2().min(self.shape - 2);
        let (first, row) = (self.index(low), self.shape.y as usize);
        (
            [first, first + row, first + 1, first + row + 1],
            (at - low.as_dvec2()).min(DVec2::ONE).as_vec2(),
        )
    }
}
