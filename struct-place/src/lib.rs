//! Writes voxel stamps into a map, in any order with the same result.
