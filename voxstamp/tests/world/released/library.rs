//! What `voxstamp` offered.

use std::{
    collections::HashMap,
    fmt::{Debug, Display},
    io::{self, Write},
    path::Path,
    time::Duration,
};

use voxstamp::{
    Blend, ChunkPos, DefinitionError, DenseMap, Error, GridBox, GridPos, IVec3, Instance, Iso,
    Layer, Lod, Material, Materials, Pipeline, PlacedMarker, Region, Report, Stamp, Structure,
    Terrain, UVec3, Word, World, WorldBuilder, WorldFile,
    chunk_hash::{Chunk, ChunkError, ChunkSize, ChunkTable},
    export,
    map_format::MapError,
    preview::{self, Corner, Picture, PreviewError, PreviewOptions},
    stream::{Loaded, Store, Stored, Streamer, Update, View},
    struct_model::Orientation,
    struct_place::{Placement, Rules},
    struct_prune::{Key, LayerReport, PruneError, Pruner},
    terrain_field::{FlatBuilder, NoiseBuilder, TerrainError, gpu::WgslTerrain},
};

use super::{Threads, Unwinds, Value};

#[expect(unused_imports, reason = "these paths need only exist")]
use voxstamp::{
    Check as _, Column as _, Datum as _, Entry as _, Facing as _, Flat as _, Form as _, Grid as _,
    Hash as _, Height as _, Noise as _, Rotate as _, Scatter as _, Snap as _, Voxel as _,
    WgslTerrain as _,
};

calls! { export:
    fn write_glb(map: &DenseMap, materials: &Materials, iso: Iso, writer: impl Write) -> Result<(), Error>;
}

const _: u128 = export::MAX_NPY_VOXELS;

calls! { export:
    fn stream_npy(pipeline: &mut Pipeline, region: Region, writer: impl Write) -> Result<Report, Error>;
    fn write_npy(map: &DenseMap, writer: impl Write) -> Result<(), Error>;
    fn write_stamp_npy(stamp: &Stamp, writer: impl Write) -> Result<(), Error>;
    fn write_vox(map: &DenseMap, materials: &Materials, iso: Iso, writer: impl Write) -> Result<(), Error>;
}

implements!(Picture: Value, Threads, Unwinds);
calls! { Picture:
    fn width(this: &Picture) -> u32;
    fn height(this: &Picture) -> u32;
    fn pixels(this: &Picture) -> &[[u8; 3]];
    fn write_png[W: Write](this: &Picture, writer: W) -> Result<(), PreviewError>;
}

calls! { preview:
    fn render(map: &DenseMap, materials: &Materials, options: &PreviewOptions) -> Result<Picture, PreviewError>;
}

implements!(PreviewOptions: Default, Value, Threads, Unwinds);
const _: u32 = PreviewOptions::MAX_WIDTH;
calls! { PreviewOptions:
    fn new() -> PreviewOptions;
    fn with_width(this: PreviewOptions, width: u32) -> PreviewOptions;
    fn with_iso(this: PreviewOptions, iso: Iso) -> PreviewOptions;
    fn with_corner(this: PreviewOptions, corner: Corner) -> PreviewOptions;
    fn validate(this: &PreviewOptions) -> Result<&PreviewOptions, PreviewError>;
}

implements!(Corner: Copy, Default, std::hash::Hash, Value, Threads, Unwinds);
const _: [Corner; 4] = Corner::ALL;
variants! { Corner:
    SouthEast, NorthEast, NorthWest, SouthWest,
}
const _: fn(Corner) =
    |(Corner::SouthEast | Corner::NorthEast | Corner::NorthWest | Corner::SouthWest)| ();

implements!(PreviewError: Debug, std::error::Error, Display, From<io::Error>, Threads);
variants! { PreviewError:
    Width(u32), Io(io::Error),
}

struct LeastStore;
impl Store for LeastStore {
    fn save(&mut self, _: &Chunk) -> io::Result<()> {
        unreachable!()
    }
    fn load(&mut self, _: ChunkPos) -> io::Result<Stored> {
        unreachable!()
    }
}
calls! { dyn Store:
    fn save(this: &mut dyn Store, chunk: &Chunk) -> io::Result<()>;
    fn load(this: &mut dyn Store, pos: ChunkPos) -> io::Result<Stored>;
}
fn maps_are_stores<S: std::hash::BuildHasher>(map: HashMap<ChunkPos, Chunk, S>) -> impl Store {
    map
}

implements!(Stored: Value, Threads, Unwinds);
variants! { Stored:
    Absent, Pending, Found(Chunk),
}

implements!(Loaded: Clone, Debug, Threads);
calls! { Loaded:
    fn pos(this: &Loaded) -> ChunkPos;
    fn is_restored(this: &Loaded) -> bool;
    fn markers(this: &Loaded) -> &[(Instance, PlacedMarker)];
}

implements!(Update: Clone, Debug, Default, Threads);
calls! { Update:
    fn evicted(this: &Update) -> &[ChunkPos];
    fn loaded(this: &Update) -> &[Loaded];
    fn changed(this: &Update) -> &[ChunkPos];
}

implements!(View: Copy, Value, Threads, Unwinds);
calls! { View:
    fn new(radius: impl Into<UVec3>) -> View;
    fn with_chunk_size(this: View, chunk_size: ChunkSize) -> View;
    fn with_full_detail(this: View, chunks: u32) -> View;
    fn lod_at(this: &View, offset: IVec3) -> Lod;
}

implements!(Streamer: Debug, Threads);
calls! { Streamer:
    fn new(world: &World, view: View) -> Result<Streamer, Error>;
    fn update(this: &mut Streamer, viewer: impl Into<GridPos>, budget: u32, store: &mut (impl Store + ?Sized)) -> Result<Update, Error>;
    fn table(this: &Streamer) -> &ChunkTable;
    fn set(this: &mut Streamer, at: impl Into<GridPos>, word: Word) -> Result<Word, Error>;
    fn save(this: &Streamer, store: &mut (impl Store + ?Sized)) -> Result<(), Error>;
    fn is_settled(this: &Streamer) -> bool;
}

implements!(DefinitionError: Debug, std::error::Error, Display, Threads);
calls! { DefinitionError:
    fn file(this: &DefinitionError) -> Option<&Path>;
    fn line(this: &DefinitionError) -> Option<u32>;
    fn key(this: &DefinitionError) -> &Key;
    fn cause(this: &DefinitionError) -> &(dyn std::error::Error + Send + Sync + 'static);
}

implements!(Error: Debug, std::error::Error, Display, From<DefinitionError>, From<io::Error>, From<MapError>, From<PruneError>, From<ChunkError>, From<TerrainError>, Threads);
variants! { Error:
    Definition(DefinitionError),
    NeedsRustTerrain,
    WrongChunk(ChunkPos),
    Store(ChunkPos, io::Error),
    Write(io::Error),
    Map(MapError),
    Prune(PruneError),
    Chunk(ChunkError),
    Terrain(TerrainError),
}
open_variant!(Error::OutOfRange { what: &'static str, value: u128, min: u128, max: u128 });
open_variant!(Error::TooLarge { what: &'static str, needed: u128, limit: u128, cure: &'static str });
calls! { Error:
    fn is_bad_input(this: &Error) -> bool;
}

implements!(WorldFile: Clone, Debug, Threads, Unwinds);
const _: u32 = WorldFile::VERSION;
calls! { WorldFile:
    fn open(path: impl AsRef<Path>) -> Result<WorldFile, Error>;
    fn from_text(text: &str, folder: impl AsRef<Path>) -> WorldFile;
    fn showcase() -> WorldFile;
    fn with_seed(this: WorldFile, seed: u64) -> WorldFile;
    fn text(this: &WorldFile) -> &str;
    fn builder(this: &WorldFile) -> Result<WorldBuilder, Error>;
}

implements!(Pipeline: Debug, Threads);
const _: u128 = Pipeline::MAX_VOXELS;
const _: u32 = Pipeline::MAX_CHUNK_SIZE;
calls! { Pipeline:
    fn new(world: &World) -> Pipeline;
    fn reference(world: &World) -> Pipeline;
    fn with_chunk_size(this: Pipeline, chunk_size: u32) -> Result<Pipeline, Error>;
    fn with_min_size(this: Pipeline, min_size: u32) -> Pipeline;
    fn with_progress(this: Pipeline, progress: impl Fn(u64) + Send + Sync + 'static) -> Pipeline;
    fn generate(this: &mut Pipeline, region: Region) -> Result<DenseMap, Error>;
    fn fill(this: &mut Pipeline, map: &mut DenseMap) -> Result<Report, Error>;
    fn place(this: &mut Pipeline, map: &mut DenseMap) -> Result<Report, Error>;
    fn for_each_chunk(this: &mut Pipeline, region: Region, sink: impl Fn(Region, &[Word]) + Sync) -> Result<Report, Error>;
    fn instances(this: &mut Pipeline, area: GridBox) -> Result<Vec<Instance>, Error>;
}

implements!(Report: Copy, Default, Value, Threads, Unwinds);
calls! { Report:
    fn chunks(this: &Report) -> u64;
    fn structures(this: &Report) -> u64;
    fn terrain_time(this: &Report) -> Option<Duration>;
    fn structures_time(this: &Report) -> Option<Duration>;
    fn total_time(this: &Report) -> Duration;
}

implements!(Instance: Value, Threads);
calls! { Instance:
    fn id(this: &Instance) -> u64;
    fn structure(this: &Instance) -> &str;
    fn layer(this: &Instance) -> &str;
    fn variant(this: &Instance) -> usize;
    fn orientation(this: &Instance) -> Orientation;
    fn anchor(this: &Instance) -> GridPos;
    fn bounds(this: &Instance) -> GridBox;
    fn reach(this: &Instance) -> GridBox;
    fn markers(this: &Instance) -> impl Iterator<Item = PlacedMarker> + '_;
    fn placements(this: &Instance) -> impl Iterator<Item = Placement<'_>>;
}

implements!(World: Clone, Debug, Threads);
calls! { World:
    fn builder(seed: u64) -> WorldBuilder;
    fn open(path: impl AsRef<Path>) -> Result<World, Error>;
    fn showcase() -> Result<World, Error>;
    fn generate(this: &World, region: Region) -> Result<DenseMap, Error>;
    fn instances(this: &World, area: GridBox) -> Result<Vec<Instance>, Error>;
    fn markers(this: &World, area: GridBox) -> Result<Vec<(Instance, PlacedMarker)>, Error>;
    fn locate(this: &World, structure: &str, near: impl Into<GridPos>, radius: u32) -> Result<Option<Instance>, Error>;
    fn default_radius(this: &World, structure: &str, near: impl Into<GridPos>) -> Result<u32, Error>;
    fn explain(this: &World, area: GridBox) -> Result<Vec<LayerReport>, Error>;
    fn instances_from(this: &World, base: &ChunkTable, area: GridBox) -> Result<Vec<Instance>, Error>;
    fn place_from(this: &World, base: &ChunkTable, map: &mut DenseMap) -> Result<(), Error>;
    fn without_structures(this: &World) -> World;
    fn seed(this: &World) -> u64;
    fn materials(this: &World) -> &Materials;
    fn iso(this: &World) -> Iso;
    fn terrain(this: &World) -> Result<&dyn Terrain, Error>;
    fn pruner(this: &World) -> &Pruner;
    fn rules(this: &World) -> Rules;
}

implements!(WorldBuilder: Clone, Debug, Threads);
calls! { WorldBuilder:
    fn with_flat_terrain(this: WorldBuilder, flat: FlatBuilder) -> WorldBuilder;
    fn with_noise_terrain(this: WorldBuilder, noise: NoiseBuilder) -> WorldBuilder;
    fn with_terrain(this: WorldBuilder, terrain: impl Terrain + 'static) -> WorldBuilder;
    fn with_wgsl_terrain(this: WorldBuilder, terrain: WgslTerrain) -> WorldBuilder;
    fn with_blend(this: WorldBuilder, blend: Blend) -> WorldBuilder;
    fn with_iso(this: WorldBuilder, iso: Iso) -> WorldBuilder;
    fn with_material_id(this: WorldBuilder, name: impl Into<String>, id: Material) -> WorldBuilder;
    fn with_material_color(this: WorldBuilder, name: impl Into<String>, color: [u8; 3]) -> WorldBuilder;
    fn with_structure(this: WorldBuilder, name: impl Into<String>, structure: impl Into<Structure>) -> WorldBuilder;
    fn with_layer(this: WorldBuilder, layer: Layer) -> WorldBuilder;
    fn build(this: WorldBuilder) -> Result<World, Error>;
}

#[cfg(feature = "gpu")]
mod on_gpu {
    use voxstamp::{
        Gpu,
        gpu_runtime::{GpuError, GpuPipeline, ResidentMap},
        wgpu,
    };

    use super::*;

    implements!(Error: From<GpuError>);
    variants! { Error: Gpu(GpuError), }
    calls! { Streamer:
        fn on_gpu(world: &World, view: View, gpu: &Gpu) -> Result<Streamer, Error>;
        fn record(this: &mut Streamer, encoder: &mut wgpu::CommandEncoder, viewer: impl Into<GridPos>, budget: u32, store: &mut (impl Store + ?Sized)) -> Result<Update, Error>;
        fn resident(this: &Streamer) -> Option<&ResidentMap>;
    }
    calls! { Pipeline:
        fn on_gpu(world: &World, gpu: &Gpu) -> Result<Pipeline, Error>;
    }
    calls! { World:
        fn gpu_pipeline(this: &World, gpu: &Gpu) -> Result<GpuPipeline, Error>;
    }
}
