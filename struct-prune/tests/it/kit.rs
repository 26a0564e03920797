//! What the suites share.

use map_format::{GridBox, GridPos};
use struct_model::{Form, Stamp, Structure, Voxel};
use struct_plan::Layout;
use struct_prune::{Entry, Layer, LayerReport, PruneError, Pruner, PrunerBuilder, Query, Site};
use terrain_field::{Flat, Terrain};

/// A pruner with the terrain that it judges.
pub(crate) struct Land {
    pub(crate) pruner: Pruner,
    pub(crate) terrain: Box<dyn Terrain>,
}

impl Land {
    pub(crate) fn on(terrain: impl Terrain + 'static, pruner: PrunerBuilder) -> Self {
        Self { pruner: pruner.with_terrain(&terrain).build().unwrap(), terrain: Box::new(terrain) }
    }

    /// On ground whose highest voxel is at y = 0.
    pub(crate) fn flat(pruner: PrunerBuilder) -> Self {
        Self::on(Flat::builder().build().unwrap(), pruner)
    }

    pub(crate) fn sites(&self, area: GridBox) -> Vec<Site> {
        self.pruner.find(&*self.terrain, &Query::new(area)).unwrap()
    }

    pub(crate) fn locate(
        &self,
        structure: &str,
        near: GridPos,
        radius: u32,
    ) -> Result<Option<Site>, PruneError> {
        self.pruner.locate(&*self.terrain, structure, near, radius)
    }

    pub(crate) fn explain(&self, area: GridBox) -> Vec<LayerReport> {
        self.pruner.explain(&*self.terrain, area).unwrap()
    }
}

pub(crate) fn area(min: [i32; 3], size: [u32; 3]) -> GridBox {
    GridBox::new(min, size).unwrap()
}

/// A solid box of one material.
pub(crate) fn block(material: &str, size: [u32; 3]) -> Structure {
    let mut stamp = Stamp::builder();
    let voxel = Voxel::solid(stamp.material(material, [200, 80, 60]).unwrap());
    stamp.cuboid([0; 3], size, voxel, Form::Blocky).unwrap().build().unwrap().into()
}

/// Flat land with one structure in one layer, both named `thing`.
pub(crate) fn only(seed: u64, structure: Structure, layout: impl Into<Layout>) -> Land {
    with_rules(seed, structure, layout, Entry::new("thing"))
}

pub(crate) fn with_rules(
    seed: u64,
    structure: Structure,
    layout: impl Into<Layout>,
    entry: Entry,
) -> Land {
    let layer = Layer::new("thing", layout).with_entry(entry);
    Land::flat(Pruner::builder(seed).with_structure("thing", structure).with_layer(layer))
}
