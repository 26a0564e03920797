//! What `gpu-runtime` offered.

use std::{
    fmt::{Debug, Display},
    sync::Arc,
    time::Duration,
};

use voxstamp::{
    UVec3,
    chunk_hash::{Change, ChunkError, ChunkSize, ChunkTable, Evicted},
    gpu_runtime::{
        Gpu, GpuError, GpuPipeline, GpuPipelineBuilder, Landed, Readback, ResidentMap, Stage,
    },
    map_format::{Batch, ChunkPos, DenseMap, Lod, MapError, MapPool, Region, Word},
    struct_place::{Placement, Prefab, Rules},
    struct_plan::{Origin, Span},
    struct_prune::{Pruner, Query, Site},
    terrain_field::gpu::WgslTerrain,
    wgpu,
};

use super::{Threads, Unwinds, Value};

implements!(Gpu: Clone, Debug, Threads);
calls! { Gpu:
    fn new() -> Result<Gpu, GpuError>;
    fn hardware() -> Result<Gpu, GpuError>;
    fn from_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Gpu, GpuError>;
    fn device(this: &Gpu) -> &wgpu::Device;
    fn queue(this: &Gpu) -> &wgpu::Queue;
    fn adapter(this: &Gpu) -> String;
}

implements!(GpuError: Clone, Debug, PartialEq, std::error::Error, Display, From<ChunkError>, From<MapError>, Threads, Unwinds);
variants! { GpuError:
    NoAdapter(String),
    DeviceLost,
    OutOfMemory,
    Lacks(&'static str),
    Mismatch(&'static str),
    Driver(String),
    Chunk(ChunkError),
    Map(MapError),
}
open_variant!(GpuError::Limit { what: &'static str, needed: u64, limit: u64, cure: &'static str });
open_variant!(GpuError::Shader { line: Option<u32>, message: String });

implements!(Readback<'static>: Debug, Threads, Unwinds);
calls! { Readback:
    fn chunks['a](this: &Readback<'a>) -> impl Iterator<Item = (Region, &'a [Word])> + use<'a>;
    fn sites['a](this: &Readback<'a>) -> impl Iterator<Item = Site> + use<'a>;
    fn times['s, 'a](this: &'s Readback<'a>) -> &'s [(Stage, Duration)];
}

implements!(Stage: Copy, PartialOrd, Ord, std::hash::Hash, Value, Threads, Unwinds);
variants! { Stage:
    Find, Space, Paint, Terrain, Resolve,
}

implements!(GpuPipeline: Debug, Threads);
calls! { GpuPipeline:
    fn builder(gpu: &Gpu) -> GpuPipelineBuilder;
    fn set_min_size(this: &mut GpuPipeline, min_size: u32);
    fn set_timed(this: &mut GpuPipeline, timed: bool);
    fn capacity(this: &GpuPipeline) -> u32;
    fn generate(this: &mut GpuPipeline, batches: impl IntoIterator<Item = Batch>, sink: impl FnMut(&Readback<'_>)) -> Result<(), GpuError>;
    fn place(this: &mut GpuPipeline, span: u32, maps: &mut [DenseMap], placements: &[Placement<'_>]) -> Result<(), GpuError>;
    fn find(this: &mut GpuPipeline, query: &Query) -> Result<Vec<Site>, GpuError>;
    fn plan(this: &mut GpuPipeline, span: &Span) -> Result<Vec<Origin>, GpuError>;
}

implements!(GpuPipelineBuilder: Clone, Debug, Threads);
calls! { GpuPipelineBuilder:
    fn with_terrain(this: GpuPipelineBuilder, terrain: WgslTerrain) -> GpuPipelineBuilder;
    fn with_pruner(this: GpuPipelineBuilder, pruner: impl Into<Arc<Pruner>>) -> GpuPipelineBuilder;
    fn with_prefabs(this: GpuPipelineBuilder, prefabs: impl IntoIterator<Item = Prefab>) -> GpuPipelineBuilder;
    fn with_rules(this: GpuPipelineBuilder, rules: Rules) -> GpuPipelineBuilder;
    fn build(this: GpuPipelineBuilder) -> Result<GpuPipeline, GpuError>;
}

implements!(Landed: Clone, Debug, Threads, Unwinds);
calls! { Landed:
    fn pos(this: &Landed) -> ChunkPos;
    fn replaced(this: &Landed) -> bool;
    fn sites(this: &Landed) -> &[Site];
}

implements!(ResidentMap: Debug, Threads);
calls! { ResidentMap:
    fn new(gpu: &Gpu, size: ChunkSize, radius: impl Into<UVec3>) -> Result<ResidentMap, GpuError>;
    fn table(this: &ResidentMap) -> &ChunkTable;
    fn table_mut(this: &mut ResidentMap) -> &mut ChunkTable;
    fn bind_group_layout(this: &ResidentMap) -> &wgpu::BindGroupLayout;
    fn bind_group(this: &ResidentMap) -> &wgpu::BindGroup;
    fn request(this: &mut ResidentMap, pos: ChunkPos, lod: Lod) -> Result<Evicted, GpuError>;
    fn upload(this: &mut ResidentMap) -> Result<Vec<Change>, GpuError>;
    fn record(this: &mut ResidentMap, pipeline: &mut GpuPipeline, encoder: &mut wgpu::CommandEncoder) -> Result<(), GpuError>;
    fn submit(this: &mut ResidentMap, pipeline: Option<&mut GpuPipeline>) -> Result<(), GpuError>;
    fn poll(this: &mut ResidentMap, pipeline: &mut GpuPipeline, pool: &mut MapPool) -> Result<Vec<Landed>, GpuError>;
    fn in_flight(this: &ResidentMap) -> usize;
}
