//! Structures as they look from afar.
//!
//! A sample stands for the voxels of its column from its own up to the next sample, and takes the highest of them that
//! is not air. So roofs stay roofs and crowns stay crowns, and only what a sample's column crosses costs anything.

mod silhouette;

use glam::{IVec3, Vec3Swizzles};
use map_format::{DenseMap, GridBox, Material, Region, Word};
use struct_assemble::PieceLayout;
use struct_ground::Shaped;
use struct_model::Voxel;
use struct_place::{Placement, Prefab, Rules};
use terrain_field::{
    Terrain,
    far::{self, Top},
};

pub use self::silhouette::Silhouette;
use crate::{Composer, Pavement, Paving, Tile, samples::Samples, tile_writer::SKIP};

/// The height of a sample in which nothing has been drawn.
const UNTOUCHED: i16 = i16::MIN;

/// What a world's far look needs to know.
#[derive(Clone, Copy, Debug)]
pub struct Style<'a> {
    /// The iso level and the water.
    pub rules: Rules,
    /// By id, whether a material is too thin to fill a sample, as a flower or a fence is.
    pub thin: &'a [bool],
}

/// All that structures change in one chunk of the far look. Draw the ground first, and the stamps last.
#[derive(Debug)]
pub struct Sketch<'a> {
    region: Region,
    style: Style<'a>,
    /// Of the base terrain, and once the ground is drawn of the shaped one.
    tops: std::borrow::Cow<'a, [Top]>,
    /// Both stay empty until something is drawn. A height counts from its sample, and is −1 if all is air.
    words: Vec<Word>,
    heights: Vec<i16>,
    /// The samples that have a word, some of them twice.
    drawn: Vec<u32>,
}

impl<'a> Sketch<'a> {
    /// An empty one over the base terrain, which has these tops in the region's columns.
    pub fn new(region: Region, tops: &'a [Top], style: Style<'a>) -> Self {
        let (words, heights, drawn) = Default::default();
        Self { region, style, tops: tops.into(), words, heights, drawn }
    }

    /// Moves the columns that are levelled within some boxes.
    pub fn ground(&mut self, shaped: &Shaped, areas: impl Iterator<Item = GridBox>) {
        let (samples, iso) = (Samples::from(self.region), self.style.rules.iso());
        let (level, step) = (self.region.lod().level(), self.region.lod().step());
        let mut is_done = Vec::new();
        for at in
            areas.filter_map(|area| samples.clipped(area)).flat_map(|own| own.columns().positions())
        {
            let index = self.column(at.to_vec());
            is_done.resize(self.tops.len(), false);
            if std::mem::replace(&mut is_done[index], true) {
                continue;
            }
            let old = self.tops[index];
            let column = shaped.column_between(old.column, [at.x, at.z], || [old.word, old.over]);
            if (column.soil(), column.water()) == (old.column.soil(), old.column.water()) {
                continue;
            }
            let new = Top { column, over: Word::flooded(0, self.style.rules.water()), ..old };
            self.tops.to_mut()[index] = new;
            let [from, to] = [old.column.soil(), column.soil()].map(far::cut);
            let moved = GridBox::from_corners(
                [at.x, from.min(to) - step + 1, at.z],
                [at.x + 1, from.max(to) + step + 1, at.z + 1],
            );
            for y in samples.clipped(moved).iter().flat_map(Samples::heights) {
                let plain = match y {
                    _ if y <= to => Word::dry(255, old.word.material()),
                    _ if y <= column.water() => new.over,
                    _ => Word::AIR,
                };
                let slot = samples.index(at.to_vec().with_y(y));
                self.put(slot, far::cover(&new, y, level, iso, plain), UNTOUCHED);
            }
        }
    }

    /// Draws a layout on the shaped ground.
    pub fn layout(&mut self, composer: &Composer, layout: &PieceLayout, ground: &dyn Terrain) {
        if let Some((samples, words)) = composer.write(layout, ground, &Samples::tall(self.region))
        {
            self.fold(&samples, &words);
        }
    }

    /// Draws roads, as [`Pavement::new`] lays them.
    pub fn roads(&mut self, roads: &[(&struct_route::Road, Paving)], ground: &dyn Terrain) {
        if let Some(pavement) =
            Pavement::at(roads, &[], ground, &Samples::tall(self.region), self.style.rules.iso())
        {
            self.fold(&pavement.samples, &pavement.words);
        }
    }

    /// Draws the solid and liquid voxels of a stamp at its place. `foundation` is the depth and the material of one.
    pub fn stamp(
        &mut self,
        shape: &Silhouette,
        placement: &Placement,
        turn: struct_model::Orientation,
        foundation: (u32, Material),
    ) {
        let tall = Samples::tall(self.region);
        let Some(own) = tall.clipped(placement.reach()) else { return };
        let (min, heights) =
            (placement.bounds().min().to_vec(), own.first().y..own.bounds().end().y);
        let step = self.region.lod().step();
        for at in own.columns().positions().map(|at| at.to_vec()) {
            shape.column(turn, at.xz() - min.xz(), foundation.0, |run, word| {
                let (low, last) = (
                    (min.y + run.start).max(heights.start),
                    (min.y + run.end).min(heights.end) - 1,
                );
                let material = word.map_or(foundation.1, |own| placement.material(own.material()));
                if low > last || self.is_thin(material) {
                    return;
                }
                let word = word.unwrap_or(Word::dry(255, material)).with_material(material);
                for y in (low & -step..=last).step_by(step as usize) {
                    self.raise(at.with_y(y), (last - y).min(step - 1), word);
                }
            });
        }
    }

    /// Writes it over the far look of the base terrain.
    pub fn write(&self, map: &mut DenseMap) {
        let words = map.words_mut();
        self.drawn
            .iter()
            .for_each(|&slot| words[slot as usize] = self.words[slot as usize].with_flag(false));
    }

    /// The same as a tile, for a placer, unless nothing was drawn.
    pub fn into_tile(self) -> Option<Tile> {
        // Most of a chunk's layers are empty, and a tile is sent to the GPU whole.
        let (shape, region) = (self.region.shape(), self.region);
        let layers = || self.drawn.iter().map(|slot| slot / shape.z % shape.y);
        let (low, high) = layers().min().zip(layers().max())?;
        let [low_y, end_y] = [low, high].map(|layer| region.grid_pos([0, layer, 0].into()).y);
        let (min, end) = (region.bounds().min().to_vec(), region.bounds().end().to_vec());
        let part =
            region.clipped(GridBox::from_corners(min.with_y(low_y), end.with_y(end_y + 1)))?;
        let rows = (low * shape.z) as usize..((high + 1) * shape.z) as usize;
        let planes = self.words.chunks_exact((shape.y * shape.z) as usize);
        let words = planes.flat_map(|plane| &plane[rows.clone()]).copied().collect();
        Some(Tile(Prefab::loose(part, words).expect("there is a word for each sample")))
    }

    /// Takes in the voxels of whole columns, as they are written over the shaped ground.
    fn fold(&mut self, samples: &Samples, words: &[Word]) {
        let (iso, step, row) =
            (self.style.rules.iso(), self.region.lod().step(), samples.shape().z as usize);
        let (low, end) = (samples.first().y, samples.bounds().end().y);
        for at in samples.columns().positions().map(|at| at.to_vec()) {
            let column = &words[samples.index(at.with_y(low))..];
            let word = |y: i32| {
                if (low..end).contains(&y) { column[(y - low) as usize * row] } else { SKIP }
            };
            for bottom in (low & -step..end).step_by(step as usize) {
                if (bottom.max(low)..end.min(bottom + step)).all(|y| word(y) == SKIP) {
                    continue;
                }
                let at = at.with_y(bottom);
                let mut height = self.height(at);
                let land =
                    far::cut(self.tops[self.column(at)].column.soil()).saturating_sub(bottom);
                for up in (0..step).rev() {
                    let own = word(bottom + up);
                    let shows = own.density() >= iso.level() && !self.is_thin(own.material());
                    if shows && up >= height {
                        self.set(at, up, own);
                        break;
                    } else if up == height && own.flag() {
                        // What was highest here is cut away, and the land under it may show.
                        height = (up - 1).min(land).max(-1);
                        let left = self.tops[self.column(at)].word;
                        if height < 0 {
                            self.put(self.slot(at), Word::AIR, -1)
                        } else {
                            self.set(at, height, left)
                        }
                    } else if up <= height {
                        break;
                    }
                }
            }
        }
    }

    /// Draws a stamp's voxel if it is the highest of its sample. Ties go by the word, so the order of stamps means nothing.
    #[inline]
    fn raise(&mut self, at: IVec3, height: i32, word: Word) {
        let (slot, known, top) = (self.slot(at), self.height(at), &self.tops[self.column(at)]);
        // A blended voxel cannot add to ground that is full.
        if !word.flag() && top.word.solid() == u8::MAX && at.y + height == top.column.soil() {
            return;
        }
        let held = self.words.get(slot).copied().unwrap_or(SKIP);
        if height > known
            || (height == known
                && self.filled(at, height, word).bits() > held.with_flag(false).bits())
        {
            self.set(at, height, word);
        }
    }

    fn set(&mut self, at: IVec3, height: i32, word: Word) {
        self.put(self.slot(at), self.filled(at, height, word), height as i16);
    }

    /// The word of a sample whose highest voxel is `word`. In the land's top sample its amount says how high that lies.
    #[inline]
    fn filled(&self, at: IVec3, height: i32, word: Word) -> Word {
        let (iso, level) = (self.style.rules.iso(), self.region.lod().level());
        let is_low = height + 1 < 1 << level;
        match word.is_solid(iso) {
            true if at.y <= self.tops[self.column(at)].column.water() && is_low => {
                Word::dry(far::amount(height, level, iso), word.material())
            }
            true => Word::dry(255, word.material()),
            false => Word::flooded(0, word.material()),
        }
    }

    /// How far over a sample the highest voxel lies that is not air, within the sample. It is −1 if there is none.
    #[inline]
    fn height(&self, at: IVec3) -> i32 {
        match self.heights.get(self.slot(at)) {
            Some(&height) if height != UNTOUCHED => height.into(),
            _ => {
                let top = far::cut(self.tops[self.column(at)].column.water());
                top.saturating_sub(at.y).clamp(-1, self.region.lod().step() - 1)
            }
        }
    }

    #[inline]
    fn put(&mut self, slot: usize, word: Word, height: i16) {
        if self.words.is_empty() {
            let count = self.region.voxels() as usize;
            (self.words, self.heights) = (vec![SKIP; count], vec![UNTOUCHED; count]);
        }
        self.drawn.push(slot as u32);
        (self.words[slot], self.heights[slot]) = (Voxel::forced(word).word(), height);
    }

    #[inline]
    fn slot(&self, at: IVec3) -> usize {
        self.region.index(
            ((at - self.region.first().to_vec()) >> self.region.lod().level()).as_uvec3().into(),
        )
    }

    #[inline]
    fn column(&self, at: IVec3) -> usize {
        let offset = (at.xz() - self.region.first().to_vec().xz()) >> self.region.lod().level();
        offset.x as usize * self.region.shape().z as usize + offset.y as usize
    }

    #[inline]
    fn is_thin(&self, material: Material) -> bool {
        self.style.thin.get(usize::from(material.id())).is_some_and(|&is_thin| is_thin)
    }
}
