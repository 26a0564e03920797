//! Throws out the columns at which a fixed place is sure to fail. It must pass every column at which a
//! survey would keep the site, and may pass others.

use glam::{IVec2, IVec3};
use map_format::GridBox;
use rayon::prelude::*;
use terrain_field::{Biome, Column, Terrain};

use super::{
    effort::Step,
    rings::{Ring, order},
    surroundings::Surroundings,
};
use crate::{
    Rule, Site, Snap, Standing,
    define::Point,
    judge::{Judge, Spot, choose::choose, land_suits, prune::prune, top_of},
    rulebook::tables::{NONE, Task},
    survey::{Surveyor, rule_of},
};

/// The rows of a ring that one thread takes at a time.
const ROWS: i32 = 64;

/// A point whose site passes its own rules on the base terrain.
pub(super) struct Hopeful {
    pub(super) point: Point,
    /// For pieces, its box still holds every layout.
    pub(super) site: Site,
    pub(super) standing: Standing,
}

/// What screening makes of one column.
pub(super) enum Trial {
    Passed(Box<Hopeful>),
    Failed(Rule, Step),
}

/// The screen for one listed place.
pub(super) struct Screen<'a> {
    surveyor: Surveyor<'a>,
    /// The terrain for layouts.
    land: &'a dyn Terrain,
    task: Task,
    listed: Point,
    earlier: &'a [Hopeful],
    surroundings: Surroundings<'a>,
}

impl<'a> Screen<'a> {
    pub(super) fn new(
        surveyor: Surveyor<'a>,
        land: &'a dyn Terrain,
        layer: usize,
        listed: Point,
        earlier: &'a [Hopeful],
    ) -> Self {
        let (task, surroundings) =
            (surveyor.book.task_anywhere(layer), Surroundings::new(surveyor, layer));
        Self { surveyor, land, task, listed, earlier, surroundings }
    }

    fn point(&self, offset: IVec2) -> Point {
        Point { at: self.listed.at + IVec3::new(offset.x, 0, offset.y), ..self.listed }
    }

    /// The offsets in a ring whose land suits an entry, in the order of the search. It also gives the last
    /// rule that any other reached.
    pub(super) fn columns(&self, ring: &Ring, stride: i32) -> (Vec<IVec2>, Rule) {
        let radius = ring.radius();
        if radius == 0 {
            // Most places stand where they are listed, and one column is quicker tried than screened.
            return (vec![IVec2::ZERO], Rule::Frequency);
        }
        let firsts: Vec<_> = (-radius..=radius).step_by(ROWS as usize).collect();
        let part =
            |first: i32| self.on_suitable_land(ring.offsets(first..=first + ROWS - 1, stride));
        let (parts, rules): (Vec<_>, Vec<_>) = firsts.into_par_iter().map(part).unzip();
        let mut offsets = parts.concat();
        offsets.par_sort_unstable_by_key(order);
        (offsets, rules.into_iter().fold(Rule::Frequency, Rule::max))
    }

    fn on_suitable_land(&self, mut offsets: Vec<IVec2>) -> (Vec<IVec2>, Rule) {
        let (book, mut furthest) = (self.surveyor.book, Rule::Frequency);
        offsets.retain(|&offset| GridBox::WORLD.contains(self.point(offset).at.into()));
        // A pinned anchor's height is its own, so the top of its column says little.
        if self.listed.pinned {
            return (offsets, furthest);
        }
        let places: Vec<_> =
            offsets.iter().map(|&offset| self.point(offset).at).map(|at| [at.x, at.z]).collect();
        let land = self.surveyor.terrain.scattered(&places);
        let land = land.unwrap_or_else(|| places.iter().map(|&place| self.land(place)).collect());
        let rows = book.entries_of(&self.task.rules).iter();
        let mut entries: Vec<_> = rows
            .map(|entry| {
                let levels = entry.grows == 0 && book.ground(entry.structure as usize).is_some();
                (entry, levels, self.surroundings.loneliness(entry))
            })
            .collect();
        let mut land = land.into_iter();
        offsets.retain(|&offset| {
            let (at, land) =
                (self.point(offset).at, land.next().expect("each column has its land"));
            entries.iter_mut().any(|(entry, levels, is_lonely)| {
                let rule = match land_suits(&book.tables, (entry, *levels), at, land) {
                    Ok(()) if is_lonely(at.with_y(top_of(land.0, entry.snap))) => Rule::Near,
                    Ok(()) => return true,
                    Err(rule) => rule,
                };
                furthest = furthest.max(rule);
                false
            })
        });
        (offsets, furthest)
    }

    /// A column's tops, and the biome on them if any entry cares.
    fn land(&self, [x, z]: [i32; 2]) -> (Column, Biome) {
        let terrain = self.surveyor.terrain;
        let column = terrain.column(x, z);
        let biome = || terrain.biome([x, top_of(column, Snap::Soil as u32) + 1, z].into());
        (column, (self.task.rules.needs_biome != 0).then(biome).unwrap_or_default())
    }

    /// Judges a column by its site's own rules, its layout, and the neighbours that are sure to drop it.
    pub(super) fn trial(&self, offset: IVec2) -> Trial {
        let point = self.point(offset);
        let is_taken = self.earlier.iter().any(|other| other.point.is_at(&point));
        let hopeful =
            if is_taken { Err((Rule::Spacing, Step::Glance)) } else { self.hopeful(point) };
        hopeful.map_or_else(
            |(rule, step)| Trial::Failed(rule, step),
            |own| Trial::Passed(Box::new(own)),
        )
    }

    fn hopeful(&self, point: Point) -> Result<Hopeful, (Rule, Step)> {
        let (judge, own) = (Judge::on_base(self.surveyor.book, self.surveyor.terrain), |rule| {
            (rule, Step::of(rule))
        });
        let site = self.site(judge, &point).map_err(own)?;
        // A layout lies within its seed's box and holds its start, and both are known before it grows.
        let (inner, outer) =
            (Standing::stamp(judge.footprint(&site).map_err(own)?), Standing::stamp(site));
        self.neighbours_allow(&point, &inner, &outer).map_err(|rule| (rule, Step::Footprint))?;
        if self.surveyor.book.assembler(site.structure()).is_none() {
            return Ok(Hopeful { point, site, standing: outer });
        }
        let layout = Surveyor { terrain: self.land, ..self.surveyor }.assemble(&site);
        let standing = Standing::grown(site, layout.map_err(rule_of).map_err(own)?);
        self.neighbours_allow(&point, &standing, &standing).map_err(|rule| (rule, Step::Layout))?;
        Ok(Hopeful { point, site, standing })
    }

    /// The site of a point by itself, or the last rule that any entry reached.
    fn site(&self, judge: Judge, point: &Point) -> Result<Site, Rule> {
        let (task, mut furthest) = (&self.task, Rule::Frequency);
        let span = judge.book.plans[task.layer as usize].span_of(point);
        let origin = span.origins().next().ok_or(furthest)?;
        let mut spot = Spot::new(judge, &task.rules, &origin);
        let index = choose(&mut spot, &task.rules, &mut |entries, rule| {
            furthest = if entries.is_empty() { furthest } else { furthest.max(rule) };
        });
        prune(&spot, task, index.ok_or(furthest)?).map_err(|rule| rule.unwrap_or(furthest))
    }

    /// Fails if something that holds `inner` and lies within `outer` cannot stay.
    fn neighbours_allow(
        &self,
        point: &Point,
        inner: &Standing,
        outer: &Standing,
    ) -> Result<(), Rule> {
        if point.is_at(&self.listed) {
            return Ok(());
        }
        // Of two that crowd each other one must go, unless the ground moves them apart.
        let (spacing, stays_put) =
            (self.task.rules.spacing, |own| self.surroundings.stays_put(own));
        let crowds = |other: &'_ Hopeful| inner.is_within(spacing, &other.standing);
        if spacing != NONE
            && self
                .earlier
                .iter()
                .any(|other| crowds(other) && stays_put(&other.standing) && stays_put(outer))
        {
            return Err(Rule::Spacing);
        }
        self.surroundings.allow(inner, outer)
    }
}
