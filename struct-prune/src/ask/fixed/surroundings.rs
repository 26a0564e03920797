//! Tells a search what the layers that it avoids, or must be near, have around a place.
//!
//! They are surveyed once for a whole cube, without the new origin. That shows what the origin would meet,
//! as long as adding it changes nothing in those layers. Where it might, this says nothing.

use std::sync::Arc;

use glam::IVec3;
use map_format::GridBox;

use crate::{
    Rule, Standing,
    rulebook::{Rulebook, tables::EntryRow},
    survey::{CacheKey, Demand, Findings, Need, Surveyor, around},
};

/// A cube's side is 2 to this power.
const CUBE_BITS: u32 = 6;

pub(super) struct Surroundings<'a> {
    surveyor: Surveyor<'a>,
    layer: usize,
    /// The origins that all fixed layers have so far. Each may have changed the ground.
    fixed: usize,
    /// Whether a site of the layer can drop a building, and so change the ground and all that stands on it.
    moves_buildings: bool,
}

impl<'a> Surroundings<'a> {
    pub(super) fn new(surveyor: Surveyor<'a>, layer: usize) -> Self {
        let fixed = surveyor.book.fixed_origins();
        Self { surveyor, layer, fixed, moves_buildings: moves_buildings(surveyor.book, layer) }
    }

    /// Whether a survey would have a site just where the base terrain has it.
    pub(super) fn stays_put(&self, own: &Standing) -> bool {
        let (book, structure) = (self.surveyor.book, own.site().structure());
        self.is_judged_on_base(structure) || book.assembler(structure).is_some()
    }

    fn is_judged_on_base(&self, structure: usize) -> bool {
        self.surveyor.book.shaping.is_none()
            || self.surveyor.book.is_building(self.layer, structure)
    }

    /// A test of whether an entry on a column's top is sure to have nothing that it must be near. It is quick
    /// for a run of columns in one cube.
    pub(super) fn loneliness(&self, entry: &EntryRow) -> impl FnMut(IVec3) -> bool {
        let (book, structure) = (self.surveyor.book, entry.structure as usize);
        let near = book.plans[self.layer].relations.iter().filter(|relation| relation.near);
        // Level ground goes by the footprint, whose height may be far from that of an anchor outside it.
        let can_tell = near.clone().next().is_some()
            && book
                .design(structure)
                .stamps()
                .is_none_or(|_| book.design(structure).overhang() == 0);
        let mut last = None;
        move |top: IVec3| {
            let cube = top >> CUBE_BITS;
            if can_tell && last.is_none_or(|(known, _)| known != cube) {
                let lacks = |found: &Findings| {
                    near.clone().any(|to| found.verdicts[to.layer].kept.is_empty())
                };
                last = Some((cube, self.of(cube, structure).is_some_and(|found| lacks(&found))));
            }
            last.is_some_and(|(_, is_lonely)| is_lonely)
        }
    }

    /// Fails if `avoid` or `near` is sure to drop something that holds `inner` and lies within `outer`.
    pub(super) fn allow(&self, inner: &Standing, outer: &Standing) -> Result<(), Rule> {
        let (book, site) = (self.surveyor.book, outer.site());
        let relations = &book.plans[self.layer].relations;
        let found =
            relations.first().and_then(|_| self.of(site.anchor >> CUBE_BITS, site.structure()));
        let Some(found) = found else { return Ok(()) };
        // A stamp may stand higher or lower on shaped ground.
        let sight = outer.reach().grown(self.sight(), self.sight());
        if !self.stays_put(outer) && found.pads.near(sight).next().is_some() {
            return Ok(());
        }
        for relation in relations {
            let own = if relation.near { outer } else { inner };
            let mut others = found.verdicts[relation.layer].kept.iter();
            let close = around(own.reach(), relation.distance as i32);
            if others
                .any(|other| other.reach().meets(close) && own.is_within(relation.distance, other))
                != relation.near
            {
                return Err(relation.rule());
            }
        }
        Ok(())
    }

    fn sight(&self) -> IVec3 {
        let shaping = self.surveyor.book.shaping.as_ref();
        shaping.and_then(|shaping| shaping.layers[self.layer].sight).unwrap_or_default()
    }

    /// What a structure would meet if its anchor, or its column's top, lay in a cube.
    fn of(&self, cube: IVec3, structure: usize) -> Option<Arc<Findings>> {
        // A building meets its neighbours as they would stand on the base terrain, which no origin changes.
        let on_base = self.is_judged_on_base(structure);
        if !on_base && self.moves_buildings {
            return None;
        }
        let key = CacheKey::Surroundings { cube, on_base, fixed: self.fixed };
        Option::clone(
            &self.surveyor.cache.get_or_make(key, || self.survey(cube, on_base).map(Arc::new)),
        )
    }

    /// It is `None` if the survey would pass a limit.
    fn survey(&self, cube: IVec3, on_base: bool) -> Option<Findings> {
        let (book, plan) = (self.surveyor.book, &self.surveyor.book.plans[self.layer]);
        let entries = book.entries_of(&book.tables.layers[self.layer]).iter();
        let play = IVec3::Y * entries.map(|entry| book.vertical_play(entry)).max()?;
        let sites = GridBox::from_corners(cube << CUBE_BITS, (cube + 1) << CUBE_BITS);
        let sites = sites.grown(plan.reach.below + play, plan.reach.above + play);
        let mut layers = vec![None; book.plans.len()];
        for relation in &plan.relations {
            Need::add(&mut layers[relation.layer], around(sites, relation.distance as i32));
        }
        match on_base {
            true => Some(Findings {
                verdicts: self.surveyor.on_base(layers).ok()?,
                ..Findings::default()
            }),
            false => self
                .surveyor
                .find(&Demand { area: Some(sites.grown(self.sight(), self.sight())), layers })
                .ok(),
        }
    }
}

/// Whether the layer has buildings, or a layer that has depends on it through `avoid` or `near`.
fn moves_buildings(book: &Rulebook, layer: usize) -> bool {
    let Some(shaping) = &book.shaping else { return false };
    let mut depends = vec![false; book.plans.len()];
    for &own in &book.order {
        depends[own] = own == layer || book.plans[own].relations.iter().any(|to| depends[to.layer]);
    }
    depends.into_iter().zip(&shaping.layers).any(|(depends, own)| depends && own.shapes())
}
