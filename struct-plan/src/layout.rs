/// How a layer spreads its origins.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Layout {
    /// A cloud in three dimensions.
    Scatter(Scatter),
    /// One anchor for each cell of the ground.
    Grid(Grid),
}

/// A tiered cloud of origins. Each is the lowest corner of a structure.
///
/// A structure of tier t is at most (t+1)·cell long, and a cell holds `points · falloff^-t` origins of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scatter {
    pub(crate) cell: u32,
    pub(crate) points: f64,
    pub(crate) falloff: f64,
}

impl Scatter {
    /// A cloud with cubic cells of this side.
    pub fn new(cell: u32) -> Self {
        Self { cell, points: 1.0, falloff: 2.0 }
    }

    /// Sets the mean number of tier 0 origins in a cell. The default is 1.
    #[must_use]
    pub fn with_points(self, points: f64) -> Self {
        Self { points, ..self }
    }

    /// Sets how many times rarer each tier is than the last. The default is 2.
    #[must_use]
    pub fn with_falloff(self, falloff: f64) -> Self {
        Self { falloff, ..self }
    }
}

/// One jittered origin for each cell of the ground. Each is the column of a structure's anchor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub(crate) cell: u32,
    pub(crate) jitter: f64,
    pub(crate) margin: u32,
    pub(crate) overlap: bool,
    pub(crate) cluster: Option<(u32, f64)>,
}

impl Grid {
    /// A grid with square cells of this side.
    pub fn new(cell: u32) -> Self {
        Self { cell, jitter: 1.0, margin: 0, overlap: true, cluster: None }
    }

    /// Sets the share of the cell's width over which the anchor may lie. The default is 1; 0 makes rows.
    #[must_use]
    pub fn with_jitter(self, jitter: f64) -> Self {
        Self { jitter, ..self }
    }

    /// Keeps the anchor this many voxels from the cell's edge. The default is 0.
    #[must_use]
    pub fn with_margin(self, margin: u32) -> Self {
        Self { margin, ..self }
    }

    /// Sets whether a structure may leave its cell. The default is true.
    #[must_use]
    pub fn with_overlap(self, overlap: bool) -> Self {
        Self { overlap, ..self }
    }

    /// Keeps the share `cover` of the cells, in patches about `scale` voxels apart.
    #[must_use]
    pub fn with_cluster(self, scale: u32, cover: f64) -> Self {
        Self { cluster: Some((scale, cover)), ..self }
    }

    /// Whether a structure may leave its cell.
    pub fn overlap(&self) -> bool {
        self.overlap
    }
}

impl From<Scatter> for Layout {
    fn from(scatter: Scatter) -> Self {
        Self::Scatter(scatter)
    }
}

impl From<Grid> for Layout {
    fn from(grid: Grid) -> Self {
        Self::Grid(grid)
    }
}
