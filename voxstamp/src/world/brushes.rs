//! What each structure of a world is painted with.

use std::sync::Arc;

use map_format::{GridBox, Hash, Region};
use struct_assemble::PieceLayout;
use struct_compose::{Composer, Tile};
use struct_model::{Rotate, Structure};
use struct_place::{Placement, Prefab};
use struct_prune::{Body, Layer, Standing};
use terrain_field::Terrain;

/// A structure with the world's material ids.
#[derive(Clone)]
pub(super) enum Brush {
    /// One for each variant.
    Stamps(Vec<Prefab>),
    Pieces(Arc<Composer>),
}

/// A brush for each structure, in the pruner's order.
#[derive(Clone, Default)]
pub(crate) struct Brushes {
    all: Vec<Brush>,
    has_pieces: bool,
}

impl Brushes {
    pub(super) fn new(all: Vec<Brush>) -> Self {
        Self { has_pieces: all.iter().any(|brush| matches!(brush, Brush::Pieces(_))), all }
    }

    pub(crate) fn has_pieces(&self) -> bool {
        self.has_pieces
    }

    /// A prefab for each variant of each of the pruner's structures, as the kernels' tables want them.
    #[cfg(feature = "gpu")]
    pub(super) fn resident(
        &self,
        pruner: &struct_prune::Pruner,
        iso: map_format::Iso,
    ) -> Vec<Prefab> {
        let of_structure = |(brush, (_, structure)): (&Brush, (&str, &Structure))| match brush {
            Brush::Stamps(variants) => variants.clone(),
            Brush::Pieces(_) => Prefab::variants(structure, &mut map_format::Materials::new(), iso)
                .expect("pieces are listed as one voxel of air"),
        };
        self.all.iter().zip(pruner.structures()).flat_map(of_structure).collect()
    }

    #[inline]
    fn prefab(&self, standing: &Standing) -> Option<&Prefab> {
        match &self.all[standing.site().structure()] {
            Brush::Stamps(variants) => Some(&variants[standing.site().variant()]),
            Brush::Pieces(_) => None,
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
            (_, Brush::Stamps(_)) => None,
        }
    }

    /// The voxels that a layout has in a chunk, if any.
    #[inline]
    pub(crate) fn tile(
        &self,
        standing: &Standing,
        ground: &dyn Terrain,
        chunk: Region,
    ) -> Option<Tile> {
        self.pieces(standing).and_then(|(composer, layout)| composer.compose(layout, ground, chunk))
    }

    /// Whether a marker of it can lie in a box.
    pub(crate) fn may_mark(&self, standing: &Standing, area: GridBox) -> bool {
        match standing.body() {
            Body::Layout(layout) => layout.meets(area),
            Body::Stamp => {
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
