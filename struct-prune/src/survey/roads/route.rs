//! From a link to its road.
//!
//! A draft knows no other road. Where two drafts touch, the *senior* road keeps its heights and the other comes to
//! them. Seniority goes by layer and then by id, and a chain of seniors has a limit, so the reach of all this is bounded.

use std::sync::Arc;

use map_format::{GridBox, Hash, gpu::hash_to_vec};
use struct_route::{Draft, Failure, Road};

use super::{Found, Link, Network, RoadKey, exits::Land};
use crate::{
    Rule, Site,
    site::NO_FLOOD,
    survey::{Kept, Standing, around, stages::buildings},
};

/// A road with this many seniors in a chain, each touching the next, is not built. That is very rare.
const CHAIN: u32 = 6;

/// A road, and what stands beside it.
#[derive(Debug)]
pub(crate) struct Built {
    pub(crate) road: Standing,
    pub(crate) beside: Vec<Standing>,
}

impl Kept for Built {
    fn bytes(&self) -> usize {
        self.road.bytes() + size_of_val(&self.beside[..])
    }
}

impl Kept for Draft {
    fn bytes(&self) -> usize {
        Draft::bytes(self)
    }
}

impl Network<'_> {
    /// The road of one of its links, or the rule by which there is none.
    pub(crate) fn road(self, link: &Link) -> Found<Result<Arc<Built>, Rule>> {
        let network = self.alone();
        self.kept(RoadKey::Road(link.id), || {
            let draft = match network.draft(link)? {
                Ok(_) if network.has_chain(link, CHAIN)? => return Ok(Err(Rule::Crossing)),
                Ok(draft) => draft,
                Err(rule) => return Ok(Err(rule)),
            };
            let mut seniors = Vec::new();
            for senior in network.seniors(link)?.iter() {
                seniors.extend(network.of_link(senior).road(senior)?.ok());
            }
            let seniors: Vec<&Road> = seniors.iter().filter_map(|own| own.road.road()).collect();
            Ok(draft.finish(&seniors).map_err(rule_of).map(|road| {
                let beside = network.roadside(&road, link.id);
                let ends = link.ends.map(|end| end.id());
                Arc::new(Built {
                    road: Standing::routed(network.site(link, &road), road, ends),
                    beside,
                })
            }))
        })
    }

    pub(super) fn draft(self, link: &Link) -> Found<Result<Arc<Draft>, Rule>> {
        self.kept(RoadKey::Draft(link.id), || {
            let (surveyor, book) = (self.surveyor, self.surveyor.book);
            let slopes = book.shaping.as_ref().map_or(0, |shaping| shaping.reach);
            let area = around(link.corridor.bounds(), self.plan.router.margin() + slopes);
            let is_earlier = |layer: usize| book.plans[layer].era < book.plans[self.layer].era;
            let found = buildings::find(&surveyor, self.plan.at_its_heights(area), is_earlier)?;
            let buildings: Vec<_> = found.into_iter().flat_map(|verdict| verdict.kept).collect();
            let land = Land::new(surveyor, &buildings);
            let mut exits = [Vec::new(), Vec::new()];
            for (exits, end) in exits.iter_mut().zip(&link.ends) {
                *exits = self.place(end)?.map_or(Vec::new(), |place| land.exits(&place));
            }
            let boxes: Vec<GridBox> = buildings.iter().flat_map(Standing::boxes).collect();
            let draft = self.plan.router.draft(
                surveyor.terrain,
                link.corridor,
                [&exits[0], &exits[1]],
                &boxes,
            );
            Ok(draft.map(Arc::new).map_err(rule_of))
        })
    }

    /// The senior links whose drafts a link's own touches, the most senior first.
    fn seniors(self, link: &Link) -> Found<Arc<Vec<Link>>> {
        self.kept(RoadKey::Seniors(link.id), || {
            let (own, mut seniors) = (self.draft(link)?, Vec::new());
            let Ok(own) = own else { return Ok(Arc::default()) };
            for network in Self::all(self.surveyor).filter(|other| other.rank() >= self.rank()) {
                for other in network.links(own.bounds())? {
                    if network.seniority(&other) > self.seniority(link)
                        && own.may_touch(&other.corridor, network.plan.router.margin())
                        && network.draft(&other)?.is_ok_and(|other| own.touches(&other))
                    {
                        seniors.push(other);
                    }
                }
            }
            seniors.sort_by_key(|other| std::cmp::Reverse(self.of_link(other).seniority(other)));
            Ok(Arc::new(seniors))
        })
    }

    fn has_chain(self, link: &Link, length: u32) -> Found<bool> {
        if length == 0 {
            return Ok(true);
        }
        for senior in self.seniors(link)?.iter() {
            if self.of_link(senior).has_chain(senior, length - 1)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn of_link(self, link: &Link) -> Self {
        Self::of(self.surveyor, link.layer).expect("a link's layer is one of roads")
    }

    /// The roads of a layer that is sited earlier are senior.
    fn rank(self) -> u32 {
        self.surveyor.book.order.iter().rev().take_while(|&&layer| layer != self.layer).count()
            as u32
    }

    /// The same as its site's [`Site::rank`].
    fn seniority(self, link: &Link) -> (u32, u64) {
        (self.rank(), link.id)
    }

    fn site(self, link: &Link, road: &Road) -> Site {
        let tables = &self.surveyor.book.tables;
        let entry = tables.layers[self.layer].first_entry + self.plan.row;
        let (row, reach) = (&tables.entries[entry as usize], road.reach());
        Site {
            min: reach.min().to_vec(),
            size: reach.size().as_ivec3(),
            layer: self.layer as u32,
            structure: row.structure,
            anchor: road.path()[road.path().len() / 2].to_vec(),
            hash: hash_to_vec(Hash::from_bits(link.id)),
            flood: NO_FLOOD,
            entry,
            longest: row.longest,
            rank: self.rank(),
            ..Site::default()
        }
    }
}

/// The rule by which `explain` counts a link that has no road.
fn rule_of(failure: Failure) -> Rule {
    match failure {
        Failure::Exit => Rule::Gate,
        Failure::Water => Rule::Bridge,
        Failure::Grade => Rule::Grade,
        Failure::Crossing => Rule::Crossing,
        _ => Rule::Course,
    }
}
