#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod bench;
pub mod chart;
pub mod check;
mod clock;
mod error;
pub mod export;
mod file;
mod lock;
mod pipeline;
mod scene;
pub mod stream;
#[cfg(feature = "gpu")]
pub mod verify;
mod version;
mod world;

pub use chunk_hash;
pub use error::{DefinitionError, Error};
pub use file::{WorldFile, WorldWatcher};
pub use file_source;
#[cfg(feature = "gpu")]
pub use gpu_runtime::{self, Gpu, wgpu};
pub use lock::Lock;
pub use map_export::{self, preview};
pub use map_format::{
    self, ChunkPos, DenseMap, GridBox, GridPos, Hash, IVec3, Iso, Lod, Material, Materials, Region,
    UVec3, Word,
};
pub use map_mesh;
pub use map_walk;
pub use pipeline::{Pipeline, Report};
pub use struct_assemble::{
    self, Amendment, Assembly, Connector, DoorLock, Member, Piece, PlacedJoint, PlacedLock,
    PlacedPiece, Pool,
};
#[doc(hidden)]
pub use struct_ground;
pub use struct_model::{
    self, Bury, Check, Facing, Form, Ground, Level, Rotate, Stamp, Structure, Voxel,
};
pub use struct_pack::{self, Pack};
pub use struct_place::{self, Blend, PlacedMarker};
pub use struct_plan::{self, Grid, Scatter};
pub use struct_prune::{self, Choice, Datum, Entry, Fixed, Height, Layer, Roads, Snap};
pub use struct_route::{self, Road, RoadSpan, SpanKind};
pub use terrain_field::{self, Column, Flat, Noise, Terrain, WgslTerrain};
pub use terrain_formula;
pub use version::Version;
pub use world::{Diff, Instance, MovedMaterial, StructureDiff, World, WorldBuilder};

// Engines keep these where any thread can reach them.
const _: () = {
    const fn is_shared<T: Send + Sync + 'static>() {}
    is_shared::<(World, WorldBuilder, WorldFile, Instance, Pipeline, Error)>();
    is_shared::<(stream::Streamer, stream::Update)>();
    #[cfg(feature = "disk")]
    is_shared::<(stream::DiskStore, stream::SaveError)>();
};
