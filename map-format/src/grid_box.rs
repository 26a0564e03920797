use std::fmt;

use glam::{IVec3, UVec3};

use crate::{GridPos, MapError, WORLD_LIMIT};

/// An axis-aligned box of voxels, from `min` up to but not including `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GridBox {
    min: IVec3,
    end: IVec3,
}

impl GridBox {
    /// The whole world.
    pub const WORLD: Self =
        Self { min: IVec3::splat(-WORLD_LIMIT), end: IVec3::splat(WORLD_LIMIT + 1) };

    /// A box that is not empty and lies within the world.
    pub fn new(min: impl Into<GridPos>, size: impl Into<UVec3>) -> Result<Self, MapError> {
        let (min, size) = (min.into().to_vec(), size.into());
        if size.min_element() == 0 {
            return Err(MapError::EmptyBox(size.to_array()));
        }
        for (i, axis) in ['x', 'y', 'z'].into_iter().enumerate() {
            let low = i64::from(min[i]);
            for reaches in [low, low + i64::from(size[i]) - 1] {
                if reaches.abs() > i64::from(WORLD_LIMIT) {
                    return Err(MapError::OutOfRange { axis, reaches });
                }
            }
        }
        let end = min.wrapping_add(size.as_ivec3());
        Ok(Self { min, end })
    }

    /// Any box. It may be empty, or pass the world's edge as a structure there does.
    #[inline]
    pub fn from_corners(min: impl Into<GridPos>, end: impl Into<GridPos>) -> Self {
        let (min, end) = (min.into().to_vec(), end.into().to_vec());
        Self { min, end }
    }

    /// The box itself, if [`GridBox::new`] would accept it.
    pub fn checked(self) -> Result<Self, MapError> {
        Self::new(self.min, self.size())
    }

    /// The lowest corner.
    #[inline]
    pub fn min(self) -> GridPos {
        self.min.into()
    }

    /// One past the highest corner.
    #[inline]
    pub fn end(self) -> GridPos {
        self.end.into()
    }

    /// The length of each side.
    #[inline]
    pub fn size(self) -> UVec3 {
        self.end.max(self.min).wrapping_sub(self.min).as_uvec3()
    }

    /// Whether the box holds no voxel.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.end.cmple(self.min).any()
    }

    /// Whether the box holds this voxel.
    #[inline]
    pub fn contains(self, at: GridPos) -> bool {
        at.to_vec().cmpge(self.min).all() && at.to_vec().cmplt(self.end).all()
    }

    /// Whether the boxes share a voxel.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    /// The voxels in both boxes, which may be none.
    #[inline]
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        Self::from_corners(self.min.max(other.min), self.end.min(other.end))
    }

    /// The smallest box around both.
    #[inline]
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self::from_corners(self.min.min(other.min), self.end.max(other.end))
    }

    /// The box with its low faces moved out by `below` and its high faces by `above`.
    #[inline]
    #[must_use]
    pub fn grown(self, below: IVec3, above: IVec3) -> Self {
        Self::from_corners(self.min.saturating_sub(below), self.end.saturating_add(above))
    }

    /// The two halves of the box, cut across its longest side.
    pub fn halves(self) -> [Self; 2] {
        let axis = self.size().max_position();
        let middle = self.min[axis].midpoint(self.end[axis]);
        let (mut low, mut high) = (self, self);
        (low.end[axis], high.min[axis]) = (middle, middle);
        [low, high]
    }

    /// Every voxel, in index order.
    pub fn positions(self) -> impl Iterator<Item = GridPos> {
        let Self { min, end } = self;
        (min.x..end.x).flat_map(move |x| {
            (min.y..end.y).flat_map(move |y| (min.z..end.z).map(move |z| GridPos::new(x, y, z)))
        })
    }
}

impl fmt::Display for GridBox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let UVec3 { x, y, z } = self.size();
        write!(f, "{} of size {x},{y},{z}", self.min())
    }
}
