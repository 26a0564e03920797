use glam::UVec3;
use map_format::{ChunkPos, GridBox, GridPos, Lod, Region, WORLD_LIMIT};

use crate::ChunkError;

/// The side of a chunk in grid units: a power of two, the same at every detail level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChunkSize {
    shift: u32,
}

impl ChunkSize {
    /// Chunks of 32³.
    pub const DEFAULT: Self = Self { shift: 5 };
    /// Chunks of 256³.
    pub const MAX: Self = Self { shift: 8 };

    /// A power of two from 1 to 256.
    pub const fn new(size: u32) -> Result<Self, ChunkError> {
        if !size.is_power_of_two() || size > Self::MAX.get() {
            return Err(ChunkError::Size(size));
        }
        Ok(Self { shift: size.trailing_zeros() })
    }

    /// The side, in grid units.
    #[inline]
    pub const fn get(self) -> u32 {
        1 << self.shift
    }

    /// The number of samples in a chunk at full detail.
    #[inline]
    pub const fn voxels(self) -> usize {
        1 << (3 * self.shift)
    }

    /// The coarsest detail level, at which a chunk holds one sample.
    pub fn max_lod(self) -> Lod {
        Lod::new(self.shift).unwrap_or(Lod::MAX)
    }

    /// Every detail level that a chunk can have, finest first.
    pub(crate) fn lods(self) -> impl Iterator<Item = Lod> {
        (0..=self.shift).filter_map(|level| Lod::new(level).ok())
    }

    /// The chunk that holds a voxel.
    #[inline]
    pub fn chunk_of(self, at: GridPos) -> ChunkPos {
        (at.to_vec() >> self.shift).into()
    }

    /// The samples of a chunk at a detail level.
    ///
    /// The world includes the coordinate +2³⁰, so the chunks that start there are one voxel thick.
    pub fn region(self, pos: ChunkPos, lod: Lod) -> Result<Region, ChunkError> {
        if lod > self.max_lod() {
            return Err(ChunkError::Lod(lod, self));
        }
        let last = WORLD_LIMIT >> self.shift;
        if pos.to_array().iter().any(|c| !(-last..=last).contains(c)) {
            return Err(ChunkError::OutOfRange(pos));
        }
        let min = pos.to_vec() << self.shift;
        let bounds = GridBox::from_corners(min, min + self.get() as i32);
        Ok(Region::new(bounds.intersection(GridBox::WORLD), lod)?)
    }

    /// A voxel's index in its chunk, as if that had full detail and full size.
    #[doc(hidden)]
    #[inline]
    pub fn index_of(self, at: GridPos) -> u32 {
        let offset = at.to_vec().as_uvec3() & (self.get() - 1);
        (offset.x * self.get() + offset.y) * self.get() + offset.z
    }

    /// The voxel of a chunk of the world that has this [index](Self::index_of).
    #[doc(hidden)]
    #[inline]
    pub fn voxel_at(self, pos: ChunkPos, index: u32) -> GridPos {
        let offset = UVec3::new(index >> (2 * self.shift), index >> self.shift, index);
        ((pos.to_vec() << self.shift) + (offset & (self.get() - 1)).as_ivec3()).into()
    }

    pub(crate) fn shift(self) -> u32 {
        self.shift
    }
}

impl Default for ChunkSize {
    fn default() -> Self {
        Self::DEFAULT
    }
}
