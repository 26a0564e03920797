//! Finds the entries that can never be chosen.

use super::entry::Compiled;
use crate::{Choice, Entry, Key, Warning};

/// `compiled` are in the order in which an origin tries them, and `tier_of` gives each one's tier.
pub(super) fn warnings(
    key: &Key,
    choice: Choice,
    entries: &[Entry],
    compiled: &[Compiled],
    tier_of: impl Fn(&Compiled) -> u32,
) -> Vec<(Key, Warning)> {
    let warning = |(position, own): (usize, &Compiled)| {
        let entry = &entries[own.listed];
        let hides = |(index, other): &(usize, &Compiled)| {
            let rival = &entries[other.listed];
            let always_ahead = match choice {
                Choice::LongestFirst => *index < position && other.peak == 1.0,
                Choice::Fair => {
                    (other.row.salt, other.row.peak) == (own.row.salt, own.row.peak)
                        && other.row.weight > own.row.weight
                        && entry.height.is_none()
                }
            };
            always_ahead && tier_of(other) == tier_of(own) && goes_wherever(rival, entry)
        };
        let warning = if own.is_idle() {
            Warning::Idle
        } else if own.band.0 > own.band.1 {
            Warning::OutOfReach
        } else {
            let rival = compiled.iter().enumerate().find(hides)?.1.listed;
            if choice == Choice::Fair { Warning::SharedName(rival) } else { Warning::Hidden(rival) }
        };
        Some((own.listed, warning))
    };
    let mut found: Vec<_> = compiled.iter().enumerate().filter_map(warning).collect();
    found.sort_by_key(|&(listed, _)| listed);
    found.into_iter().map(|(listed, warning)| (key.item(listed), warning)).collect()
}

/// Whether `rival` is allowed at every origin at which `entry` is.
fn goes_wherever(rival: &Entry, entry: &Entry) -> bool {
    let biomes = match (&rival.biomes, &entry.biomes) {
        (None, _) => true,
        (Some(_), None) => false,
        (Some(wide), Some(own)) => own.iter().all(|biome| wide.contains(biome)),
    };
    biomes && rival.height.is_none() && rival.distance.is_none() && rival.depth.is_none()
}
