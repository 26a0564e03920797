//! Terrain in WGSL.

use std::{borrow::Cow, fmt, panic::RefUnwindSafe, sync::Arc};

use map_format::{Materials, Region, gpu::Declarations};

/// What a terrain's source can use, after [`map_format::gpu::WGSL`].
#[doc(hidden)]
pub const WGSL: &str =
    concat!(include_str!("../shaders/generated.wgsl"), include_str!("../shaders/prelude.wgsl"));

/// The text of `shaders/generated.wgsl`.
#[doc(hidden)]
pub fn declarations() -> String {
    let params = Declarations::default().constant("TERRAIN_PARAMS", WgslTerrain::MAX_PARAMS as u32);
    crate::noise::declare(params).finish()
}

/// Words that a terrain's source reads beside its parameters.
#[doc(hidden)]
pub trait TerrainData: fmt::Debug + Send + Sync + RefUnwindSafe {
    /// What `terrain_data(index)` gives. It is uploaded once.
    fn lasting(&self) -> Vec<u32>;

    /// What `terrain_batch_data(index)` gives while the kernels work on the columns of these chunks.
    fn for_batch(&self, chunks: &[Region]) -> Vec<u32>;
}

/// Equal only to its own clones.
#[derive(Clone, Debug)]
struct Data {
    words: Arc<dyn TerrainData>,
    differs_by_batch: bool,
}

impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.words, &other.words)
    }
}

impl Eq for Data {}

/// A terrain's WGSL source and parameters.
///
/// The source defines the twins of [`Terrain`](crate::Terrain)'s three queries:
///
/// ```wgsl
/// fn terrain_word(at: vec3<i32>) -> u32
/// fn terrain_biome(at: vec3<i32>) -> u32
/// fn terrain_column(column: vec2<i32>) -> Column // Column(rock, soil, water)
/// ```
///
/// It can use [`map_format::gpu::WGSL`] and `terrain_params`, and declares no bindings. It shares a module
/// with the kernels, which never use names that start with `my_`, `My` or `MY_`. Mesa's software drivers
/// cut an invocation's loops at 65,535 passes in all, so keep a query under 100.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WgslTerrain {
    source: Cow<'static, str>,
    params: Vec<[u32; 4]>,
    has_profile: bool,
    has_waterside: bool,
    data: Option<Data>,
    passes: u32,
    materials: Materials,
    biomes: Vec<String>,
}

impl WgslTerrain {
    /// The most parameters.
    pub const MAX_PARAMS: usize = 256;
    /// The passes of loops in one query that the kernels allow for.
    const USUAL_PASSES: u32 = 100;

    /// A terrain with this source.
    pub fn new(source: impl Into<Cow<'static, str>>) -> Self {
        Self {
            source: source.into(),
            params: Vec::new(),
            has_profile: false,
            has_waterside: false,
            data: None,
            passes: 0,
            materials: Materials::new(),
            biomes: Vec::new(),
        }
    }

    /// Sets what the source reads as `terrain_params[i]`, a `vec4<u32>`.
    /// Terrains that differ only here, by a seed for example, share their compiled pipelines.
    #[must_use]
    pub fn with_params(self, params: impl IntoIterator<Item = [u32; 4]>) -> Self {
        Self { params: params.into_iter().collect(), ..self }
    }

    /// Declares that the source can also work out a column once, for all its voxels:
    ///
    /// ```wgsl
    /// struct TerrainProfile { /* anything */ }
    /// fn terrain_profile(column: vec2<i32>) -> TerrainProfile
    /// fn terrain_word_in(profile: TerrainProfile, at: vec3<i32>) -> u32
    /// ```
    #[must_use]
    pub fn with_profile(self) -> Self {
        Self { has_profile: true, ..self }
    }

    /// Declares that the source has `fn terrain_is_waterside(profile: TerrainProfile) -> bool`, the twin of
    /// [`Column::is_waterside`](crate::Column::is_waterside).
    #[doc(hidden)]
    #[must_use]
    pub fn with_waterside(self) -> Self {
        Self { has_waterside: true, ..self }
    }

    /// Gives the source data to read. Data that differs by batch covers only the batch's own columns.
    #[doc(hidden)]
    #[must_use]
    pub fn with_data(self, words: Arc<dyn TerrainData>, differs_by_batch: bool) -> Self {
        Self { data: Some(Data { words, differs_by_batch }), ..self }
    }

    /// Declares the most passes of loops in one query.
    #[doc(hidden)]
    #[must_use]
    pub fn with_passes(self, passes: u32) -> Self {
        Self { passes, ..self }
    }

    /// The data.
    #[doc(hidden)]
    pub fn data(&self) -> Option<&Arc<dyn TerrainData>> {
        self.data.as_ref().map(|data| &data.words)
    }

    /// How many usual queries one of its own can cost. It is at least 1.
    #[doc(hidden)]
    pub fn cost(&self) -> u32 {
        self.passes.div_ceil(Self::USUAL_PASSES).max(1)
    }

    /// Whether the kernels can find sites on it. That takes many queries in one invocation, at any column.
    #[doc(hidden)]
    pub fn suits_siting(&self) -> bool {
        self.cost() == 1 && self.data.as_ref().is_none_or(|data| !data.differs_by_batch)
    }

    /// Sets the names and colours of its material ids, for a world that has no Rust twin to ask.
    #[must_use]
    pub fn with_materials(self, materials: Materials) -> Self {
        Self { materials, ..self }
    }

    /// Sets the names of its biomes, for a world that has no Rust twin to ask.
    #[must_use]
    pub fn with_biomes(self, biomes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { biomes: biomes.into_iter().map(Into::into).collect(), ..self }
    }

    /// The materials.
    pub fn materials(&self) -> &Materials {
        &self.materials
    }

    /// The names of the biomes, in the order of their indices.
    pub fn biomes(&self) -> &[String] {
        &self.biomes
    }

    /// The source as given.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The parameters.
    pub fn params(&self) -> &[[u32; 4]] {
        &self.params
    }

    /// WGSL for the optional functions that the source leaves out.
    #[doc(hidden)]
    pub fn defaults(&self) -> String {
        let stand_ins = [
            (self.has_profile, include_str!("../shaders/no_profile.wgsl")),
            (self.has_waterside, include_str!("../shaders/no_waterside.wgsl")),
        ];
        stand_ins.into_iter().filter(|(is_given, _)| !is_given).map(|(_, wgsl)| wgsl).collect()
    }
}
