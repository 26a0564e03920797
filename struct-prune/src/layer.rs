use std::ops::RangeInclusive;

use struct_plan::Layout;

use crate::Height;

/// A set of origins, and the structures that may stand on them.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub(crate) name: String,
    pub(crate) layout: Layout,
    pub(crate) entries: Vec<Entry>,
    pub(crate) spacing: Option<u32>,
    pub(crate) avoid: Vec<String>,
}

impl Layer {
    /// The most entries in a layer.
    pub const MAX_ENTRIES: usize = 2048;
    /// The widest spacing.
    pub const MAX_SPACING: u32 = 1 << 16;

    /// A layer with no entries yet. Its name salts its origins, so other layers never move them.
    pub fn new(name: impl Into<String>, layout: impl Into<Layout>) -> Self {
        let (name, layout) = (name.into(), layout.into());
        Self { name, layout, entries: Vec::new(), spacing: None, avoid: Vec::new() }
    }

    /// Adds an entry. An origin tries the longest structure first, and equal ones in this order.
    #[must_use]
    pub fn with_entry(mut self, entry: Entry) -> Self {
        self.entries.push(entry);
        self
    }

    /// Keeps at least this many voxels between the layer's structures; 0 only forbids overlap.
    /// Of two that are too close, the longer one stays, or else one picked by hash.
    #[must_use]
    pub fn with_spacing(self, spacing: u32) -> Self {
        Self { spacing: Some(spacing), ..self }
    }

    /// Drops this layer's structures where they meet one of the named layer.
    #[must_use]
    pub fn with_avoid(mut self, layer: impl Into<String>) -> Self {
        self.avoid.push(layer.into());
        self
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// The top of a column on which a grid layer's anchor stands.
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
}

/// One structure of a layer, with the rules for where it appears.
///
/// An origin that fails the biome, the frequency or the height preference goes on to the next entry.
/// One that fails any other rule stays empty. Snap, sink, water depth, elevation and slope are for grids.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub(crate) structure: String,
    pub(crate) frequency: f64,
    pub(crate) biomes: Option<Vec<String>>,
    pub(crate) height: Option<Height>,
    pub(crate) snap: Option<Snap>,
    pub(crate) sink: Option<i32>,
    pub(crate) water_depth: Option<RangeInclusive<u32>>,
    pub(crate) elevation: Option<RangeInclusive<i32>>,
    pub(crate) max_slope: Option<f64>,
}

impl Entry {
    /// An entry that takes every origin, in every biome.
    pub fn new(structure: impl Into<String>) -> Self {
        Self {
            structure: structure.into(),
            frequency: 1.0,
            biomes: None,
            height: None,
            snap: None,
            sink: None,
            water_depth: None,
            elevation: None,
            max_slope: None,
        }
    }

    /// Sets the probability of taking an origin that is offered.
    #[must_use]
    pub fn with_frequency(self, frequency: f64) -> Self {
        Self { frequency, ..self }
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

    /// Sets the top on which it stands. The anchor takes the first voxel above.
    #[must_use]
    pub fn with_snap(self, snap: Snap) -> Self {
        Self { snap: Some(snap), ..self }
    }

    /// Lowers the anchor by this many voxels, or raises it if negative.
    #[must_use]
    pub fn with_sink(self, sink: i32) -> Self {
        Self { sink: Some(sink), ..self }
    }

    /// Sets how many voxels of water may cover the anchor's column.
    /// The default is none, or any number with [`Snap::Water`].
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
}
