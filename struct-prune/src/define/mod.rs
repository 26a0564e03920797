//! What a user says: structures, layers and their entries. Nothing here is checked yet.

mod defaults;
mod entry;
mod fixed;
mod height;
mod layer;
mod roads;

use std::{ops::RangeInclusive, sync::Arc};

use map_format::{Iso, Materials};
use struct_assemble::Assembler;
use struct_model::{Ground, Stamp, Structure};

pub use self::{
    entry::{Entry, Snap},
    fixed::Fixed,
    height::{Datum, Height},
    layer::{Choice, Layer},
    roads::Roads,
};
pub(crate) use self::{fixed::Point, layer::Origins, roads::ground_reach};

/// All that a [`PrunerBuilder`](crate::PrunerBuilder) was given.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) seed: u64,
    pub(crate) choice: Choice,
    pub(crate) water_snap_needs_water: bool,
    /// Whether its layers and entries get the defaults of `defaults.rs`.
    pub(crate) minds_neighbours: bool,
    pub(crate) iso: Iso,
    pub(crate) materials: Materials,
    pub(crate) biomes: Vec<String>,
    pub(crate) top_range: Option<RangeInclusive<i32>>,
    pub(crate) structures: Vec<(String, Design)>,
    pub(crate) layers: Vec<Layer>,
}

/// What the instances of a named structure are made from.
#[derive(Clone, Debug)]
pub(crate) enum Design {
    /// Each is one of these stamps.
    Stamps(Structure),
    /// Each is a layout, grown from pieces.
    Pieces(Arc<Assembler>),
    /// Each is a road of the layer of the same name, which has this reach.
    Road(u32),
}

impl Design {
    pub(crate) fn stamps(&self) -> Option<&Structure> {
        match self {
            Self::Stamps(structure) => Some(structure),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn assembler(&self) -> Option<&Assembler> {
        match self {
            Self::Pieces(assembler) => Some(assembler),
            _ => None,
        }
    }

    /// Every way in which it, or a piece of it, shapes the ground.
    pub(crate) fn grounds(&self) -> Vec<Ground> {
        match self {
            Self::Stamps(structure) => structure.ground().into_iter().collect(),
            Self::Pieces(assembler) => assembler.grounds().collect(),
            Self::Road(_) => Vec::new(),
        }
    }

    /// For pieces it is the longest that their radius allows.
    pub(crate) fn longest_side(&self) -> u32 {
        match self {
            Self::Stamps(structure) => structure.longest_side(),
            Self::Pieces(assembler) => assembler.longest_side(),
            Self::Road(reach) => *reach,
        }
    }

    /// How far the anchor of an instance, or of one of its pieces, can lie outside the instance's box.
    pub(crate) fn overhang(&self) -> i32 {
        let outside = |stamp: &Stamp| {
            (-stamp.anchor()).max(stamp.anchor() - stamp.size().as_ivec3() + 1).max_element()
        };
        match self {
            Self::Stamps(structure) => structure.variants().iter().map(outside).fold(0, i32::max),
            Self::Road(_) => 0,
            Self::Pieces(assembler) => {
                let stamps =
                    assembler.pieces().flat_map(|own| own.parts()[0].structure().variants());
                // The start may be lifted or moved off the anchor, but never beyond its reach.
                let lift = (assembler.reach().min().y + assembler.reach().end().y).abs();
                stamps.map(outside).fold(assembler.longest_side() as i32 / 2, i32::max) + lift
            }
        }
    }
}
