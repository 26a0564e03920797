//! What `struct-place` offered.

use std::{
    borrow::Borrow,
    fmt::{Debug, Display},
};

use voxstamp::{
    map_format::{
        DenseMap, GridBox, GridPos, Hash, Iso, MapError, Material, Materials, Region, Word,
    },
    struct_model::{Facing, ModelError, Orientation, Stamp, Structure},
    struct_place::{Blend, PlaceError, PlacedMarker, Placement, Placer, Prefab, Rules},
};

use super::{Threads, Unwinds, Value};

implements!(PlaceError: Clone, Debug, PartialEq, std::error::Error, Display, From<ModelError>, From<MapError>, Threads, Unwinds);
variants! { PlaceError:
    UnknownMaterial(String), Model(ModelError), Map(MapError),
}

implements!(PlacedMarker: std::hash::Hash, Value, Threads, Unwinds);
calls! { PlacedMarker:
    fn name(this: &PlacedMarker) -> &str;
    fn at(this: &PlacedMarker) -> GridPos;
    fn facing(this: &PlacedMarker) -> Facing;
}

implements!(Placement<'static>: Clone, Copy, Debug, Threads, Unwinds);
calls! { Placement:
    fn new['a](prefab: &'a Prefab, anchor: impl Into<GridPos>) -> Placement<'a>;
    fn with_orientation['a](this: Placement<'a>, orientation: Orientation) -> Placement<'a>;
    fn with_hash['a](this: Placement<'a>, hash: Hash) -> Placement<'a>;
    fn with_foundation['a](this: Placement<'a>, depth: u32) -> Placement<'a>;
    fn with_flood['a](this: Placement<'a>, flood: Option<i32>) -> Placement<'a>;
    fn bounds['a](this: &Placement<'a>) -> GridBox;
    fn reach['a](this: &Placement<'a>) -> GridBox;
    fn markers['a](this: &Placement<'a>) -> impl Iterator<Item = PlacedMarker> + use<'a>;
}

implements!(Placer: Debug, Threads, Unwinds);
calls! { Placer:
    fn new(rules: Rules) -> Placer;
    fn reference(rules: Rules) -> Placer;
    fn place['a](this: &mut Placer, map: &mut DenseMap, placements: impl IntoIterator<Item = impl Borrow<Placement<'a>>>);
    fn place_words['a](this: &mut Placer, region: Region, words: &mut [Word], placements: impl IntoIterator<Item = impl Borrow<Placement<'a>>>) -> Result<(), PlaceError>;
}

implements!(Prefab: Clone, Debug, Threads, Unwinds);
calls! { Prefab:
    fn new(stamp: &Stamp, materials: &mut Materials) -> Result<Prefab, PlaceError>;
    fn variants(structure: &Structure, materials: &mut Materials, iso: Iso) -> Result<Vec<Prefab>, PlaceError>;
    fn stamp(this: &Prefab) -> &Stamp;
}

implements!(Blend: Copy, Default, std::hash::Hash, Value, Threads, Unwinds);
variants! { Blend:
    Strongest, ChannelMax,
}

implements!(Rules: Copy, Default, Value, Threads, Unwinds);
calls! { Rules:
    fn new() -> Rules;
    fn with_blend(this: Rules, blend: Blend) -> Rules;
    fn with_iso(this: Rules, iso: Iso) -> Rules;
    fn with_water(this: Rules, water: Material) -> Rules;
    fn blend(this: Rules) -> Blend;
    fn iso(this: Rules) -> Iso;
    fn water(this: Rules) -> Material;
}
