//! What each structure of a world is painted with.

mod far;

use std::sync::{Arc, OnceLock};

use map_format::{BlockState, GridBox, Hash, Iso, Materials, Region};
use struct_assemble::PieceLayout;
use struct_compose::{Composer, Pavement, Paving, Tile};
use struct_model::{Rotate, Structure};
use struct_place::{Placement, Prefab};
use struct_prune::{Body, Layer, Roads, Standing};
use struct_route::Road;
use terrain_field::Terrain;

pub(super) use self::far::Outline;

/// A structure with the world's material ids.
#[derive(Clone)]
pub(super) enum Brush {
    /// One for each variant.
    Stamps(Vec<Prefab>),
    Pieces(Arc<Composer>),
    Road(Paving),
}

impl Brush {
    /// `materials` must have all that the roads name.
    pub(super) fn road(roads: &Roads, materials: &Materials) -> Self {
        let id = |name: &String| {
            let found =
                materials.id(name).or_else(|| materials.id(BlockState::of_material(name).as_str()));
            found.expect("the names were checked")
        };
        let [surface, bridge, tunnel] = roads.materials().each_ref().map(id);
        Self::Road(Paving::new(surface, bridge, tunnel))
    }
}

/// A brush for each structure, in the pruner's order.
#[derive(Clone, Default)]
pub(crate) struct Brushes {
    all: Vec<Brush>,
    has_pieces: bool,
    has_roads: bool,
    /// For the far look: one for each structure of stamps, which come first, and by id whether a material is thin.
    outlines: Arc<[Outline]>,
    thin: Arc<OnceLock<Vec<bool>>>,
}

impl Brushes {
    pub(super) fn new(all: Vec<Brush>, outlines: Vec<Outline>) -> Self {
        let has_pieces = all.iter().any(|brush| !matches!(brush, Brush::Stamps(_)));
        Self {
            has_pieces,
            has_roads: all.iter().any(|brush| matches!(brush, Brush::Road(_))),
            all,
            outlines: outlines.into(),
            thin: Arc::default(),
        }
    }

    /// Whether anything is composed: a layout or a road.
    pub(crate) fn has_pieces(&self) -> bool {
        self.has_pieces
    }

    pub(super) fn has_roads(&self) -> bool {
        self.has_roads
    }

    /// A prefab for each variant of each of the pruner's structures, as the kernels' tables want them.
    #[cfg(feature = "gpu")]
    pub(super) fn resident(&self, pruner: &struct_prune::Pruner, iso: Iso) -> Vec<Prefab> {
        let of_structure = |(brush, (_, structure)): (&Brush, (&str, &Structure))| match brush {
            Brush::Stamps(variants) => variants.clone(),
            _ => Prefab::variants(structure, &mut Materials::new(), iso)
                .expect("pieces and roads are listed as one voxel of air"),
        };
        self.all.iter().zip(pruner.structures()).flat_map(of_structure).collect()
    }

    #[inline]
    fn prefab(&self, standing: &Standing) -> Option<&Prefab> {
        match &self.all[standing.site().structure()] {
            Brush::Stamps(variants) => Some(&variants[standing.site().variant()]),
            _ => None,
        }
    }

    /// The one placement of a stamp.
    #[inline]
    pub(crate) fn placement(&self, standing: &Standing) -> Option<Placement<'_>> {
        let site = standing.site();
        let placement = Placement::new(self.prefab(standing)?, site.anchor())
            .with_orientation(site.orientation())
            .with_hash(Hash::from_bits(site.id()))
            .with_foundation(site.foundation())
            .with_flood(site.flood());
        Some(placement)
    }

    /// The pieces of a layout, with what makes their voxels.
    #[inline]
    pub(super) fn pieces<'a>(
        &'a self,
        standing: &'a Standing,
    ) -> Option<(&'a Composer, &'a PieceLayout)> {
        match (standing.layout()?, &self.all[standing.site().structure()]) {
            (layout, Brush::Pieces(composer)) => Some((composer, layout)),
            _ => None,
        }
    }

    /// The voxels that the layouts and roads among `standing` have in a chunk. A layout that is not `wanted` gives
    /// none. Roads share one tile, since they meet.
    pub(crate) fn tiles<'s>(
        &self,
        standing: impl Iterator<Item = &'s Standing> + Clone,
        wanted: impl Fn(&Standing) -> bool,
        (ground, iso): (&dyn Terrain, Iso),
        chunk: Region,
    ) -> Vec<Tile> {
        let pavement =
            self.has_roads.then(|| self.pavement(standing.clone(), ground, iso, chunk)).flatten();
        let of_layout = |own: &Standing| {
            let (composer, layout) = self.pieces(own).filter(|_| wanted(own))?;
            composer.compose_beside(layout, ground, chunk, pavement.as_ref())
        };
        let mut tiles: Vec<_> = standing.clone().filter_map(of_layout).collect();
        let is_wanted =
            |_: &Pavement| standing.into_iter().any(|own| own.road().is_some() && wanted(own));
        tiles.extend(pavement.filter(is_wanted).map(Pavement::into_tile));
        tiles
    }

    fn pavement<'s>(
        &self,
        standing: impl Iterator<Item = &'s Standing> + Clone,
        ground: &dyn Terrain,
        iso: Iso,
        chunk: Region,
    ) -> Option<Pavement> {
        let roads = self.roads(standing.clone().filter(|own| own.meets(chunk.bounds())));
        roads.first()?;
        let beside = standing.filter(|own| matches!(own.body(), Body::Beside));
        Pavement::new(&roads, &beside.map(Standing::reach).collect::<Vec<_>>(), ground, chunk, iso)
    }

    /// The roads among `standing`, the most senior last.
    fn roads<'s>(&self, standing: impl Iterator<Item = &'s Standing>) -> Vec<(&'s Road, Paving)> {
        let mut all: Vec<_> = standing.filter(|own| own.road().is_some()).collect();
        all.sort_unstable_by_key(|own| own.site().rank());
        let paved = |own: &'s Standing| match self.all[own.site().structure()] {
            Brush::Road(paving) => own.road().zip(Some(paving)),
            _ => None,
        };
        all.into_iter().filter_map(paved).collect()
    }

    /// Whether a marker of it can lie in a box.
    pub(crate) fn may_mark(&self, standing: &Standing, area: GridBox) -> bool {
        match standing.body() {
            Body::Layout(layout) => layout.meets(area),
            Body::Road(_) => false,
            Body::Stamp | Body::Beside => {
                let is_marked = |prefab: &Prefab| !prefab.stamp().markers().is_empty();
                self.prefab(standing).is_some_and(is_marked) && standing.site().bounds().meets(area)
            }
        }
    }
}

/// A structure with every turn in which `layers` can place it, so that each has its blocks' turned states.
/// A fixed place with a facing turns it about the vertical, whatever its own `rotate`.
pub(super) fn with_all_turns(name: &str, structure: &Structure, layers: &[Layer]) -> Structure {
    let faces = |layer: &Layer| layer.has_facing() && layer.structures().any(|own| own == name);
    let holds = |rotate: &Rotate| {
        structure.orientations().all(|turn| rotate.orientations(true).any(|own| own == turn))
    };
    let wider = [Rotate::Yaw, Rotate::YawTilt].into_iter().find(holds);
    wider
        .filter(|_| layers.iter().any(faces))
        .into_iter()
        .fold(structure.clone(), Structure::with_rotate)
}
