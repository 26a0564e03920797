//! A checked world definition, and the questions that it answers.

mod builder;
mod instance;
pub(crate) mod materials;

use std::{fmt, path::Path, sync::Arc};

use chunk_hash::ChunkTable;
use map_format::{DenseMap, GridBox, GridPos, Hash, Iso, Materials, Region};
use struct_place::{PlacedMarker, Placement, Prefab, Rules};
use struct_prune::{LayerReport, Pruner, Query, Site};
use terrain_field::{Held, Terrain, WgslTerrain};

pub use self::{builder::WorldBuilder, instance::Instance};
use crate::{Error, Pipeline, WorldFile, pipeline::Cpu};

/// An endless world. Every voxel depends only on the definition and its position.
///
/// It never changes and holds no chunks, so any thread can ask it anything. Clones share storage.
#[derive(Clone)]
pub struct World(Arc<Content>);

#[derive(Clone)]
struct Content {
    seed: u64,
    ground: Ground,
    pruner: Arc<Pruner>,
    /// The variants of each structure.
    prefabs: Vec<Vec<Prefab>>,
    materials: Materials,
    rules: Rules,
}

/// One terrain in each form that it has.
#[derive(Clone, Default)]
struct Ground {
    rust: Option<Arc<dyn Terrain>>,
    /// The plain twin of a tuned terrain.
    reference: Option<Arc<dyn Terrain>>,
    wgsl: Option<WgslTerrain>,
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
        Ok(self.markers_of(&self.pruner().find(self.terrain()?, &Query::new(area))?, area))
    }

    /// The instance of a structure whose anchor is nearest to `near`, at most `radius` away.
    /// It generates no voxels. [`World::default_radius`] gives a radius that is quick to exhaust.
    pub fn locate(
        &self,
        structure: &str,
        near: impl Into<GridPos>,
        radius: u32,
    ) -> Result<Option<Instance>, Error> {
        let site = self.pruner().locate(self.terrain()?, structure, near.into(), radius)?;
        Ok(site.map(|site| Instance::new(self, site)))
    }

    /// The largest radius, up to 16,384, that [`World::locate`] exhausts within a few seconds.
    pub fn default_radius(&self, structure: &str, near: impl Into<GridPos>) -> Result<u32, Error> {
        Ok(self.pruner().default_radius(structure, near.into())?)
    }

    /// For each layer and entry, how many of the origins in `area` each rule dropped.
    pub fn explain(&self, area: GridBox) -> Result<Vec<LayerReport>, Error> {
        Ok(self.pruner().explain(self.terrain()?, area)?)
    }

    /// Like [`World::instances`], but judged on held chunks of base terrain (*post-scriptive*).
    ///
    /// # Errors
    /// [`TerrainError::Missing`](terrain_field::TerrainError::Missing) names the chunks that it lacked.
    pub fn instances_from(&self, base: &ChunkTable, area: GridBox) -> Result<Vec<Instance>, Error> {
        let held = Held::new(base, self.terrain()?).with_iso(self.iso());
        let sites = held.read(|terrain| self.pruner().find(terrain, &Query::new(area)))??;
        Ok(self.instances_of(sites))
    }

    /// Places the [instances judged on held chunks](World::instances_from) into a map of base terrain.
    pub fn place_from(&self, base: &ChunkTable, map: &mut DenseMap) -> Result<(), Error> {
        let instances = self.instances_from(base, map.region().bounds())?;
        Cpu::new(self, false)?.place(map, instances.iter().flat_map(Instance::placements));
        Ok(())
    }

    /// The same terrain and material ids, with no layers.
    #[must_use]
    pub fn without_structures(&self) -> Self {
        let pruner = Pruner::builder(self.seed()).with_iso(self.iso()).build();
        let pruner = Arc::new(pruner.expect("an empty definition is valid"));
        Self(Arc::new(Content { pruner, prefabs: Vec::new(), ..Content::clone(&self.0) }))
    }

    /// The world's kernels and tables on a device, for [`gpu_runtime`]'s own calls.
    #[cfg(feature = "gpu")]
    pub fn gpu_pipeline(&self, gpu: &crate::Gpu) -> Result<gpu_runtime::GpuPipeline, Error> {
        let builder = gpu_runtime::GpuPipeline::builder(gpu)
            .with_pruner(self.0.pruner.clone())
            .with_prefabs(self.0.prefabs.iter().flatten().cloned())
            .with_rules(self.rules());
        Ok(self.0.ground.wgsl.iter().cloned().fold(builder, |b, t| b.with_terrain(t)).build()?)
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.0.seed
    }

    /// The name and colour of each material id.
    pub fn materials(&self) -> &Materials {
        &self.0.materials
    }

    /// The solid amount from which a voxel is solid.
    pub fn iso(&self) -> Iso {
        self.0.rules.iso()
    }

    /// The base terrain, unless it exists only in WGSL.
    pub fn terrain(&self) -> Result<&dyn Terrain, Error> {
        self.0.ground.rust.as_deref().ok_or(Error::NeedsRustTerrain)
    }

    /// The structures and layers.
    pub fn pruner(&self) -> &Pruner {
        &self.0.pruner
    }

    /// The rules of placing, for a [`Placer`](struct_place::Placer) of your own.
    pub fn rules(&self) -> Rules {
        self.0.rules
    }

    pub(crate) fn reference_terrain(&self) -> Result<&dyn Terrain, Error> {
        self.0.ground.reference.as_deref().map_or_else(|| self.terrain(), Ok)
    }

    #[cfg(feature = "gpu")]
    pub(crate) fn has_wgsl(&self) -> bool {
        self.0.ground.wgsl.is_some()
    }

    #[inline]
    pub(crate) fn placement(&self, site: &Site) -> Placement<'_> {
        Placement::new(&self.0.prefabs[site.structure()][site.variant()], site.anchor())
            .with_orientation(site.orientation())
            .with_hash(Hash::from_bits(site.id()))
            .with_foundation(site.foundation())
            .with_flood(site.flood())
    }

    /// Sorted, since backends find sites in different orders.
    pub(crate) fn instances_of(&self, mut sites: Vec<Site>) -> Vec<Instance> {
        sites.sort_unstable_by_key(|site| (site.layer(), site.anchor(), site.id()));
        sites.into_iter().map(|site| Instance::new(self, site)).collect()
    }

    pub(crate) fn markers_of(
        &self,
        sites: &[Site],
        area: GridBox,
    ) -> Vec<(Instance, PlacedMarker)> {
        let marked = |site: &&Site| {
            let stamp = self.0.prefabs[site.structure()][site.variant()].stamp();
            !stamp.markers().is_empty() && site.bounds().meets(area)
        };
        let mut markers = Vec::new();
        for instance in self.instances_of(sites.iter().filter(marked).copied().collect()) {
            let owned = instance.markers().filter(|marker| area.contains(marker.at()));
            markers.extend(owned.map(|marker| (instance.clone(), marker)));
        }
        markers
    }
}

impl fmt::Debug for World {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layers: Vec<_> = self.pruner().layers().iter().map(|layer| layer.name()).collect();
        f.debug_struct("World").field("seed", &self.seed()).field("layers", &layers).finish()
    }
}
