use std::sync::atomic::{AtomicUsize, Ordering};

use map_format::GridBox;
use rayon::prelude::*;
use struct_plan::Span;
use terrain_field::Terrain;

use crate::{
    PruneError, Pruner, Rule, Site,
    prune::{Context, Task, prune},
    reach::Need,
    space::Neighbours,
    tables::NONE,
};

/// Candidates that one thread takes at a time.
const PIECE: u32 = 256;

/// A question for [`Pruner::find`]: which structures reach this box?
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Query {
    pub(crate) area: GridBox,
    pub(crate) min_size: u32,
    pub(crate) only: Option<u32>,
    pub(crate) parallel: bool,
}

impl Query {
    /// The most candidates that one query goes through.
    pub const MAX_CANDIDATES: u128 = 1 << 32;
    /// The most sites that one query holds.
    pub const MAX_SITES: usize = 1 << 24;

    /// All structures whose box, foundation or clearance meets `area`, found on the calling thread.
    pub fn new(area: GridBox) -> Self {
        Self { area, min_size: 0, only: None, parallel: false }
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

    /// The box.
    pub fn area(&self) -> GridBox {
        self.area
    }

    /// The longest side under which structures are left out.
    pub fn min_size(&self) -> u32 {
        self.min_size
    }

    #[inline]
    pub(crate) fn wants(&self, site: &Site) -> bool {
        site.longest >= self.min_size
            && self.only.is_none_or(|only| only == site.structure)
            && site.reach().meets(self.area)
    }
}

/// One layer's sites, sorted by their fate.
#[derive(Default)]
pub(crate) struct Verdict {
    pub(crate) kept: Vec<Site>,
    pub(crate) dropped: Vec<(Site, Rule)>,
}

impl Verdict {
    fn drop_where(&mut self, rule: Rule, fails: impl Fn(&Site) -> bool) {
        self.dropped.extend(self.kept.extract_if(.., |site| fails(site)).map(|site| (site, rule)));
    }
}

impl Pruner {
    /// The sites that a query asks for, by layer. Each candidate is planned and pruned once.
    pub fn find(&self, terrain: &dyn Terrain, query: &Query) -> Result<Vec<Site>, PruneError> {
        query.area.checked()?;
        self.find_unchecked(terrain, query)
    }

    pub(crate) fn find_unchecked(
        &self,
        terrain: &dyn Terrain,
        query: &Query,
    ) -> Result<Vec<Site>, PruneError> {
        let verdicts = self.judge(terrain, self.needs(query), query.parallel)?;
        let mut layers = verdicts.into_iter().map(|verdict| verdict.kept);
        let mut sites = layers.next().unwrap_or_default();
        layers.for_each(|more| sites.extend(more));
        sites.retain(|site| query.wants(site));
        Ok(sites)
    }

    /// The fate of every needed site of every layer.
    pub(crate) fn judge(
        &self,
        terrain: &dyn Terrain,
        needs: Vec<Option<Need>>,
        parallel: bool,
    ) -> Result<Vec<Verdict>, PruneError> {
        let context = self.context(terrain);
        let mut verdicts: Vec<_> = self.plans.iter().map(|_| Verdict::default()).collect();
        let mut failure = Ok(());
        self.for_each_need(needs, |layer, need| {
            failure.as_ref().ok()?;
            let task = self.task(layer, need);
            let sites = self.sites(context, task, parallel).map_err(|e| failure = Err(e)).ok()?;
            let verdict = &mut verdicts[layer];
            if task.rules.spacing == NONE {
                verdict.kept = sites;
            } else {
                let rivals = Neighbours::new(sites.iter());
                verdict.kept.extend(sites.iter().filter(|site| site.reach().meets(need.area)));
                verdict.drop_where(Rule::Spacing, |site| rivals.crowd(site, task.rules.spacing));
            }
            self.plans[layer].avoid.first()?;
            verdict.kept.iter().map(Site::reach).reduce(GridBox::union)
        });
        failure?;
        for &layer in self.order.iter().filter(|&&layer| !self.plans[layer].avoid.is_empty()) {
            let mut verdict = std::mem::take(&mut verdicts[layer]);
            for &avoided in &self.plans[layer].avoid {
                let others = Neighbours::new(verdicts[avoided].kept.iter());
                verdict.drop_where(Rule::Avoid, |site| others.any(site.reach(), |_| true));
            }
            verdicts[layer] = verdict;
        }
        Ok(verdicts)
    }

    /// The task's sites before spacing and avoidance.
    fn sites(&self, context: Context, task: Task, parallel: bool) -> Result<Vec<Site>, PruneError> {
        let slots: u128 = self.spans(task).map(|span| span.slots()).sum();
        if slots > Query::MAX_CANDIDATES {
            return Err(PruneError::TooManyCandidates(slots));
        }
        let total = AtomicUsize::new(0);
        let extend = |mut sites: Vec<Site>, span: Span| {
            let before = sites.len();
            // Apart from pruning, the hashes of many origins are under way at once.
            let mut origins = Vec::with_capacity(span.slots().min(PIECE.into()) as usize);
            for part in span.split(PIECE) {
                part.origins().for_each(|origin| origins.push(origin));
                for origin in origins.drain(..) {
                    prune(context, &task, &origin, &mut sites, &mut |_, _| {});
                }
            }
            let found = sites.len() - before;
            let over = found + total.fetch_add(found, Ordering::Relaxed) > Query::MAX_SITES;
            if over { Err(PruneError::TooManySites) } else { Ok(sites) }
        };
        if !parallel || slots <= PIECE.into() {
            return self
                .spans(task)
                .flat_map(|span| span.split(1 << 20))
                .try_fold(Vec::new(), extend);
        }
        let piece = ((slots / 256) as u32).clamp(PIECE, 1 << 20);
        let pieces: Vec<_> = self.spans(task).flat_map(|span| span.split(piece)).collect();
        let parts: Result<Vec<_>, _> =
            pieces.into_par_iter().with_max_len(1).map(|span| extend(Vec::new(), span)).collect();
        Ok(parts?.concat())
    }
}
