//! The sites of a layer of roads.
//!
//! ```text
//! places ─▶ links ─▶ drafts ─▶ roads ─▶ what stands beside them
//! ```
//!
//! Each step is a pure function of the buildings that were sited before the layer, and the cache keeps each. Roads
//! come between two kinds of building, those that they join and those that stand by them. So the stages do not list
//! them: whichever stage needs a layer of roads asks here, as it would for any other layer.

mod exits;
mod links;
mod roadside;
mod route;

use std::sync::Arc;

use glam::IVec2;
use map_format::GridBox;
use rayon::prelude::*;

pub(crate) use self::links::Link;
use super::{
    CacheKey, Kept, Need, Standing, SurveyCache, Surveyor, around, columns, findings::Verdict,
};
use crate::{PruneError, limits, rulebook::RoadPlan};

/// Names a kind of value that the cache keeps for roads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RoadKey {
    /// The places of a layer in a box.
    Places(usize, GridBox),
    /// A layer's links, and its roads, in a square.
    Links(usize, IVec2),
    Roads(usize, IVec2),
    /// By the id of a link.
    Draft(u64),
    Seniors(u64),
    Road(u64),
}

/// Finds the roads of one layer.
#[derive(Clone, Copy)]
pub(crate) struct Network<'a> {
    surveyor: Surveyor<'a>,
    layer: usize,
    plan: &'a RoadPlan,
}

type Found<T> = Result<T, PruneError>;

impl<'a> Network<'a> {
    /// That of a layer, if it is one of roads.
    pub(crate) fn of(surveyor: Surveyor<'a>, layer: usize) -> Option<Self> {
        Some(Self { surveyor, layer, plan: surveyor.book.plans[layer].roads.as_deref()? })
    }

    /// That of every layer of roads.
    fn all(surveyor: Surveyor<'a>) -> impl Iterator<Item = Self> {
        (0..surveyor.book.plans.len()).filter_map(move |layer| Self::of(surveyor, layer))
    }

    /// The roads that a need asks for, and what stands beside them. With `is_final`, it leaves out what stands in
    /// the way of another road. Buildings cannot wait for that, since later roads depend on them.
    pub(super) fn verdict(self, need: Need, is_final: bool) -> Found<Verdict> {
        if self.surveyor.cache.is_small() {
            // The steps ask for each other's results many times over.
            let surveyor = Surveyor { cache: &SurveyCache::for_one_question(), ..self.surveyor };
            return Network { surveyor, layer: self.layer, plan: self.plan }
                .verdict(need, is_final);
        }
        let (mut kept, mut beside) = (Vec::new(), Vec::new());
        for built in self.roads(need.area)? {
            kept.extend(built.road.meets(need.area).then(|| built.road.clone()));
            let is_needed =
                |own: &&Standing| own.site().longest >= need.min_size && own.meets(need.area);
            beside.extend(
                built
                    .beside
                    .iter()
                    .filter(is_needed)
                    .map(|own| (built.road.site().id(), own.clone())),
            );
        }
        let area = beside.iter().map(|(_, own)| own.reach()).reduce(GridBox::union);
        for network in Self::all(self.surveyor).filter(|_| is_final) {
            for other in area.map(|area| network.roads(area)).transpose()?.unwrap_or_default() {
                beside.retain(|(id, own)| {
                    *id == other.road.site().id() || !other.road.meets(own.reach())
                });
            }
        }
        kept.extend(beside.into_iter().map(|(_, own)| own));
        Ok(Verdict::of(kept))
    }

    /// Fails if a box is too large to route.
    pub(crate) fn refuse_if_too_large(self, area: GridBox) -> Found<()> {
        let is_small = self.plan.square_count(area) <= limits::ROAD_SQUARES;
        is_small.then_some(()).ok_or(PruneError::TooManyRoads)
    }

    /// The roads that reach a box, and some that come near it.
    fn roads(self, area: GridBox) -> Found<Vec<Arc<route::Built>>> {
        let in_square = |network: Self, square: IVec2| {
            network.kept(RoadKey::Roads(self.layer, square), || {
                let (area, mut roads) =
                    (columns(around(self.plan.square(square), self.plan.margin)), Vec::new());
                for link in network.links_in(square)?.iter() {
                    // Most drafts pass elsewhere, and then the roads that they meet need not be found.
                    if network.draft(link)?.is_ok_and(|draft| draft.bounds().meets(area)) {
                        roads.extend(network.road(link)?.ok());
                    }
                }
                Ok(roads)
            })
        };
        let mut all = self.in_squares(area, in_square)?.concat();
        all.sort_unstable_by_key(|built| built.road.site().id());
        all.dedup_by_key(|built| built.road.site().id());
        Ok(all)
    }

    /// What `find` gives for each square of a box. It gets a network that works on its own thread, as the cache needs.
    fn in_squares<T: Send>(
        self,
        area: GridBox,
        find: impl Fn(Self, IVec2) -> Found<T> + Sync,
    ) -> Found<Vec<T>> {
        self.refuse_if_too_large(area)?;
        let Some([first, last]) = self.plan.squares(area) else { return Ok(Vec::new()) };
        let squares =
            (first.x..=last.x).flat_map(|x| (first.y..=last.y).map(move |z| IVec2::new(x, z)));
        let find = |square| find(self.alone(), square);
        match self.surveyor.parallel && first != last {
            true => squares.collect::<Vec<_>>().into_par_iter().map(find).collect(),
            false => squares.map(find).collect(),
        }
    }

    fn alone(self) -> Self {
        Self { surveyor: self.surveyor.with_parallel(false), ..self }
    }

    fn kept<T: Kept + Clone>(self, key: RoadKey, make: impl FnOnce() -> Found<T>) -> Found<T> {
        let key = CacheKey::Road { key, fixed: self.surveyor.book.fixed_origins() };
        Found::clone(&self.surveyor.cache.get_or_make(key, make))
    }
}
