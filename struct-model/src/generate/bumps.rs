//! Value noise in three dimensions, in fine units.

use glam::{I64Vec3, IVec3, UVec3};
use map_format::{GridBox, Hash};

use crate::paint::ONE;

const CORNERS: [[i32; 3]; 8] =
    [[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1], [1, 0, 0], [1, 0, 1], [1, 1, 0], [1, 1, 1]];

/// A noise that is drawn wherever it is asked for.
#[derive(Clone, Copy)]
pub(super) struct Bumps {
    hash: Hash,
    wavelength: i64,
}

impl Bumps {
    pub(super) fn new(hash: Hash, wavelength: i64) -> Self {
        Self { hash, wavelength }
    }

    /// From `-depth` to `depth`.
    pub(super) fn at(self, at: I64Vec3, depth: i64) -> i64 {
        let side = I64Vec3::splat(self.wavelength);
        let cell = at.div_euclid(side).as_ivec3();
        let values = CORNERS.map(|corner| self.value(cell + IVec3::from(corner)));
        self.blend(values, at.rem_euclid(side), depth)
    }

    /// The noise wherever filling the box between these corners looks.
    pub(super) fn over(self, [low, high]: [I64Vec3; 2]) -> Lattice {
        let side = I64Vec3::splat(self.wavelength);
        let (first, last) = ((low - ONE).div_euclid(side), (high + ONE).div_euclid(side) + 1);
        let corners = GridBox::from_corners(first.as_ivec3(), last.as_ivec3() + 1);
        let values = corners.positions().map(|at| self.value(at.to_vec())).collect();
        Lattice { bumps: self, origin: first * side, shape: corners.size(), values }
    }

    fn value(self, corner: IVec3) -> i8 {
        ((self.hash.with_vec(corner).draw(0) >> 24) as i32 - 128) as i8
    }

    /// Mixes the values at the [`CORNERS`] of a cell for a point `within` it.
    #[inline]
    fn blend(self, values: [i8; 8], within: I64Vec3, depth: i64) -> i64 {
        let side = self.wavelength;
        let mix = |from: i64, to: i64, part: i64| from * side + (to - from) * part;
        let row = |first: usize| mix(values[first].into(), values[first + 1].into(), within.z);
        let [near, far] = [mix(row(0), row(2), within.y), mix(row(4), row(6), within.y)];
        mix(near, far, within.x) * depth / (128 * side.pow(3))
    }
}

/// [`Bumps`] within a box. Many voxels share each corner of a cell, which is hashed only once here.
pub(super) struct Lattice {
    bumps: Bumps,
    origin: I64Vec3,
    shape: UVec3,
    values: Vec<i8>,
}

impl Lattice {
    /// The same as [`Bumps::at`].
    #[inline]
    pub(super) fn at(&self, at: I64Vec3, depth: i64) -> i64 {
        let (at, side) = ((at - self.origin).as_uvec3(), self.bumps.wavelength as u32);
        let (plane, row) = (self.shape.y * self.shape.z, self.shape.z);
        let cell = &self.values[(at / side).dot(UVec3::new(plane, row, 1)) as usize..];
        let (x, y) = (plane as usize, row as usize);
        let values = [
            cell[0],
            cell[1],
            cell[y],
            cell[y + 1],
            cell[x],
            cell[x + 1],
            cell[x + y],
            cell[x + y + 1],
        ];
        self.bumps.blend(values, (at % side).as_i64vec3(), depth)
    }
}
