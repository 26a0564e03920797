use glam::IVec3;
use struct_model::{Facing, Orientation, Stamp};

/// A stamp in one orientation. Each prefab works out all 48 once, since every placement needs one.
#[derive(Clone, Copy)]
pub(crate) struct Pose {
    /// From the turned box's lowest corner.
    pub(crate) to_anchor: IVec3,
    pub(crate) size: IVec3,
    /// The stamp's directions that point along the map's X, Y and Z.
    pub(crate) sources: [Facing; 3],
}

impl Pose {
    pub(crate) fn all(stamp: &Stamp) -> [Self; 48] {
        std::array::from_fn(|index| {
            let turn = Orientation::from_index(index as u32).unwrap_or_default();
            Self {
                to_anchor: turn.turn_voxel(stamp.anchor(), stamp.size()),
                size: turn.turn_size(stamp.size()).as_ivec3(),
                sources: [Facing::East, Facing::Up, Facing::South].map(|axis| turn.source(axis)),
            }
        })
    }
}
