//! Finds where the origins of fixed layers stand. It runs once, when the pruner is built.
//!
//! A survey has the last word on every column. A search may have to try hundreds of millions, though, so
//! `screen` first throws out those that are sure to fail, and `rings` lists the rest from the nearest.

mod effort;
mod remembered;
mod rings;
mod screen;
mod surroundings;

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{IVec2, IVec3};
use rayon::prelude::*;
use terrain_field::Terrain;

use self::{
    effort::Effort,
    remembered::Remembered,
    rings::rings,
    screen::{Hopeful, Screen, Trial},
};
use crate::{
    Key, Problem, PruneError, Rule, Site, SurveyCache,
    define::{Origins, Point},
    rulebook::{Rulebook, Shaping},
    survey::{Demand, Surveyor},
};

/// The most columns that are tried side by side.
const MAX_BATCH: usize = 2048;

/// Gives each fixed layer its origins. Without a terrain they stay as listed, unjudged.
pub(crate) fn fix_origins(
    book: &mut Rulebook,
    terrain: Option<&dyn Terrain>,
) -> Result<(), PruneError> {
    // No layout depends on where the fixed origins lie, so one cache serves every search.
    let (cache, mut fixed) = (SurveyCache::for_one_question(), Vec::new());
    for layer in book.order.clone() {
        let Origins::Fixed(listed) = book.layers[layer].origins.clone() else { continue };
        let key = Key::default().field("layers").item(layer);
        let Some(terrain) = terrain else {
            if listed.search > 0 {
                return Err(key.field("search").fault(Problem::NeedsTerrain));
            }
            book.plans[layer].points = Some(listed.points);
            continue;
        };
        let mut earlier = Vec::new();
        for (index, &point) in listed.points.iter().enumerate() {
            let key = key.field("at").item(index);
            let land = &Remembered::around(terrain, point.at);
            let mut search =
                Search { book, terrain, land, cache: &cache, layer, earlier: &earlier };
            let found = search
                .nearest(point, listed.search)?
                .map_err(|problem| key.clone().fault(problem))?;
            fixed.push((key, found.site));
            earlier.push(found);
        }
    }
    // A fixed layer that came later may have changed the ground under an earlier one.
    for (terrain, (key, site)) in terrain.into_iter().cycle().zip(fixed) {
        if let Err(rule) = fate(Surveyor::new(book, terrain, &cache), &site, &[])? {
            return Err(key.fault(Problem::Displaced(rule)));
        }
    }
    Ok(())
}

/// The search for one origin.
struct Search<'a> {
    book: &'a mut Rulebook,
    terrain: &'a dyn Terrain,
    land: &'a Remembered<'a>,
    cache: &'a SurveyCache,
    layer: usize,
    /// The layer's places that stand already.
    earlier: &'a [Hopeful],
}

impl Search<'_> {
    /// Adds the origin nearest to `listed` whose site stays, and leaves the earlier ones standing.
    fn nearest(
        &mut self,
        listed: Point,
        radius: u32,
    ) -> Result<Result<Hopeful, Problem>, PruneError> {
        let (mut effort, mut furthest) = (Effort::new(self.book, self.layer), Rule::Frequency);
        for ring in rings(radius) {
            let (columns, rule) = self.screen(listed).columns(&ring, effort.stride());
            furthest = furthest.max(rule);
            let (mut rest, mut batch) = (&columns[..], 1);
            while !rest.is_empty() {
                let trials = try_batch(
                    &self.screen(listed),
                    &rest[..batch.min(rest.len())],
                    effort.stride(),
                );
                batch = (2 * batch).min(MAX_BATCH);
                // In order, so that the threads have no say in what is found or counted.
                for trial in trials {
                    let offset = *rest.split_off_first().expect("each trial has its column");
                    let Some(trial) = trial.filter(|_| effort.tries(offset)) else { continue };
                    let (rule, step) = match trial {
                        Trial::Failed(rule, step) => (rule, step),
                        Trial::Passed(hopeful) => match self.adopt(&hopeful)? {
                            Ok(()) => return Ok(Ok(*hopeful)),
                            Err(rule) => {
                                batch = 1;
                                (rule, effort::Step::Survey)
                            }
                        },
                    };
                    furthest = furthest.max(rule);
                    effort.spend(step);
                }
            }
        }
        Ok(Err(Problem::NoSite { rule: furthest, within: radius, stride: effort.stride() as u32 }))
    }

    fn screen(&self, listed: Point) -> Screen<'_> {
        Screen::new(
            Surveyor::new(self.book, self.terrain, self.cache),
            self.land,
            self.layer,
            listed,
            self.earlier,
        )
    }

    /// Makes a point one of the layer's origins, unless a survey then drops its site or an earlier one.
    fn adopt(&mut self, hopeful: &Hopeful) -> Result<Result<(), Rule>, PruneError> {
        self.book.plans[self.layer].points.get_or_insert_default().push(hopeful.point);
        let fate =
            fate(Surveyor::new(self.book, self.terrain, self.cache), &hopeful.site, self.earlier)?;
        if fate.is_err() {
            self.book.plans[self.layer].points.get_or_insert_default().pop();
        }
        Ok(fate)
    }
}

/// The trials of the first of some columns, up to one that passes. A column off the stride has none.
fn try_batch(screen: &Screen, offsets: &[IVec2], stride: i32) -> Vec<Option<Trial>> {
    let last = AtomicUsize::new(offsets.len() - 1);
    let one = |(index, &offset): (usize, &IVec2)| {
        let is_due = index <= last.load(Ordering::Relaxed) && offset % stride == IVec2::ZERO;
        let trial = is_due.then(|| screen.trial(offset));
        if let Some(Trial::Passed(_)) = trial {
            last.fetch_min(index, Ordering::Relaxed);
        }
        trial
    };
    let mut trials: Vec<_> = match offsets.len() {
        1 => offsets.iter().enumerate().map(one).collect(),
        _ => offsets.par_iter().enumerate().with_max_len(32).map(one).collect(),
    };
    trials.truncate(last.into_inner() + 1);
    trials
}

/// Fails with the rule by which a site's neighbours drop it, or by which it drops one of `earlier`.
fn fate(
    surveyor: Surveyor,
    site: &Site,
    earlier: &[Hopeful],
) -> Result<Result<(), Rule>, PruneError> {
    let book = surveyor.book;
    // The site is as it would stand on the base terrain, and may stand higher or lower on the shaped one.
    let margin = IVec3::splat(book.layers[site.layer()].spacing.unwrap_or(0) as i32)
        + IVec3::Y * book.shaping.as_ref().map_or(0, |_| Shaping::MAX_SHIFT);
    let layers = book.need_of(site.layer(), site.reach().grown(margin, margin));
    let verdict = &surveyor.find(&Demand { area: None, layers })?.verdicts[site.layer()];
    let matters = |other: &Site| {
        other.id() == site.id() || earlier.iter().any(|own| own.site.id() == other.id())
    };
    Ok(match verdict.dropped.iter().find(|(other, _)| matters(other)) {
        Some(&(_, rule)) => Err(rule),
        None if verdict.kept.iter().any(|other| other.site().id() == site.id()) => Ok(()),
        None => Err(Rule::Ground),
    })
}
