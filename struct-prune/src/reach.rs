//! Works out which origins can matter to a box.

use glam::IVec3;
use map_format::GridBox;
use struct_plan::{Planner, Span};

use crate::{
    Pruner, Query,
    prune::Task,
    tables::{LayerRow, NONE},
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

/// What planning needs to know of a layer.
#[derive(Clone, Debug)]
pub(crate) struct LayerPlan {
    pub(crate) planner: Planner,
    /// For each tier, the reach of all that it can hold.
    pub(crate) tiers: Vec<Reach>,
    /// The lowest and highest origin or grid anchor that any entry accepts.
    pub(crate) band: (i32, i32),
    pub(crate) avoid: Vec<usize>,
}

impl LayerPlan {
    pub(crate) fn reach(&self) -> Reach {
        self.tiers.last().copied().unwrap_or_default()
    }

    /// The origins whose structures could reach the task's box.
    pub(crate) fn spans(&self, task: Task) -> impl Iterator<Item = Span> {
        let tiers = (0..).zip(&self.tiers);
        tiers.filter(move |(_, reach)| reach.longest >= task.min_size.max(1)).map(
            move |(tier, reach)| {
                let area = GridBox::from_corners(task.min, task.end);
                let origins = area.grown(reach.above - 1, reach.below);
                let (mut min, mut end) = (origins.min().to_vec(), origins.end().to_vec());
                if task.rules.confine != NONE {
                    let cell = IVec3::splat(task.rules.confine as i32);
                    min = (task.min.div_euclid(cell) * cell).with_y(min.y);
                    end = (((task.end - 1).div_euclid(cell) + 1) * cell).with_y(end.y);
                }
                min.y = min.y.max(self.band.0);
                end.y = end.y.min(self.band.1.saturating_add(1));
                self.planner.span(tier, GridBox::from_corners(min, end))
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
    /// Goes through the layers that a query involves, each before those that it avoids.
    ///
    /// `visit` answers with a box around the layer's needed sites, which the avoided layers must cover.
    pub(crate) fn for_each_need(
        &self,
        mut needs: Vec<Option<Need>>,
        mut visit: impl FnMut(usize, Need) -> Option<GridBox>,
    ) {
        for &layer in self.order.iter().rev() {
            let Some(covered) = needs[layer].and_then(|need| visit(layer, need)) else { continue };
            for &avoided in &self.plans[layer].avoid {
                let area = needs[avoided].map_or(covered, |need| need.area.union(covered));
                needs[avoided] = Some(Need { area, min_size: 0 });
            }
        }
    }

    /// What a query asks of each layer by itself.
    pub(crate) fn needs(&self, query: &Query) -> Vec<Option<Need>> {
        let need = |(layer, rules): (usize, &LayerRow)| {
            let mut entries = self.entries_of(rules).iter();
            let holds = |only| entries.any(|entry| entry.structure == only);
            let wanted = self.plans[layer].reach().longest >= query.min_size.max(1)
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
            spacing => self.plans[layer].reach().size - 1 + spacing as i32,
        };
        let area = need.area.grown(margin, margin);
        // A shorter structure never outranks a longer one, so rivals obey `min_size` too.
        let (min, end, min_size) = (area.min().to_vec(), area.end().to_vec(), need.min_size);
        Task { rules, layer: layer as u32, min, min_size, end }
    }

    /// Every task that the needs could lead to, whatever the terrain.
    pub(crate) fn tasks(&self, needs: Vec<Option<Need>>) -> Vec<Task> {
        let mut tasks = Vec::new();
        self.for_each_need(needs, |layer, need| {
            let task = self.task(layer, need);
            let margin = self.plans[layer].reach().size - 1;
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

    /// The most candidates that [`Pruner::find`] goes through for a query.
    pub fn candidates(&self, query: &Query) -> u128 {
        let spans = self.tasks(self.needs(query)).into_iter().flat_map(|task| self.spans(task));
        spans.map(|span| span.slots()).sum()
    }
}
