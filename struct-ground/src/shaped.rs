use std::{fmt, ops::RangeInclusive};

use map_format::{DenseMap, GridBox, GridPos, Iso, MapPos, Material, Materials, Region, Word};
use terrain_field::{Biome, Column, Terrain};

use crate::{
    Pad, Pads, Patch,
    change::{Change, LAYERS, Surface, Window},
    pad::cut,
    pull::{Pull, odds_within},
};

/// A terrain as some pads shape it. It is right wherever they include every pad that reaches.
///
/// Burying changes words alone: a column's tops and its biomes take no notice of it.
#[derive(Clone, Copy)]
pub struct Shaped<'a> {
    pub(crate) base: &'a dyn Terrain,
    pub(crate) pads: &'a Pads,
    pub(crate) iso: Iso,
    pub(crate) reference: bool,
}

impl<'a> Shaped<'a> {
    /// `iso` is the solid amount at which the base terrain's surface lies.
    pub fn new(base: &'a dyn Terrain, pads: &'a Pads, iso: Iso) -> Self {
        Self { base, pads, iso, reference: false }
    }

    /// The same terrain, with maps shaped by the plain reference code.
    #[must_use]
    pub fn reference(self) -> Self {
        Self { reference: true, ..self }
    }

    /// Works out the shape of a region's columns, for the maps that are stacked within it.
    #[doc(hidden)]
    pub fn patch(&self, region: Region) -> Patch<'a> {
        Patch::new(*self, region)
    }

    /// Shapes a map that holds the base terrain.
    pub fn shape(&self, map: &mut DenseMap) {
        self.patch(map.region()).shape(map);
    }

    /// The tops of a column whose tops in the base terrain are known.
    #[doc(hidden)]
    pub fn column_over(&self, base: Column, x: i32, z: i32) -> Column {
        self.column_between(base, [x, z], || {
            let mut words = [Word::AIR; 2];
            self.base.fill_column(GridPos::new(x, cut(base.soil()), z), &mut words);
            words
        })
    }

    /// The same, where `words` gives the base terrain's at its top and over it. It is called only where a pad levels.
    #[doc(hidden)]
    #[inline]
    pub fn column_between(
        &self,
        base: Column,
        [x, z]: [i32; 2],
        words: impl FnOnce() -> [Word; 2],
    ) -> Column {
        self.change(x, z, || (base, words())).map_or(base, |change| change.column(base))
    }

    pub(crate) fn shape_plainly(&self, map: &mut DenseMap) {
        let region = map.region();
        let shape = region.shape();
        for (x, z) in (0..shape.x).flat_map(|x| (0..shape.z).map(move |z| (x, z))) {
            let cells = (0..shape.y).map(|y| MapPos::new(x, y, z));
            let bottom = region.grid_pos(MapPos::new(x, 0, z));
            let shaper = self.shaper(bottom.x, bottom.z);
            for at in cells {
                let word = &mut map.words_mut()[region.index(at)];
                *word = shaper(region.grid_pos(at).y, *word);
            }
        }
    }

    fn pads_at(&self, x: i32, z: i32) -> impl Iterator<Item = &'a Pad> + use<'a> {
        self.pads.at(x, z)
    }

    /// `top` gives the base terrain's column, with the words at its top and over it. It is called only where a pad levels.
    #[inline]
    fn change(&self, x: i32, z: i32, top: impl FnOnce() -> (Column, [Word; 2])) -> Option<Change> {
        let mut pads = self.pads_at(x, z).filter(|pad| pad.levels()).peekable();
        pads.peek()?;
        let (column, [under, over]) = top();
        let (old, mut pull) =
            (Surface::new(cut(column.soil()), [under, over], self.iso), Pull::NONE);
        pads.for_each(|pad| pull.add(pad, odds_within(pad.blend), [x, z], (old.top, old.fraction)));
        Change::new(column, old, over, &pull)
    }

    /// What fills a buried hollow in a column, and the highest voxel that it may fill: rock never rises
    /// from level ground, where it would stand in a building.
    pub(crate) fn burial(&self, x: i32, z: i32) -> (Word, i32) {
        let mut pull = Pull::NONE;
        for pad in self.pads_at(x, z).filter(|pad| pad.levels()) {
            pull.add(pad, odds_within(pad.blend), [x, z], (0, 0));
        }
        let rock = self.base.word(GridPos::new(x, cut(self.base.column(x, z).rock()), z));
        (Word::dry(255, rock.material()), pull.level().unwrap_or(i32::MAX))
    }

    /// Turns a column's base word at a height into the shaped one.
    fn shaper(&self, x: i32, z: i32) -> impl Fn(i32, Word) -> Word {
        let mut window: Window = [Word::AIR; LAYERS + 1];
        let change = self.change(x, z, || {
            let column = self.base.column(x, z);
            let bottom = GridPos::new(x, cut(column.soil()) + 1 - LAYERS as i32, z);
            self.base.fill_column(bottom, &mut window);
            (column, [window[LAYERS - 1], window[LAYERS]])
        });
        let buried: Vec<_> = self.pads_at(x, z).filter(|pad| !pad.levels()).collect();
        move |y, base| {
            let word = change.map_or(base, |change| change.word(&window, y, base, self.iso));
            if word.is_solid(self.iso)
                || !buried.iter().any(|pad| (pad.min.y..pad.end.y).contains(&y))
            {
                return word;
            }
            let (rock, ceiling) = self.burial(x, z);
            if y <= ceiling { rock } else { word }
        }
    }
}

impl Terrain for Shaped<'_> {
    fn word(&self, at: GridPos) -> Word {
        self.shaper(at.x, at.z)(at.y, self.base.word(at))
    }

    fn column(&self, x: i32, z: i32) -> Column {
        self.column_over(self.base.column(x, z), x, z)
    }

    fn scattered(&self, at: &[[i32; 2]]) -> Option<Vec<(Column, Biome)>> {
        let mut found = self.base.scattered(at)?;
        for ((column, _), &[x, z]) in found.iter_mut().zip(at) {
            *column = self.column_over(*column, x, z);
        }
        Some(found)
    }

    fn biome(&self, at: GridPos) -> Biome {
        self.base.biome(at)
    }

    fn fill(&self, map: &mut DenseMap) {
        self.base.fill(map);
        self.shape(map);
    }

    fn fill_column(&self, bottom: GridPos, words: &mut [Word]) {
        self.base.fill_column(bottom, words);
        let shaper = self.shaper(bottom.x, bottom.z);
        (bottom.y..).zip(words).for_each(|(y, word)| *word = shaper(y, *word));
    }

    fn materials(&self) -> Materials {
        self.base.materials()
    }

    fn biomes(&self) -> Vec<String> {
        self.base.biomes()
    }

    fn top_range(&self) -> Option<RangeInclusive<i32>> {
        // A surface only moves toward a pad's top, and takes its rock along.
        let all = self.pads.near(GridBox::from_corners([i32::MIN; 3], [i32::MAX; 3]));
        let tops = all.filter(|pad| pad.levels()).map(|pad| pad.top);
        let widened = |(low, high): (i32, i32), top: i32| (low.min(top), high.max(top));
        let (low, high) = tops.fold(self.base.top_range()?.into_inner(), widened);
        Some(low.saturating_sub(LAYERS as i32)..=high)
    }

    fn sea_level(&self) -> Option<i32> {
        self.base.sea_level()
    }

    fn highest_water(&self) -> Option<i32> {
        self.base.highest_water()
    }

    fn highest_open_water(&self) -> Option<i32> {
        self.base.highest_open_water()
    }

    fn has_watersides(&self) -> bool {
        self.base.has_watersides()
    }

    fn is_soil(&self, material: Material) -> bool {
        self.base.is_soil(material)
    }
}

impl fmt::Debug for Shaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shaped").field("pads", self.pads).finish_non_exhaustive()
    }
}
