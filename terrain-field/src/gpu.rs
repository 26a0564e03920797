//! Terrain in WGSL.

use std::borrow::Cow;

use map_format::{Materials, gpu::Declarations};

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
    materials: Materials,
    biomes: Vec<String>,
}

impl WgslTerrain {
    /// The most parameters.
    pub const MAX_PARAMS: usize = 256;

    /// A terrain with this source.
    pub fn new(source: impl Into<Cow<'static, str>>) -> Self {
        let (source, materials) = (source.into(), Materials::new());
        Self { source, params: Vec::new(), has_profile: false, materials, biomes: Vec::new() }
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
    pub fn defaults(&self) -> &'static str {
        if self.has_profile { "" } else { include_str!("../shaders/no_profile.wgsl") }
    }
}
