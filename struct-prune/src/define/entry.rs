use std::ops::RangeInclusive;

use super::Height;

/// What an anchor stands on: a top of its column in a grid, or a surface that it finds in a scatter layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Snap {
    /// The highest solid voxel.
    #[default]
    Soil,
    /// The rock under the soil.
    Rock,
    /// The water's surface, or the soil where there is no water.
    Water,
    /// Solid under air, in a cave or in the open.
    Floor,
    /// Solid over air.
    Ceiling,
    /// Solid beside air. The structure's front, which is its +Z side, faces away from it.
    Wall,
}

impl Snap {
    /// Whether the anchor has to look for it.
    pub(crate) fn searches(self) -> bool {
        matches!(self, Self::Floor | Self::Ceiling | Self::Wall)
    }
}

/// One structure of a layer, with the rules for where it appears.
///
/// An origin that fails the frequency, the distance, the biome, the depth or the height preference is
/// left to the other entries. One that fails any other rule stays empty. Water depth, elevation and
/// slope are for grids and fixed layers.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub(crate) structure: String,
    pub(crate) name: Option<String>,
    pub(crate) frequency: f64,
    pub(crate) weight: Option<f64>,
    pub(crate) priority: i32,
    pub(crate) distance: Option<([i32; 2], RangeInclusive<u32>)>,
    pub(crate) depth: Option<RangeInclusive<i32>>,
    pub(crate) search: Option<u32>,
    pub(crate) whole: bool,
    pub(crate) whole_for_pieces: Option<bool>,
    pub(crate) biomes: Option<Vec<String>>,
    pub(crate) height: Option<Height>,
    pub(crate) snap: Option<Snap>,
    pub(crate) sink: Option<i32>,
    pub(crate) water_depth: Option<RangeInclusive<u32>>,
    pub(crate) elevation: Option<RangeInclusive<i32>>,
    pub(crate) max_slope: Option<f64>,
    pub(crate) every: Option<u32>,
}

impl Entry {
    /// The greatest weight.
    pub const MAX_WEIGHT: f64 = 1e6;
    /// The furthest that an anchor can look for a floor, a ceiling or a wall.
    pub const MAX_SEARCH: u32 = 128;
    pub(crate) const DEFAULT_SEARCH: u32 = 16;
    /// An entry that takes every origin, in every biome.
    pub fn new(structure: impl Into<String>) -> Self {
        Self {
            structure: structure.into(),
            name: None,
            frequency: 1.0,
            weight: None,
            priority: 0,
            distance: None,
            depth: None,
            search: None,
            whole: false,
            whole_for_pieces: None,
            biomes: None,
            height: None,
            snap: None,
            sink: None,
            water_depth: None,
            elevation: None,
            max_slope: None,
            every: None,
        }
    }

    /// Sets the probability of taking an origin that is offered.
    #[must_use]
    pub fn with_frequency(self, frequency: f64) -> Self {
        Self { frequency, ..self }
    }

    /// Sets its share of the origins for which several entries of a [fair](crate::Choice::Fair) layer
    /// bid. The default is 1.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// Sets the name by which it bids in a [fair](crate::Choice::Fair) layer. The default is its
    /// structure's. Entries of one name bid for the same origins, so name those that should add up.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets its rank in spacing, from −32,768 to 32,767: the higher one stays. The default is 0.
    #[must_use]
    pub fn with_priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }

    /// Limits the anchor's horizontal distance from the column `[x, z]`.
    #[must_use]
    pub fn with_distance(self, from: [i32; 2], distance: RangeInclusive<u32>) -> Self {
        Self { distance: Some((from, distance)), ..self }
    }

    /// Limits how far the anchor lies below its column's highest solid voxel.
    /// In a grid, each anchor draws its depth from the range.
    #[must_use]
    pub fn with_depth(self, depth: RangeInclusive<i32>) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Sets how far the anchor may move to find a floor, a ceiling or a wall. The default is 16.
    #[must_use]
    pub fn with_search(self, search: u32) -> Self {
        Self { search: Some(search), ..self }
    }

    /// Sets whether biome and water are tested at every column of the box, and not only at the anchor.
    #[must_use]
    pub fn with_whole(self, whole: bool) -> Self {
        Self { whole, ..self }
    }

    /// Sets whether [`whole`](Self::with_whole) holds for every piece of a layout, and not only for its start.
    /// The default is that of the world's version.
    #[must_use]
    pub fn with_whole_for_pieces(self, every_piece: bool) -> Self {
        Self { whole_for_pieces: Some(every_piece), ..self }
    }

    /// Limits it to the named biomes.
    #[must_use]
    pub fn with_biomes(self, biomes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { biomes: Some(biomes.into_iter().map(Into::into).collect()), ..self }
    }

    /// Scales the frequency by a height preference.
    #[must_use]
    pub fn with_height(self, height: Height) -> Self {
        Self { height: Some(height), ..self }
    }

    /// Sets what it stands on. The anchor takes the first voxel that touches that.
    #[must_use]
    pub fn with_snap(self, snap: Snap) -> Self {
        Self { snap: Some(snap), ..self }
    }

    /// Moves the anchor this many voxels into what it stands on, or away from it if negative.
    #[must_use]
    pub fn with_sink(self, sink: i32) -> Self {
        Self { sink: Some(sink), ..self }
    }

    /// Sets how many voxels of water may cover the anchor's column.
    /// The default is none. With [`Snap::Water`] it is any number, which from version 2 is at least 1.
    #[must_use]
    pub fn with_water_depth(self, depth: RangeInclusive<u32>) -> Self {
        Self { water_depth: Some(depth), ..self }
    }

    /// Limits the height of the first voxel above the top on which it stands.
    #[must_use]
    pub fn with_elevation(self, elevation: RangeInclusive<i32>) -> Self {
        Self { elevation: Some(elevation), ..self }
    }

    /// Limits the rise over the run from the anchor to the four columns just outside the box's corners.
    /// The run is the larger of the X and Z distances.
    #[must_use]
    pub fn with_max_slope(self, slope: f64) -> Self {
        Self { max_slope: Some(slope), ..self }
    }

    /// In a layer of [roads](crate::Layer::roads), sets the voxels of path from one to the next. The default is 32.
    #[must_use]
    pub fn with_every(self, every: u32) -> Self {
        Self { every: Some(every), ..self }
    }

    pub(crate) fn every(&self) -> u32 {
        self.every.unwrap_or(32)
    }
}
