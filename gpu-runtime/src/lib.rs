//! Runs the voxstamp kernels on wgpu: batches, readback and a resident map.
