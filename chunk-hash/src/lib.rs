//! A collision-free table of the voxel chunks around a viewer, with a WGSL twin.
