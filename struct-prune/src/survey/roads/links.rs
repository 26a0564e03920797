//! Which places a layer's roads join.

use std::sync::Arc;

use glam::IVec2;
use map_format::{GridBox, Hash};
use struct_route::Corridor;

use super::{Found, Network, RoadKey};
use crate::{
    Site,
    judge::{Judge, sift},
    survey::{Kept, Need, Standing, around, stages::buildings},
};

/// Two places that a road should join.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) id: u64,
    pub(super) layer: usize,
    /// As they were before they grew any pieces. The lower id comes first.
    pub(crate) ends: [Site; 2],
    pub(super) corridor: Corridor,
}

impl Kept for Link {
    fn bytes(&self) -> usize {
        0
    }
}

impl Network<'_> {
    /// The links whose roads may reach a box.
    pub(crate) fn links(self, area: GridBox) -> Found<Vec<Link>> {
        let squares = self.in_squares(area, Self::links_in)?;
        let all = squares.iter().flat_map(|links| links.iter());
        let area = around(self.plan.at_its_heights(area), self.plan.margin);
        let mut all: Vec<_> = all.filter(|link| link.corridor.may_meet(area)).cloned().collect();
        all.sort_unstable_by_key(|link| link.id);
        all.dedup_by_key(|link| link.id);
        Ok(all)
    }

    pub(super) fn links_in(self, square: IVec2) -> Found<Arc<Vec<Link>>> {
        self.kept(RoadKey::Links(self.layer, square), || {
            let (plan, mut fault) = (self.plan, Ok(()));
            let area = around(plan.square(square), plan.margin);
            let seeds = self.seeds(around(area, Corridor::sight(plan.reach, plan.slack)));
            let places: Vec<_> = seeds.iter().map(|seed| [seed.anchor.x, seed.anchor.z]).collect();
            let exists = |index: usize| {
                self.place(&seeds[index])
                    .map_err(|error| fault = Err(error))
                    .is_ok_and(|own| own.is_some())
            };
            let link = |(pair, corridor): ([usize; 2], Corridor)| {
                let ends = pair.map(|index| seeds[index]);
                let with_id = |hash: Hash, end: &Site| hash.with(end.hash.x).with(end.hash.y);
                Link {
                    id: ends.iter().fold(plan.hash, with_id).bits(),
                    layer: self.layer,
                    ends,
                    corridor,
                }
            };
            let links = struct_route::links(&places, (plan.reach, plan.slack), area, exists);
            fault.map(|()| Arc::new(links.into_iter().map(link).collect()))
        })
    }

    /// The sites of the joined layers that pass their own rules, by id. Every place in a box grows from one.
    fn seeds(self, area: GridBox) -> Vec<Site> {
        let (book, mut seeds) = (self.surveyor.book, Vec::new());
        let judge = Judge::on_base(book, self.surveyor.terrain);
        for &layer in &self.plan.joined {
            // An anchor may lie outside its stamp.
            let area = self.plan.at_its_heights(around(area, self.plan.slack as i32));
            let mut task = book.task(layer, Need::all(area));
            (task.min, task.end) = (area.min().to_vec(), area.end().to_vec());
            book.spans(task).for_each(|span| sift(judge, &task, span, &mut seeds));
        }
        seeds.sort_unstable_by_key(Site::id);
        seeds
    }

    /// What a seed has become, if it stands.
    pub(super) fn place(self, seed: &Site) -> Found<Option<Standing>> {
        self.kept(RoadKey::Place(seed.id()), || {
            let (surveyor, book) = (self.surveyor, self.surveyor.book);
            let area = match book.assembler(seed.structure()).map(|_| surveyor.layout(seed)) {
                None => seed.bounds(),
                Some(Ok(layout)) => layout.pieces()[0].bounds(),
                Some(Err(_)) => return Ok(None),
            };
            // Other buildings matter only if they can take the ground of a stamp: this one, or one that it needs.
            let own = &book.plans[seed.layer()];
            let has_rivals = book.assembler(seed.structure()).is_none()
                || own.relations.iter().any(|to| to.near);
            let is_rival =
                |layer: usize| has_rivals && book.levels(layer) && book.plans[layer].era <= own.era;
            let mut found =
                buildings::find(&surveyor, area, |layer| layer == seed.layer() || is_rival(layer))?;
            Ok(found
                .swap_remove(seed.layer())
                .kept
                .into_iter()
                .find(|own| own.site().id() == seed.id()))
        })
    }
}
