//! What a survey will cost, from the definition alone. Callers cut their boxes by it.

use super::{Demand, Needs, STAGES, Stage};
use crate::{
    Query,
    rulebook::{Rulebook, tables::Task},
};

impl Rulebook {
    /// The origins that a task must go through. For roads, each square counts as one.
    pub(crate) fn slots(&self, task: Task) -> u128 {
        match &self.plans[task.layer as usize].roads {
            Some(roads) => roads.square_count(task.area()),
            None => self.spans(task).map(|span| span.slots()).sum(),
        }
    }

    /// The most candidates that some needs lead to.
    pub(crate) fn candidates(&self, needs: Needs) -> u128 {
        self.tasks(needs).into_iter().map(|task| self.slots(task)).sum()
    }

    /// The layouts that a task can expect to meet, each as the many candidates that it is worth.
    pub(crate) fn seed_load(&self, task: Task) -> u128 {
        let Some(seeds) = self.plans[task.layer as usize].seeds else { return 0 };
        let task = Task { min_size: task.min_size.max(seeds.shortest), ..task };
        self.slots(task) * u128::from(seeds.share)
    }

    /// The candidates of a query, with its layouts as [`Rulebook::seed_load`] counts them.
    pub(crate) fn load(&self, query: &Query) -> u128 {
        self.costly_tasks(query)
            .into_iter()
            .map(|task| self.slots(task) + self.seed_load(task))
            .sum()
    }

    /// The tasks by which a query's cost is guessed: its own, and roughly those of the earlier stages.
    pub(crate) fn costly_tasks(&self, query: &Query) -> Vec<Task> {
        let mut needs = self.needs(query);
        // Beside the layouts that a search for pieces grows, the ground costs little.
        if query.only.is_none_or(|only| self.assembler(only as usize).is_none()) {
            for stage in &STAGES[..STAGES.len() - 1] {
                let earlier = stage.layers(self, &Demand::of(query.area));
                needs.iter_mut().zip(earlier).for_each(|(need, earlier)| *need = earlier.or(*need));
            }
        }
        self.tasks(needs)
    }

    /// The layers that each of some stages goes through, to meet a demand on the last.
    pub(super) fn stage_layers(&self, stages: &[&dyn Stage], demand: &Demand) -> Vec<Needs> {
        let Some((last, earlier)) = stages.split_last() else { return Vec::new() };
        let before =
            last.needs(self, demand).map(|area| self.stage_layers(earlier, &Demand::of(area)));
        let mut all = before.unwrap_or_default();
        all.push(last.layers(self, demand));
        all
    }
}
