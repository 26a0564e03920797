use glam::{IVec3, UVec3};
use struct_model::{Facing, Orientation, Stamp};

/// A stamp in one orientation. Each prefab works out all 48 once, since every placement needs one.
#[derive(Clone, Copy)]
pub(crate) struct Pose {
    /// From the turned box's lowest corner.
    pub(crate) to_anchor: IVec3,
    pub(crate) size: IVec3,
    /// The stamp's directions that point along the map's X, Y and Z.
    pub(crate) sources: [Facing; 3],
    /// Which of the prefab's looks it has.
    pub(crate) look: u8,
}

const AXES: [Facing; 3] = [Facing::East, Facing::Up, Facing::South];

impl Pose {
    pub(crate) fn all(stamp: &Stamp) -> [Self; 48] {
        std::array::from_fn(|index| {
            let turn = Orientation::from_index(index as u32).unwrap_or_default();
            Self {
                to_anchor: turn.turn_voxel(stamp.anchor(), stamp.size()),
                size: turn.turn_size(stamp.size()).as_ivec3(),
                sources: AXES.map(|axis| turn.source(axis)),
                look: 0,
            }
        })
    }

    /// A box whose anchor is its lowest corner.
    pub(crate) fn unturned(size: UVec3) -> Self {
        Self { to_anchor: IVec3::ZERO, size: size.as_ivec3(), sources: AXES, look: 0 }
    }
}
