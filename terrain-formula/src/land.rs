//! A definition once it is compiled: all that the reference, the SIMD path and the WGSL are made from.

use std::ops::RangeInclusive;

use map_format::{Material, Word};

use crate::{
    column::{RAMPS, SEARCH, y_input},
    fixed::{FAR, ONE},
    formula::{Input, Interval, Program, Sources},
    rivers::Network,
};

#[derive(Debug)]
pub(crate) struct Land {
    pub(crate) sources: Sources,
    /// Gives the ground, before rivers shape it.
    pub(crate) height: Program,
    /// Gives the biome's index, and then the values that `hollow` carries.
    pub(crate) surface: Program,
    pub(crate) hollow: Option<Hollow>,
    pub(crate) rivers: Option<Network>,
    /// Of the finished ground.
    pub(crate) ground: Interval,
    /// For each biome.
    pub(crate) covers: Vec<Cover>,
    pub(crate) sea: i32,
    pub(crate) iso: i32,
    pub(crate) rock: Material,
    pub(crate) water: Material,
}

/// The layers over the rock, from the top down. Each has the depth at which the next one starts.
#[derive(Clone, Debug)]
pub(crate) struct Cover(pub(crate) Vec<(i32, Material)>);

impl Cover {
    pub(crate) fn depth(&self) -> i32 {
        self.0.last().map_or(0, |layer| layer.0)
    }

    /// The material some voxels under the top, unless that is rock.
    pub(crate) fn at(&self, depth: i32) -> Option<Material> {
        self.0.iter().find(|layer| depth < layer.0).map(|layer| layer.1)
    }
}

#[derive(Debug)]
pub(crate) struct Hollow {
    /// Gives the margin.
    pub(crate) program: Program,
    /// The voxels from a column's top down that it never thins.
    pub(crate) spared: i32,
    /// The voxels in which to search for a column's tops. It is 0 if no hollow comes near enough to move them.
    pub(crate) search: i32,
    /// The greatest margin that leaves a voxel full.
    pub(crate) harmless: i32,
}

impl Hollow {
    /// `cover` is the depth of the deepest.
    pub(crate) fn new(program: Program, iso: i32, cover: i32) -> Self {
        let harmless = (iso - 255) << 10;
        let greatest = |voxels: i32| {
            let depths = Interval::new(0, voxels * ONE - 1);
            program.interval(|input| (input == Input::Depth).then_some(depths)).high
        };
        let spared =
            (1..=SEARCH).take_while(|&voxels| greatest(voxels) <= harmless.into()).count() as i32;
        let search = if greatest(cover + 1) > 0 { SEARCH } else { 0 };
        Self { program, spared, search, harmless }
    }

    /// Whether it may thin any voxel of some heights, under ground with some tops.
    pub(crate) fn reaches(&self, heights: [i32; 2], tops: [i32; 2]) -> bool {
        let depth = |top: i32, y: i32| (i64::from(top) - i64::from(y)).clamp(0, FAR.into()) << 16;
        let margins = self.program.interval(|input| match input {
            Input::Y => Some(Interval::new(y_input(heights[0]), y_input(heights[1]))),
            Input::Depth => {
                Some(Interval::new(depth(tops[0], heights[1]), depth(tops[1] + 1, heights[0])))
            }
            _ => None,
        });
        margins.high > self.harmless.into()
    }
}

impl Land {
    /// The lowest and the highest top of any column, but for hollows.
    pub(crate) fn tops(&self) -> [i32; 2] {
        [self.ground.low, self.ground.high].map(|end| (end >> 16) as i32)
    }

    pub(crate) fn deepest_cover(&self) -> i32 {
        self.covers.iter().map(Cover::depth).max().unwrap_or(0)
    }

    pub(crate) fn top_range(&self) -> RangeInclusive<i32> {
        let ([low, high], search) =
            (self.tops(), self.hollow.as_ref().map_or(0, |hollow| hollow.search));
        low - self.deepest_cover().max(search)..=high.max(self.sea)
    }

    pub(crate) fn rock_word(&self) -> Word {
        Word::dry(255, self.rock)
    }

    /// The word that fills the whole world between two heights, if the intervals show one.
    pub(crate) fn plain(&self, heights: [i32; 2]) -> Option<Word> {
        let ([low, high], ramp) = (self.tops(), 255 * 256 / RAMPS[1] + 1);
        if heights[0] > (high + ramp).max(self.sea) {
            return Some(Word::AIR);
        }
        let is_whole =
            || self.hollow.as_ref().is_none_or(|hollow| !hollow.reaches(heights, self.tops()));
        (heights[1] < low - ramp.max(self.deepest_cover()) && is_whole()).then(|| self.rock_word())
    }
}
