//! The part that the stages share: from layers' origins to the sites that stand, each layer by itself.

use std::sync::atomic::{AtomicUsize, Ordering};

use map_format::GridBox;
use rayon::prelude::*;
use struct_plan::Span;

use super::{
    CacheKey, Kept, Need, Needs, Network, Standing, Surveyor,
    findings::Verdict,
    neighbours::{keep_distances, keep_spacing},
};
use crate::{
    PruneError, Site,
    judge::{Judge, sift},
    limits,
    rulebook::tables::Task,
};

/// Candidates that one thread takes at a time.
const PIECE: u32 = 256;

impl Surveyor<'_> {
    /// The fate of the needed sites on the base terrain, as if nothing shaped it.
    pub(crate) fn on_base(&self, needs: Needs) -> Result<Vec<Verdict>, PruneError> {
        let mut verdicts = self.spaced(Judge::on_base(self.book, self.terrain), needs, |_| true)?;
        self.book.order.iter().for_each(|&layer| keep_distances(self.book, layer, &mut verdicts));
        Ok(verdicts)
    }

    /// For each layer, the fate of its needed sites before `avoid` and `near`. It adds the sites of other
    /// layers that those two rules will ask about. A layer that is not `wanted` gets none.
    pub(super) fn spaced(
        &self,
        judge: Judge,
        needs: Needs,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Vec<Verdict>, PruneError> {
        let mut verdicts: Vec<_> = self.book.plans.iter().map(|_| Verdict::default()).collect();
        let (pieces, mut outcome) = (AtomicUsize::new(0), Ok(()));
        self.book.for_each_need(needs, |layer, need| {
            if outcome.is_err() || !wanted(layer) {
                return None;
            }
            let verdict = self.layer(judge, layer, need, &pieces);
            verdicts[layer] = verdict.map_err(|error| outcome = Err(error)).ok()?;
            self.book.plans[layer].relations.first()?;
            verdicts[layer].kept.iter().map(Standing::reach).reduce(GridBox::union)
        });
        outcome.map(|()| verdicts)
    }

    fn layer(
        &self,
        judge: Judge,
        layer: usize,
        need: Need,
        pieces: &AtomicUsize,
    ) -> Result<Verdict, PruneError> {
        if let Some(network) = Network::of(*self, layer) {
            return network.verdict(need, judge.shaped.is_some());
        }
        let (task, spacing) = (self.book.task(layer, need), self.book.layers[layer].spacing);
        let slots = self.book.slots(task);
        self.estimate(task, slots, need, limits::PIECES as u128)?;
        let seen = if self.book.plans[layer].is_scenery { (1 << self.far) - 1 } else { 0 };
        let sites = self.sites(Judge { seen, ..judge }, task, slots)?;
        let mut verdict = match self.book.plans[layer].seeds {
            Some(_) => self.grow(sites, need.area, spacing, pieces)?,
            None => Verdict::of(sites.into_iter().map(Standing::stamp).collect()),
        };
        match spacing {
            Some(_) if self.book.layers[layer].spaces_last() => verdict.unspaced = Some(need.area),
            Some(spacing) => keep_spacing(&mut verdict, spacing, need.area),
            None => {}
        }
        Ok(verdict)
    }

    /// The task's sites that pass their own rules.
    fn sites(&self, judge: Judge, task: Task, slots: u128) -> Result<Vec<Site>, PruneError> {
        if let Some(sites) = self.remembered(judge, task, slots) {
            return Ok(sites);
        }
        let total = AtomicUsize::new(0);
        let extend = |mut sites: Vec<Site>, span: Span| {
            let before = sites.len();
            sift(judge, &task, span, &mut sites);
            let found = sites.len() - before;
            let total = found + total.fetch_add(found, Ordering::Relaxed);
            if total > limits::GRACE * limits::SITES {
                Err(PruneError::TooManySites)
            } else {
                Ok(sites)
            }
        };
        let spans = self.book.spans(task);
        if !self.parallel || slots <= PIECE.into() {
            return spans.flat_map(|span| span.split(1 << 20)).try_fold(Vec::new(), extend);
        }
        let piece = ((slots / 256) as u32).clamp(PIECE, 1 << 20);
        let pieces: Vec<_> = spans.flat_map(|span| span.split(piece)).collect();
        let parts: Result<Vec<_>, _> =
            pieces.into_par_iter().with_max_len(1).map(|span| extend(Vec::new(), span)).collect();
        Ok(parts?.concat())
    }

    /// The same from the cache, where that pays. Fitting level ground reads a whole footprint, and each building lies
    /// in the surroundings of many small boxes.
    fn remembered(&self, judge: Judge, task: Task, slots: u128) -> Option<Vec<Site>> {
        let (layer, plan) = (task.layer as usize, &self.book.plans[task.layer as usize]);
        let levels = self.book.shaping.as_ref()?.layers[layer].levels && judge.shaped.is_none();
        let is_sparse = task.rules.grid != 0 && plan.points.is_none() && slots <= PIECE.into();
        (levels && is_sparse && self.cache.room_ahead() > 0).then_some(())?;
        let spans: Vec<_> = self.book.spans(task).collect();
        let sites = spans.iter().flat_map(Span::origins).filter_map(|own| {
            let (tier, origin) = (own.tier(), own.position().to_vec());
            let judged = || {
                let span = plan.planner.span(tier, GridBox::from_corners(origin, origin + 1));
                let mut sites = Vec::new();
                sift(judge, &self.book.task_anywhere(layer), span, &mut sites);
                sites.pop()
            };
            let key = CacheKey::Site { layer: task.layer, tier, origin };
            self.cache.get_unless_busy(key, judged).map_or_else(judged, |site| *site)
        });
        let matters =
            |site: &Site| site.longest >= task.min_size && site.reach().meets(task.area());
        Some(sites.filter(matters).collect())
    }
}

impl Kept for Site {
    fn bytes(&self) -> usize {
        size_of::<Self>()
    }
}
