#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod error;
pub mod export;
mod file;
mod pipeline;
pub mod preview;
pub mod stream;
mod world;

pub use chunk_hash;
pub use error::{DefinitionError, Error};
pub use file::WorldFile;
#[cfg(feature = "gpu")]
pub use gpu_runtime::{self, Gpu, wgpu};
pub use map_format::{
    self, ChunkPos, DenseMap, GridBox, GridPos, Hash, IVec3, Iso, Lod, Material, Materials, Region,
    UVec3, Word,
};
pub use pipeline::{Pipeline, Report};
pub use struct_model::{self, Check, Facing, Form, Rotate, Stamp, Structure, Voxel};
pub use struct_place::{self, Blend, PlacedMarker};
pub use struct_plan::{self, Grid, Scatter};
pub use struct_prune::{self, Datum, Entry, Height, Layer, Snap};
pub use terrain_field::{self, Column, Flat, Noise, Terrain, WgslTerrain};
pub use world::{Instance, World, WorldBuilder};

// Engines keep these where any thread can reach them.
const _: () = {
    const fn is_shared<T: Send + Sync + 'static>() {}
    is_shared::<(World, WorldBuilder, WorldFile, Instance, Pipeline, Error)>();
    is_shared::<(stream::Streamer, stream::Update)>();
};
