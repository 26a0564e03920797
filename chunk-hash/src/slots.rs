use glam::UVec3;
use map_format::{ChunkPos, WORLD_LIMIT};

/// The most chunks in a view.
pub(crate) const MAX_SLOTS: usize = 1 << 22;

/// Chunk coordinates modulo the sides of the view, without division.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slots {
    pub(crate) sides: UVec3,
    /// A multiple of each side that lifts every chunk of the world to zero or above.
    pub(crate) bias: UVec3,
    /// 2⁶⁴ over each side, rounded up.
    reciprocals: [u64; 3],
}

impl Slots {
    pub(crate) fn new(sides: UVec3) -> Self {
        let bias = sides.map(|side| (WORLD_LIMIT as u32).next_multiple_of(side));
        let reciprocals = sides.to_array().map(|side| (u64::MAX / u64::from(side)).wrapping_add(1));
        Self { sides, bias, reciprocals }
    }

    pub(crate) fn count(&self) -> usize {
        self.sides.element_product() as usize
    }

    /// A chunk outside the world gets some valid slot, which never holds it.
    #[inline]
    pub(crate) fn index(&self, pos: ChunkPos) -> usize {
        // Lemire's remainder: the low bits of the product are the fraction of the quotient.
        let wrap = |coordinate: i32, axis: usize| {
            let lifted = self.bias[axis].wrapping_add_signed(coordinate);
            let fraction = self.reciprocals[axis].wrapping_mul(lifted.into());
            ((u128::from(fraction) * u128::from(self.sides[axis])) >> 64) as usize
        };
        (wrap(pos.x, 0) * self.sides.y as usize + wrap(pos.y, 1)) * self.sides.z as usize
            + wrap(pos.z, 2)
    }
}
