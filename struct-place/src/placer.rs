use std::{borrow::Borrow, fmt};

use fearless_simd::Level;
use map_format::{DenseMap, MapError, Region, Word};

use crate::{
    PlaceError, Placement, Rules, SharedRules,
    paint::paint,
    replace::{replaced, replacement},
    resolve::{resolve, weigh},
    rules::Terms,
    tuned::Keys,
};

/// Places prefabs into maps. It keeps a buffer about as large as the largest map, so reuse it.
pub struct Placer {
    rules: SharedRules,
    /// `None` runs the plain reference.
    level: Option<Level>,
    keys: Keys,
}

impl Placer {
    /// A placer that uses the best SIMD instructions of this machine.
    pub fn new(rules: Rules) -> Self {
        Self::at_level(rules, Some(map_format::simd::level()))
    }

    /// A placer that runs the plain reference code. It gives the same words, slowly.
    pub fn reference(rules: Rules) -> Self {
        Self::at_level(rules, None)
    }

    pub(crate) fn at_level(rules: Rules, level: Option<Level>) -> Self {
        Self { rules: rules.into(), level, keys: Keys::default() }
    }

    /// Places by other rules from now on, with the same buffer.
    #[doc(hidden)]
    pub fn set_rules(&mut self, rules: &SharedRules) {
        // A clone would make all threads write to one counter.
        if self.rules != *rules {
            self.rules = rules.clone();
        }
    }

    /// Writes the placements into a map of terrain. Those that do not reach it cost little.
    pub fn place<'a>(
        &mut self,
        map: &mut DenseMap,
        placements: impl IntoIterator<Item = impl Borrow<Placement<'a>>>,
    ) {
        let placements = reaching(map.region(), placements);
        self.run(map.region(), map.words_mut(), placements);
    }

    /// Like [`Placer::place`], for the caller's own buffer of one word for each sample of `region`.
    pub fn place_words<'a>(
        &mut self,
        region: Region,
        words: &mut [Word],
        placements: impl IntoIterator<Item = impl Borrow<Placement<'a>>>,
    ) -> Result<(), PlaceError> {
        MapError::check_length(region, words.len())?;
        self.run(region, words, reaching(region, placements));
        Ok(())
    }

    /// Not generic, so that the SIMD code is compiled once, here.
    fn run(&mut self, region: Region, words: &mut [Word], mut placements: Vec<Placement>) {
        let (rules, keys) = (self.rules.terms(), &mut self.keys);
        let replacing: Vec<_> =
            placements.extract_if(.., |p| !p.prefab.0.kinds.is_empty()).collect();
        match self.level {
            _ if replacing.is_empty() => {}
            Some(level) => keys.replace(level, rules, region, words, &replacing),
            None => replace(rules, region, words, &replacing),
        }
        // The reference also takes the rare voxels for which no coded key has room.
        if !self.level.is_some_and(|level| keys.place(level, rules, region, words, &placements)) {
            place(rules, region, words, &placements);
        }
    }
}

/// The reference for structures that replace the terrain's material.
fn replace(rules: Terms, region: Region, words: &mut [Word], placements: &[Placement]) {
    let mut offers = vec![0; words.len()];
    for placement in placements {
        paint(rules, placement, |at, key| {
            if let Some(index) = region.map_pos(at).map(|at| region.index(at)) {
                let offer = replacement(rules, &placement.prefab.0.kinds, words[index], key);
                offers[index] = offer.max(offers[index]);
            }
        });
    }
    for (word, offer) in words.iter_mut().zip(offers) {
        *word = replaced(rules, *word, offer);
    }
}

/// The reference for all other structures.
fn place(rules: Terms, region: Region, words: &mut [Word], placements: &[Placement]) {
    let mut keys = vec![0; words.len()];
    for placement in placements {
        paint(rules, placement, |at, key| {
            if let Some(index) = region.map_pos(at).map(|at| region.index(at)) {
                keys[index] = weigh(rules, keys[index], key);
            }
        });
    }
    for (word, key) in words.iter_mut().zip(keys) {
        *word = resolve(rules, *word, key);
    }
}

fn reaching<'a>(
    region: Region,
    placements: impl IntoIterator<Item = impl Borrow<Placement<'a>>>,
) -> Vec<Placement<'a>> {
    let placements = placements.into_iter();
    // A filter knows only the most that it gives, which may be far more than it does.
    let (least, most) = placements.size_hint();
    let mut reaching = Vec::with_capacity(most.unwrap_or(least).min(1 << 10));
    placements.for_each(|placement| reaching.push(*placement.borrow()));
    reaching.retain(|placement| placement.reach().meets(region.bounds()));
    reaching
}

impl fmt::Debug for Placer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Placer").field("rules", &self.rules).finish_non_exhaustive()
    }
}
