//! Decides which candidate origins become which structure, for any box of a voxel world.
