use std::{fmt, sync::Arc};

use map_format::{Iso, Material, Materials};
use struct_model::Structure;
use struct_place::{Blend, Prefab, Rules};
use struct_prune::{Key, Layer, PruneError, Pruner};
use terrain_field::{FlatBuilder, Noise, NoiseBuilder, Terrain, TerrainError, WgslTerrain};

use super::{Content, Ground, World, materials::Pins};
use crate::{DefinitionError, Error, error::top, file::Source};

/// A world definition. It can say all that a world file can.
#[derive(Clone)]
pub struct WorldBuilder {
    seed: u64,
    terrain: Option<Choice>,
    wgsl: Option<WgslTerrain>,
    rules: Rules,
    pins: Pins,
    structures: Vec<(String, Structure)>,
    layers: Vec<Layer>,
    /// The file that it came from, which gives a mistake its line.
    pub(crate) source: Option<Arc<Source>>,
}

#[derive(Clone)]
enum Choice {
    Flat(FlatBuilder),
    Noise(NoiseBuilder),
    Own(Arc<dyn Terrain>),
}

impl WorldBuilder {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            seed,
            terrain: None,
            wgsl: None,
            rules: Rules::new(),
            pins: Pins::default(),
            structures: Vec::new(),
            layers: Vec::new(),
            source: None,
        }
    }

    /// Uses level ground. It gets the world's material ids.
    #[must_use]
    pub fn with_flat_terrain(self, flat: FlatBuilder) -> Self {
        Self { terrain: Some(Choice::Flat(flat)), ..self }
    }

    /// Uses the built-in landscape. It gets the world's seed, iso level and material ids.
    #[must_use]
    pub fn with_noise_terrain(self, noise: NoiseBuilder) -> Self {
        Self { terrain: Some(Choice::Noise(noise)), ..self }
    }

    /// Uses a terrain of your own. The ids that its [`Terrain::materials`] names stay as they are, and
    /// the structures' materials get others.
    #[must_use]
    pub fn with_terrain(self, terrain: impl Terrain + 'static) -> Self {
        Self { terrain: Some(Choice::Own(Arc::new(terrain))), ..self }
    }

    /// Sets the terrain that the GPU runs. Without a Rust twin, the world works on the GPU alone.
    #[must_use]
    pub fn with_wgsl_terrain(self, terrain: WgslTerrain) -> Self {
        Self { wgsl: Some(terrain), ..self }
    }

    /// Sets how structures combine with each other and with the terrain.
    #[must_use]
    pub fn with_blend(self, blend: Blend) -> Self {
        Self { rules: self.rules.with_blend(blend), ..self }
    }

    /// Sets the solid amount from which a voxel is solid.
    #[must_use]
    pub fn with_iso(self, iso: Iso) -> Self {
        Self { rules: self.rules.with_iso(iso), ..self }
    }

    /// Gives a material your game's id. The world must use the name, or give it a colour.
    ///
    /// Other materials take the lowest free ids: the terrain's first, then the rest by name. So they
    /// move when a structure is added, and a game that saves words should fix them all.
    #[must_use]
    pub fn with_material_id(mut self, name: impl Into<String>, id: Material) -> Self {
        self.pins.ids.insert(name.into(), id);
        self
    }

    /// Sets a material's sRGB colour. A new name becomes a material, for foundations and sets.
    #[must_use]
    pub fn with_material_color(mut self, name: impl Into<String>, color: [u8; 3]) -> Self {
        self.pins.colors.insert(name.into(), color);
        self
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

    /// Checks the definition, and makes the world.
    pub fn build(mut self) -> Result<World, Error> {
        let source = self.source.take();
        let content = self.content().map_err(|error| match &source {
            Some(source) => source.locate(error),
            None => error,
        })?;
        Ok(World(Arc::new(content)))
    }

    fn content(self) -> Result<Content, DefinitionError> {
        let iso = self.rules.iso();
        let ground = self.ground(self.pins.table())?;
        let mut pruner = Pruner::builder(self.seed).with_iso(iso);
        pruner = match (&ground.rust, &ground.wgsl) {
            (Some(terrain), _) => pruner.with_terrain(&**terrain),
            (None, Some(wgsl)) => {
                pruner.with_materials(wgsl.materials().clone()).with_biomes(wgsl.biomes())
            }
            (None, None) => pruner,
        };
        // Without the pins, the terrain's table has its own colours and no other names.
        let own = self.ground(Materials::new())?.materials();
        let mut materials = self.pins.complete(ground.materials(), &own, &self.structures)?;

        for (name, structure) in &self.structures {
            pruner = pruner.with_structure(name, structure.clone());
        }
        let pruner = self.layers.into_iter().fold(pruner, |pruner, layer| pruner.with_layer(layer));
        let pruner = pruner.build().map_err(|error| match error {
            PruneError::Definition(key, problem) => DefinitionError::new(key, *problem),
            other => DefinitionError::new(Key::default(), other),
        })?;
        let variants = |(name, structure): &(String, Structure)| {
            Prefab::variants(structure, &mut materials, iso)
                .map_err(|error| DefinitionError::new(top("structures").field(name), error))
        };
        let prefabs = self.structures.iter().map(variants).collect::<Result<_, _>>()?;
        let rules = self.rules.with_water(materials.id("water").unwrap_or(Material::AIR));
        Ok(Content { seed: self.seed, ground, pruner: Arc::new(pruner), prefabs, materials, rules })
    }

    /// A built-in terrain takes its ids from `materials`.
    fn ground(&self, materials: Materials) -> Result<Ground, DefinitionError> {
        let fault = |error: TerrainError| match error {
            TerrainError::OutOfRange { key, .. } => {
                DefinitionError::new(top("terrain").field(key), error)
            }
            _ => DefinitionError::new(top("terrain"), error),
        };
        let default = self.wgsl.is_none().then(|| Choice::Noise(Noise::builder()));
        let mut ground = Ground::default();
        match self.terrain.clone().or(default) {
            None => {}
            Some(Choice::Own(terrain)) => ground.rust = Some(terrain),
            Some(Choice::Flat(flat)) => {
                ground.rust =
                    Some(Arc::new(flat.with_materials(materials).build().map_err(fault)?));
            }
            Some(Choice::Noise(noise)) => {
                let noise = noise.with_seed(self.seed).with_iso(self.rules.iso());
                let noise = noise.with_materials(materials).build().map_err(fault)?;
                ground.reference = Some(Arc::new(noise.reference()));
                ground.rust = Some(Arc::new(noise));
            }
        }
        ground.wgsl = self.wgsl.clone().or_else(|| ground.rust.as_ref()?.wgsl());
        Ok(ground)
    }
}

impl Ground {
    fn materials(&self) -> Materials {
        let wgsl = || self.wgsl.as_ref().map(|wgsl| wgsl.materials().clone());
        self.rust.as_ref().map(|rust| rust.materials()).or_else(wgsl).unwrap_or_default()
    }
}

impl fmt::Debug for WorldBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WorldBuilder").field("seed", &self.seed).finish_non_exhaustive()
    }
}
