#![doc = include_str!("../README.md")]

mod buffers;
mod device;
mod error;
#[doc(hidden)]
pub mod gpu;
mod job;
mod kernels;
mod layout;
mod params;
mod pipeline;
mod record;
mod resident;
mod run;

pub use device::Gpu;
pub use error::GpuError;
pub use job::{Readback, Stage};
pub use pipeline::{GpuPipeline, GpuPipelineBuilder};
pub use resident::{Landed, ResidentMap};
/// The version of wgpu whose device and queue this crate takes.
pub use wgpu;
