use std::sync::atomic::{AtomicUsize, Ordering};

use map_format::GridBox;
use rayon::prelude::*;
use struct_ground::Pads;
use struct_plan::Span;
use terrain_field::Terrain;

use crate::{
    LayoutCache, PruneError, Pruner, Site, Survey,
    judge::Judgement,
    prune::{Context, Task},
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
    /// The most pieces that one query holds.
    pub const MAX_PIECES: usize = 1 << 21;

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

impl Pruner {
    /// The sites that a query asks for, by layer. Each candidate is planned and pruned once.
    pub fn find(&self, terrain: &dyn Terrain, query: &Query) -> Result<Vec<Site>, PruneError> {
        Ok(self.survey(terrain, &LayoutCache::default(), query)?.sites)
    }

    /// Like [`Pruner::find`], with pads and the layouts of assembled structures. It takes those that `cache`
    /// has, and leaves the new ones there.
    #[doc(hidden)]
    pub fn survey(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        query: &Query,
    ) -> Result<Survey, PruneError> {
        query.area.checked()?;
        self.survey_unchecked(terrain, cache, query)
    }

    pub(crate) fn survey_unchecked(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        query: &Query,
    ) -> Result<Survey, PruneError> {
        let shaped = query.only.is_none().then_some(query.area);
        let Judgement { verdicts, layouts, pads } =
            self.judge(terrain, cache, self.needs(query), shaped, query.parallel)?;
        let mut layers = verdicts.into_iter().map(|verdict| verdict.kept);
        let mut sites = layers.next().unwrap_or_default();
        layers.for_each(|more| sites.extend(more));
        sites.retain(|site| query.wants(site));
        Ok(Survey { sites, layouts, pads })
    }

    /// Every pad that reaches a box, as [`Survey::pads`] has them.
    #[doc(hidden)]
    pub fn pads(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        area: GridBox,
    ) -> Result<Pads, PruneError> {
        Ok(std::sync::Arc::unwrap_or_clone(self.groundwork(terrain, cache, area, false)?.pads))
    }

    /// The task's sites before spacing and avoidance.
    pub(crate) fn sites(
        &self,
        context: Context,
        task: Task,
        parallel: bool,
    ) -> Result<Vec<Site>, PruneError> {
        let slots: u128 = self.spans(task).map(|span| span.slots()).sum();
        if slots > Query::MAX_CANDIDATES {
            return Err(PruneError::TooManyCandidates(slots));
        }
        let total = AtomicUsize::new(0);
        let extend = |mut sites: Vec<Site>, span: Span| {
            let before = sites.len();
            self.sift(context, &task, span, &mut sites);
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
