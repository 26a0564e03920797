//! Puts structures into endless voxel worlds, chunk by chunk, with the same bits on CPU and GPU.

pub mod preview;
