//! Works out which sites of which layers a question involves.

use glam::IVec3;
use map_format::GridBox;
use struct_plan::Span;

use crate::{
    Query,
    rulebook::{
        Rulebook,
        tables::{LayerRow, NONE, Task},
    },
};

/// The sites of a layer whose fate must be known: those that reach a box, and are long enough.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Need {
    pub(crate) area: GridBox,
    pub(crate) min_size: u32,
}

/// A need for each layer. An empty list needs nothing.
pub(crate) type Needs = Vec<Option<Need>>;

impl Need {
    /// Every site that reaches a box.
    pub(crate) fn all(area: GridBox) -> Self {
        Self { area, min_size: 0 }
    }

    /// Widens a layer's need to every site that reaches a box.
    pub(crate) fn add(need: &mut Option<Self>, area: GridBox) {
        *need = Some(Self::all(need.map_or(area, |need| need.area.union(area))));
    }
}

/// Every height of a box's columns.
pub(crate) fn columns(area: GridBox) -> GridBox {
    GridBox::from_corners(
        area.min().to_vec().with_y(i32::MIN),
        area.end().to_vec().with_y(i32::MAX),
    )
}

/// A box grown on every side.
#[inline]
pub(crate) fn around(area: GridBox, by: i32) -> GridBox {
    area.grown(IVec3::splat(by), IVec3::splat(by))
}

impl Rulebook {
    /// Goes through the needed layers, each before those that it avoids or must be near.
    ///
    /// `visit` answers with a box around the layer's needed sites. Those other layers are then needed
    /// around that box.
    pub(crate) fn for_each_need(
        &self,
        mut needs: Needs,
        mut visit: impl FnMut(usize, Need) -> Option<GridBox>,
    ) {
        for &layer in self.order.iter().rev() {
            let need = needs.get(layer).copied().flatten();
            let Some(covered) = need.and_then(|need| visit(layer, need)) else { continue };
            for relation in &self.plans[layer].relations {
                Need::add(&mut needs[relation.layer], around(covered, relation.distance as i32));
            }
        }
    }

    /// The needs of a question about one layer.
    pub(crate) fn need_of(&self, layer: usize, area: GridBox) -> Needs {
        (0..self.plans.len()).map(|own| (own == layer).then_some(Need::all(area))).collect()
    }

    /// What a query asks of each layer by itself.
    pub(crate) fn needs(&self, query: &Query) -> Needs {
        let need = |(layer, rules): (usize, &LayerRow)| {
            let mut entries = self.entries_of(rules).iter();
            let holds = |only| entries.any(|entry| entry.structure == only);
            let wanted = self.plans[layer].reach.longest >= query.min_size.max(1)
                && query.only.is_none_or(holds);
            wanted.then_some(Need { area: query.area, min_size: query.min_size })
        };
        self.tables.layers.iter().enumerate().map(need).collect()
    }

    /// A box around a layer's needed sites, whatever the terrain.
    pub(super) fn cover(&self, layer: usize, need: Need) -> GridBox {
        let margin = self.plans[layer].reach.size - 1;
        need.area.grown(margin, margin)
    }

    /// A box around the layer's sites that `avoid` and `near` judge, whatever the terrain.
    pub(super) fn related(&self, layer: usize, need: Need) -> GridBox {
        match self.layers[layer].spaces_last() {
            true => self.cover(layer, Need::all(self.task(layer, need).area())),
            false => self.cover(layer, need),
        }
    }

    /// The task that finds the needed sites, and all that may crowd them.
    pub(crate) fn task(&self, layer: usize, need: Need) -> Task {
        let rules = self.tables.layers[layer];
        let area = match rules.spacing {
            NONE => need.area,
            spacing => around(self.cover(layer, need), spacing as i32),
        };
        let has_small_rivals = rules.spacing != NONE && !self.plans[layer].ranks_by_size;
        let min_size = if has_small_rivals { 0 } else { need.min_size };
        let (min, end) = (area.min().to_vec(), area.end().to_vec());
        Task { rules, layer: layer as u32, min, min_size, end, iso: self.iso.level().into() }
    }

    /// The task to which every site of a layer matters.
    pub(crate) fn task_anywhere(&self, layer: usize) -> Task {
        self.task(layer, Need::all(GridBox::from_corners(IVec3::MIN, IVec3::MAX)))
    }

    /// Every task that the needs could lead to, whatever the terrain.
    pub(crate) fn tasks(&self, needs: Needs) -> Vec<Task> {
        let mut tasks = Vec::new();
        self.for_each_need(needs, |layer, need| {
            let task = self.task(layer, need);
            let has_roads = self.plans[layer].roads.is_some();
            (has_roads || self.spans(task).next().is_some()).then(|| tasks.push(task))?;
            Some(self.related(layer, need))
        });
        tasks
    }

    /// The origins that a task must go through.
    pub(crate) fn spans(&self, task: Task) -> impl Iterator<Item = Span> {
        self.plans[task.layer as usize].spans(task).filter(|span| span.slots() > 0)
    }
}
