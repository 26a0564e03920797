//! How far the structures that shape the ground can matter.

use glam::IVec3;
use struct_model::{Ground, Level};

use crate::define::Design;

/// What a definition has of *buildings*: the structures that level the ground or bury themselves in it.
#[derive(Clone, Debug)]
pub(crate) struct Shaping {
    /// For each structure, its ground, or that of one of its pieces.
    pub(crate) grounds: Vec<Option<Ground>>,
    pub(crate) layers: Vec<LayerShaping>,
    /// How far beyond a building's box its pad can change the ground.
    pub(crate) reach: i32,
    /// How far beyond a box one must look for the buildings that can decide the fate of one inside it: a
    /// rival for its level ground, or for the ground of one that it must be near.
    pub(crate) contest: i32,
}

impl Shaping {
    /// More than shaping ever raises or lowers a site.
    pub(crate) const MAX_SHIFT: i32 = 2 * Level::MAX_CHANGE as i32;
}

/// A layer's part in shaping the ground.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LayerShaping {
    pub(crate) levels: bool,
    pub(crate) buries: bool,
    /// Whether roads join its instances, and whether there are roads that must know of its pieces.
    pub(crate) is_joined: bool,
    pub(crate) is_obstacle: bool,
    /// The lowest and highest heights at which a structure of it can level.
    pub(crate) heights: (i32, i32),
    /// Whether it has an entry that is no building, and so follows the buildings.
    pub(crate) follows: bool,
    /// If stamps of it stand on the shaped ground: how far from a box those that reach it can look at that.
    pub(crate) sight: Option<IVec3>,
}

impl LayerShaping {
    /// Whether it has a building.
    pub(crate) fn shapes(self) -> bool {
        self.levels || self.buries || self.is_joined || self.is_obstacle
    }

    /// Whether a structure with some ground is a building in it.
    #[inline]
    pub(crate) fn builds(&self, design: &Design, ground: Option<Ground>) -> bool {
        ground.is_some() || self.is_joined || (self.is_obstacle && design.assembler().is_some())
    }
}
