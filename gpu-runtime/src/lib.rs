#![doc = include_str!("../README.md")]

mod bins;
mod brief;
mod buffers;
mod device;
mod error;
mod faults;
mod given;
#[doc(hidden)]
pub mod gpu;
mod job;
mod kernels;
mod layout;
mod params;
mod passes;
mod pipeline;
mod prefabs;
mod prepare;
mod record;
mod resident;
mod room;
mod run;
mod sheet;
mod steps;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use brief::{Brief, Briefer};
pub use device::Gpu;
pub use error::GpuError;
#[doc(hidden)]
pub use faults::Faults;
#[doc(hidden)]
pub use given::Surveyor;
pub use job::{Readback, Stage};
#[doc(hidden)]
pub use pipeline::can_site;
pub use pipeline::{GpuPipeline, GpuPipelineBuilder};
pub use resident::{Landed, ResidentMap};
/// The version of wgpu whose device and queue this crate takes.
pub use wgpu;
