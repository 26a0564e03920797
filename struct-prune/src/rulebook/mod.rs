//! A checked definition, in the form that judging and surveying read. `compile` makes it.

mod bloc;
mod layer_plan;
mod road_plan;
mod shaping;
pub(crate) mod tables;

use fearless_simd::Level;
use map_format::Iso;
use struct_assemble::Assembler;
use struct_model::Ground;

use self::tables::{EntryRow, LayerRow, Tables};
pub(crate) use self::{
    bloc::{Bloc, LANES},
    layer_plan::{LayerPlan, Reach, Relation, Seeds},
    road_plan::{RoadPlan, Roadside},
    shaping::{LayerShaping, Shaping},
};
use crate::{Entry, Key, Layer, Site, UnknownName, Warning, define::Design, error::index_of};

/// The structures and layers of a world, with their rules as integer tables.
#[derive(Clone, Debug)]
pub(crate) struct Rulebook {
    pub(crate) structures: Vec<(String, Design)>,
    /// The index of the first structure of any entry that the kernels cannot site.
    pub(crate) on_cpu: Option<usize>,
    /// `None` if no entry shapes the ground.
    pub(crate) shaping: Option<Shaping>,
    pub(crate) layers: Vec<Layer>,
    pub(crate) iso: Iso,
    pub(crate) tables: Tables,
    pub(crate) plans: Vec<LayerPlan>,
    /// The layers, each after those that it avoids or must be near.
    pub(crate) order: Vec<usize>,
    /// For each layer, about how many terrain queries a candidate costs at worst.
    pub(crate) costs: Vec<u32>,
    pub(crate) warnings: Vec<(Key, Warning)>,
    pub(crate) simd: Level,
}

impl Rulebook {
    pub(crate) fn entries_of(&self, layer: &LayerRow) -> &[EntryRow] {
        &self.tables.entries[layer.first_entry as usize..][..layer.entries as usize]
    }

    /// The definition of a site's entry.
    pub(crate) fn entry_of(&self, site: &Site) -> &Entry {
        let (layer, row) =
            (site.layer(), site.entry - self.tables.layers[site.layer()].first_entry);
        &self.layers[layer].entries[self.plans[layer].listed[row as usize]]
    }

    #[inline]
    pub(crate) fn design(&self, structure: usize) -> &Design {
        &self.structures[structure].1
    }

    #[inline]
    pub(crate) fn assembler(&self, structure: usize) -> Option<&Assembler> {
        self.structures.get(structure)?.1.assembler()
    }

    /// Whether a structure is a building in a layer: one that is sited first, on the base terrain.
    #[inline]
    pub(crate) fn is_building(&self, layer: usize, structure: usize) -> bool {
        self.shaping.as_ref().is_some_and(|shaping| {
            shaping.layers[layer].builds(self.design(structure), shaping.grounds[structure])
        })
    }

    /// Whether any building of a layer levels the ground.
    pub(crate) fn levels(&self, layer: usize) -> bool {
        self.shaping.as_ref().is_some_and(|shaping| shaping.layers[layer].levels)
    }

    /// The origins that all fixed layers have so far. While they are placed, each may change what a survey finds.
    pub(crate) fn fixed_origins(&self) -> usize {
        self.plans.iter().flat_map(|plan| &plan.points).map(Vec::len).sum()
    }

    /// How a structure shapes the ground, if it does.
    #[inline]
    pub(crate) fn ground(&self, structure: usize) -> Option<Ground> {
        self.shaping.as_ref()?.grounds[structure]
    }

    /// How far the ground, an entry's `sink` and its `depth` can move a site up or down from its column's top.
    pub(crate) fn vertical_play(&self, entry: &EntryRow) -> i32 {
        let shift = self.shaping.as_ref().map_or(0, |_| Shaping::MAX_SHIFT);
        shift + entry.sink.abs() + entry.depth.abs().max_element() + 1
    }

    pub(crate) fn structure_index(&self, name: &str) -> Result<usize, UnknownName> {
        index_of("structure", name, self.structures.iter().map(|(name, _)| name.as_str()))
    }
}
