//! Finds what stands in a box, stage by stage.
//!
//! ```text
//! buildings ─▶ ground ─▶ the rest
//! ```
//!
//! A survey goes through [`STAGES`] twice. From the last to the first, each stage says in what box it
//! needs those before it. From the first to the last, each then adds to their findings. A new stage is a
//! file in `stages/` and a row in that list: the cache, the limits, `locate`, `explain` and a fixed layer's
//! search all go by the list. [`roads`] come into it as a layer that the stages ask for.

mod cache;
mod cost;
mod district;
mod estimate;
mod findings;
mod grow;
mod layers;
mod lot;
mod needs;
mod neighbours;
mod roads;
mod stage;
mod stages;
mod standing;
#[cfg(test)]
mod tests;

use map_format::GridBox;
use terrain_field::Terrain;

pub use self::{
    cache::SurveyCache,
    standing::{Body, Standing, Survey},
};
pub(crate) use self::{
    cache::{CacheKey, Kept},
    findings::Findings,
    grow::rule_of,
    needs::{Need, Needs, around, columns},
    neighbours::Neighbours,
    roads::Network,
    stage::Demand,
};
use self::{stage::Stage, stages::STAGES};
use crate::{PruneError, Query, rulebook::Rulebook};

/// Runs the stages for one world on its terrain.
#[derive(Clone, Copy)]
pub(crate) struct Surveyor<'a> {
    pub(crate) book: &'a Rulebook,
    pub(crate) terrain: &'a dyn Terrain,
    pub(crate) cache: &'a SurveyCache,
    /// Whether to use the current rayon pool. The findings are the same.
    pub(crate) parallel: bool,
    /// The detail level of a query for the far look, or 0.
    pub(crate) far: u32,
}

impl<'a> Surveyor<'a> {
    /// One that works on the calling thread.
    pub(crate) fn new(
        book: &'a Rulebook,
        terrain: &'a dyn Terrain,
        cache: &'a SurveyCache,
    ) -> Self {
        Self { book, terrain, cache, parallel: false, far: 0 }
    }

    pub(crate) fn with_parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }

    /// What a query asks for. Its box may pass the world's edge.
    pub(crate) fn survey(self, query: &Query) -> Result<Survey, PruneError> {
        // A search for one structure paints nothing, so it has no use for the ground.
        let area = query.only.is_none().then_some(query.area);
        let demand = Demand { area, layers: self.book.needs(query) };
        let Findings { verdicts, pads } =
            Self { parallel: query.parallel, far: query.far, ..self }.find(&demand)?;
        let mut layers = verdicts.into_iter().map(|verdict| verdict.kept);
        let mut standing = layers.next().unwrap_or_default();
        layers.for_each(|more| standing.extend(more));
        standing.retain(|own| query.wants(own));
        Ok(Survey { standing, pads, is_far: query.far > 0 })
    }

    /// Runs every stage.
    pub(crate) fn find(&self, demand: &Demand) -> Result<Findings, PruneError> {
        self.refuse_if_too_large(demand)?;
        let (last, earlier) = STAGES.split_last().expect("there are stages");
        let before = match last.needs(self.book, demand) {
            None => Findings::default(),
            Some(area) => match demand.area.and_then(|asked| self.district(asked)) {
                Some(district) => district.near(area, self.book),
                None => self.run(earlier, &Demand::of(area))?,
            },
        };
        last.run(self, demand, before)
    }

    /// The findings of all stages but the last, in a box: the buildings, and the ground as they shape it.
    pub(crate) fn groundwork(&self, area: GridBox) -> Result<Findings, PruneError> {
        self.run(&STAGES[..STAGES.len() - 1], &Demand::of(area))
    }

    /// Meets a demand on the last of some stages.
    fn run(&self, stages: &[&dyn Stage], demand: &Demand) -> Result<Findings, PruneError> {
        let Some((last, earlier)) = stages.split_last() else { return Ok(Findings::default()) };
        let before = last.needs(self.book, demand).map(|area| self.run(earlier, &Demand::of(area)));
        last.run(self, demand, before.transpose()?.unwrap_or_default())
    }
}
