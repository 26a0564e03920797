use std::hint::select_unpredictable;

use glam::{IVec3, UVec3};

use crate::Facing;

/// One of the 48 ways to turn and mirror a box.
///
/// The index is `24·mirror + 4·tilt + yaw`. A stamp is first mirrored in X, then tilted, then given
/// `yaw` quarter turns about +Y. Tilts 0 to 3 are quarter turns about +X; 4 and 5 are one and three
/// quarter turns about +Z. Turns are anticlockwise as seen from the axis's positive end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Orientation(u8);

/// For each orientation, three bits for each turned axis: the stamp's axis, plus 4 if it is reversed.
pub(crate) const ORIENTATIONS: [u32; 48] = {
    const fn turned(mut rows: [u32; 3], about: usize, quarters: usize) -> [u32; 3] {
        let (a, b) = ((about + 1) % 3, (about + 2) % 3);
        let mut done = 0;
        while done < quarters {
            (rows[a], rows[b]) = (rows[b] ^ 4, rows[a]);
            done += 1;
        }
        rows
    }
    let mut table = [0; 48];
    let mut i = 0;
    while i < 48 {
        let mirrored = [if i < 24 { 0 } else { 4 }, 1, 2];
        let tilted = match i % 24 / 4 {
            4 => turned(mirrored, 2, 1),
            5 => turned(mirrored, 2, 3),
            tilt => turned(mirrored, 0, tilt),
        };
        let [x, y, z] = turned(tilted, 1, i % 4);
        table[i] = x | y << 3 | z << 6;
        i += 1;
    }
    table
};

impl Orientation {
    /// The stamp as it was made.
    pub const IDENTITY: Self = Self(0);

    /// The orientation with this index, if it is below 48.
    #[inline]
    pub const fn from_index(index: u32) -> Option<Self> {
        if index < 48 { Some(Self(index as u8)) } else { None }
    }

    /// All 48, in index order.
    pub fn all() -> impl ExactSizeIterator<Item = Self> {
        (0..48).map(Self)
    }

    /// The index, from 0 to 47.
    #[inline]
    pub const fn index(self) -> u32 {
        self.0 as u32
    }

    /// Whether it swaps left and right.
    pub const fn is_mirrored(self) -> bool {
        self.0 >= 24
    }

    /// The direction in the stamp that ends up pointing to `turned`.
    #[inline]
    pub fn source(self, turned: Facing) -> Facing {
        let (axis, reversed) = self.row(turned as usize / 2);
        Facing::ALL[2 * axis + ((turned as usize % 2) ^ usize::from(reversed))]
    }

    /// Turns an offset, such as that of a check from the anchor.
    #[inline]
    pub fn turn_offset(self, offset: IVec3) -> IVec3 {
        self.turn_voxel(offset, UVec3::ONE)
    }

    /// Turns a box's size.
    #[inline(always)]
    pub fn turn_size(self, size: UVec3) -> UVec3 {
        let size = size.as_ivec3();
        IVec3::new(self.pick(0, size), self.pick(1, size), self.pick(2, size)).as_uvec3()
    }

    /// Turns a voxel of a box of `size`. Both positions count from the box's lowest corner.
    #[inline(always)]
    pub fn turn_voxel(self, at: IVec3, size: UVec3) -> IVec3 {
        let back = size.as_ivec3().wrapping_sub(IVec3::ONE).wrapping_sub(at);
        let x = select_unpredictable(self.row(0).1, self.pick(0, back), self.pick(0, at));
        let y = select_unpredictable(self.row(1).1, self.pick(1, back), self.pick(1, at));
        let z = select_unpredictable(self.row(2).1, self.pick(2, back), self.pick(2, at));
        IVec3::new(x, y, z)
    }

    /// Turns a direction.
    pub fn turn_facing(self, facing: Facing) -> Facing {
        let turned = Facing::ALL.into_iter().find(|&turned| self.source(turned) == facing);
        turned.expect("an orientation permutes the directions")
    }

    /// The coordinate that ends up on an axis. An index would go through memory, which is slower.
    #[inline(always)]
    fn pick(self, turned: usize, from: IVec3) -> i32 {
        let axis = self.row(turned).0;
        select_unpredictable(axis == 0, from.x, select_unpredictable(axis == 1, from.y, from.z))
    }

    #[inline]
    fn row(self, turned: usize) -> (usize, bool) {
        let row = ORIENTATIONS[self.0 as usize] >> (3 * turned);
        ((row as usize & 3).min(2), row & 4 != 0)
    }
}

/// The turns that a structure may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rotate {
    /// Only as made.
    #[default]
    None,
    /// The 4 turns about the vertical.
    Yaw,
    /// Upright, lying and upside down: 3.
    Tilt,
    /// Each tilt with each yaw: 12.
    YawTilt,
    /// All 24.
    All,
}

impl Rotate {
    /// The orientations in the set. `mirror` doubles them.
    pub fn orientations(self, mirror: bool) -> impl Iterator<Item = Orientation> + Clone {
        let (end, step) = match self {
            Self::None => (1, 1),
            Self::Yaw => (4, 1),
            Self::Tilt => (12, 4),
            Self::YawTilt => (12, 1),
            Self::All => (24, 1),
        };
        (0..=u8::from(mirror))
            .flat_map(move |side| (0..end).step_by(step).map(move |i| Orientation(24 * side + i)))
    }
}
