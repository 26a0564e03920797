use std::{
    collections::{BTreeMap, HashMap},
    fmt,
};

use glam::IVec3;
use map_format::GridBox;
use terrain_field::Terrain;

use crate::{
    PruneError, Pruner, Query, Site,
    prune::{Task, prune},
    reach::Need,
};

/// A reason why an origin did not become a structure. Rules sort in the order in which they apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// The origin lay in a clearing.
    Cluster,
    /// The origin's tier was too low for the structure.
    Tier,
    /// An entry that is tried earlier took the origin.
    Taken,
    /// The entry's frequency passed it over.
    Frequency,
    /// It lay in another biome.
    Biome,
    /// The height preference passed it over.
    Height,
    /// The water there was too deep or too shallow.
    Water,
    /// The ground was too high or too low.
    Elevation,
    /// The ground was too steep.
    Slope,
    /// The structure's check with this index failed.
    Check(usize),
    /// The ground was further down than the foundation goes.
    Foundation,
    /// A structure of higher rank was too close.
    Spacing,
    /// It met a structure of an avoided layer.
    Avoid,
}

impl Rule {
    /// The name in lower case, such as `spacing`. All checks are `check`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cluster => "cluster",
            Self::Tier => "tier",
            Self::Taken => "taken",
            Self::Frequency => "frequency",
            Self::Biome => "biome",
            Self::Height => "height",
            Self::Water => "water",
            Self::Elevation => "elevation",
            Self::Slope => "slope",
            Self::Check(_) => "check",
            Self::Foundation => "foundation",
            Self::Spacing => "spacing",
            Self::Avoid => "avoid",
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Check(index) => write!(f, "checks[{index}]"),
            rule => f.write_str(rule.name()),
        }
    }
}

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

    /// The entries, in the order in which an origin tries them.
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
}

impl EntryReport {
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
        (0..self.plans.len()).map(|layer| self.explain_layer(terrain, area, layer)).collect()
    }

    fn explain_layer(
        &self,
        terrain: &dyn Terrain,
        area: GridBox,
        layer: usize,
    ) -> Result<LayerReport, PruneError> {
        let (rules, planner) = (self.tables.layers[layer], &self.plans[layer].planner);
        let spans = (0..planner.tiers()).map(|tier| planner.span(tier, area));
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
        let (min, end) = (IVec3::MIN, IVec3::MAX);
        let anywhere = Task { rules, layer: layer as u32, min, min_size: 0, end };
        let mut sites = Vec::new();
        for span in spans {
            for origin in span.origins() {
                let note = &mut |entries, rule| note(entries, rule, 1);
                prune(self.context(terrain), &anywhere, &origin, &mut sites, note);
                if sites.len() > Query::MAX_SITES {
                    return Err(PruneError::TooManySites);
                }
            }
        }

        let mut needs = vec![None; self.plans.len()];
        let covered = sites.iter().map(Site::reach).reduce(GridBox::union);
        needs[layer] = covered.map(|area| Need { area, min_size: 0 });
        let verdict = self.judge(terrain, needs, true)?.swap_remove(layer);
        let fates: HashMap<_, _> =
            verdict.dropped.iter().map(|(s, rule)| (s.id(), *rule)).collect();
        let blank = |structure: u32| EntryReport {
            structure: self.structures[structure as usize].0.clone(),
            dropped: BTreeMap::new(),
            placed: 0,
        };
        let mut entries: Vec<_> =
            self.entries_of(&rules).iter().map(|e| blank(e.structure)).collect();
        for site in sites {
            let index = site.entry - rules.first_entry;
            match fates.get(&site.id()) {
                Some(&rule) => note(index..index + 1, rule, 1),
                None => entries[index as usize].placed += 1,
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
        entries.extend(self.idle[layer].iter().map(|&structure| EntryReport {
            dropped:
                (candidates > 0).then_some((Rule::Frequency, candidates)).into_iter().collect(),
            ..blank(structure)
        }));
        Ok(LayerReport { name: self.layers[layer].name.clone(), candidates, entries })
    }
}
