//! Seamless candidate origins for structures in an endless voxel world.
