//! Works out which origins can matter to a box.

use glam::IVec3;
use map_format::GridBox;
use struct_plan::{Planner, Span};

use crate::{
    Pruner, Query,
    layer::Point,
    prune::Task,
    tables::{LayerRow, NONE},
    tuned::Bloc,
};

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

/// What a layer has of assembled structures.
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
    /// The box in which the other layer's structures count.
    pub(crate) fn around(&self, area: GridBox) -> GridBox {
        area.grown(IVec3::splat(self.distance as i32), IVec3::splat(self.distance as i32))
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
    /// The origins of a fixed layer.
    pub(crate) points: Option<Vec<Point>>,
    pub(crate) relations: Vec<Relation>,
    pub(crate) seeds: Option<Seeds>,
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
        spread.into_iter().chain(points.map(|point| self.planner.point(point.at, point.pinned)))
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

/// The sites of a layer whose fate must be known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Need {
    pub(crate) area: GridBox,
    pub(crate) min_size: u32,
}

impl Pruner {
    /// Goes through the layers that a query involves, each before those that it depends on.
    ///
    /// `visit` answers with a box around the layer's needed sites, which those layers must cover.
    pub(crate) fn for_each_need(
        &self,
        mut needs: Vec<Option<Need>>,
        mut visit: impl FnMut(usize, Need) -> Option<GridBox>,
    ) {
        for &layer in self.order.iter().rev() {
            let Some(covered) = needs[layer].and_then(|need| visit(layer, need)) else { continue };
            for relation in &self.plans[layer].relations {
                let around = relation.around(covered);
                let area = needs[relation.layer].map_or(around, |need| need.area.union(around));
                needs[relation.layer] = Some(Need { area, min_size: 0 });
            }
        }
    }

    /// The needs of a question about one layer.
    pub(crate) fn need_of(&self, layer: usize, area: GridBox) -> Vec<Option<Need>> {
        (0..self.plans.len())
            .map(|own| (own == layer).then_some(Need { area, min_size: 0 }))
            .collect()
    }

    /// What a query asks of each layer by itself.
    pub(crate) fn needs(&self, query: &Query) -> Vec<Option<Need>> {
        let need = |(layer, rules): (usize, &LayerRow)| {
            let mut entries = self.entries_of(rules).iter();
            let holds = |only| entries.any(|entry| entry.structure == only);
            let wanted = self.plans[layer].reach.longest >= query.min_size.max(1)
                && query.only.is_none_or(holds);
            wanted.then_some(Need { area: query.area, min_size: query.min_size })
        };
        self.tables.layers.iter().enumerate().map(need).collect()
    }

    /// The task that finds the needed sites and all their rivals.
    pub(crate) fn task(&self, layer: usize, need: Need) -> Task {
        let rules = self.tables.layers[layer];
        let margin = match rules.spacing {
            NONE => IVec3::ZERO,
            spacing => self.plans[layer].reach.size - 1 + spacing as i32,
        };
        let area = need.area.grown(margin, margin);
        let has_small_rivals = rules.spacing != NONE && !self.plans[layer].ranks_by_size;
        let min_size = if has_small_rivals { 0 } else { need.min_size };
        let (min, end) = (area.min().to_vec(), area.end().to_vec());
        Task { rules, layer: layer as u32, min, min_size, end, iso: self.iso.level().into() }
    }

    /// The task to which every site of a layer matters.
    pub(crate) fn task_anywhere(&self, layer: usize) -> Task {
        self.task(layer, Need { area: GridBox::from_corners(IVec3::MIN, IVec3::MAX), min_size: 0 })
    }

    /// Every task that the needs could lead to, whatever the terrain.
    pub(crate) fn tasks(&self, needs: Vec<Option<Need>>) -> Vec<Task> {
        let mut tasks = Vec::new();
        self.for_each_need(needs, |layer, need| {
            let task = self.task(layer, need);
            let margin = self.plans[layer].reach.size - 1;
            self.spans(task).next().map(|_| {
                tasks.push(task);
                need.area.grown(margin, margin)
            })
        });
        tasks
    }

    /// The origins that a task must go through.
    pub(crate) fn spans(&self, task: Task) -> impl Iterator<Item = Span> {
        self.plans[task.layer as usize].spans(task).filter(|span| span.slots() > 0)
    }

    /// The layouts that a task can expect to meet, each as [`Seeds::WEIGHT`] candidates.
    pub(crate) fn seed_load(&self, task: Task) -> u128 {
        let Some(seeds) = self.plans[task.layer as usize].seeds else { return 0 };
        let spans = self.spans(Task { min_size: task.min_size.max(seeds.shortest), ..task });
        spans.map(|span| span.slots() * u128::from(seeds.share)).sum()
    }

    /// Like [`Pruner::candidates`], but a layout counts for the many that it is worth.
    #[doc(hidden)]
    pub fn load(&self, query: &Query) -> u128 {
        let load = |task| self.spans(task).map(|s| s.slots()).sum::<u128>() + self.seed_load(task);
        self.tasks(self.costly_needs(query)).into_iter().map(load).sum()
    }

    /// The most candidates that [`Pruner::find`] goes through for a query.
    pub fn candidates(&self, query: &Query) -> u128 {
        let spans = self.tasks(self.needs(query)).into_iter().flat_map(|task| self.spans(task));
        spans.map(|span| span.slots()).sum()
    }
}
