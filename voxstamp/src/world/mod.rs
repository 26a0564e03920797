//! A checked world definition, and the questions that it answers.

pub(crate) mod assembled;
mod brushes;
mod builder;
mod diff;
pub(crate) mod identity;
mod instance;
pub(crate) mod materials;
mod pool;
mod terrains;

use std::{
    fmt,
    path::Path,
    sync::{Arc, OnceLock},
};

use chunk_hash::ChunkTable;
use map_format::{DenseMap, GridBox, GridPos, Iso, Materials, Region};
use struct_place::{PlacedMarker, Placer, Rules, SharedRules};
use struct_prune::{LayerReport, Pruner, Query, Standing, SurveyCache};
use terrain_field::{Held, Terrain};
use terrain_formula::Formula;

use self::{brushes::Brushes, terrains::Terrains};
pub use self::{
    builder::WorldBuilder,
    diff::{Diff, MovedMaterial, StructureDiff},
    instance::Instance,
};
use crate::{
    DefinitionError, Error, Pipeline, Version, WorldFile,
    scene::{Base, Scene},
};

/// An endless world. Every voxel depends only on the definition and its position.
///
/// It never changes and holds no chunks, so any thread can ask it anything. Clones share storage.
#[derive(Clone)]
pub struct World(Arc<Content>);

#[derive(Clone)]
struct Content {
    seed: u64,
    version: Version,
    terrains: Terrains,
    pruner: Arc<Pruner>,
    brushes: Brushes,
    cache: Arc<SurveyCache>,
    #[cfg(feature = "cli")]
    cache_bytes: usize,
    materials: Materials,
    rules: SharedRules,
    /// Made only if [`World::rules`] is called, since they are never freed.
    copied_rules: OnceLock<Rules>,
    warnings: Arc<[DefinitionError]>,
    /// The parts of the definition that nothing above keeps as they were given.
    given: Arc<identity::Given>,
    pool: Option<Arc<rayon::ThreadPool>>,
    /// Holding this lets a reload share the world's stamps.
    _shelf: crate::file::Shelf,
}

impl World {
    /// A definition with the default noise terrain and no structures.
    pub fn builder(seed: u64) -> WorldBuilder {
        WorldBuilder::new(seed)
    }

    /// Loads a world file, and the structure files that it names.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        WorldFile::open(path)?.builder()?.build()
    }

    /// The built-in showcase, which needs no files.
    pub fn showcase() -> Result<Self, Error> {
        WorldFile::showcase().builder()?.build()
    }

    /// Generates a region on the CPU. One chunk runs on the calling thread, and more on rayon's pool.
    /// [`Pipeline`] has the other backends and the options.
    pub fn generate(&self, region: Region) -> Result<DenseMap, Error> {
        Pipeline::new(self).generate(region)
    }

    /// The structures whose box, foundation or clearance meets `area`, by layer and then by anchor.
    pub fn instances(&self, area: GridBox) -> Result<Vec<Instance>, Error> {
        Pipeline::new(self).instances(area)
    }

    /// The markers that lie in `area`, each with its instance. Boxes that do not overlap share none.
    pub fn markers(&self, area: GridBox) -> Result<Vec<(Instance, PlacedMarker)>, Error> {
        Ok(Scene::new(self, &Query::new(area))?.markers(area))
    }

    /// The instance of a structure whose anchor is nearest to `near`, at most `radius` away.
    /// It generates no voxels. [`World::default_radius`] gives a radius that is quick to exhaust.
    /// Where the definition shows that the structure can never appear, it searches nothing.
    pub fn locate(
        &self,
        structure: &str,
        near: impl Into<GridPos>,
        radius: u32,
    ) -> Result<Option<Instance>, Error> {
        Ok(self.search((structure, None), near.into(), radius)?.map(|(found, _)| found))
    }

    /// Like [`World::locate`], for the nearest anchor of a piece of this name. It gives the instance, and
    /// the piece's index among [its pieces](Instance::pieces).
    pub fn locate_piece(
        &self,
        structure: &str,
        piece: &str,
        near: impl Into<GridPos>,
        radius: u32,
    ) -> Result<Option<(Instance, usize)>, Error> {
        self.search((structure, Some(piece)), near.into(), radius)
    }

    fn search(
        &self,
        wanted: (&str, Option<&str>),
        near: GridPos,
        radius: u32,
    ) -> Result<Option<(Instance, usize)>, Error> {
        let terrain = self.terrain()?;
        let found =
            self.on_pool(|| self.pruner().search(terrain, wanted, near, radius, &mut |_| {}))?;
        Ok(found.map(|(found, piece)| (self.instance(found), piece)))
    }

    /// The instance of something that [the pruner](World::pruner) found.
    #[doc(hidden)]
    pub fn instance(&self, standing: Standing) -> Instance {
        Instance::new(self, standing)
    }

    /// The largest radius that [`World::locate`] exhausts within a few seconds. It passes 16,384 only for a
    /// structure so rare that fewer than about a thousand sites are offered to it there.
    /// For a structure that only fixed layers have, it covers the whole world.
    pub fn default_radius(&self, structure: &str, near: impl Into<GridPos>) -> Result<u32, Error> {
        Ok(self.pruner().default_radius(structure, near.into())?)
    }

    /// For each layer and entry, how many of the origins in `area` each rule dropped.
    pub fn explain(&self, area: GridBox) -> Result<Vec<LayerReport>, Error> {
        self.on_pool(|| Ok(self.pruner().explain(self.terrain()?, area)?))
    }

    /// Like [`World::instances`], but judged on held chunks of base terrain (*post-scriptive*).
    ///
    /// # Errors
    /// [`TerrainError::Missing`](terrain_field::TerrainError::Missing) names the chunks that it lacked.
    pub fn instances_from(&self, base: &ChunkTable, area: GridBox) -> Result<Vec<Instance>, Error> {
        let held = Held::new(base, self.terrain()?).with_iso(self.iso());
        held.read(|terrain| Ok(Scene::held(self, terrain, area)?.instances()))?
    }

    /// Places the [instances judged on held chunks](World::instances_from) into a map of base terrain.
    pub fn place_from(&self, base: &ChunkTable, map: &mut DenseMap) -> Result<(), Error> {
        let held = Held::new(base, self.terrain()?).with_iso(self.iso());
        // A copy, since the map must stay as it was if a chunk is missing.
        let mut painted = map.clone();
        let area = map.region().bounds();
        held.read(|terrain| {
            Scene::held(self, terrain, area).map(|scene| scene.paint(&mut painted, Base::InMap))
        })??;
        map.words_mut().copy_from_slice(painted.words());
        Ok(())
    }

    /// The same terrain and material ids, with no layers.
    #[must_use]
    pub fn without_structures(&self) -> Self {
        let pruner = Pruner::builder(self.seed()).with_iso(self.iso()).build();
        let pruner = Arc::new(pruner.expect("an empty definition is valid"));
        let (brushes, cache) = (Brushes::default(), Arc::new(SurveyCache::new(0)));
        Self(Arc::new(Content { pruner, brushes, cache, ..Content::clone(&self.0) }))
    }

    /// The world's kernels and tables on a device, for [`gpu_runtime`]'s own calls.
    /// If the world is [sited on the CPU](Pruner::sited_on_cpu), they ask the CPU for each batch's sites.
    #[cfg(feature = "gpu")]
    pub fn gpu_pipeline(&self, gpu: &crate::Gpu) -> Result<gpu_runtime::GpuPipeline, Error> {
        let mut builder = gpu_runtime::GpuPipeline::builder(gpu)
            .with_pruner(self.0.pruner.clone())
            .with_prefabs(self.0.brushes.resident(self.pruner(), self.iso()))
            .with_shared_rules(self.0.rules.clone());
        if !gpu_runtime::can_site(self.pruner(), self.0.terrains.wgsl.as_ref()) {
            builder = builder.with_surveyor(self.surveyor()?);
        }
        Ok(self.0.terrains.wgsl.iter().cloned().fold(builder, |b, t| b.with_terrain(t)).build()?)
    }

    /// What does the CPU's part of a GPU pipeline's batches.
    #[cfg(feature = "gpu")]
    pub(crate) fn surveyor(&self) -> Result<crate::scene::Scenes, Error> {
        Ok(crate::scene::Scenes::new(
            self,
            self.0.terrains.rust.clone().ok_or(Error::NeedsRustTerrain)?,
        ))
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.0.seed
    }

    /// The version whose defaults it has.
    pub fn version(&self) -> Version {
        self.0.version
    }

    /// What is allowed in the definition but probably not meant, such as an entry that can never be chosen.
    pub fn warnings(&self) -> &[DefinitionError] {
        &self.0.warnings
    }

    /// The name and colour of each material id.
    pub fn materials(&self) -> &Materials {
        &self.0.materials
    }

    /// The solid amount from which a voxel is solid.
    pub fn iso(&self) -> Iso {
        self.0.rules.plain().iso()
    }

    /// The base terrain, unless it exists only in WGSL.
    pub fn terrain(&self) -> Result<&dyn Terrain, Error> {
        self.0.terrains.rust.as_deref().ok_or(Error::NeedsRustTerrain)
    }

    /// The base terrain, if it is made from formulas or a heightmap. It can tell the values of its fields.
    pub fn formula_terrain(&self) -> Option<&Formula> {
        self.0.terrains.formula.as_ref()
    }

    /// The structures and layers.
    pub fn pruner(&self) -> &Pruner {
        &self.0.pruner
    }

    /// A placer that writes this world's [placements](Instance::placements) into maps of your own.
    pub fn placer(&self) -> Placer {
        let mut placer = Placer::new(Rules::new());
        placer.set_rules(&self.0.rules);
        placer
    }

    /// The rules of placing, for a [`Placer`] of your own.
    ///
    /// They can be copied freely, so their order of materials stays in memory until the process ends, at
    /// 8 bytes a material. A program that loads many different worlds should use [`World::placer`].
    pub fn rules(&self) -> Rules {
        *self.0.copied_rules.get_or_init(|| self.0.rules.immortal())
    }

    pub(crate) fn shared_rules(&self) -> &SharedRules {
        &self.0.rules
    }

    pub(crate) fn brushes(&self) -> &Brushes {
        &self.0.brushes
    }

    pub(crate) fn reference_terrain(&self) -> Result<&dyn Terrain, Error> {
        self.0.terrains.reference.as_deref().map_or_else(|| self.terrain(), Ok)
    }

    pub(crate) fn cache(&self) -> &SurveyCache {
        &self.0.cache
    }

    #[cfg(feature = "cli")]
    pub(crate) fn with_empty_cache(&self) -> Self {
        let cache = Arc::new(SurveyCache::new(self.0.cache_bytes));
        Self(Arc::new(Content { cache, ..Content::clone(&self.0) }))
    }

    /// Whether the GPU can fill and shape the terrain.
    #[cfg(feature = "gpu")]
    pub(crate) fn has_wgsl_terrain(&self) -> bool {
        self.0.terrains.wgsl.is_some()
    }

    /// Whether the GPU can find the sites by itself. Otherwise the CPU does, and hands them over.
    #[cfg(feature = "gpu")]
    pub(crate) fn is_sited_on_gpu(&self) -> bool {
        self.has_wgsl_terrain()
            && gpu_runtime::can_site(self.pruner(), self.0.terrains.wgsl.as_ref())
    }
}

impl fmt::Debug for World {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layers: Vec<_> = self.pruner().layers().iter().map(|layer| layer.name()).collect();
        f.debug_struct("World").field("seed", &self.seed()).field("layers", &layers).finish()
    }
}
