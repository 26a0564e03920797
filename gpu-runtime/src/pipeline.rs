use std::{fmt, sync::Arc};

use struct_place::{Prefab, Rules, SharedRules, gpu::Catalog};
use struct_prune::Pruner;
use terrain_field::{WgslTerrain, gpu::TerrainData};

use crate::{
    Gpu, GpuError, Surveyor,
    buffers::{Buffers, encode},
    error::within,
    job::Frame,
    kernels::{Kernel, Module},
    layout::Slot,
    passes::SEAL_KERNEL,
    prefabs,
    room::Needs,
    sheet,
    steps::{Costs, Outline, TERRAIN_KERNELS},
};

/// Stands in for the terrain in the kernels that never ask for it, so that all worlds share them.
const NO_TERRAIN: &str = "
fn terrain_word(at: vec3<i32>) -> u32 { return WORD_AIR; }
fn terrain_biome(at: vec3<i32>) -> u32 { return 0u; }
fn terrain_column(column: vec2<i32>) -> Column { return Column(); }
";

/// A world's tables on the GPU, with the buffers that its batches reuse.
pub struct GpuPipeline {
    pub(crate) gpu: Gpu,
    shared: Arc<Module>,
    pub(crate) terrain: Option<Arc<Module>>,
    /// The terrain's data, and the part of it that stays on the device.
    pub(crate) data: Option<(Arc<dyn TerrainData>, wgpu::TextureView)>,
    /// Whether the kernels can find the sites of these layers on this terrain.
    pub(crate) can_site: bool,
    needs_cpu: bool,
    pub(crate) pruner: Option<Arc<Pruner>>,
    pub(crate) surveyor: Option<Arc<dyn Surveyor>>,
    pub(crate) far_surveyor: Option<Arc<dyn Surveyor>>,
    pub(crate) catalog: Arc<Catalog>,
    pub(crate) min_size: u32,
    pub(crate) timed: bool,
    pub(crate) costs: Costs,
    pub(crate) needs: Needs,
    pub(crate) buffers: Buffers,
    pub(crate) idle: Vec<Frame>,
}

/// The parts of a [`GpuPipeline`]. Give those that its calls will need.
#[derive(Clone, Debug)]
pub struct GpuPipelineBuilder {
    gpu: Gpu,
    terrain: Option<WgslTerrain>,
    pruner: Option<Arc<Pruner>>,
    surveyor: Option<Arc<dyn Surveyor>>,
    prefabs: Vec<Prefab>,
    rules: SharedRules,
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

    /// Lets the CPU find the sites and the pads, in place of the pruner's kernels.
    #[doc(hidden)]
    #[must_use]
    pub fn with_surveyor(self, surveyor: impl Surveyor + 'static) -> Self {
        Self { surveyor: Some(Arc::new(surveyor)), ..self }
    }

    /// Sets the prefabs that stay on the device. [`GpuPipeline::place`] uploads any others for each call.
    #[must_use]
    pub fn with_prefabs(self, prefabs: impl IntoIterator<Item = Prefab>) -> Self {
        Self { prefabs: prefabs.into_iter().collect(), ..self }
    }

    /// Sets the rules of placing. Their iso level must be the pruner's.
    #[must_use]
    pub fn with_rules(self, rules: Rules) -> Self {
        self.with_shared_rules(rules.into())
    }

    /// Like [`GpuPipelineBuilder::with_rules`], for rules that go when the pipeline does.
    #[doc(hidden)]
    #[must_use]
    pub fn with_shared_rules(self, rules: SharedRules) -> Self {
        Self { rules, ..self }
    }

    /// Uploads the tables and compiles the kernels, so that no later call has to.
    pub fn build(self) -> Result<GpuPipeline, GpuError> {
        let Self { gpu, terrain, pruner, surveyor, prefabs, rules } = self;
        gpu.check()?;
        let mut buffers = Buffers::new();
        let catalog = prefabs::upload(&gpu, &mut buffers, rules, &prefabs)?;
        pruner.iter().try_for_each(|p| upload_pruner(&gpu, &mut buffers, p, &prefabs))?;
        terrain.iter().try_for_each(|terrain| upload_terrain(&gpu, &mut buffers, terrain))?;
        let data = terrain.as_ref().and_then(WgslTerrain::data);
        let data =
            data.map(|data| sheet::upload(&gpu, data.lasting()).map(|sheet| (data.clone(), sheet)));
        let pipeline = GpuPipeline {
            data: data.transpose()?,
            can_site: pruner.as_deref().is_none_or(|pruner| can_site(pruner, terrain.as_ref())),
            needs_cpu: surveyor.is_some()
                || terrain.as_ref().is_some_and(|own| !own.suits_siting()),
            costs: Costs {
                query: terrain.as_ref().map_or(1, WgslTerrain::cost),
                ..pruner.as_deref().map(Costs::of).unwrap_or_default()
            },
            shared: gpu.cache.module(&gpu, &WgslTerrain::new(NO_TERRAIN))?,
            terrain: terrain.map(|terrain| gpu.cache.module(&gpu, &terrain)).transpose()?,
            needs: Needs::new(&gpu),
            gpu,
            pruner,
            surveyor,
            catalog: catalog.into(),
            far_surveyor: None,
            min_size: 0,
            timed: false,
            buffers,
            idle: Vec::new(),
        };
        pipeline.needed_kernels().try_for_each(|name| pipeline.kernel(name).map(drop))?;
        Ok(pipeline)
    }
}

/// Whether the kernels can find the sites of some layers. Otherwise a [`Surveyor`] must.
#[doc(hidden)]
pub fn can_site(pruner: &Pruner, terrain: Option<&WgslTerrain>) -> bool {
    pruner.sited_on_cpu().is_none()
        && (pruner.layers().is_empty() || terrain.is_none_or(WgslTerrain::suits_siting))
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
        let (gpu, rules) = (gpu.clone(), SharedRules::default());
        GpuPipelineBuilder {
            gpu,
            terrain: None,
            pruner: None,
            surveyor: None,
            prefabs: Vec::new(),
            rules,
        }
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

    /// The most sites that a batch has room for. It grows when one overflows. A small batch uses only a part.
    pub fn capacity(&self) -> u32 {
        self.needs.capacity()
    }

    /// Whether a batch may take real work on the CPU: a survey, or the courses of rivers.
    #[doc(hidden)]
    pub fn needs_cpu(&self) -> bool {
        self.needs_cpu
    }

    pub(crate) fn kernel(&self, name: &str) -> Result<&Kernel, GpuError> {
        let module = match TERRAIN_KERNELS.contains(&name) {
            true => self.terrain.as_ref().ok_or(GpuError::Lacks("with_terrain"))?,
            false => &self.shared,
        };
        module.kernel(&self.gpu, name)
    }

    fn needed_kernels(&self) -> impl Iterator<Item = &'static str> {
        let finds = |pruner: &&Pruner| {
            self.terrain.is_some() && self.can_site && !pruner.layers().is_empty()
        };
        let pruner = self.pruner.as_deref().filter(finds);
        let fullest = Outline {
            finds: pruner.is_some(),
            foundations: pruner.is_some_and(struct_prune::gpu::has_foundations),
            rounds: Vec::from_iter(pruner.is_some_and(struct_prune::gpu::has_rounds).then_some(0)),
            paints: true,
            fills: self.terrain.is_some(),
            shaping: Vec::from_iter(self.terrain.as_ref().and(self.surveyor.as_ref()).map(|_| 1)),
            publishes: self.terrain.is_some(),
            ..Outline::default()
        };
        let steps = fullest.steps(self.needs.room_to_find(0));
        steps.into_iter().map(|step| step.kernel).chain([SEAL_KERNEL])
    }
}

impl fmt::Debug for GpuPipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GpuPipeline").field("gpu", &self.gpu).finish_non_exhaustive()
    }
}
