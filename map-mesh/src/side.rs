//! The six directions in which a face looks.

use crate::mask::At;

/// One of the six directions in which a face looks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Side {
    pub(crate) axis: usize,
    pub(crate) positive: bool,
}

/// Runs a block for each side. The copies let the compiler fold each side's arithmetic.
macro_rules! for_each_side {
    ($side:ident => $body:block) => {
        for_each_side!($side => $body, (0, false) (0, true) (1, false) (1, true) (2, false) (2, true))
    };
    ($side:ident => $body:block, $(($axis:literal, $positive:literal))*) => {{
        $({
            let $side = $crate::side::Side { axis: $axis, positive: $positive };
            $body
        })*
    }};
}
pub(crate) use for_each_side;

impl Side {
    pub(crate) const UP: Self = Self { axis: 1, positive: true };

    /// The sides in the order of [`for_each_side`].
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..6).map(|i| Self { axis: i / 2, positive: i % 2 == 1 })
    }

    /// Its place in [`Side::all`].
    #[inline(always)]
    pub(crate) fn number(self) -> usize {
        2 * self.axis + usize::from(self.positive)
    }

    /// The two axes that lie in the face, in rising order.
    #[inline(always)]
    pub(crate) fn tangents(self) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][self.axis]
    }

    /// A face's corners along its tangents, counter-clockwise as seen from outside.
    #[inline(always)]
    pub(crate) fn corners(self) -> [[usize; 2]; 4] {
        // X × Z points down, while the other two pairs of tangents point along their axis.
        if self.positive == (self.axis == 1) {
            [[0, 0], [0, 1], [1, 1], [1, 0]]
        } else {
            [[0, 0], [1, 0], [1, 1], [0, 1]]
        }
    }

    /// One of the [corners](Self::corners) of a sample's face, as the sample whose lowest corner it is.
    #[inline(always)]
    pub(crate) fn corner(self, [x, y, z]: At, which: usize) -> At {
        let [du, dv] = self.corners()[which];
        let [dx, dy, dz] = self.point(usize::from(self.positive), du, dv);
        [x + dx, y + dy, z + dz]
    }

    /// The point that lies at `depth` on the axis, and at `u` and `v` on the tangents.
    #[inline(always)]
    pub(crate) fn point<T>(self, depth: T, u: T, v: T) -> [T; 3] {
        match self.axis {
            0 => [depth, u, v],
            1 => [u, depth, v],
            _ => [u, v, depth],
        }
    }

    #[inline(always)]
    pub(crate) fn normal(self) -> [f32; 3] {
        self.point(if self.positive { 1.0 } else { -1.0 }, 0.0, 0.0)
    }

    /// The sample that a face of `at` looks at.
    #[inline(always)]
    pub(crate) fn before(self, mut at: At) -> At {
        at[self.axis] = if self.positive { at[self.axis] + 1 } else { at[self.axis] - 1 };
        at
    }
}
