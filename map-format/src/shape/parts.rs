//! The boxes that both games' blocks are made of. Each stands upright and faces north, which is −Z.

use glam::IVec3;

use super::ShapeBox;

/// `[x, y, z]` of the lowest corner and then of the highest.
pub(super) type Part = [u8; 6];

pub(super) const NORTH: IVec3 = IVec3::NEG_Z;

pub(super) const SLAB: Part = [0, 0, 0, 16, 8, 16];
pub(super) const CARPET: Part = [0, 0, 0, 16, 1, 16];
pub(super) const POST: Part = [6, 0, 6, 10, 16, 10];
pub(super) const WALL_POST: Part = [4, 0, 4, 12, 16, 12];
pub(super) const TORCH: Part = [7, 0, 7, 9, 10, 9];
pub(super) const BED: Part = [0, 2, 0, 16, 9, 16];
pub(super) const TRAPDOOR: Part = [0, 0, 0, 16, 3, 16];
pub(super) const FLAT_PANE: Part = [0, 0, 7, 16, 16, 9];

// These hang on the south side of their voxel, and so look north.
pub(super) const DOOR: Part = [0, 0, 13, 16, 16, 16];
pub(super) const SHEET: Part = [0, 0, 15, 16, 16, 16];
pub(super) const WALL_SIGN: Part = [0, 4, 14, 16, 12, 16];
pub(super) const WALL_TORCH: &[Part] = &[[7, 3, 14, 9, 8, 16], [7, 7, 12, 9, 13, 14]];
pub(super) const LADDER: &[Part] = &[
    [2, 0, 14, 4, 16, 16],
    [12, 0, 14, 14, 16, 16],
    [4, 3, 14, 12, 5, 16],
    [4, 11, 14, 12, 13, 16],
];

pub(super) const GATE: &[Part] =
    &[[0, 5, 7, 2, 16, 9], [14, 5, 7, 16, 16, 9], [2, 6, 7, 14, 9, 9], [2, 12, 7, 14, 15, 9]];
pub(super) const OPEN_GATE: &[Part] = &[[0, 5, 1, 2, 16, 9], [14, 5, 1, 16, 16, 9]];
pub(super) const TUFT: &[Part] =
    &[[3, 0, 4, 5, 9, 6], [10, 0, 3, 12, 12, 5], [6, 0, 8, 8, 14, 10], [11, 0, 11, 13, 8, 13]];
pub(super) const STALKS: &[Part] =
    &[[3, 0, 4, 5, 16, 6], [10, 0, 3, 12, 16, 5], [7, 0, 11, 9, 16, 13]];
pub(super) const FLOWER: &[Part] = &[[7, 0, 7, 9, 7, 9], [5, 7, 5, 11, 11, 11]];
pub(super) const MUSHROOM: &[Part] = &[[7, 0, 7, 9, 4, 9], [5, 4, 5, 11, 6, 11]];
pub(super) const SHRUB: &[Part] = &[[7, 0, 7, 9, 5, 9], [4, 5, 4, 12, 13, 12]];

/// Which way a stair bends.
#[derive(Clone, Copy)]
pub(super) enum Bend {
    Straight,
    Inner,
    Outer,
}

/// A stair that rises to the north. A corner bends to the left, which is west.
pub(super) fn stair(bend: Bend) -> &'static [Part] {
    const STEP: Part = [0, 8, 0, 16, 16, 8];
    match bend {
        Bend::Straight => &[SLAB, STEP],
        Bend::Inner => &[SLAB, STEP, [0, 8, 8, 8, 16, 16]],
        Bend::Outer => &[SLAB, [0, 8, 0, 8, 16, 8]],
    }
}

/// The parts, turned so that their top and their front point these ways.
pub(super) fn turned(parts: &[Part], top: IVec3, front: IVec3) -> Vec<ShapeBox> {
    let to_box = |&[x, y, z, a, b, c]: &Part| ShapeBox { min: [x, y, z], max: [a, b, c] };
    parts.iter().map(|part| to_box(part).turned(top, front)).collect()
}

pub(super) fn upright(parts: &[Part]) -> Vec<ShapeBox> {
    turned(parts, IVec3::Y, NORTH)
}

/// The parts with their front to any of the six directions.
pub(super) fn facing(parts: &[Part], front: IVec3) -> Vec<ShapeBox> {
    turned(parts, if front.y == 0 { IVec3::Y } else { NORTH }, front)
}

/// The parts with their top to any of the six directions.
pub(super) fn pointing(parts: &[Part], top: IVec3) -> Vec<ShapeBox> {
    turned(parts, top, if top.y == 0 { IVec3::Y } else { NORTH })
}

/// The parts, mirrored along an axis if `flip` says so.
pub(super) fn flipped(parts: &[Part], axis: usize, flip: bool) -> Vec<Part> {
    let mirror = |&(mut part): &Part| {
        if flip {
            (part[axis], part[axis + 3]) = (16 - part[axis + 3], 16 - part[axis]);
        }
        part
    };
    parts.iter().map(mirror).collect()
}
