use map_format::{GridBox, Lod, WORLD_LIMIT};

use crate::{Standing, limits};

/// A question for [`Pruner::find`](crate::Pruner::find): which structures reach this box?
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    pub(crate) area: GridBox,
    pub(crate) min_size: u32,
    pub(crate) only: Option<u32>,
    pub(crate) parallel: bool,
    /// The detail level of a query for the far look, or 0.
    pub(crate) far: u32,
}

impl Query {
    /// The most candidates that one query goes through.
    pub const MAX_CANDIDATES: u128 = limits::CANDIDATES;
    /// The most sites that one query is sure to hold. One that a sample shows to have more is refused at once.
    pub const MAX_SITES: usize = limits::SITES;
    /// The most pieces that one query is sure to hold, in the same way.
    pub const MAX_PIECES: usize = limits::PIECES;

    /// All structures whose box, foundation or clearance meets `area`, found on the calling thread.
    pub fn new(area: GridBox) -> Self {
        Self { area, min_size: 0, only: None, parallel: false, far: 0 }
    }

    /// Leaves out structures whose longest side is under `min_size`. The others stay where they are.
    #[must_use]
    pub fn with_min_size(self, min_size: u32) -> Self {
        Self { min_size, ..self }
    }

    /// Sets whether to use the current rayon pool. The answer is the same.
    #[must_use]
    pub fn with_parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }

    /// Makes it a query for the far look at a level, unless that is full detail. A sample then stands for the voxels
    /// over it too, and sites that no sample's column crosses may be left out.
    #[doc(hidden)]
    #[must_use]
    pub fn with_far(self, lod: Lod) -> Self {
        Self { far: lod.level(), ..self }.within(self.area)
    }

    /// The same question about another box.
    pub(crate) fn within(self, area: GridBox) -> Self {
        let last = (area.end().y - 1).min(WORLD_LIMIT) | ((1 << self.far) - 1);
        let end = area.end().to_vec().with_y(last.min(WORLD_LIMIT).max(area.end().y - 1) + 1);
        Self { area: GridBox::from_corners(area.min(), end), ..self }
    }

    /// The box.
    pub fn area(&self) -> GridBox {
        self.area
    }

    /// The longest side under which structures are left out.
    pub fn min_size(&self) -> u32 {
        self.min_size
    }

    #[inline]
    pub(crate) fn wants(&self, standing: &Standing) -> bool {
        let site = standing.site();
        site.longest >= self.min_size
            && self.only.is_none_or(|only| only == site.structure)
            && standing.meets(self.area)
    }
}
