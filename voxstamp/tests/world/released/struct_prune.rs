//! What `struct-prune` offered.

use std::{
    fmt::{Debug, Display},
    ops::RangeInclusive,
};

use voxstamp::{
    map_format::{GridBox, GridPos, Iso, MapError, Materials},
    struct_model::{ModelError, Orientation, Structure},
    struct_plan::{Layout, PlanError},
    struct_prune::{
        Datum, Entry, EntryReport, Height, Key, Layer, LayerReport, Problem, PruneError, Pruner,
        PrunerBuilder, Query, Rule, Site, Snap, UnknownName,
    },
    terrain_field::Terrain,
};

use super::{Threads, Unwinds, Value};

implements!(Key: Default, Display, Value, Threads, Unwinds);
calls! { Key:
    fn field(this: &Key, name: &str) -> Key;
    fn item(this: &Key, index: usize) -> Key;
    fn steps(this: &Key) -> impl Iterator<Item = &str>;
    fn fault(this: Key, problem: impl Into<Problem>) -> PruneError;
}

implements!(Problem: Clone, Debug, PartialEq, std::error::Error, Display, From<UnknownName>, From<PlanError>, From<ModelError>, Threads, Unwinds);
variants! { Problem:
    Unknown(UnknownName),
    Duplicate(String),
    GridOnly,
    WiderThanCell(String, u32),
    Cycle(Vec<String>),
    TooDense(u128),
    Plan(PlanError),
    Model(ModelError),
}
open_variant!(Problem::OutOfRange { value: f64, min: f64, max: f64 });
open_variant!(Problem::Count { count: usize, min: usize, max: usize });

implements!(PruneError: Clone, Debug, PartialEq, std::error::Error, Display, From<UnknownName>, From<MapError>, Threads, Unwinds);
variants! { PruneError:
    Definition(Key, Box<Problem>),
    Unknown(UnknownName),
    TooManyCandidates(u128),
    TooManySites,
    Map(MapError),
}

implements!(UnknownName: std::error::Error, Display, Value, Threads, Unwinds);
calls! { UnknownName:
    fn new['a](kind: &'static str, name: &str, known: impl IntoIterator<Item = &'a str>) -> UnknownName;
}

implements!(EntryReport: Value, Threads, Unwinds);
calls! { EntryReport:
    fn structure(this: &EntryReport) -> &str;
    fn dropped(this: &EntryReport) -> impl Iterator<Item = (Rule, u64)> + '_;
    fn placed(this: &EntryReport) -> u64;
    fn blocker(this: &EntryReport) -> Option<Rule>;
}

implements!(LayerReport: Value, Threads, Unwinds);
calls! { LayerReport:
    fn name(this: &LayerReport) -> &str;
    fn candidates(this: &LayerReport) -> u64;
    fn entries(this: &LayerReport) -> &[EntryReport];
}

implements!(Rule: Copy, PartialOrd, Ord, std::hash::Hash, Display, Value, Threads, Unwinds);
variants! { Rule:
    Cluster,
    Tier,
    Taken,
    Frequency,
    Biome,
    Height,
    Water,
    Elevation,
    Slope,
    Check(usize),
    Foundation,
    Spacing,
    Avoid,
}
calls! { Rule:
    fn name(this: Rule) -> &'static str;
}

implements!(Query: Copy, Value, Threads, Unwinds);
const _: u128 = Query::MAX_CANDIDATES;
const _: usize = Query::MAX_SITES;
calls! { Query:
    fn new(area: GridBox) -> Query;
    fn with_min_size(this: Query, min_size: u32) -> Query;
    fn with_parallel(this: Query, parallel: bool) -> Query;
    fn area(this: &Query) -> GridBox;
    fn min_size(this: &Query) -> u32;
}

implements!(Datum: Copy, Default, std::hash::Hash, Value, Threads, Unwinds);
variants! { Datum:
    Surface, Zero,
}

implements!(Height: Clone, Copy, Debug, PartialEq, Threads, Unwinds);
calls! { Height:
    fn new(from: Datum, low: i32, center: i32, high: i32) -> Height;
    fn with_power(this: Height, power: f64) -> Height;
    fn with_multiplier(this: Height, multiplier: f64) -> Height;
}

implements!(Entry: Clone, Debug, PartialEq, Threads, Unwinds);
calls! { Entry:
    fn new(structure: impl Into<String>) -> Entry;
    fn with_frequency(this: Entry, frequency: f64) -> Entry;
    fn with_biomes(this: Entry, biomes: impl IntoIterator<Item = impl Into<String>>) -> Entry;
    fn with_height(this: Entry, height: Height) -> Entry;
    fn with_snap(this: Entry, snap: Snap) -> Entry;
    fn with_sink(this: Entry, sink: i32) -> Entry;
    fn with_water_depth(this: Entry, depth: RangeInclusive<u32>) -> Entry;
    fn with_elevation(this: Entry, elevation: RangeInclusive<i32>) -> Entry;
    fn with_max_slope(this: Entry, slope: f64) -> Entry;
}

implements!(Layer: Clone, Debug, PartialEq, Threads, Unwinds);
const _: usize = Layer::MAX_ENTRIES;
const _: u32 = Layer::MAX_SPACING;
calls! { Layer:
    fn new(name: impl Into<String>, layout: impl Into<Layout>) -> Layer;
    fn with_entry(this: Layer, entry: Entry) -> Layer;
    fn with_spacing(this: Layer, spacing: u32) -> Layer;
    fn with_avoid(this: Layer, layer: impl Into<String>) -> Layer;
    fn name(this: &Layer) -> &str;
}

implements!(Snap: Copy, Default, std::hash::Hash, Value, Threads, Unwinds);
variants! { Snap:
    Soil, Rock, Water,
}

implements!(Pruner: Clone, Debug, Threads, Unwinds);
const _: usize = Pruner::MAX_LAYERS;
const _: u128 = Pruner::MAX_CHUNK_CANDIDATES;
calls! { Pruner:
    fn explain(this: &Pruner, terrain: &dyn Terrain, area: GridBox) -> Result<Vec<LayerReport>, PruneError>;
    fn find(this: &Pruner, terrain: &dyn Terrain, query: &Query) -> Result<Vec<Site>, PruneError>;
    fn locate(this: &Pruner, terrain: &dyn Terrain, structure: &str, near: GridPos, radius: u32) -> Result<Option<Site>, PruneError>;
    fn default_radius(this: &Pruner, structure: &str, near: GridPos) -> Result<u32, PruneError>;
    fn builder(seed: u64) -> PrunerBuilder;
    fn structure(this: &Pruner, index: usize) -> Option<(&str, &Structure)>;
    fn structures(this: &Pruner) -> impl ExactSizeIterator<Item = (&str, &Structure)>;
    fn structure_index(this: &Pruner, name: &str) -> Result<usize, UnknownName>;
    fn layers(this: &Pruner) -> &[Layer];
    fn candidates(this: &Pruner, query: &Query) -> u128;
}

implements!(PrunerBuilder: Clone, Debug, Threads, Unwinds);
calls! { PrunerBuilder:
    fn with_terrain(this: PrunerBuilder, terrain: &dyn Terrain) -> PrunerBuilder;
    fn with_materials(this: PrunerBuilder, materials: Materials) -> PrunerBuilder;
    fn with_biomes(this: PrunerBuilder, biomes: impl IntoIterator<Item = impl Into<String>>) -> PrunerBuilder;
    fn with_iso(this: PrunerBuilder, iso: Iso) -> PrunerBuilder;
    fn with_structure(this: PrunerBuilder, name: impl Into<String>, structure: impl Into<Structure>) -> PrunerBuilder;
    fn with_layer(this: PrunerBuilder, layer: Layer) -> PrunerBuilder;
    fn build(this: PrunerBuilder) -> Result<Pruner, PruneError>;
}

implements!(Site: Copy, Default, Value, Threads, Unwinds);
calls! { Site:
    fn id(this: &Site) -> u64;
    fn layer(this: &Site) -> usize;
    fn structure(this: &Site) -> usize;
    fn variant(this: &Site) -> usize;
    fn orientation(this: &Site) -> Orientation;
    fn bounds(this: &Site) -> GridBox;
    fn reach(this: &Site) -> GridBox;
    fn anchor(this: &Site) -> GridPos;
    fn foundation(this: &Site) -> u32;
    fn flood(this: &Site) -> Option<i32>;
}
