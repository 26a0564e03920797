//! Merges the faces of cubes into rectangles.

use glam::{IVec3, Vec3};
use map_format::Material;

use crate::{
    Mesh,
    mask::{At, Mask, PADDED, Rows, ones},
    occlusion::Occlusion,
    side::{Side, for_each_side},
    tile::Tile,
};

/// Draws the faces of the cubes of `own` that those of `hiding` leave open. The cubes of `shading` give
/// them occlusion.
pub(crate) fn draw(
    tile: &Tile,
    own: &Mask,
    [hiding, upper_hiding]: [&Mask; 2],
    shading: Option<&Mask>,
    mesh: &mut Mesh,
) {
    let (mut rows, mut planes) = (Rows::default(), Planes::new());
    for_each_side!(side => {
        tile.faces(side, own, if side == Side::UP { upper_hiding } else { hiding }, &mut rows);
        let material = |at| tile.word(at).material();
        match shading {
            Some(opaque) => planes.draw(tile, side, &rows, mesh, #[inline(always)] |at| {
                (material(at), Occlusion::of(opaque, side, at))
            }),
            None => planes.draw(tile, side, &rows, mesh, #[inline(always)] |at| {
                (material(at), Occlusion::default())
            }),
        }
    });
}

/// The faces on one side, plane by plane. In a plane, `u` and `v` run along the side's tangents.
pub(crate) struct Planes {
    /// By depth and `u`. Between two calls of [`Planes::draw`] all are empty.
    lines: [[Line; PADDED]; PADDED],
    /// For each plane, a bit for each `u` whose line has a face.
    used: [u64; PADDED],
    /// By depth and `v`, the look of the last face that was added there.
    looks: [[u64; PADDED]; PADDED],
}

/// Sets of faces, each with a bit at `v - 1`.
#[derive(Clone, Copy, Default)]
struct Line {
    /// Those that are still to be drawn.
    faces: u32,
    /// Those that look like the face before them on each tangent. It means nothing where there is none.
    like_u: u32,
    like_v: u32,
}

impl Planes {
    pub(crate) fn new() -> Self {
        Self {
            lines: [[Line::default(); PADDED]; PADDED],
            used: [0; PADDED],
            looks: [[0; PADDED]; PADDED],
        }
    }

    /// Draws a face of each sample. Those to which `look` gives the same material and occlusion merge.
    ///
    /// Two neighbours share two corners, so their occlusion is only equal if it does not change from one to
    /// the other. Merging therefore never changes the picture.
    #[inline(always)]
    pub(crate) fn draw(
        &mut self,
        tile: &Tile,
        side: Side,
        samples: &Rows,
        mesh: &mut Mesh,
        look: impl Fn(At) -> (Material, Occlusion),
    ) {
        if samples.is_empty() {
            return;
        }
        for at in samples.samples() {
            let (material, occlusion) = look(at);
            self.add(side, at, u64::from(material.id()) << 32 | u64::from(occlusion.bits()));
        }
        let (origin, step) = (tile.origin(), tile.step());
        for (depth, (lines, used)) in self.lines.iter_mut().zip(&mut self.used).enumerate() {
            for u in ones(std::mem::take(used)) {
                let Line { mut faces, like_v, .. } = std::mem::take(&mut lines[u]);
                while faces != 0 {
                    let start = faces.trailing_zeros();
                    let length = 1 + ((faces & like_v) >> start >> 1).trailing_ones();
                    let run = u32::MAX >> (u32::BITS - length) << start;
                    faces &= !run;
                    let mut end = u + 1;
                    // The border's line has no faces, so this stays within the plane.
                    while lines[end].faces & lines[end].like_u & run == run {
                        lines[end].faces &= !run;
                        end += 1;
                    }

                    let (v, level) = (start as usize + 1, depth + usize::from(side.positive));
                    let place = |u: usize, v: usize| {
                        let at = side.point(level as i32, u as i32, v as i32);
                        origin + IVec3::from(at).as_vec3() * step
                    };
                    let corners = rectangle(side, place(u, v), place(end, v + length as usize));
                    let (material, occlusion) = look(side.point(depth, u, v));
                    mesh.push_quad(corners, side.normal(), material, occlusion.corners(side));
                }
            }
        }
    }

    /// Faces must come in index order, so that each meets the looks of its two neighbours.
    #[inline(always)]
    fn add(&mut self, side: Side, at: At, look: u64) {
        let (depth, [u, v]) = (at[side.axis], side.tangents());
        let (u, v) = (at[u], at[v]);
        let (line, looks) = (&mut self.lines[depth][u], &mut self.looks[depth]);
        line.faces |= 1 << (v - 1);
        line.like_u |= u32::from(looks[v] == look) << (v - 1);
        line.like_v |= u32::from(looks[v - 1] == look) << (v - 1);
        looks[v] = look;
        self.used[depth] |= 1 << u;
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
