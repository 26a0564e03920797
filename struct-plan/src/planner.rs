use glam::{IVec3, UVec3};
use map_format::{Chance, GridBox, Hash, gpu::hash_to_vec, noise::Octave};

use crate::{
    Grid, Layout, PlanError, Scatter, Span,
    error::in_range,
    plan::{NO_CLUSTER, cluster_noise},
};

/// A layout turned into integers, for one layer of one world.
#[derive(Clone, Debug)]
pub struct Planner {
    /// One for each tier, with no cells yet.
    tiers: Vec<Span>,
}

impl Planner {
    /// The widest cell.
    pub const MAX_CELL: u32 = 1 << 20;
    /// The most points in a scatter cell.
    pub const MAX_POINTS: u32 = 1 << 16;
    /// The most tiers in a scatter layer.
    pub const MAX_TIERS: u32 = 256;

    /// A planner for structures up to `longest` voxels long. `hash` tells the layer from all others.
    pub fn new(hash: Hash, layout: impl Into<Layout>, longest: u32) -> Result<Self, PlanError> {
        let layout = layout.into();
        let (Layout::Scatter(Scatter { cell, .. }) | Layout::Grid(Grid { cell, .. })) = layout;
        in_range("cell", cell, 1, Self::MAX_CELL)?;
        let blank = Span { hash: hash_to_vec(hash), cell, cut: NO_CLUSTER, ..Span::default() };
        let tiers = match layout {
            Layout::Scatter(scatter) => scatter_tiers(blank, scatter, longest)?,
            Layout::Grid(grid) => vec![grid_tier(blank, hash, grid)?],
        };
        Ok(Self { tiers })
    }

    /// A planner for origins that are listed one by one. Tier 0 has the columns, and tier 1 the voxels.
    #[doc(hidden)]
    pub fn of_points(hash: Hash) -> Self {
        let blank =
            Span { hash: hash_to_vec(hash), cell: 1, whole: 1, cut: NO_CLUSTER, ..Span::default() };
        Self { tiers: vec![Span { grid: 1, ..blank }, Span { tier: 1, ..blank }] }
    }

    /// The one origin at a listed place. Unless it is `pinned`, only its column counts.
    #[doc(hidden)]
    pub fn point(&self, at: IVec3, pinned: bool, yaw: Option<u32>) -> Span {
        let turn = yaw.map_or(0, |yaw| yaw + 1);
        Span { turn, ..self.span(pinned.into(), GridBox::from_corners(at, at + 1)) }
    }

    /// The side of a cell.
    pub fn cell(&self) -> u32 {
        self.tiers[0].cell
    }

    /// The number of tiers. A grid has one.
    pub fn tiers(&self) -> u32 {
        self.tiers.len() as u32
    }

    /// The lowest tier whose origins can hold a structure `longest` voxels long.
    pub fn tier_of(&self, longest: u32) -> u32 {
        if self.tiers[0].is_grid() { 0 } else { longest.saturating_sub(1) / self.cell() }
    }

    /// How far a grid keeps its anchors from a cell's edge.
    pub fn inset(&self) -> u32 {
        self.tiers[0].inset
    }

    /// The origins of one tier that lie in `area`. A grid ignores the area's height.
    /// There are none for a tier that the planner does not have.
    pub fn span(&self, tier: u32, area: GridBox) -> Span {
        let Some(&blank) = self.tiers.get(tier as usize).filter(|_| !area.is_empty()) else {
            return Span::default();
        };
        let (mut min, mut end) = (area.min().to_vec(), area.end().to_vec());
        if blank.is_grid() {
            (min.y, end.y) = (0, 1);
        }
        let cell = IVec3::splat(blank.cell as i32);
        let first_cell = min.div_euclid(cell);
        let cells = (end - 1).div_euclid(cell).wrapping_sub(first_cell).as_uvec3();
        Span { min, end, first_cell, cells: cells.saturating_add(UVec3::ONE), ..blank }
    }
}

fn scatter_tiers(blank: Span, scatter: Scatter, longest: u32) -> Result<Vec<Span>, PlanError> {
    let Scatter { cell, mut points, falloff } = scatter;
    in_range("points", points, 0, Planner::MAX_POINTS)?;
    in_range("falloff", falloff, 1, 1e6)?;
    let least = longest.div_ceil(Planner::MAX_TIERS);
    if cell < least {
        return Err(PlanError::CellTooSmall { longest, least });
    }
    let tier = |tier| {
        let extra = Chance::new(points.fract()).expect("a fraction is a probability").threshold();
        let span = Span { tier, whole: points as u32, extra, ..blank };
        // Division is exact to the bit on every platform, which `powf` is not.
        points /= falloff;
        span
    };
    Ok((0..longest.div_ceil(cell).max(1)).map(tier).collect())
}

fn grid_tier(blank: Span, hash: Hash, grid: Grid) -> Result<Span, PlanError> {
    let widest = (grid.cell - 1) / 2;
    in_range("jitter", grid.jitter, 0, 1)?;
    in_range("margin", grid.margin, 0, widest)?;
    let inset = (((1.0 - grid.jitter) * f64::from(grid.cell) / 2.0) as u32).max(grid.margin);
    let mut span = Span { grid: 1, whole: 1, inset, ..blank };
    if let Some((scale, cover)) = grid.cluster {
        in_range("cluster.scale", scale, 4, 1 << 14)?;
        in_range("cluster.cover", cover, 0, 1)?;
        let hash = hash.with_name("cluster");
        [span.coarse, span.medium, span.fine] =
            [0, 1, 2].map(|octave| Octave::new(hash.with(octave), scale >> octave));
        span.cut = quantile(&span, hash, 1.0 - cover);
    }
    Ok(span)
}

/// The value below which the share `share` of the cluster noise lies, measured on fixed samples.
fn quantile(span: &Span, hash: Hash, share: f64) -> i32 {
    const SAMPLES: u32 = 4096;
    let sample = |i| cluster_noise(span, hash.draw(2 * i) as i32, hash.draw(2 * i + 1) as i32);
    let mut values: Vec<_> = (0..SAMPLES).map(sample).collect();
    values.sort_unstable();
    let at = values.get((share * f64::from(SAMPLES)) as usize).copied();
    if share == 0.0 { NO_CLUSTER } else { at.unwrap_or(i32::MAX) }
}
