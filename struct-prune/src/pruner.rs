use std::{ops::RangeInclusive, sync::Arc};

use fearless_simd::Level;
use map_format::{Iso, Materials};
use struct_assemble::Assembler;
use struct_model::{Stamp, Structure, Voxel};
use terrain_field::Terrain;

use crate::{
    Choice, Key, Layer, PruneError, UnknownName, Warning,
    error::index_of,
    prune::Context,
    reach::LayerPlan,
    tables::{EntryRow, LayerRow, Tables},
};

/// Structures and layers, checked and turned into integer tables.
#[derive(Clone, Debug)]
pub struct Pruner {
    pub(crate) structures: Vec<(String, Structure)>,
    /// By the index of their structures. It ends with the last.
    pub(crate) assemblers: Vec<Option<Arc<Assembler>>>,
    /// The index of the first structure of any entry that the kernels cannot site.
    pub(crate) on_cpu: Option<usize>,
    pub(crate) shaping: Option<crate::ground::Shaping>,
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

/// The definition from which a [`Pruner`] is built.
#[derive(Clone, Debug)]
pub struct PrunerBuilder {
    pub(crate) seed: u64,
    pub(crate) choice: Choice,
    pub(crate) water_snap_needs_water: bool,
    pub(crate) iso: Iso,
    pub(crate) materials: Materials,
    pub(crate) biomes: Vec<String>,
    pub(crate) top_range: Option<RangeInclusive<i32>>,
    pub(crate) structures: Vec<(String, Structure)>,
    pub(crate) assemblers: Vec<Option<Arc<Assembler>>>,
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

    /// Sets the choice of the layers that name none. The default is [`Choice::LongestFirst`].
    #[must_use]
    pub fn with_choice(self, choice: Choice) -> Self {
        Self { choice, ..self }
    }

    /// Sets whether an entry that snaps to water, and gives no water depth, refuses dry land.
    #[doc(hidden)]
    #[must_use]
    pub fn with_water_snap_needs_water(self, needs: bool) -> Self {
        Self { water_snap_needs_water: needs, ..self }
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

    /// Adds a structure that grows from pieces, which entries can name like any other.
    /// Among [`Pruner::structures`] one voxel of air stands for it.
    #[must_use]
    pub fn with_assembler(
        mut self,
        name: impl Into<String>,
        assembler: impl Into<Arc<Assembler>>,
    ) -> Self {
        self.assemblers.resize(self.structures.len(), None);
        self.assemblers.push(Some(assembler.into()));
        let stand_in = Stamp::builder().set([0; 3], Voxel::AIR).build();
        self.with_structure(name, stand_in.expect("one voxel is within the limits"))
    }

    /// Adds a layer.
    #[must_use]
    pub fn with_layer(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    /// Checks the definition, and makes the pruner.
    pub fn build(self) -> Result<Pruner, PruneError> {
        crate::compile::compile(self, None)
    }

    /// Like [`PrunerBuilder::with_terrain`] and then [`PrunerBuilder::build`], and also judges the origins
    /// of fixed layers on the terrain. Only this call can search for them.
    pub fn build_on(self, terrain: &dyn Terrain) -> Result<Pruner, PruneError> {
        crate::compile::compile(self.with_terrain(terrain), Some(terrain))
    }
}

impl Pruner {
    /// The most layers.
    pub const MAX_LAYERS: usize = 256;
    /// The most candidates that one layer may make a 32³ chunk go through, those it avoids included.
    pub const MAX_CHUNK_CANDIDATES: u128 = 1 << 22;
    /// The most layouts of one layer that may be expected within reach of a 32³ chunk.
    pub const MAX_CHUNK_LAYOUTS: u128 = 1 << 10;

    /// An empty definition with a world's seed.
    pub fn builder(seed: u64) -> PrunerBuilder {
        PrunerBuilder {
            seed,
            choice: Choice::LongestFirst,
            water_snap_needs_water: false,
            iso: Iso::DEFAULT,
            materials: Materials::new(),
            biomes: Vec::new(),
            top_range: None,
            structures: Vec::new(),
            assemblers: Vec::new(),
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

    /// The assembler of the structure with this index, if it grows from pieces.
    #[inline]
    pub fn assembler(&self, index: usize) -> Option<&Assembler> {
        self.assemblers.get(index)?.as_deref()
    }

    /// The longest side of the structure with this index. For an assembled one it is the longest that
    /// its radius allows.
    #[doc(hidden)]
    pub fn longest_side(&self, index: usize) -> Option<u32> {
        let of_stamps = || Some(self.structure(index)?.1.longest_side());
        self.assembler(index).map(Assembler::longest_side).or_else(of_stamps)
    }

    /// The name of a structure for whose sake all sites are found on the CPU, if an entry has one.
    /// The kernels then only place, and the terrain must exist in Rust.
    #[doc(hidden)]
    pub fn sited_on_cpu(&self) -> Option<&str> {
        Some(self.structure(self.on_cpu?)?.0)
    }

    /// The index of a structure's name.
    pub fn structure_index(&self, name: &str) -> Result<usize, UnknownName> {
        index_of("structure", name, self.structures.iter().map(|(name, _)| name.as_str()))
    }

    /// The layers, in the order of [`Site::layer`](crate::Site::layer).
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The entries that can never be chosen, each with the reason.
    pub fn warnings(&self) -> &[(Key, Warning)] {
        &self.warnings
    }

    pub(crate) fn entries_of(&self, layer: &LayerRow) -> &[EntryRow] {
        &self.tables.entries[layer.first_entry as usize..][..layer.entries as usize]
    }

    pub(crate) fn context<'a>(&'a self, terrain: &'a dyn Terrain) -> Context<'a> {
        let (tables, assemblers) = (&self.tables, &self.assemblers);
        let shaping = self.shaping.as_ref();
        Context { tables, base: terrain, iso: self.iso, assemblers, shaping, shaped: None }
    }
}
