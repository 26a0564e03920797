use std::{fmt, sync::Arc};

use map_format::{Iso, Material};
use struct_assemble::Assembly;
use struct_model::Structure;
use struct_place::{Blend, Prefab, Rules};
use struct_prune::{Choice, Key, Layer, PruneError, Pruner, SurveyCache};
use terrain_field::{FlatBuilder, NoiseBuilder, Terrain, WgslTerrain};
use terrain_formula::FormulaBuilder;

use super::{
    Content, World,
    assembled::{Draft, Home, check_all},
    brushes::{Brush, Brushes, Outline, with_all_turns},
    materials::{Pins, TerrainMaterials},
    terrains::{TerrainChoice, Terrains},
};
use crate::{
    DefinitionError, Error, Lock, Version,
    error::top,
    file::{Shelf, Source},
};

/// A world definition. It can say all that a world file can.
#[derive(Clone)]
pub struct WorldBuilder {
    seed: u64,
    version: Version,
    terrain: Option<TerrainChoice>,
    wgsl: Option<WgslTerrain>,
    rules: Rules,
    pins: Pins,
    structures: Vec<(String, Structure)>,
    assemblies: Vec<Draft>,
    layout_cache: usize,
    layers: Vec<Layer>,
    /// The file that it came from, which gives a mistake its line.
    pub(crate) source: Option<Arc<Source>>,
    /// What reading that file made.
    pub(crate) shelf: Shelf,
    /// What reading the definition found doubtful, each with its key.
    pub(crate) warnings: Vec<(Key, String)>,
}

impl WorldBuilder {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            seed,
            version: Version::V1,
            terrain: None,
            wgsl: None,
            rules: Rules::new(),
            pins: Pins::default(),
            structures: Vec::new(),
            assemblies: Vec::new(),
            layout_cache: SurveyCache::DEFAULT_BYTES,
            layers: Vec::new(),
            source: None,
            shelf: Shelf::default(),
            warnings: Vec::new(),
        }
    }

    /// Takes a version's defaults. Without this call they are those of [`Version::V1`].
    #[must_use]
    pub fn with_version(self, version: Version) -> Self {
        Self { version, ..self }
    }

    /// Uses level ground. It gets the world's material ids.
    #[must_use]
    pub fn with_flat_terrain(self, flat: FlatBuilder) -> Self {
        Self { terrain: Some(TerrainChoice::Flat(flat)), ..self }
    }

    /// Uses the built-in landscape. It gets the world's seed, iso level and material ids.
    #[must_use]
    pub fn with_noise_terrain(self, noise: NoiseBuilder) -> Self {
        Self { terrain: Some(TerrainChoice::Noise(noise)), ..self }
    }

    /// Uses land from formulas and images. It gets the world's seed, iso level and material ids.
    #[must_use]
    pub fn with_formula_terrain(self, formula: FormulaBuilder) -> Self {
        Self { terrain: Some(TerrainChoice::Formula(formula.into())), ..self }
    }

    /// Uses a terrain of your own. The ids that its [`Terrain::materials`] names stay as they are, and
    /// the structures' materials get others.
    #[must_use]
    pub fn with_terrain(self, terrain: impl Terrain + 'static) -> Self {
        Self { terrain: Some(TerrainChoice::Own(Arc::new(terrain))), ..self }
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
    /// move when a structure is added, and a game that saves words should [lock](Self::with_lock) them.
    ///
    /// Here and for colours and priorities, a block's name stands for those of its states that are not
    /// named themselves.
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

    /// Sets a material's priority. The default is 0, and a world can have 127 different ones.
    ///
    /// Where two solid voxels meet that are both forced or both blended, the higher priority wins.
    #[must_use]
    pub fn with_material_priority(mut self, name: impl Into<String>, priority: i32) -> Self {
        self.pins.priorities.insert(name.into(), priority);
        self
    }

    /// Keeps the material ids of a lock, in place of any earlier one. A fixed id must agree with it.
    #[must_use]
    pub fn with_lock(mut self, lock: Lock) -> Self {
        self.pins.lock = lock;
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

    /// Adds a structure that grows from pieces, which entries can name like any other.
    /// A world that places it needs its terrain in Rust.
    #[must_use]
    pub fn with_assembly(self, name: impl Into<String>, assembly: Assembly) -> Self {
        self.with_assembly_from(name, assembly, Home::Elsewhere)
    }

    /// Bounds the memory in which the world keeps the layouts of its assemblies, and the ground around
    /// recent chunks. It changes no voxel. The default is 64 MiB.
    #[must_use]
    pub fn with_layout_cache(self, bytes: usize) -> Self {
        Self { layout_cache: bytes, ..self }
    }

    pub(crate) fn with_assembly_from(
        mut self,
        name: impl Into<String>,
        assembly: Assembly,
        home: Home,
    ) -> Self {
        self.assemblies.push(Draft { name: name.into(), assembly, home });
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
        let locate = |error| match &source {
            Some(source) => source.locate(error),
            None => error,
        };
        let mut warnings = std::mem::take(&mut self.warnings);
        let mut content = self.content(&mut warnings).map_err(locate)?;
        let located = |(key, cause)| locate(DefinitionError::new(key, cause));
        content.warnings = warnings.into_iter().map(located).collect();
        Ok(World(Arc::new(content)))
    }

    fn content(mut self, warnings: &mut Vec<(Key, String)>) -> Result<Content, DefinitionError> {
        let iso = self.rules.iso();
        let choice = self.terrain.or_else(|| self.wgsl.is_none().then(TerrainChoice::default));
        let palette = choice.as_ref().map(TerrainChoice::palette).transpose()?.flatten();
        let given = palette.as_ref().map(|palette| self.pins.for_terrain(palette)).transpose()?;
        let terrains = Terrains::new(choice, self.wgsl, self.seed, iso, given.unwrap_or_default())?;
        let defaults = self.version.defaults();
        let mut pruner = Pruner::builder(self.seed)
            .with_iso(iso)
            .with_choice(if defaults.fair_choice { Choice::Fair } else { Choice::LongestFirst })
            .with_water_snap_needs_water(defaults.water_snap_needs_water)
            .with_minds_neighbours(defaults.minds_neighbours);
        if let Some(wgsl) = &terrains.wgsl {
            pruner = pruner.with_materials(wgsl.materials().clone()).with_biomes(wgsl.biomes());
        }
        let terrain = TerrainMaterials { table: terrains.materials(), palette };
        let graded = |draft: Draft| Draft {
            assembly: draft.assembly.with_graded_by_default(defaults.graded),
            ..draft
        };
        self.assemblies = self.assemblies.into_iter().map(graded).collect();
        let biomes = terrains.rust.as_ref().map_or(Vec::new(), |terrain| terrain.biomes());
        let assemblies =
            check_all(&self.assemblies, &self.structures, (&terrain.table, &biomes), iso)?;
        let swatches = assemblies.iter().flat_map(|assembly| &assembly.swatches);
        let turned = |(name, own): &(String, Structure)| {
            (name.clone(), with_all_turns(name, own, &self.layers))
        };
        let all: Vec<_> = self.structures.iter().map(turned).chain(swatches.cloned()).collect();
        let (mut materials, rules) =
            self.pins.complete(&terrain, (&all, &self.layers), self.rules, self.version)?;

        for (name, structure) in &self.structures {
            pruner = pruner.with_structure(name, structure.clone());
        }
        for assembly in &assemblies {
            pruner = pruner.with_assembler(&assembly.name, assembly.assembler.clone());
        }
        let pruner = self.layers.into_iter().fold(pruner, |pruner, layer| pruner.with_layer(layer));
        let pruner = match &terrains.rust {
            Some(terrain) => pruner.build_on(&**terrain),
            None => pruner.build(),
        };
        let pruner = pruner.map_err(|error| match error {
            PruneError::Definition(key, problem) => DefinitionError::new(key, *problem),
            other => DefinitionError::new(Key::default(), other),
        })?;
        warnings.extend(pruner.warnings().iter().map(|(key, why)| (key.clone(), why.to_string())));
        if let (Some(name), None) = (pruner.sited_on_cpu(), &terrains.rust) {
            let why = "this structure is sited on the CPU, and the terrain exists only in WGSL; \
                       add its Rust twin with `with_terrain`";
            return Err(DefinitionError::new(top("structures").field(name), why));
        }
        let (mut brushes, mut outlines) = (Vec::new(), Vec::new());
        for (name, structure) in &all[..self.structures.len()] {
            let variants = Prefab::variants(structure, &mut materials, iso)
                .map_err(|error| DefinitionError::new(top("structures").field(name), error))?;
            brushes.push(Brush::Stamps(variants));
            outlines.push(Outline::new(structure, &materials, iso));
        }
        for assembly in &assemblies {
            brushes.push(Brush::Pieces(assembly.composer(&mut materials, rules.plain())?));
        }
        for roads in pruner.layers().iter().filter_map(Layer::road_rules) {
            brushes.push(Brush::road(roads, &materials));
        }
        Ok(Content {
            pool: None,
            seed: self.seed,
            version: self.version,
            terrains,
            pruner: Arc::new(pruner),
            brushes: Brushes::new(brushes, outlines),
            cache: Arc::new(SurveyCache::new(self.layout_cache)),
            #[cfg(feature = "cli")]
            cache_bytes: self.layout_cache,
            materials,
            rules,
            copied_rules: Default::default(),
            _shelf: self.shelf,
            warnings: Arc::default(),
            given: Arc::new(super::identity::Given::new(self.assemblies, self.pins.priorities)),
        })
    }
}

impl fmt::Debug for WorldBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WorldBuilder").field("seed", &self.seed).finish_non_exhaustive()
    }
}
