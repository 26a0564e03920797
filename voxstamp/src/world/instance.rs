use std::{
    collections::BTreeSet,
    fmt,
    num::NonZeroU32,
    sync::{Arc, OnceLock},
};

use map_format::{GridBox, GridPos, IVec3, Lod, Region};
use struct_assemble::{PieceLayout, PlacedJoint, PlacedLock, PlacedPiece};
use struct_compose::{Composer, Tile};
use struct_ground::{Pads, Shaped};
use struct_model::{Orientation, Structure};
use struct_place::{PlacedMarker, Placement};
use struct_prune::{Body, Query, Site, Standing};
use struct_route::Road;

use crate::{World, scene::Scene};

/// The side of the tiles of [`Instance::placements`].
const TILE: NonZeroU32 = NonZeroU32::new(32).expect("it is not 0");

/// One structure at its place in a world.
#[derive(Clone)]
pub struct Instance {
    world: World,
    standing: Standing,
    /// Only a road or an instance of pieces has this.
    composed: Option<Arc<Composed>>,
}

/// What an instance of pieces works out when it is first needed, and its clones share.
#[derive(Default)]
struct Composed {
    tiles: OnceLock<Vec<Tile>>,
    /// Those under its draped pieces.
    pads: OnceLock<Pads>,
}

impl Instance {
    pub(super) fn new(world: &World, standing: Standing) -> Self {
        let composed =
            (standing.layout().is_some() || standing.road().is_some()).then(Arc::default);
        Self { world: world.clone(), standing, composed }
    }

    fn site(&self) -> &Site {
        self.standing.site()
    }

    /// For an instance of pieces: what makes their voxels, the pieces, and the ground that they drape over.
    /// `pads` are those of the place that the caller will ask about, if it has them.
    fn assembled<'a>(
        &'a self,
        pads: Option<&'a Pads>,
    ) -> Option<(&'a Composer, &'a PieceLayout, Shaped<'a>)> {
        let (composed, world) = (self.composed.as_deref()?, &self.world);
        let ((composer, layout), terrain) =
            (world.brushes().pieces(&self.standing)?, world.terrain().ok()?);
        let find = || {
            let drapes = layout.pieces().iter().any(|placed| placed.piece().drapes());
            // It fails only where the ground is too crowded to generate at all.
            let pads =
                drapes.then(|| world.pruner().pads(terrain, world.cache(), self.reach()).ok());
            pads.flatten().unwrap_or_default()
        };
        let pads = pads.unwrap_or_else(|| composed.pads.get_or_init(find));
        Some((composer, layout, Shaped::new(terrain, pads, world.iso())))
    }

    pub(super) fn definition(&self) -> &Structure {
        self.world.pruner().structure(self.site().structure()).expect("the world found this site").1
    }

    /// A number that a game can save. It depends only on the seed, the layer's name, the origin and, in a
    /// [fair](crate::Choice::Fair) layer, the structure's name.
    pub fn id(&self) -> u64 {
        self.site().id()
    }

    /// The name of its structure. A road has its layer's.
    pub fn structure(&self) -> &str {
        self.world.pruner().structure(self.site().structure()).expect("the world found this site").0
    }

    /// The name of its layer.
    pub fn layer(&self) -> &str {
        self.world.pruner().layers()[self.site().layer()].name()
    }

    /// The index of its stamp among the structure's variants.
    pub fn variant(&self) -> usize {
        self.site().variant()
    }

    /// How the stamp is turned.
    pub fn orientation(&self) -> Orientation {
        self.site().orientation()
    }

    /// Where the stamp's anchor lies.
    pub fn anchor(&self) -> GridPos {
        self.site().anchor()
    }

    /// The turned stamp's box, the smallest around the boxes of all its pieces, or one around all that a road changes.
    pub fn bounds(&self) -> GridBox {
        self.standing.layout().map_or(self.site().bounds(), |layout| layout.bounds())
    }

    /// The box with its foundation and clearance.
    pub fn reach(&self) -> GridBox {
        self.site().reach()
    }

    /// Its pieces, the start first and a parent before its children. A single stamp has none.
    pub fn pieces(&self) -> &[PlacedPiece] {
        self.standing.layout().map_or(&[], |layout| layout.pieces())
    }

    /// Its path, bridges and tunnels, if it is a road. Its [anchor](Instance::anchor) is then the middle of the path.
    pub fn road(&self) -> Option<&Road> {
        self.standing.road()
    }

    /// If it is a road, the [ids](Instance::id) of the instances at the first and the last voxel of its path.
    pub fn ends(&self) -> Option<[u64; 2]> {
        match self.standing.body() {
            Body::Road(road) => Some(road.1),
            _ => None,
        }
    }

    /// Whether it is a stamp on the verge of a road.
    pub(crate) fn is_beside(&self) -> bool {
        matches!(self.standing.body(), Body::Beside)
    }

    /// Where its pieces meet: one joint for each piece but the start, and then one for each loop.
    pub fn joints(&self) -> &[PlacedJoint] {
        self.standing.layout().map_or(&[], |layout| layout.joints())
    }

    /// Its locks, in the order in which they are opened.
    pub fn locks(&self) -> &[PlacedLock] {
        self.standing.layout().map_or(&[], |layout| layout.locks())
    }

    pub(crate) fn world(&self) -> &World {
        &self.world
    }

    /// The height at which a cut opens the most of its floor area, for a look inside.
    #[doc(hidden)]
    pub fn main_floor(&self) -> i32 {
        /// The layers of a room, from its box's lowest, that the cut leaves.
        const LEFT: i32 = 4;
        let mut rooms: Vec<_> = self.pieces().iter().map(PlacedPiece::bounds).collect();
        if rooms.is_empty() {
            rooms.push(self.bounds());
        }
        let cut_of =
            |room: &GridBox| (room.min().y + LEFT).min(room.end().y - 1).max(room.min().y + 1);
        let opened = |&cut: &i32| -> u64 {
            let open = rooms.iter().filter(|room| (cut_of(room)..room.end().y).contains(&cut));
            open.map(|room| u64::from(room.size().x) * u64::from(room.size().z)).sum()
        };
        let cuts: BTreeSet<_> = rooms.iter().map(cut_of).collect();
        cuts.into_iter().rev().max_by_key(opened).unwrap_or(self.anchor().y)
    }

    /// Its markers, in world coordinates.
    pub fn markers(&self) -> impl Iterator<Item = PlacedMarker> + '_ {
        self.markers_in(GridBox::from_corners(IVec3::MIN, IVec3::MAX), None)
    }

    pub(crate) fn markers_in<'a>(
        &'a self,
        area: GridBox,
        pads: Option<&'a Pads>,
    ) -> impl Iterator<Item = PlacedMarker> + 'a {
        let of_stamp =
            self.world.brushes().placement(&self.standing).into_iter().flat_map(|p| p.markers());
        let of_pieces = self.assembled(pads).map(|(composer, layout, terrain)| {
            composer.markers(layout, &terrain, area.intersection(self.reach()))
        });
        of_stamp
            .filter(move |marker| area.contains(marker.at()))
            .chain(of_pieces.into_iter().flatten())
    }

    /// What a [`Placer`](struct_place::Placer) needs to write it into a buffer: one for a stamp, and for
    /// pieces or a road one for each 32³ tile in which they have voxels. The instance keeps those from then on.
    /// A tile that is too crowded for the world to generate has none.
    pub fn placements(&self) -> impl Iterator<Item = Placement<'_>> {
        let tiles =
            self.composed.as_ref().map_or(&[][..], |own| own.tiles.get_or_init(|| self.tiles()));
        self.world
            .brushes()
            .placement(&self.standing)
            .into_iter()
            .chain(tiles.iter().map(Tile::placement))
    }

    fn tiles(&self) -> Vec<Tile> {
        if !self.world.brushes().has_roads() {
            let all = self
                .assembled(None)
                .map(|(composer, layout, ground)| composer.compose_all(layout, &ground));
            return all.unwrap_or_default();
        }
        // Roads change each other and the banks of streets, so a tile needs all that stands in it. Each is surveyed
        // alone, since a long road's box may hold more than one query can.
        let is_own = |own: &Standing| own.site() == self.site();
        let of_chunk = |chunk: Region| {
            let scene = Scene::new(&self.world, &Query::new(chunk.bounds())).ok()?;
            Some(scene.tiles_of(scene.standing().iter(), is_own, chunk))
        };
        let region = Region::new(self.reach().intersection(GridBox::WORLD), Lod::FULL);
        let chunks = region.into_iter().flat_map(|region| region.chunks(TILE));
        chunks
            .filter(|chunk| self.standing.meets(chunk.bounds()))
            .filter_map(of_chunk)
            .flatten()
            .collect()
    }
}

impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        self.site() == other.site()
    }
}

impl Eq for Instance {}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Instance({} at {}, id {:016x})", self.structure(), self.anchor(), self.id())
    }
}
