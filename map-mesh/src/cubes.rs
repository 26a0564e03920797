//! Draws the faces of cubes.

use glam::Vec3;
use map_format::dispatch;

use crate::{
    Mesh,
    mask::{Mask, Rows},
    merge::Patches,
    occlusion::Occlusion,
    side::{Side, for_each_side},
    tile::Tile,
};

/// Draws the faces of the cubes of `own` that those of `hiding` leave open. The cubes of `shading` give
/// them occlusion.
pub(crate) fn draw(
    tile: &Tile,
    own: &Mask,
    hiding: [&Mask; 2],
    shading: Option<&Mask>,
    mesh: &mut Mesh,
) {
    // The same code, with the level's instructions for counting and shifting bits.
    match tile.level {
        Some(level) => dispatch!(level, _ => draw_sides(tile, own, hiding, shading, mesh)),
        None => draw_sides(tile, own, hiding, shading, mesh),
    }
}

#[inline(always)]
fn draw_sides(
    tile: &Tile,
    own: &Mask,
    [hiding, upper_hiding]: [&Mask; 2],
    shading: Option<&Mask>,
    mesh: &mut Mesh,
) {
    let (mut rows, mut patches) = (Rows::default(), Patches::default());
    for_each_side!(side => {
        tile.faces(side, own, if side == Side::UP { upper_hiding } else { hiding }, &mut rows);
        let material = |at| tile.word(at).material();
        match shading {
            Some(opaque) => patches.draw(tile, side, &rows, mesh, #[inline(always)] |at| {
                (material(at), Occlusion::of(opaque, side, at))
            }),
            None => patches.draw(tile, side, &rows, mesh, #[inline(always)] |at| {
                (material(at), Occlusion::default())
            }),
        }
    });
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
