//! The rows of a table of materials.

use std::ffi::c_char;

use voxstamp::map_format::MaterialInfo;

use crate::answer::Arena;

/// A box within a voxel, in sixteenths from the voxel's lowest corner. It never grows.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct VsShapeBox {
    /// The lowest corner.
    pub min: [u8; 3],
    /// The highest corner, up to 16.
    pub max: [u8; 3],
}

/// A material. Several names may share an id.
#[repr(C)]
pub struct VsMaterial {
    /// The name that world files use, such as `grass` or `minecraft:oak_stairs[facing=east]`.
    pub name: *const c_char,
    /// The name without the properties of a block state.
    pub block: *const c_char,
    /// The boxes that it fills. An invisible block has none.
    pub boxes: *const VsShapeBox,
    /// Their number.
    pub box_count: usize,
    /// The id that words hold.
    pub id: u32,
    /// Its sRGB colour, as 0xRRGGBB.
    pub color: u32,
    /// 255 for most materials, and less for glass and ice.
    pub opacity: u32,
    /// 1 if it fills its voxel, and else 0.
    pub is_cube: u32,
}

impl VsMaterial {
    pub(crate) fn new(arena: &Arena, row: &MaterialInfo) -> Self {
        let (shape, [red, green, blue]) = (row.shape(), row.color());
        let boxes =
            shape.boxes().iter().map(|part| VsShapeBox { min: part.min(), max: part.max() });
        Self {
            name: arena.text(row.name()),
            block: arena.text(row.block().name()),
            boxes: arena.collect(boxes),
            box_count: shape.boxes().len(),
            id: row.id().id().into(),
            color: u32::from_be_bytes([0, red, green, blue]),
            opacity: shape.opacity().into(),
            is_cube: shape.is_cube().into(),
        }
    }
}
