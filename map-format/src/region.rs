use std::num::NonZeroU32;

use glam::{IVec3, UVec3};

use crate::{GridBox, GridPos, MapError, MapPos};

/// A detail level. Level k keeps the voxels whose coordinates are divisible by 2^k.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lod(u8);

impl Lod {
    /// Every voxel.
    pub const FULL: Self = Self(0);
    /// The coarsest level.
    pub const MAX: Self = Self(10);

    /// The level `level`.
    pub const fn new(level: u32) -> Result<Self, MapError> {
        if level > Self::MAX.level() {
            return Err(MapError::Lod(level));
        }
        Ok(Self(level as u8))
    }

    /// k.
    #[inline]
    pub const fn level(self) -> u32 {
        self.0 as u32
    }

    /// 2^k, the distance between samples.
    #[inline]
    pub const fn step(self) -> i32 {
        1 << self.0
    }
}

/// The samples of a box at a detail level. It lies within the world and holds at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    bounds: GridBox,
    lod: Lod,
    first: IVec3,
    shape: UVec3,
}

impl Region {
    /// The samples of `bounds` at `lod`.
    pub fn new(bounds: GridBox, lod: Lod) -> Result<Self, MapError> {
        Self::inside(bounds.checked()?, lod).ok_or(MapError::NoSamples(bounds, lod))
    }

    /// Every voxel of the box at `min` of `size`.
    pub fn full(min: impl Into<GridPos>, size: impl Into<UVec3>) -> Result<Self, MapError> {
        Self::new(GridBox::new(min, size)?, Lod::FULL)
    }

    fn inside(bounds: GridBox, lod: Lod) -> Option<Self> {
        if bounds.is_empty() {
            return None;
        }
        // Both ends round up: rounding the end down would lose the last layer.
        let up = |corner: GridPos| (corner.to_vec() + (lod.step() - 1)) >> lod.level();
        let (first, end) = (up(bounds.min()), up(bounds.end()));
        first.cmplt(end).all().then(|| Self {
            bounds,
            lod,
            first: first << lod.level(),
            shape: end.wrapping_sub(first).as_uvec3(),
        })
    }

    /// The box, in grid units.
    #[inline]
    pub fn bounds(self) -> GridBox {
        self.bounds
    }

    /// The detail level.
    #[inline]
    pub fn lod(self) -> Lod {
        self.lod
    }

    /// Where the sample at index 0 lies.
    #[inline]
    pub fn first(self) -> GridPos {
        self.first.into()
    }

    /// The number of samples along each axis.
    #[inline]
    pub fn shape(self) -> UVec3 {
        self.shape
    }

    /// The number of samples.
    #[inline]
    pub fn voxels(self) -> u128 {
        self.shape.to_array().map(u128::from).iter().product()
    }

    /// Where a sample lies in the world.
    #[inline]
    pub fn grid_pos(self, at: MapPos) -> GridPos {
        let offset = at.to_vec() << self.lod.level();
        self.first.wrapping_add(offset.as_ivec3()).into()
    }

    /// The sample at a grid position, if there is one.
    #[inline]
    pub fn map_pos(self, at: GridPos) -> Option<MapPos> {
        let sampled = (at.x | at.y | at.z) & (self.lod.step() - 1) == 0;
        let offset = at.to_vec().wrapping_sub(self.first).as_uvec3();
        (sampled && self.bounds.contains(at)).then(|| (offset >> self.lod.level()).into())
    }

    /// A sample's index: `x·sy·sz + y·sz + z`.
    #[inline]
    pub fn index(self, at: MapPos) -> usize {
        (at.x as usize * self.shape.y as usize + at.y as usize) * self.shape.z as usize
            + at.z as usize
    }

    /// Where every sample lies, in index order.
    pub fn positions(self) -> impl Iterator<Item = GridPos> {
        let UVec3 { x, y, z } = self.shape;
        (0..x).flat_map(move |x| {
            (0..y).flat_map(move |y| (0..z).map(move |z| self.grid_pos(MapPos::new(x, y, z))))
        })
    }

    /// The samples that also lie in `bounds`, if any do.
    pub fn clipped(self, bounds: GridBox) -> Option<Self> {
        Self::inside(self.bounds.intersection(bounds), self.lod)
    }

    /// The region cut at every multiple of `span` grid units. Chunks of one column come together.
    pub fn chunks(self, span: NonZeroU32) -> impl Iterator<Item = Self> {
        let span = i64::from(span.get());
        let cuts = move |min: i32, end: i32| {
            let (min, end) = (i64::from(min), i64::from(end));
            (min.div_euclid(span)..=(end - 1).div_euclid(span))
                .map(move |i| ((i * span).max(min) as i32, ((i + 1) * span).min(end) as i32))
        };
        let (min, end) = (self.bounds.min(), self.bounds.end());
        cuts(min.x, end.x).flat_map(move |x| {
            cuts(min.z, end.z).flat_map(move |z| {
                cuts(min.y, end.y).filter_map(move |y| {
                    let bounds = GridBox::from_corners([x.0, y.0, z.0], [x.1, y.1, z.1]);
                    Self::inside(bounds, self.lod)
                })
            })
        })
    }
}
