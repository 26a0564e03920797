use glam::IVec3;
use struct_model::{Facing, Rotate};

/// Origins at places that you name, for things that a world has once.
///
/// Building fails if one of them gets no structure, and names the rule that dropped it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fixed {
    pub(crate) points: Vec<Point>,
    pub(crate) search: u32,
}

/// One origin of a fixed layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Point {
    pub(crate) at: IVec3,
    /// Whether its height counts. Otherwise the anchor snaps to the column's top.
    pub(crate) pinned: bool,
    pub(crate) facing: Option<Facing>,
}

impl Point {
    /// Whether both give the same origin, and so would give one instance's id twice.
    pub(crate) fn is_at(&self, other: &Self) -> bool {
        (self.at, self.pinned) == (other.at, other.pinned)
    }

    /// The quarter turns that bring a structure's front, its +Z side, to the facing.
    pub(crate) fn yaw(&self) -> Option<u32> {
        let (facing, mut turns) = (self.facing?, Rotate::Yaw.orientations(false));
        turns.find(|turn| turn.turn_facing(Facing::South) == facing).map(|turn| turn.index())
    }
}

impl Fixed {
    /// The most origins.
    pub const MAX_ORIGINS: usize = 4096;
    /// The widest search.
    pub const MAX_SEARCH: u32 = 1 << 14;

    /// No origins yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an origin whose anchor stands on this column, as in a grid.
    #[must_use]
    pub fn with_column(mut self, x: i32, z: i32) -> Self {
        self.points.push(Point { at: IVec3::new(x, 0, z), pinned: false, facing: None });
        self
    }

    /// Adds an origin whose anchor lies at this voxel, whatever the terrain's height.
    #[must_use]
    pub fn with_point(mut self, at: impl Into<IVec3>) -> Self {
        self.points.push(Point { at: at.into(), pinned: true, facing: None });
        self
    }

    /// Like [`Fixed::with_column`], with the structure upright and its +Z side turned to `facing`,
    /// whatever its own `rotate`. Of a structure of pieces, that turns the start.
    #[must_use]
    pub fn with_column_facing(mut self, x: i32, z: i32, facing: Facing) -> Self {
        self.points.push(Point { at: IVec3::new(x, 0, z), pinned: false, facing: Some(facing) });
        self
    }

    /// Like [`Fixed::with_point`], turned as by [`Fixed::with_column_facing`].
    #[must_use]
    pub fn with_point_facing(mut self, at: impl Into<IVec3>, facing: Facing) -> Self {
        self.points.push(Point { at: at.into(), pinned: true, facing: Some(facing) });
        self
    }

    /// Moves each origin to the nearest column within this radius at which every rule passes.
    /// Once thousands of layouts, or millions of cheaper sites, have failed, it tries columns further
    /// and further apart, so that it covers the whole radius in bounded time.
    #[must_use]
    pub fn with_search(self, radius: u32) -> Self {
        Self { search: radius, ..self }
    }
}
