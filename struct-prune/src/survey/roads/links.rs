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

/// A layer whose cells are no wider has many seeds in each square.
const DENSE_CELL: u32 = 64;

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
            let mut seeds = self.seeds(around(area, Corridor::sight(plan.reach, plan.slack)));
            let mut exists = |seed: &Site| {
                self.place(seed).map_err(|error| fault = Err(error)).is_ok_and(|own| own.is_some())
            };
            // Most seeds of a dense layer come to nothing, and their pairs would be too many to go through.
            seeds.retain(|seed| !self.is_dense(seed) || exists(seed));
            let places: Vec<_> = seeds.iter().map(|seed| [seed.anchor.x, seed.anchor.z]).collect();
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
            let links = struct_route::links(&places, (plan.reach, plan.slack), area, |index| {
                exists(&seeds[index])
            });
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
        let (surveyor, book, layer) = (self.surveyor, self.surveyor.book, seed.layer());
        let area = match book.assembler(seed.structure()) {
            // Its neighbours share one survey.
            _ if self.is_dense(seed) => {
                around(self.plan.square_of(seed.anchor), self.plan.slack as i32)
            }
            None => seed.bounds(),
            Some(_) => match surveyor.layout(seed) {
                Ok(layout) => layout.pieces()[0].bounds(),
                Err(_) => return Ok(None),
            },
        };
        let all = self.kept(RoadKey::Places(layer, area), || {
            // Other buildings matter only if they can take the ground of a stamp: this layer's, or one that it needs.
            let (own, mut rows) =
                (&book.plans[layer], book.entries_of(&book.tables.layers[layer]).iter());
            let has_rivals =
                rows.any(|row| row.grows == 0) || own.relations.iter().any(|to| to.near);
            let is_rival =
                |other: usize| has_rivals && book.levels(other) && book.plans[other].era <= own.era;
            let mut found =
                buildings::find(&surveyor, area, |other| other == layer || is_rival(other))?;
            Ok(Arc::new(found.swap_remove(layer).kept))
        })?;
        Ok(all.iter().find(|own| own.site().id() == seed.id()).cloned())
    }

    fn is_dense(self, seed: &Site) -> bool {
        let plan = &self.surveyor.book.plans[seed.layer()];
        plan.points.is_none() && plan.planner.cell() <= DENSE_CELL
    }
}
