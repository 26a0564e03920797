use glam::IVec3;

use crate::import::error::{ImportError, malformed};

/// How far a node may lie from the scene's origin. The distance between any two voxels then fits 32 bits.
const MAX_SHIFT: i64 = 1 << 29;

/// A turn, which may mirror, and then a shift.
#[derive(Clone, Copy)]
pub(super) struct Transform {
    /// The columns of the matrix.
    pub(super) axes: [IVec3; 3],
    pub(super) shift: IVec3,
}

impl Transform {
    /// Decodes a rotation: two bits each for the columns of the first two rows, then the rows' signs.
    pub(super) fn axes(code: i32) -> Option<[IVec3; 3]> {
        let (first, second) = (code & 3, code >> 2 & 3);
        if !(0..256).contains(&code) || first == 3 || second == 3 || first == second {
            return None;
        }
        let mut axes = [IVec3::ZERO; 3];
        for (row, column) in [first, second, 3 - first - second].into_iter().enumerate() {
            axes[column as usize][row] = 1 - 2 * (code >> (4 + row) & 1);
        }
        Some(axes)
    }

    pub(super) fn turn(self, v: IVec3) -> IVec3 {
        self.axes[0] * v.x + self.axes[1] * v.y + self.axes[2] * v.z
    }

    /// `inner`, and then this.
    pub(super) fn around(self, inner: Self) -> Result<Self, ImportError> {
        let near = |shift: IVec3| {
            let too_far =
                || malformed(format!("a node lies over {MAX_SHIFT} voxels from the rest"));
            (shift.as_i64vec3().abs().max_element() <= MAX_SHIFT)
                .then_some(shift)
                .ok_or_else(too_far)
        };
        let shift = near(self.turn(near(inner.shift)?) + self.shift)?;
        Ok(Self { axes: inner.axes.map(|axis| self.turn(axis)), shift })
    }
}

impl Default for Transform {
    fn default() -> Self {
        Self { axes: IVec3::AXES, shift: IVec3::ZERO }
    }
}
