use std::{fmt, sync::Arc};

use struct_place::{
    Prefab, Rules,
    gpu::{Index, Tables},
};
use struct_prune::Pruner;
use terrain_field::WgslTerrain;

use crate::{
    Gpu, GpuError,
    buffers::{Buffers, encode},
    error::within,
    job::Frame,
    kernels::{Kernel, Module, TERRAIN_KERNELS},
    layout::Slot,
};

/// Stands in for the terrain in the kernels that never ask for it, so that all worlds share them.
const NO_TERRAIN: &str = "
fn terrain_word(at: vec3<i32>) -> u32 { return WORD_AIR; }
fn terrain_biome(at: vec3<i32>) -> u32 { return 0u; }
fn terrain_column(column: vec2<i32>) -> Column { return Column(); }
";
/// Room for sites, before any batch has needed more.
const FIRST_CAPACITY: u32 = 1024;

/// A world's tables on the GPU, with the buffers that its batches reuse.
pub struct GpuPipeline {
    pub(crate) gpu: Gpu,
    shared: Arc<Module>,
    pub(crate) terrain: Option<Arc<Module>>,
    pub(crate) pruner: Option<Arc<Pruner>>,
    pub(crate) index: Index,
    pub(crate) rules: Rules,
    pub(crate) min_size: u32,
    pub(crate) timed: bool,
    pub(crate) capacity: u32,
    pub(crate) buffers: Buffers,
    pub(crate) idle: Vec<Frame>,
}

/// The parts of a [`GpuPipeline`]. Give those that its calls will need.
#[derive(Clone, Debug)]
pub struct GpuPipelineBuilder {
    gpu: Gpu,
    terrain: Option<WgslTerrain>,
    pruner: Option<Arc<Pruner>>,
    prefabs: Vec<Prefab>,
    rules: Rules,
}

impl GpuPipelineBuilder {
    /// Sets the terrain. Without one, the pipeline only plans and places.
    #[must_use]
    pub fn with_terrain(self, terrain: WgslTerrain) -> Self {
        Self { terrain: Some(terrain), ..self }
    }

    /// Sets the layers. The prefabs must then be the variants of its structures, in order.
    #[must_use]
    pub fn with_pruner(self, pruner: impl Into<Arc<Pruner>>) -> Self {
        Self { pruner: Some(pruner.into()), ..self }
    }

    /// Sets the prefabs that can be placed.
    #[must_use]
    pub fn with_prefabs(self, prefabs: impl IntoIterator<Item = Prefab>) -> Self {
        Self { prefabs: prefabs.into_iter().collect(), ..self }
    }

    /// Sets the rules of placing. Their iso level must be the pruner's.
    #[must_use]
    pub fn with_rules(self, rules: Rules) -> Self {
        Self { rules, ..self }
    }

    /// Uploads the tables and compiles the kernels, so that no later call has to.
    pub fn build(self) -> Result<GpuPipeline, GpuError> {
        let Self { gpu, terrain, pruner, prefabs, rules } = self;
        gpu.check()?;
        let mut buffers = Buffers::new();
        gpu.guarded(|| {
            upload_prefabs(&gpu, &mut buffers, &prefabs)?;
            pruner.iter().try_for_each(|p| upload_pruner(&gpu, &mut buffers, p, &prefabs))?;
            terrain.iter().try_for_each(|terrain| upload_terrain(&gpu, &mut buffers, terrain))
        })?;
        let pipeline = GpuPipeline {
            shared: gpu.cache.module(&gpu, &WgslTerrain::new(NO_TERRAIN))?,
            terrain: terrain.map(|terrain| gpu.cache.module(&gpu, &terrain)).transpose()?,
            gpu,
            pruner,
            index: Index::new(&prefabs),
            rules,
            min_size: 0,
            timed: false,
            capacity: FIRST_CAPACITY,
            buffers,
            idle: Vec::new(),
        };
        pipeline.needed_kernels().try_for_each(|name| pipeline.kernel(name).map(drop))?;
        Ok(pipeline)
    }
}

fn upload_prefabs(gpu: &Gpu, buffers: &mut Buffers, prefabs: &[Prefab]) -> Result<(), GpuError> {
    let limit = gpu.binding_limit();
    let tables = Tables::new(prefabs, limit / 4).map_err(|words| GpuError::Limit {
        what: "bytes of stamps in one GPU buffer",
        needed: 4 * words,
        limit,
        cure: "use fewer or smaller stamps, or the CPU backend",
    })?;
    buffers.write(gpu, Slot::Prefabs, &encode(&tables.prefabs))?;
    buffers.write(gpu, Slot::PlaceWords, bytemuck::cast_slice(&tables.words))
}

fn upload_pruner(
    gpu: &Gpu,
    buffers: &mut Buffers,
    pruner: &Pruner,
    prefabs: &[Prefab],
) -> Result<(), GpuError> {
    let stamps = pruner.structures().flat_map(|(_, s)| s.variants());
    if !stamps.eq(prefabs.iter().map(Prefab::stamp)) {
        return Err(GpuError::Mismatch(
            "the prefabs are not those of the pruner; give `Prefab::variants` of each structure, in order",
        ));
    }
    let tables = struct_prune::gpu::tables(pruner);
    buffers.write(gpu, Slot::Entries, &encode(&tables.entries))?;
    buffers.write(gpu, Slot::Shapes, &encode(&tables.shapes))?;
    buffers.write(gpu, Slot::PruneWords, bytemuck::cast_slice(&tables.words))
}

fn upload_terrain(gpu: &Gpu, buffers: &mut Buffers, terrain: &WgslTerrain) -> Result<(), GpuError> {
    let (mut params, most) = (terrain.params().to_vec(), WgslTerrain::MAX_PARAMS);
    within("terrain parameters", params.len() as u64, most as u64, "put the rest in the source")?;
    params.resize(most, [0; 4]);
    buffers.write(gpu, Slot::Terrain, bytemuck::cast_slice(&params))
}

impl GpuPipeline {
    /// A pipeline with no parts yet.
    pub fn builder(gpu: &Gpu) -> GpuPipelineBuilder {
        let (gpu, rules) = (gpu.clone(), Rules::new());
        GpuPipelineBuilder { gpu, terrain: None, pruner: None, prefabs: Vec::new(), rules }
    }

    /// Leaves out structures whose longest side is under `min_size`. The default is 0.
    pub fn set_min_size(&mut self, min_size: u32) {
        self.min_size = min_size;
    }

    /// Sets whether to time each stage, where the device has `TIMESTAMP_QUERY`. The default is false.
    pub fn set_timed(&mut self, timed: bool) {
        let features = self.gpu.device().features();
        self.timed = timed && features.contains(wgpu::Features::TIMESTAMP_QUERY);
    }

    /// How many sites a batch has room for. It grows when one overflows.
    pub fn capacity(&self) -> u32 {
        self.capacity
    }

    pub(crate) fn kernel(&self, name: &str) -> Result<&Kernel, GpuError> {
        let module = match TERRAIN_KERNELS.contains(&name) {
            true => self.terrain.as_ref().ok_or(GpuError::Lacks("with_terrain"))?,
            false => &self.shared,
        };
        module.kernel(&self.gpu, name)
    }

    fn needed_kernels(&self) -> impl Iterator<Item = &'static str> {
        let pruner = self.pruner.as_deref().filter(|_| self.terrain.is_some());
        let groups: [(bool, &[&str]); 5] = [
            (true, &["count_units", "scan_blocks", "paint_keys", "resolve_keys"]),
            (self.terrain.is_some(), &["fill_terrain", "publish"]),
            (pruner.is_some(), &["find_sites", "keep_sites"]),
            (pruner.is_some_and(struct_prune::gpu::has_rounds), &["bound_tiles", "space_sites"]),
            (
                pruner.is_some_and(struct_prune::gpu::has_foundations),
                &["count_feet", "measure_gaps", "settle_foundations"],
            ),
        ];
        groups.into_iter().filter(|&(needed, _)| needed).flat_map(|(_, names)| names).copied()
    }
}

impl fmt::Debug for GpuPipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GpuPipeline").field("gpu", &self.gpu).finish_non_exhaustive()
    }
}
