//! What is known of a layer before any terrain is asked: how far it reaches, and which origins matter to a box.

use glam::IVec3;
use map_format::GridBox;
use struct_plan::{Planner, Span};

use super::{
    Bloc, RoadPlan,
    tables::{NONE, Task},
};
use crate::{Rule, define::Point};

/// How far some structures reach from their origin.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    pub(crate) below: IVec3,
    pub(crate) above: IVec3,
    /// The largest size of a box with its foundation and clearance.
    pub(crate) size: IVec3,
    /// The longest side of a stamp; 0 where there is no structure.
    pub(crate) longest: u32,
}

impl Reach {
    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            below: self.below.max(other.below),
            above: self.above.max(other.above),
            size: self.size.max(other.size),
            longest: self.longest.max(other.longest),
        }
    }
}

/// What a layer has of structures that grow from pieces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seeds {
    /// The least of their longest sides.
    pub(crate) shortest: u32,
    /// The most that they take of [`Seeds::WEIGHT`] origins.
    pub(crate) share: u32,
}

impl Seeds {
    /// The candidates that a layout is worth, in time and in memory.
    pub(crate) const WEIGHT: u32 = 1 << 12;
}

/// A layer that another avoids, or must be near.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Relation {
    pub(crate) layer: usize,
    pub(crate) distance: u32,
    pub(crate) near: bool,
}

impl Relation {
    /// The rule by which it drops a site.
    pub(crate) fn rule(&self) -> Rule {
        if self.near { Rule::Near } else { Rule::Avoid }
    }
}

/// What the CPU knows of a layer, beside its row.
#[derive(Clone, Debug)]
pub(crate) struct LayerPlan {
    pub(crate) planner: Planner,
    /// For each tier, the reach of all that it can hold.
    pub(crate) tiers: Vec<Reach>,
    /// The lowest and highest origin or grid anchor that any entry accepts.
    pub(crate) band: (i32, i32),
    /// The reach of all its structures.
    pub(crate) reach: Reach,
    /// How far an entry's rules can move a site from its origin, on the axes that count for the origin.
    pub(crate) drift: IVec3,
    /// The origins of a fixed layer.
    pub(crate) points: Option<Vec<Point>>,
    pub(crate) relations: Vec<Relation>,
    pub(crate) seeds: Option<Seeds>,
    /// A layer of roads has this, and an empty list of points.
    pub(crate) roads: Option<Box<RoadPlan>>,
    /// The most layers of roads in any chain of layers that it depends on, itself included.
    pub(crate) era: u32,
    /// Whether its sites matter only for their own voxels: they have no markers, and no say in any other's fate.
    pub(crate) is_scenery: bool,
    /// Whether spacing never lets a shorter structure drop a longer one.
    pub(crate) ranks_by_size: bool,
    /// For each tier of a fair layer, its entries by their rules.
    pub(crate) blocs: Vec<Vec<Bloc>>,
    /// For each entry's row, its index in the definition.
    pub(crate) listed: Vec<usize>,
    /// The entries that ask for no origin and so have no row: each one's index and structure.
    pub(crate) idle: Vec<(usize, u32)>,
}

impl LayerPlan {
    /// The origins of one tier in an area.
    pub(crate) fn origins(&self, tier: u32, area: GridBox) -> impl Iterator<Item = Span> + Clone {
        let is_inside = move |point: &&Point| {
            let at = if point.pinned { point.at } else { point.at.with_y(area.min().y) };
            u32::from(point.pinned) == tier && area.contains(at.into())
        };
        let points = self.points.iter().flatten().filter(is_inside);
        let spread = self.points.is_none().then(|| self.planner.span(tier, area));
        spread.into_iter().chain(points.map(|point| self.span_of(point)))
    }

    /// The origins of every tier in an area.
    pub(crate) fn all_origins(&self, area: GridBox) -> impl Iterator<Item = Span> + Clone {
        (0..self.planner.tiers()).flat_map(move |tier| self.origins(tier, area))
    }

    /// The one origin of a fixed layer's place.
    pub(crate) fn span_of(&self, point: &Point) -> Span {
        self.planner.point(point.at, point.pinned, point.yaw())
    }

    /// The origins whose structures could reach the task's box.
    pub(crate) fn spans(&self, task: Task) -> impl Iterator<Item = Span> {
        let tiers = (0..).zip(&self.tiers);
        tiers.filter(move |(_, reach)| reach.longest >= task.min_size.max(1)).flat_map(
            move |(tier, reach)| {
                let origins = task.area().grown(reach.above - 1, reach.below);
                let (mut min, mut end) = (origins.min().to_vec(), origins.end().to_vec());
                if task.rules.confine != NONE {
                    let cell = IVec3::splat(task.rules.confine as i32);
                    let cell_of = |at: IVec3| at.with_y(0).div_euclid(cell) * cell;
                    min = cell_of(task.min).with_y(min.y);
                    end = (cell_of(task.end - 1) + cell).with_y(end.y);
                }
                min.y = min.y.max(self.band.0);
                end.y = end.y.min(self.band.1.saturating_add(1));
                self.origins(tier, GridBox::from_corners(min, end))
            },
        )
    }
}
