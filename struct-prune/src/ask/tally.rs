use std::{collections::BTreeMap, ops::Range};

use super::{EntryReport, PieceReport};
use crate::{Rule, rulebook::Rulebook};

/// The counts of one layer so far.
pub(super) struct Tally {
    pub(super) candidates: u64,
    /// In the order of the layer's rows.
    pub(super) entries: Vec<EntryReport>,
    /// For each rule, how its count changes from one entry to the next. So a run of entries costs two updates.
    steps: BTreeMap<Rule, Vec<i64>>,
}

impl Tally {
    pub(super) fn new(book: &Rulebook, layer: usize) -> Self {
        let rows = book.entries_of(&book.tables.layers[layer]);
        let entries = rows.iter().map(|row| blank(book, row.structure)).collect();
        Self { candidates: 0, entries, steps: BTreeMap::new() }
    }

    pub(super) fn note(&mut self, entries: Range<u32>, rule: Rule, count: u64) {
        let steps = self.steps.entry(rule).or_insert_with(|| vec![0; self.entries.len() + 1]);
        steps[entries.start as usize] += count as i64;
        steps[entries.end as usize] -= count as i64;
    }

    pub(super) fn finish(mut self, book: &Rulebook, layer: usize) -> Vec<(usize, EntryReport)> {
        for (rule, steps) in self.steps {
            let mut count = 0;
            for (entry, step) in self.entries.iter_mut().zip(steps) {
                count += step;
                entry.dropped.extend((count > 0).then_some((rule, count as u64)));
            }
        }
        // An entry of frequency 0 is never tried, so it has no row of its own.
        let (plan, all) = (
            &book.plans[layer],
            (self.candidates > 0).then_some((Rule::Frequency, self.candidates)),
        );
        let idle = |&(listed, structure): &(usize, u32)| {
            (listed, EntryReport { dropped: all.into_iter().collect(), ..blank(book, structure) })
        };
        let mut entries: Vec<_> = plan
            .listed
            .iter()
            .copied()
            .zip(self.entries)
            .chain(plan.idle.iter().map(idle))
            .collect();
        if book.tables.layers[layer].fair != 0 {
            entries.sort_by_key(|&(listed, _)| listed);
        }
        entries
    }
}

fn blank(book: &Rulebook, structure: u32) -> EntryReport {
    let (name, design) = &book.structures[structure as usize];
    let pieces = design.assembler().map_or(Vec::new(), PieceReport::blanks);
    EntryReport::blank(name, pieces)
}
