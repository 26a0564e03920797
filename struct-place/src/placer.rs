use std::{borrow::Borrow, fmt};

use fearless_simd::Level;
use map_format::{DenseMap, MapError, Region, Word};

use crate::{
    PlaceError, Placement, Rules,
    paint::paint,
    resolve::{combine, resolve},
    tuned::Keys,
};

/// Places prefabs into maps. It keeps a buffer about as large as the largest map, so reuse it.
pub struct Placer {
    rules: Rules,
    /// `None` runs the plain reference.
    level: Option<Level>,
    keys: Keys,
}

impl Placer {
    /// A placer that uses the best SIMD instructions of this machine.
    pub fn new(rules: Rules) -> Self {
        Self::at_level(rules, Some(Level::new()))
    }

    /// A placer that runs the plain reference code. It gives the same words, slowly.
    pub fn reference(rules: Rules) -> Self {
        Self::at_level(rules, None)
    }

    pub(crate) fn at_level(rules: Rules, level: Option<Level>) -> Self {
        Self { rules, level, keys: Keys::default() }
    }

    /// Writes the placements into a map of terrain. Those that do not reach it cost little.
    pub fn place<'a>(
        &mut self,
        map: &mut DenseMap,
        placements: impl IntoIterator<Item = impl Borrow<Placement<'a>>>,
    ) {
        let placements = reaching(map.region(), placements);
        self.run(map.region(), map.words_mut(), &placements);
    }

    /// Like [`Placer::place`], for the caller's own buffer of one word for each sample of `region`.
    pub fn place_words<'a>(
        &mut self,
        region: Region,
        words: &mut [Word],
        placements: impl IntoIterator<Item = impl Borrow<Placement<'a>>>,
    ) -> Result<(), PlaceError> {
        MapError::check_length(region, words.len())?;
        self.run(region, words, &reaching(region, placements));
        Ok(())
    }

    /// Not generic, so that the SIMD code is compiled once, here.
    fn run(&mut self, region: Region, words: &mut [Word], placements: &[Placement]) {
        let rules = self.rules;
        if let Some(level) = self.level {
            return self.keys.place(level, rules, region, words, placements);
        }
        let mut keys = vec![0; words.len()];
        for placement in placements {
            paint(rules, placement, |at, key| {
                if let Some(index) = region.map_pos(at).map(|at| region.index(at)) {
                    keys[index] = combine(rules.blend, keys[index], key);
                }
            });
        }
        for (word, key) in words.iter_mut().zip(keys) {
            *word = resolve(rules, *word, key);
        }
    }
}

fn reaching<'a>(
    region: Region,
    placements: impl IntoIterator<Item = impl Borrow<Placement<'a>>>,
) -> Vec<Placement<'a>> {
    let mut placements: Vec<_> = placements.into_iter().map(|p| *p.borrow()).collect();
    placements.retain(|placement| placement.reach().meets(region.bounds()));
    placements
}

impl fmt::Debug for Placer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Placer").field("rules", &self.rules).finish_non_exhaustive()
    }
}
