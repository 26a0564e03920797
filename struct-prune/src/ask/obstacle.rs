//! Proves from the definition alone that a structure appears nowhere.

use struct_model::Check;
use terrain_field::Terrain;

use super::entry_key;
use crate::{
    Datum, Entry, Key, Rule, Snap, Warning,
    rulebook::{Rulebook, tables::EntryRow},
};

/// Each entry of a structure with a rule that no origin passes, or `None` if an entry has no such rule.
pub(crate) fn obstacles(
    book: &Rulebook,
    terrain: &dyn Terrain,
    structure: &str,
) -> Option<Vec<(Key, Rule)>> {
    // Whether each layer is sure to place nothing.
    let mut barren = vec![false; book.layers.len()];
    let mut found = Vec::new();
    for &layer in &book.order {
        let relations = &book.plans[layer].relations;
        let is_lonely = relations.iter().any(|other| other.near && barren[other.layer]);
        let of_entry =
            |listed| obstacle(book, terrain, layer, listed).or(is_lonely.then_some(Rule::Near));
        let entries = &book.layers[layer].entries;
        barren[layer] = (0..entries.len()).all(|listed| of_entry(listed).is_some());
        for listed in (0..entries.len()).filter(|&i| entries[i].structure == structure) {
            found.push((entry_key(layer, listed), of_entry(listed)?));
        }
    }
    Some(found)
}

/// A rule of an entry, or of its structure, that no origin passes.
fn obstacle(book: &Rulebook, terrain: &dyn Terrain, layer: usize, listed: usize) -> Option<Rule> {
    let (rules, plan) = (&book.tables.layers[layer], &book.plans[layer]);
    let (entry, key) = (&book.layers[layer].entries[listed], entry_key(layer, listed));
    match book.warnings.iter().find(|(own, _)| *own == key) {
        Some((_, Warning::Idle)) => return Some(Rule::Frequency),
        Some((_, Warning::Hidden(_))) => return Some(Rule::Taken),
        Some((_, Warning::OutOfReach)) => return Some(out_of_reach(terrain, entry)),
        // An entry that shares its name may still win a tie.
        Some((_, Warning::SharedName(_))) | None => {}
    }
    let row = &book.entries_of(rules)[plan.listed.iter().position(|&own| own == listed)?];
    // The anchors of a fixed layer may have heights of their own.
    let is_on_top = rules.grid != 0 && plan.points.is_none();
    if is_on_top && misses_its_height(entry, row) {
        Some(Rule::Height)
    } else if is_on_top && deepest_water(book, terrain).is_some_and(|d| d < row.water_depth.x) {
        Some(Rule::Water)
    } else {
        contradiction(book, book.design(row.structure as usize).stamps()?.checks()).map(Rule::Check)
    }
}

/// A depth that no water passes, if one is known. Level ground may be dug deeper than any top.
fn deepest_water(book: &Rulebook, terrain: &dyn Terrain) -> Option<u32> {
    let (lowest, highest) = terrain.top_range()?.into_inner();
    let water = terrain.highest_water().unwrap_or(highest).max(lowest);
    book.structures
        .iter()
        .all(|(_, design)| design.grounds().is_empty())
        .then(|| water.abs_diff(lowest))
}

/// The first check that no word passes together with an earlier one at the same offset, or by itbook.
fn contradiction(book: &Rulebook, checks: &[Check]) -> Option<usize> {
    let clash = |a: &Check, b: &Check| {
        let [solid, liquid, density] = [0, 1, 2].map(|i| {
            let [a, b] = [a, b].map(|check| check.ranges(book.iso)[i].clone());
            *a.start().max(b.start())..=*a.end().min(b.end())
        });
        // A voxel's density is never below its solid amount.
        solid.is_empty() || liquid.is_empty() || density.is_empty() || solid.start() > density.end()
    };
    (0..checks.len()).find(|&index| {
        let own = &checks[index];
        checks[..=index].iter().any(|other| other.at() == own.at() && clash(own, other))
    })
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
