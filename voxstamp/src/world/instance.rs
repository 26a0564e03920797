use std::fmt;

use map_format::{GridBox, GridPos};
use struct_model::Orientation;
use struct_place::{PlacedMarker, Placement};
use struct_prune::Site;

use crate::World;

/// One structure at its place in a world.
#[derive(Clone)]
pub struct Instance {
    world: World,
    site: Site,
}

impl Instance {
    pub(super) fn new(world: &World, site: Site) -> Self {
        Self { world: world.clone(), site }
    }

    /// A number that depends only on the seed, the layer's name and the origin, so a game can save it.
    pub fn id(&self) -> u64 {
        self.site.id()
    }

    /// The name of its structure.
    pub fn structure(&self) -> &str {
        self.world.pruner().structure(self.site.structure()).expect("the world found this site").0
    }

    /// The name of its layer.
    pub fn layer(&self) -> &str {
        self.world.pruner().layers()[self.site.layer()].name()
    }

    /// The index of its stamp among the structure's variants.
    pub fn variant(&self) -> usize {
        self.site.variant()
    }

    /// How the stamp is turned.
    pub fn orientation(&self) -> Orientation {
        self.site.orientation()
    }

    /// Where the stamp's anchor lies.
    pub fn anchor(&self) -> GridPos {
        self.site.anchor()
    }

    /// The turned stamp's box.
    pub fn bounds(&self) -> GridBox {
        self.site.bounds()
    }

    /// The box with its foundation and clearance.
    pub fn reach(&self) -> GridBox {
        self.site.reach()
    }

    /// Its markers, in world coordinates.
    pub fn markers(&self) -> impl Iterator<Item = PlacedMarker> + '_ {
        self.placements().flat_map(|placement| placement.markers())
    }

    /// What a [`Placer`](struct_place::Placer) needs to write it into a buffer: one for each of its stamps.
    pub fn placements(&self) -> impl Iterator<Item = Placement<'_>> {
        std::iter::once(self.world.placement(&self.site))
    }
}

impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        self.site == other.site
    }
}

impl Eq for Instance {}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Instance({} at {}, id {:016x})", self.structure(), self.anchor(), self.id())
    }
}
