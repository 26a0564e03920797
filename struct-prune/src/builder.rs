use std::sync::Arc;

use map_format::{Iso, Materials};
use struct_assemble::Assembler;
use struct_model::Structure;
use terrain_field::Terrain;

use crate::{
    Choice, Layer, PruneError, Pruner, ask,
    compile::compile,
    define::{Definition, Design},
    limits,
};

/// The definition from which a [`Pruner`] is built.
#[derive(Clone, Debug)]
pub struct PrunerBuilder(Definition);

impl Pruner {
    /// An empty definition with a world's seed.
    pub fn builder(seed: u64) -> PrunerBuilder {
        PrunerBuilder(Definition {
            seed,
            choice: Choice::LongestFirst,
            water_snap_needs_water: false,
            minds_neighbours: false,
            iso: Iso::DEFAULT,
            materials: Materials::new(),
            biomes: Vec::new(),
            top_range: None,
            structures: Vec::new(),
            layers: Vec::new(),
        })
    }
}

impl PrunerBuilder {
    /// Takes a terrain's materials, biomes and range of tops. Queries must then use that terrain.
    #[must_use]
    pub fn with_terrain(self, terrain: &dyn Terrain) -> Self {
        let (materials, biomes) = (terrain.materials(), terrain.biomes());
        Self(Definition { materials, biomes, top_range: terrain.top_range(), ..self.0 })
    }

    /// Sets the materials that checks may name.
    #[must_use]
    pub fn with_materials(self, materials: Materials) -> Self {
        Self(Definition { materials, ..self.0 })
    }

    /// Sets the biomes that entries may name, in the order of their indices.
    #[must_use]
    pub fn with_biomes(self, biomes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Definition { biomes: biomes.into_iter().map(Into::into).collect(), ..self.0 })
    }

    /// Sets the solid amount from which terrain counts as solid.
    #[must_use]
    pub fn with_iso(self, iso: Iso) -> Self {
        Self(Definition { iso, ..self.0 })
    }

    /// Sets the choice of the layers that name none. The default is [`Choice::LongestFirst`].
    #[must_use]
    pub fn with_choice(self, choice: Choice) -> Self {
        Self(Definition { choice, ..self.0 })
    }

    /// Sets whether an entry that snaps to water, and gives no water depth, refuses dry land.
    #[doc(hidden)]
    #[must_use]
    pub fn with_water_snap_needs_water(self, needs: bool) -> Self {
        Self(Definition { water_snap_needs_water: needs, ..self.0 })
    }

    /// Sets whether layers and entries have version 3's defaults for `avoid`, `near` and `whole`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_minds_neighbours(self, minds_neighbours: bool) -> Self {
        Self(Definition { minds_neighbours, ..self.0 })
    }

    /// Adds a structure that entries can name.
    #[must_use]
    pub fn with_structure(
        mut self,
        name: impl Into<String>,
        structure: impl Into<Structure>,
    ) -> Self {
        self.0.structures.push((name.into(), Design::Stamps(structure.into())));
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
        self.0.structures.push((name.into(), Design::Pieces(assembler.into())));
        self
    }

    /// Adds a layer.
    #[must_use]
    pub fn with_layer(mut self, layer: Layer) -> Self {
        self.0.layers.push(layer);
        self
    }

    /// Checks the definition, and makes the pruner.
    pub fn build(self) -> Result<Pruner, PruneError> {
        self.finish(None)
    }

    /// Like [`PrunerBuilder::with_terrain`] and then [`PrunerBuilder::build`], and also judges the origins
    /// of fixed layers on the terrain. Only this call can search for them.
    pub fn build_on(self, terrain: &dyn Terrain) -> Result<Pruner, PruneError> {
        self.with_terrain(terrain).finish(Some(terrain))
    }

    fn finish(mut self, terrain: Option<&dyn Terrain>) -> Result<Pruner, PruneError> {
        if self.0.layers.len() <= limits::LAYERS {
            self.0.fill_in_defaults();
            self.0.fill_in_roads();
        }
        let mut book = compile(self.0)?;
        ask::fix_origins(&mut book, terrain)?;
        Ok(Pruner { book })
    }
}
