//! Tells why a structure is not found: by proof from the definition, or else from a sample.

use map_format::GridPos;
use struct_model::Check;
use terrain_field::Terrain;

use crate::{
    Datum, Entry, Key, LayoutCache, PruneError, Pruner, Rule, Snap, Warning, locate::around,
    tables::EntryRow,
};

/// The terrain queries, roughly, that the sample of one layer may cost.
const SAMPLE_BUDGET: u128 = 1 << 19;

impl Pruner {
    /// If the definition shows that a structure appears nowhere, each of its entries with a rule that no
    /// origin passes. Without entries the list is empty. `None` proves nothing.
    #[doc(hidden)]
    pub fn obstacles(
        &self,
        terrain: &dyn Terrain,
        structure: &str,
    ) -> Result<Option<Vec<(Key, Rule)>>, PruneError> {
        self.structure_index(structure)?;
        // Whether each layer is sure to place nothing.
        let mut barren = vec![false; self.layers.len()];
        let mut found = Vec::new();
        for &layer in &self.order {
            let relations = &self.plans[layer].relations;
            let is_lonely = relations.iter().any(|other| other.near && barren[other.layer]);
            let obstacle =
                |listed| self.obstacle(terrain, layer, listed).or(is_lonely.then_some(Rule::Near));
            let entries = &self.layers[layer].entries;
            barren[layer] = (0..entries.len()).all(|listed| obstacle(listed).is_some());
            for listed in (0..entries.len()).filter(|&i| entries[i].structure == structure) {
                let Some(rule) = obstacle(listed) else { return Ok(None) };
                found.push((entry_key(layer, listed), rule));
            }
        }
        Ok(Some(found))
    }

    /// The entries of a structure that placed nothing in a sample around `near`, each with the rule that
    /// dropped its last candidates there.
    #[doc(hidden)]
    pub fn suspects(
        &self,
        terrain: &dyn Terrain,
        structure: &str,
        near: GridPos,
        radius: u32,
    ) -> Result<Vec<(Key, Rule)>, PruneError> {
        let (cache, mut found) = (LayoutCache::default(), Vec::new());
        for (layer, plan) in self.plans.iter().enumerate() {
            let entries = &self.layers[layer].entries;
            let is_cheap = |&area: &_| {
                let spans = (0..plan.planner.tiers()).flat_map(|tier| plan.origins(tier, area));
                let slots: u128 = spans.map(|span| span.slots()).sum();
                slots.saturating_mul(self.costs[layer].into()) <= SAMPLE_BUDGET
            };
            let mut areas = (0..u32::BITS).map(|halvings| around(near, radius >> halvings));
            let has_it = entries.iter().any(|entry| entry.structure == structure);
            let Some(area) = has_it.then(|| areas.find(is_cheap)).flatten() else { continue };
            let report = self.explain_layer(terrain, &cache, area, layer)?;
            // A fair layer reports its entries as listed, and the other in the order of its rows.
            let mut order = plan.listed.clone();
            order.extend(plan.idle.iter().map(|&(listed, _)| listed));
            if self.tables.layers[layer].fair != 0 {
                order.sort_unstable();
            }
            for (entry, listed) in report.entries().iter().zip(order) {
                let rule = entry.blocker().filter(|_| entry.structure() == structure);
                found.extend(rule.map(|rule| (entry_key(layer, listed), rule)));
            }
        }
        Ok(found)
    }

    /// A rule of an entry, or of its structure, that no origin passes.
    fn obstacle(&self, terrain: &dyn Terrain, layer: usize, listed: usize) -> Option<Rule> {
        let (rules, plan) = (&self.tables.layers[layer], &self.plans[layer]);
        let (entry, key) = (&self.layers[layer].entries[listed], entry_key(layer, listed));
        match self.warnings.iter().find(|(own, _)| *own == key) {
            Some((_, Warning::Idle)) => return Some(Rule::Frequency),
            Some((_, Warning::Hidden(_))) => return Some(Rule::Taken),
            Some((_, Warning::OutOfReach)) => return Some(out_of_reach(terrain, entry)),
            // An entry that shares its name may still win a tie.
            Some((_, Warning::SharedName(_))) | None => {}
        }
        let row = &self.entries_of(rules)[plan.listed.iter().position(|&own| own == listed)?];
        // The anchors of a fixed layer may have heights of their own.
        let is_on_top = rules.grid != 0 && plan.points.is_none();
        if is_on_top && misses_its_height(entry, row) {
            Some(Rule::Height)
        } else if is_on_top && self.deepest_water(terrain).is_some_and(|d| d < row.water_depth.x) {
            Some(Rule::Water)
        } else {
            self.contradiction(self.structures[row.structure as usize].1.checks()).map(Rule::Check)
        }
    }

    /// A depth that no water passes, if one is known. Level ground may be dug deeper than any top.
    fn deepest_water(&self, terrain: &dyn Terrain) -> Option<u32> {
        let has_ground = |index: usize| match self.assembler(index) {
            Some(assembler) => assembler.grounds().next().is_some(),
            None => self.structures[index].1.ground().is_some(),
        };
        let (lowest, highest) = terrain.top_range()?.into_inner();
        let water = terrain.highest_water().unwrap_or(highest).max(lowest);
        (!(0..self.structures.len()).any(has_ground)).then(|| water.abs_diff(lowest))
    }

    /// The first check that no word passes together with an earlier one at the same offset, or by itself.
    fn contradiction(&self, checks: &[Check]) -> Option<usize> {
        let clash = |a: &Check, b: &Check| {
            let [solid, liquid, density] = [0, 1, 2].map(|i| {
                let [a, b] = [a, b].map(|check| check.ranges(self.iso)[i].clone());
                *a.start().max(b.start())..=*a.end().min(b.end())
            });
            // A voxel's density is never below its solid amount.
            solid.is_empty()
                || liquid.is_empty()
                || density.is_empty()
                || solid.start() > density.end()
        };
        (0..checks.len()).find(|&index| {
            let own = &checks[index];
            checks[..=index].iter().any(|other| other.at() == own.at() && clash(own, other))
        })
    }
}

fn entry_key(layer: usize, listed: usize) -> Key {
    Key::default().field("layers").item(layer).field("entries").item(listed)
}

/// Which rule to blame where no height of the terrain meets an entry's rules together.
fn out_of_reach(terrain: &dyn Terrain, entry: &Entry) -> Rule {
    let misses_tops =
        entry.elevation.as_ref().zip(terrain.top_range()).is_some_and(|(own, tops)| {
            *own.end() <= *tops.start() || own.start().saturating_sub(1) > *tops.end()
        });
    if misses_tops || entry.height.is_none() { Rule::Elevation } else { Rule::Height }
}

/// Whether an anchor that stands on its column's top always lies outside a preference that counts from the
/// surface.
fn misses_its_height(entry: &Entry, row: &EntryRow) -> bool {
    let Some(height) = entry.height.filter(|height| height.from == Datum::Surface) else {
        return false;
    };
    // Rock never lies above the soil, nor water below it.
    let snap = entry.snap.unwrap_or_default();
    (snap != Snap::Water && -row.sink < height.low)
        || (snap != Snap::Rock && -row.sink > height.high)
}
