//! The materials as `trace.wgsl` reads them.

use voxstamp::{
    Material, Materials,
    map_format::{MaterialInfo, ShapeBox},
};

const CUBE: u32 = 1;
/// It fills enough of its voxel to be drawn as a cube from afar.
const BULKY: u32 = 2;
const GLOWING: u32 = 4;
/// The row of an id that has no name.
const UNKNOWN: [u32; 4] = [u32::from_le_bytes([255, 0, 255, 255]), 0, 0, CUBE | BULKY];

/// A material's row is `[colour and opacity, first box, end of its boxes, flags]`, at the index of its id.
/// A box's row is `[lowest corner, highest corner, 0, 0]`.
pub(super) struct Palette {
    pub(super) rows: Vec<[u32; 4]>,
    /// The last of these stands for every higher id.
    pub(super) material_count: u32,
}

impl Palette {
    pub(super) fn new(materials: &Materials) -> Self {
        let highest = materials.iter().map(|info| u32::from(info.id().id())).max().unwrap_or(0);
        let material_count = highest + 2;
        let mut rows = vec![UNKNOWN; material_count as usize];
        for info in (0..=highest).filter_map(|id| materials.get(Material::from_bits(id))) {
            let ([red, green, blue], shape) = (info.color(), info.shape());
            let first = rows.len() as u32;
            let pack = |[x, y, z]: [u8; 3]| u32::from_le_bytes([x, y, z, 0]);
            rows.extend(
                shape.boxes().iter().map(|part| [pack(part.min()), pack(part.max()), 0, 0]),
            );
            let color = u32::from_le_bytes([red, green, blue, shape.opacity()]);
            rows[usize::from(info.id().id())] = [color, first, rows.len() as u32, flags(info)];
        }
        Self { rows, material_count }
    }
}

fn flags(info: &MaterialInfo) -> u32 {
    let volume = |part: &ShapeBox| -> u32 {
        (0..3).map(|axis| u32::from(part.max()[axis] - part.min()[axis])).product()
    };
    let filled: u32 = info.shape().boxes().iter().map(volume).sum();
    let is_bulky = filled * 2 >= u32::from(ShapeBox::SIDE).pow(3);
    let flags =
        [(info.shape().is_cube(), CUBE), (is_bulky, BULKY), (info.name() == "light", GLOWING)];
    flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, flag)| flag).sum()
}
