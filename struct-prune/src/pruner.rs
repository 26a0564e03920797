use std::ops::RangeInclusive;

use map_format::{Iso, Materials};
use struct_model::Structure;
use terrain_field::Terrain;

use crate::{
    Layer, PruneError, UnknownName,
    error::index_of,
    prune::Context,
    reach::LayerPlan,
    tables::{EntryRow, LayerRow, Tables},
};

/// Structures and layers, checked and turned into integer tables.
#[derive(Clone, Debug)]
pub struct Pruner {
    pub(crate) structures: Vec<(String, Structure)>,
    pub(crate) layers: Vec<Layer>,
    pub(crate) iso: Iso,
    pub(crate) tables: Tables,
    pub(crate) plans: Vec<LayerPlan>,
    /// The layers, each after those that it avoids.
    pub(crate) order: Vec<usize>,
    /// For each layer, about how many terrain queries a candidate costs at worst.
    pub(crate) costs: Vec<u32>,
    /// For each layer, the structures of its entries that can take no origin.
    pub(crate) idle: Vec<Vec<u32>>,
}

/// The definition from which a [`Pruner`] is built.
#[derive(Clone, Debug)]
pub struct PrunerBuilder {
    pub(crate) seed: u64,
    pub(crate) iso: Iso,
    pub(crate) materials: Materials,
    pub(crate) biomes: Vec<String>,
    pub(crate) top_range: Option<RangeInclusive<i32>>,
    pub(crate) structures: Vec<(String, Structure)>,
    pub(crate) layers: Vec<Layer>,
}

impl PrunerBuilder {
    /// Takes a terrain's materials, biomes and range of tops. Queries must then use that terrain.
    #[must_use]
    pub fn with_terrain(self, terrain: &dyn Terrain) -> Self {
        let (materials, biomes) = (terrain.materials(), terrain.biomes());
        Self { materials, biomes, top_range: terrain.top_range(), ..self }
    }

    /// Sets the materials that checks may name.
    #[must_use]
    pub fn with_materials(self, materials: Materials) -> Self {
        Self { materials, ..self }
    }

    /// Sets the biomes that entries may name, in the order of their indices.
    #[must_use]
    pub fn with_biomes(self, biomes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { biomes: biomes.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets the solid amount from which terrain counts as solid.
    #[must_use]
    pub fn with_iso(self, iso: Iso) -> Self {
        Self { iso, ..self }
    }

    /// Adds a structure that entries can name.
    #[must_use]
    pub fn with_structure(
        mut self,
        name: impl Into<String>,
        structure: impl Into<Structure>,
    ) -> Self {
        self.structures.push((name.into(), structure.into()));
        self
    }

    /// Adds a layer.
    #[must_use]
    pub fn with_layer(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    /// Checks the definition, and makes the pruner.
    pub fn build(self) -> Result<Pruner, PruneError> {
        crate::compile::compile(self)
    }
}

impl Pruner {
    /// The most layers.
    pub const MAX_LAYERS: usize = 256;
    /// The most candidates that one layer may make a 32³ chunk go through, those it avoids included.
    pub const MAX_CHUNK_CANDIDATES: u128 = 1 << 22;

    /// An empty definition with a world's seed.
    pub fn builder(seed: u64) -> PrunerBuilder {
        PrunerBuilder {
            seed,
            iso: Iso::DEFAULT,
            materials: Materials::new(),
            biomes: Vec::new(),
            top_range: None,
            structures: Vec::new(),
            layers: Vec::new(),
        }
    }

    /// The name and structure at [`Site::structure`](crate::Site::structure).
    pub fn structure(&self, index: usize) -> Option<(&str, &Structure)> {
        self.structures.get(index).map(|(name, structure)| (name.as_str(), structure))
    }

    /// Every structure with its name, in the order of the definition.
    pub fn structures(&self) -> impl ExactSizeIterator<Item = (&str, &Structure)> {
        self.structures.iter().map(|(name, structure)| (name.as_str(), structure))
    }

    /// The index of a structure's name.
    pub fn structure_index(&self, name: &str) -> Result<usize, UnknownName> {
        index_of("structure", name, self.structures.iter().map(|(name, _)| name.as_str()))
    }

    /// The layers, in the order of [`Site::layer`](crate::Site::layer).
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    pub(crate) fn entries_of(&self, layer: &LayerRow) -> &[EntryRow] {
        &self.tables.entries[layer.first_entry as usize..][..layer.entries as usize]
    }

    pub(crate) fn context<'a>(&'a self, terrain: &'a dyn Terrain) -> Context<'a> {
        Context { tables: &self.tables, terrain, iso: self.iso }
    }
}
