//! Integer voxel terrain that gives the same bits in Rust and WGSL.
