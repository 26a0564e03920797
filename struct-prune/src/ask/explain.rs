//! Counts what becomes of each origin in a box.
//!
//! A survey forgets the origins that fail their own rules, so these are judged again here, by the plain
//! reference and on the ground that the survey found. The fate of all the others is the survey's.

use std::collections::HashMap;

use glam::IVec3;
use map_format::{GridBox, GridPos};
use struct_ground::Shaped;
use struct_plan::{Origin, Span};

use super::{EntryReport, LayerReport, cube, entry_key, tally::Tally};
use crate::{
    Key, PruneError, Rule, Site, Snap, Standing,
    judge::{Judge, Spot, choose::choose, orient::orient, prune::prune, top_of},
    rulebook::{Rulebook, tables::Task},
    survey::{Demand, Network, Surveyor, around, columns},
};

/// The terrain queries, roughly, that the sample of one layer may cost.
const SAMPLE_BUDGET: u128 = 1 << 19;

pub(crate) fn explain(surveyor: Surveyor, area: GridBox) -> Result<Vec<LayerReport>, PruneError> {
    let book = surveyor.book;
    let censuses: Vec<_> =
        (0..book.plans.len()).map(|layer| Census::new(surveyor, layer, area)).collect();
    censuses.iter().try_for_each(Census::refuse_if_too_large)?;
    censuses.iter().map(Census::report).collect()
}

/// The entries of a structure that place nothing in a sample around `near`, each with the last rule.
pub(crate) fn suspects(
    surveyor: Surveyor,
    structure: &str,
    near: GridPos,
    radius: u32,
) -> Result<Vec<(Key, Rule)>, PruneError> {
    let (book, mut found) = (surveyor.book, Vec::new());
    for (layer, plan) in book.plans.iter().enumerate() {
        let is_cheap = |&area: &GridBox| {
            let squares = plan.roads.as_ref().map_or(0, |roads| roads.square_count(area));
            let slots = squares + plan.all_origins(area).map(|span| span.slots()).sum::<u128>();
            slots.saturating_mul(book.costs[layer].into()) <= SAMPLE_BUDGET
        };
        let mut areas =
            (0..u32::BITS).map(|halvings| cube(near, radius >> halvings, GridBox::WORLD));
        let has_it = book.layers[layer].structures().any(|own| own == structure);
        let Some(area) = has_it.then(|| areas.find(is_cheap)).flatten() else { continue };
        for (listed, entry) in Census::new(surveyor, layer, area).count()?.1 {
            let rule = entry.blocker().filter(|_| entry.structure() == structure);
            found.extend(rule.map(|rule| (entry_key(layer, listed), rule)));
        }
    }
    Ok(found)
}

/// The count of one layer in one box.
struct Census<'a> {
    surveyor: Surveyor<'a>,
    layer: usize,
    task: Task,
    area: GridBox,
    /// Holds every origin whose site may count for `area`.
    origins: GridBox,
}

impl<'a> Census<'a> {
    fn new(surveyor: Surveyor<'a>, layer: usize, area: GridBox) -> Self {
        let (plan, world) = (&surveyor.book.plans[layer], GridBox::WORLD);
        // A box at the world's edge also counts what reaches in from beyond, as no other box can.
        let reach = plan.reach.below.max(plan.reach.above);
        let beyond =
            |own: GridPos, edge: GridPos| IVec3::from(own.to_vec().cmpeq(edge.to_vec())) * reach;
        let origins = area.grown(beyond(area.min(), world.min()), beyond(area.end(), world.end()));
        let (task, origins) =
            (surveyor.book.task_anywhere(layer), origins.grown(plan.drift, plan.drift));
        Self { surveyor, layer, task, area, origins }
    }

    fn book(&self) -> &'a Rulebook {
        self.surveyor.book
    }

    fn spans(&self, area: GridBox) -> impl Iterator<Item = Span> {
        self.book().plans[self.layer].all_origins(area)
    }

    fn refuse_if_too_large(&self) -> Result<(), PruneError> {
        if let Some(network) = Network::of(self.surveyor, self.layer) {
            return network.refuse_if_too_large(self.area);
        }
        let slots = self.spans(self.origins).map(|span| span.slots()).sum();
        let area = if self.task.rules.grid != 0 { columns(self.area) } else { self.area };
        self.surveyor.refuse_origins(self.layer, area, slots)
    }

    fn report(&self) -> Result<LayerReport, PruneError> {
        let (candidates, entries) = self.count()?;
        let entries = entries.into_iter().map(|(_, entry)| entry).collect();
        Ok(LayerReport { name: self.book().layers[self.layer].name.clone(), candidates, entries })
    }

    /// The candidates, and each entry's report with its index in the definition.
    fn count(&self) -> Result<(u64, Vec<(usize, EntryReport)>), PruneError> {
        let (book, rules) = (self.book(), &self.task.rules);
        if book.plans[self.layer].roads.is_some() {
            let (candidates, report) =
                super::explain_roads::count(self.surveyor, self.layer, self.area)?;
            return Ok((candidates, vec![(book.layers[self.layer].entries.len() - 1, report)]));
        }
        let findings = match self.extent() {
            Some(area) => self
                .surveyor
                .find(&Demand { area: None, layers: book.need_of(self.layer, area) })?,
            None => Default::default(),
        };
        let verdict = findings.verdicts.get(self.layer);
        let dropped =
            verdict.iter().flat_map(|own| &own.dropped).map(|(site, rule)| (site.id(), Err(*rule)));
        let kept = verdict.iter().flat_map(|own| &own.kept).map(|own| (own.site().id(), Ok(own)));
        let fates: HashMap<u64, Result<&Standing, Rule>> = dropped.chain(kept).collect();
        let shaped = Shaped::new(self.surveyor.terrain, &findings.pads, book.iso);

        let mut tally = Tally::new(book, self.layer);
        let count = |span: Span| span.origins().count() as u64;
        let in_clearings =
            self.spans(self.area).map(|span| count(span.unclustered()) - count(span)).sum();
        tally.candidates += in_clearings;
        tally.note(0..rules.entries, Rule::Cluster, in_clearings);
        let mut notes = Vec::new();
        self.for_each_origin(|origin| {
            let (mut spot, mut home, mut placed) =
                (self.spot(origin), origin.position().to_vec(), None);
            notes.clear();
            if let Some(index) =
                choose(&mut spot, rules, &mut |entries, rule| notes.push((entries, rule)))
            {
                let entry = &book.entries_of(rules)[index as usize];
                let follows = book.shaping.is_some()
                    && !book.is_building(self.layer, entry.structure as usize);
                spot.judge.shaped = follows.then_some(&shaped);
                let site = prune(&spot, &self.task, index);
                let unmoved = |_| orient(&spot, &self.task, rules.first_entry + index, entry);
                home = self.home(&site.unwrap_or_else(unmoved));
                // A site that the survey lacks stood higher or lower than any of its layer's may.
                let fate = |site: Site| fates.get(&site.id()).copied().unwrap_or(Err(Rule::Ground));
                match site.map_err(|rule| rule.unwrap_or(Rule::Ground)).and_then(fate) {
                    Ok(standing) => placed = Some((index, standing)),
                    Err(rule) => notes.push((index..index + 1, rule)),
                }
            }
            if spot.on_top {
                home.y = self.area.min().y;
            }
            if let Some((_, own)) = placed {
                // On land that passes the world's top, a site can lie wholly outside. No list has it.
                if !own.reach().meets(GridBox::WORLD) {
                    return;
                }
                home = home.clamp(GridBox::WORLD.min().to_vec(), GridBox::WORLD.end().to_vec() - 1);
            }
            if self.area.contains(home.into()) {
                tally.candidates += 1;
                notes.drain(..).for_each(|(entries, rule)| tally.note(entries, rule, 1));
                if let Some((index, standing)) = placed {
                    let pieces = standing.layout().into_iter().flat_map(|layout| layout.pieces());
                    tally.entries[index as usize].count(pieces.map(|piece| piece.name()));
                }
            }
        });
        Ok((tally.candidates, tally.finish(book, self.layer)))
    }

    fn for_each_origin(&self, mut visit: impl FnMut(&Origin)) {
        self.spans(self.origins).for_each(|span| span.origins().for_each(|origin| visit(&origin)));
    }

    fn spot<'s>(&'s self, origin: &'s Origin) -> Spot<'s> {
        Spot::new(Judge::on_base(self.book(), self.surveyor.terrain), &self.task.rules, origin)
    }

    /// The voxel at which a site counts. It is the origin, unless a rule has moved the site.
    fn home(&self, site: &Site) -> IVec3 {
        let is_anchored =
            self.task.rules.grid != 0 || self.book().assembler(site.structure()).is_some();
        if is_anchored { site.anchor } else { site.min }
    }

    /// A box that holds the site of every origin that gets an entry, wherever the rules move it.
    fn extent(&self) -> Option<GridBox> {
        let (book, rules, mut all) = (self.book(), &self.task.rules, None::<GridBox>);
        self.for_each_origin(|origin| {
            let mut spot = self.spot(origin);
            let Some(index) = choose(&mut spot, rules, &mut |_, _| {}) else { return };
            let entry = &book.entries_of(rules)[index as usize];
            let mut site = orient(&spot, &self.task, rules.first_entry + index, entry);
            if spot.on_top {
                // A stamp that levels the ground goes by its footprint, which its anchor may lie outside.
                let levels = entry.grows == 0 && book.ground(entry.structure as usize).is_some();
                let at = if levels {
                    site.anchor.clamp(site.min, site.min + site.size - 1)
                } else {
                    site.anchor
                };
                site = site
                    .moved(IVec3::Y * top_of(self.surveyor.terrain.column(at.x, at.z), entry.snap));
            }
            let reach = match entry.snap >= Snap::Floor as u32 {
                true => around(site.reach(), entry.search + entry.sink.abs()),
                false if rules.grid == 0 => site.reach(),
                false => site.reach().grown(
                    IVec3::Y * book.vertical_play(entry),
                    IVec3::Y * book.vertical_play(entry),
                ),
            };
            all = Some(all.map_or(reach, |all| all.union(reach)));
        });
        all
    }
}
