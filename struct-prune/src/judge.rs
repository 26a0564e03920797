//! Sorts the sites of every layer by their fate among their neighbours.

use std::sync::Arc;

use map_format::GridBox;
use struct_ground::{Pads, Shaped};
use terrain_field::Terrain;

use crate::{
    LayoutCache, PruneError, Pruner, Rule, Site,
    district::is_small,
    grow::{Grower, Layouts},
    prune::Context,
    reach::Need,
    space::Neighbours,
    tables::NONE,
};

/// One layer's sites, sorted by their fate.
#[derive(Default)]
pub(crate) struct Verdict {
    pub(crate) kept: Vec<Site>,
    pub(crate) dropped: Vec<(Site, Rule)>,
}

/// The fate of every needed site of every layer.
#[derive(Default)]
pub(crate) struct Judgement {
    pub(crate) verdicts: Vec<Verdict>,
    pub(crate) layouts: Layouts,
    pub(crate) pads: Arc<Pads>,
}

impl Verdict {
    pub(crate) fn drop_where(&mut self, rule: Rule, fails: impl Fn(&Site) -> bool) {
        self.dropped.extend(self.kept.extract_if(.., |site| fails(site)).map(|site| (site, rule)));
    }
}

impl Pruner {
    /// Its pads include all that reach `shaped`.
    pub(crate) fn judge(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        needs: Vec<Option<Need>>,
        shaped: Option<GridBox>,
        parallel: bool,
    ) -> Result<Judgement, PruneError> {
        let ground = self.shaping.as_ref().and_then(|shaping| {
            self.ground_needed(shaping, needs.clone())
                .into_iter()
                .chain(shaped)
                .reduce(GridBox::union)
        });
        let work = ground.map(|area| match shaped {
            Some(asked) if is_small(asked) => {
                self.shared_groundwork(terrain, cache, area, parallel)
            }
            _ => self.groundwork(terrain, cache, area, parallel),
        });
        let work = work.transpose()?;
        self.judge_on(terrain, cache, needs, work, parallel)
    }

    /// With `work`, the structures that shape the ground are taken from there, and the others follow them.
    pub(crate) fn judge_on(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        needs: Vec<Option<Need>>,
        work: Option<Judgement>,
        parallel: bool,
    ) -> Result<Judgement, PruneError> {
        let shaping = self.shaping.as_ref().filter(|_| work.is_some());
        let Judgement { verdicts: work, layouts, pads } = work.unwrap_or_default();
        let shaped = Shaped::new(terrain, &pads, self.iso);
        let context = Context { shaped: shaping.map(|_| &shaped), ..self.context(terrain) };
        let mut grower = Grower { pruner: self, terrain, cache, parallel, layouts };
        let mut verdicts: Vec<_> = self.plans.iter().map(|_| Verdict::default()).collect();
        let mut failure = Ok(());
        self.for_each_need(needs, |layer, need| {
            if failure.is_err() || shaping.is_some_and(|shaping| !shaping.layers[layer].follows) {
                return None;
            }
            let task = self.task(layer, need);
            let (verdict, spacing) = (&mut verdicts[layer], task.rules.spacing);
            let mut sites = self.sites(context, task, parallel);
            if self.plans[layer].seeds.is_some() {
                sites = sites
                    .and_then(|all| grower.grow(all, need.area, spacing, &mut verdict.dropped));
            }
            let sites = sites.map_err(|error| failure = Err(error)).ok()?;
            if spacing == NONE {
                verdict.kept = sites;
            } else {
                let rivals = Neighbours::new(sites.iter());
                verdict.kept.extend(sites.iter().filter(|site| site.reach().meets(need.area)));
                verdict
                    .drop_where(Rule::Spacing, |site| rivals.crowd(site, spacing, &grower.layouts));
            }
            self.plans[layer].relations.first()?;
            verdict.kept.iter().map(Site::reach).reduce(GridBox::union)
        });
        failure?;
        let layouts = grower.layouts;
        for &layer in &self.order {
            let mut verdict = std::mem::take(&mut verdicts[layer]);
            if !verdict.kept.is_empty() {
                self.keep_distances(layer, &mut verdict, &verdicts, &layouts);
                self.give_way(layer, &mut verdict, &work, &layouts);
            }
            if let Some(shapers) = work.get(layer) {
                verdict.kept.extend(&shapers.kept);
                verdict.dropped.extend(&shapers.dropped);
            }
            verdicts[layer] = verdict;
        }
        Ok(Judgement { verdicts, layouts, pads })
    }

    /// Applies a layer's `avoid` and `near`.
    pub(crate) fn keep_distances(
        &self,
        layer: usize,
        verdict: &mut Verdict,
        all: &[Verdict],
        layouts: &Layouts,
    ) {
        for relation in &self.plans[layer].relations {
            let others = Neighbours::new(all[relation.layer].kept.iter());
            let has_one = |site: &Site| {
                let is_close = |other: &Site| layouts.are_within(site, other, relation.distance);
                others.any(relation.around(site.reach()), is_close)
            };
            let rule = if relation.near { Rule::Near } else { Rule::Avoid };
            verdict.drop_where(rule, |site| has_one(site) != relation.near);
        }
    }
}
