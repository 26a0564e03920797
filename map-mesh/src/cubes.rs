//! Merges the faces of cubes into rectangles.

use glam::{IVec3, Vec3};
use map_format::Material;

use crate::{
    Mesh,
    tile::{At, EMPTY, Mask, PADDED, Side, Tile, for_each_side, ones},
};

/// Draws the faces of the cubes of `own` that those of `hiding` leave open.
pub(crate) fn draw(tile: &Tile, own: &Mask, hiding: &Mask, occlusion: bool, mesh: &mut Mesh) {
    let mut faces = Faces::new();
    for_each_side!(side => {
        tile.faces(side, own, hiding, |x, y, bits| faces.add(side, x, y, bits));
        if occlusion {
            faces.drain(tile, side, mesh, |at| (tile.word(at).material(), tile.occlusion(side, at)));
        } else {
            faces.drain(tile, side, mesh, |at| (tile.word(at).material(), [0; 4]));
        }
    });
}

/// The faces on one side that are still to be drawn, plane by plane.
pub(crate) struct Faces {
    /// `planes[depth][u] >> v & 1`, where `u` and `v` run along the side's tangents.
    planes: Mask,
    /// For each plane, a bit for each `u` whose row may have a face.
    rows: [u64; PADDED],
}

impl Faces {
    pub(crate) fn new() -> Self {
        Self { planes: EMPTY, rows: [0; PADDED] }
    }

    /// Adds the faces of some samples in one row along z.
    #[inline(always)]
    pub(crate) fn add(&mut self, side: Side, x: usize, y: usize, bits: u64) {
        let mut add = |depth: usize, u: usize, bits: u64| {
            self.planes[depth][u] |= bits;
            self.rows[depth] |= 1 << u;
        };
        match side.axis {
            0 => add(x, y, bits),
            1 => add(y, x, bits),
            _ => ones(bits).for_each(|z| add(z, x, 1 << y)),
        }
    }

    /// Draws and forgets every face. Those to which `look` gives the same material and occlusion merge.
    ///
    /// Two neighbours share two corners, so their occlusion is only equal if it does not change from one to
    /// the other. Merging therefore never changes the picture.
    #[inline(always)]
    pub(crate) fn drain(
        &mut self,
        tile: &Tile,
        side: Side,
        mesh: &mut Mesh,
        look: impl Fn(At) -> (Material, [u8; 4]),
    ) {
        let (origin, step) = (tile.origin(), tile.step());
        for (depth, (plane, rows)) in self.planes.iter_mut().zip(&mut self.rows).enumerate() {
            for u in ones(std::mem::take(rows)) {
                while plane[u] != 0 {
                    let v = plane[u].trailing_zeros() as usize;
                    let first = look(side.point(depth, u, v));
                    let same = |u, v| look(side.point(depth, u, v)) == first;
                    let mut length = 1;
                    while plane[u] >> (v + length) & 1 != 0 && same(u, v + length) {
                        length += 1;
                    }
                    let run = ((1 << length) - 1) << v;
                    plane[u] &= !run;
                    let mut width = 1;
                    // The border's row has no faces, so this stays within the plane.
                    while plane[u + width] & run == run
                        && (v..v + length).all(|v| same(u + width, v))
                    {
                        plane[u + width] &= !run;
                        width += 1;
                    }

                    let level = depth + usize::from(side.positive);
                    let [low, high] = [[u, v], [u + width, v + length]].map(|[u, v]| {
                        let at = side.point(level as i32, u as i32, v as i32);
                        origin + IVec3::from(at).as_vec3() * step
                    });
                    mesh.push_quad(rectangle(side, low, high), side.normal(), first.0, first.1);
                }
            }
        }
    }
}

/// The corners of a box's face, in the order of [`Side::corners`].
#[inline(always)]
pub(crate) fn rectangle(side: Side, low: Vec3, high: Vec3) -> [[f32; 3]; 4] {
    let (ends, [u, v]) = ([low, high], side.tangents());
    let depth = ends[usize::from(side.positive)][side.axis];
    let corner = |[du, dv]: [usize; 2]| side.point(depth, ends[du][u], ends[dv][v]);
    let [a, b, c, d] = side.corners();
    [corner(a), corner(b), corner(c), corner(d)]
}
