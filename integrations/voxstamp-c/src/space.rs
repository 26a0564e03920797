//! Positions and boxes.

use voxstamp::{ChunkPos, GridBox, GridPos, IVec3, Lod, Region};

use crate::{
    arguments::{out, three},
    fault::{Result, status},
};

/// A voxel, a chunk or a direction. Axes are right-handed. It never grows.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct VsPos {
    /// East.
    pub x: i32,
    /// Up.
    pub y: i32,
    /// South.
    pub z: i32,
}

/// The voxels that a box has at a detail level. It never grows.
///
/// The sample x, y, z lies at `first + step * (x, y, z)`, and has the index `(x * shape[1] + y) * shape[2] + z`.
#[repr(C)]
pub struct VsSamples {
    /// The lowest sample.
    pub first: VsPos,
    /// The number of samples along each axis.
    pub shape: [u32; 3],
    /// The distance between samples: 2 to the power of `lod`.
    pub step: u32,
    /// The detail level.
    pub lod: u32,
}

impl From<IVec3> for VsPos {
    fn from(IVec3 { x, y, z }: IVec3) -> Self {
        Self { x, y, z }
    }
}

impl From<GridPos> for VsPos {
    fn from(at: GridPos) -> Self {
        at.to_vec().into()
    }
}

impl From<ChunkPos> for VsPos {
    fn from(pos: ChunkPos) -> Self {
        pos.to_vec().into()
    }
}

impl VsPos {
    pub(crate) fn voxel(self) -> GridPos {
        GridPos::new(self.x, self.y, self.z)
    }

    pub(crate) fn chunk(self) -> ChunkPos {
        ChunkPos::new(self.x, self.y, self.z)
    }
}

impl From<Region> for VsSamples {
    fn from(region: Region) -> Self {
        let (lod, shape) = (region.lod().level(), region.shape().to_array());
        Self { first: region.first().into(), shape, step: 1 << lod, lod }
    }
}

pub(crate) unsafe fn read_box(min: *const i32, size: *const u32) -> Result<GridBox> {
    Ok(GridBox::new(three(min, "min")?, three(size, "size")?)?)
}

pub(crate) unsafe fn read_region(min: *const i32, size: *const u32, lod: u32) -> Result<Region> {
    Ok(Region::new(read_box(min, size)?, Lod::new(lod)?)?)
}

/// Tells which voxels a box has at a detail level: those whose coordinates divide by 2 to the power of `lod`.
///
/// Threads: any.
/// cbindgen:ptrs-as-arrays=[[min;3],[size;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_box_samples(
    min: *const i32,
    size: *const u32,
    lod: u32,
    samples: *mut VsSamples,
) -> i32 {
    status(|| {
        out(samples, "samples")?.write(read_region(min, size, lod)?.into());
        Ok(())
    })
}
