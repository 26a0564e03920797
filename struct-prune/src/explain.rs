use std::collections::{BTreeMap, HashMap};

use map_format::GridBox;
use struct_assemble::{Absence, Assembler, PieceLayout};
use struct_ground::Shaped;
use terrain_field::Terrain;

use crate::{
    LayoutCache, PruneError, Pruner, Query, Rule, Site,
    choose::{Spot, choose},
    judge::Judgement,
    prune::{Context, settle},
};

/// What became of a layer's origins in a box.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LayerReport {
    name: String,
    candidates: u64,
    entries: Vec<EntryReport>,
}

impl LayerReport {
    /// The layer's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The origins in the box. Each entry's drops and instances add up to this.
    pub fn candidates(&self) -> u64 {
        self.candidates
    }

    /// The entries: in the order in which an origin tries them, or as listed if the layer is fair.
    pub fn entries(&self) -> &[EntryReport] {
        &self.entries
    }
}

/// What became of a layer's origins, as one entry saw them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EntryReport {
    structure: String,
    dropped: BTreeMap<Rule, u64>,
    placed: u64,
    pieces: Vec<PieceReport>,
}

/// How often the pieces of one name appear in the instances of an entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PieceReport {
    name: String,
    placed: u64,
    instances: u64,
    absence: Option<Absence>,
}

impl PieceReport {
    /// One for each name, in alphabetical order.
    fn blanks(assembler: &Assembler) -> Vec<Self> {
        let absent: HashMap<_, _> = assembler.absences().collect();
        let blank = |name: &str| Self {
            name: name.to_owned(),
            placed: 0,
            instances: 0,
            absence: absent.get(name).copied(),
        };
        assembler.piece_names().map(blank).collect()
    }

    /// The piece's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many there are in all instances together.
    pub fn placed(&self) -> u64 {
        self.placed
    }

    /// How many instances have at least one.
    pub fn instances(&self) -> u64 {
        self.instances
    }

    /// Why no instance can ever have one, if that is so.
    pub fn absence(&self) -> Option<Absence> {
        self.absence
    }
}

impl EntryReport {
    /// The pieces of an assembled structure, by name. Any other has none.
    pub fn pieces(&self) -> &[PieceReport] {
        &self.pieces
    }

    fn count(&mut self, layout: Option<&PieceLayout>) {
        self.placed += 1;
        let mut counts = HashMap::<_, u64>::new();
        for piece in layout.map_or(&[][..], PieceLayout::pieces) {
            *counts.entry(piece.name()).or_default() += 1;
        }
        for piece in &mut self.pieces {
            let count = counts.get(&*piece.name).copied().unwrap_or(0);
            piece.placed += count;
            piece.instances += count.min(1);
        }
    }
    /// The structure's name.
    pub fn structure(&self) -> &str {
        &self.structure
    }

    /// How many candidates each rule dropped, in the order of the rules. Idle rules are left out.
    pub fn dropped(&self) -> impl Iterator<Item = (Rule, u64)> + '_ {
        self.dropped.iter().map(|(&rule, &count)| (rule, count))
    }

    /// How many became instances.
    pub fn placed(&self) -> u64 {
        self.placed
    }

    /// If none did, the rule that dropped every candidate that reached it.
    pub fn blocker(&self) -> Option<Rule> {
        self.dropped.keys().next_back().copied().filter(|_| self.placed == 0)
    }
}

impl Pruner {
    /// For each layer and entry, how many of the origins in `area` each rule dropped.
    /// A grid's origins are those in the area's columns, at any height.
    pub fn explain(
        &self,
        terrain: &dyn Terrain,
        area: GridBox,
    ) -> Result<Vec<LayerReport>, PruneError> {
        area.checked()?;
        let cache = LayoutCache::default();
        let explain = |layer| self.explain_layer(terrain, &cache, area, layer);
        (0..self.plans.len()).map(explain).collect()
    }

    pub(crate) fn explain_layer(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        area: GridBox,
        layer: usize,
    ) -> Result<LayerReport, PruneError> {
        let (rules, plan) = (self.tables.layers[layer], &self.plans[layer]);
        let spans = (0..plan.planner.tiers()).flat_map(|tier| plan.origins(tier, area));
        let slots = spans.clone().map(|span| span.slots()).sum();
        if slots > Query::MAX_CANDIDATES {
            return Err(PruneError::TooManyCandidates(slots));
        }
        let count = |span: struct_plan::Span| span.origins().count() as u64;
        let candidates: u64 = spans.clone().map(|span| count(span.unclustered())).sum();
        let clustered: u64 = spans.clone().map(count).sum();

        // Each rule's counts are kept as steps, so that a range of entries costs two updates.
        let mut steps = BTreeMap::<Rule, Vec<i64>>::new();
        let mut note = |entries: std::ops::Range<u32>, rule, count: i64| {
            let steps = steps.entry(rule).or_insert_with(|| vec![0; rules.entries as usize + 1]);
            steps[entries.start as usize] += count;
            steps[entries.end as usize] -= count;
        };
        note(0..rules.entries, Rule::Cluster, (candidates - clustered) as i64);
        let anywhere = self.task_anywhere(layer);
        let pads = self.pads_under(terrain, cache, layer, spans.clone())?;
        let shaped = Shaped::new(terrain, &pads, self.iso);
        let mut sites = Vec::new();
        for span in spans {
            for origin in span.origins() {
                let note = &mut |entries, rule| note(entries, rule, 1);
                let mut spot = Spot::new(self.context(terrain), &rules, &origin);
                let Some(index) = choose(&mut spot, &rules, note) else { continue };
                let structure = self.entries_of(&rules)[index as usize].structure as usize;
                let follows =
                    self.shaping.as_ref().is_some_and(|own| own.grounds[structure].is_none());
                spot.context = Context { shaped: follows.then_some(&shaped), ..spot.context };
                match settle(&spot, &anywhere, index) {
                    Ok(site) => sites.push(site),
                    Err(rule) => rule.into_iter().for_each(|rule| note(index..index + 1, rule)),
                }
                if sites.len() > Query::MAX_SITES {
                    return Err(PruneError::TooManySites);
                }
            }
        }

        let covered = sites.iter().map(Site::reach).reduce(GridBox::union);
        let needs = covered.map_or(vec![None; self.plans.len()], |area| self.need_of(layer, area));
        let Judgement { verdicts, layouts, .. } = self.judge(terrain, cache, needs, None, true)?;
        let fates: HashMap<_, _> =
            verdicts[layer].dropped.iter().map(|(s, rule)| (s.id(), *rule)).collect();
        let blank = |structure: u32| EntryReport {
            structure: self.structures[structure as usize].0.clone(),
            dropped: BTreeMap::new(),
            placed: 0,
            pieces: self.assembler(structure as usize).map_or(Vec::new(), PieceReport::blanks),
        };
        let mut entries: Vec<_> =
            self.entries_of(&rules).iter().map(|e| blank(e.structure)).collect();
        for site in sites {
            let index = site.entry - rules.first_entry;
            match fates.get(&site.id()) {
                Some(&rule) => note(index..index + 1, rule, 1),
                None => entries[index as usize].count(layouts.get(&site).map(|layout| &**layout)),
            }
        }
        for (rule, steps) in steps {
            let mut count = 0;
            for (entry, step) in entries.iter_mut().zip(steps) {
                count += step;
                entry.dropped.extend((count > 0).then_some((rule, count as u64)));
            }
        }
        // An entry of frequency 0 is never tried, so it has no row of its own.
        entries.extend(plan.idle.iter().map(|&(_, structure)| EntryReport {
            dropped:
                (candidates > 0).then_some((Rule::Frequency, candidates)).into_iter().collect(),
            ..blank(structure)
        }));
        if rules.fair != 0 {
            let listed = plan.listed.iter().chain(plan.idle.iter().map(|(listed, _)| listed));
            entries = listed.zip(entries).collect::<BTreeMap<_, _>>().into_values().collect();
        }
        Ok(LayerReport { name: self.layers[layer].name.clone(), candidates, entries })
    }
}
