//! Merges faces into rectangles: first into runs along one tangent, `v`, and then equal runs along the other, `u`.
//!
//! No processor can guess whether a face joins its neighbour, so neither step has a branch.

use std::hint::select_unpredictable;

use glam::Vec3;
use map_format::Material;

use crate::{
    Mesh,
    cubes::rectangle,
    mask::{At, PADDED, Rows},
    mesh::Quad,
    occlusion::Occlusion,
    side::Side,
    tile::Tile,
};

/// A rectangle of faces that look alike. From the lowest byte up it has the end of its `v`, its first `v`, its last
/// `u`, its depth, its occlusion, two bytes of material, and the number of lines before its last.
type Patch = u64;

const FIRST_V: Patch = 0xFF << 8;
const NEXT_U: Patch = 1 << 16;
const LINE: Patch = 1 << 56;
/// No face joins it.
const NONE: Patch = LINE - 1 - NEXT_U;

/// Room for the rectangles of one side. The first is always [`NONE`].
#[derive(Default)]
pub(crate) struct Patches(Vec<Patch>);

impl Patches {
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
        self.0.resize(self.0.len().max(samples.count() + 1), NONE);
        let patches = stacked(runs(&mut self.0, side, samples, look));
        let (origin, step) = (tile.origin(), tile.step());
        mesh.push_quads(
            &patches[1..],
            side.normal(),
            #[inline(always)]
            |patch| {
                let [end_v, v, last_u, depth, occlusion, _, _, lines] = patch.to_le_bytes();
                let place = |u: u8, v: u8| {
                    let [x, y, z] = side.point(depth + u8::from(side.positive), u, v);
                    origin + Vec3::new(x.into(), y.into(), z.into()) * step
                };
                Quad {
                    corners: rectangle(side, place(last_u - lines, v), place(last_u + 1, end_v)),
                    material: Material::from_bits((patch >> 40) as u16 as u32),
                    occlusion: Occlusion::from_bits(occlusion).corners(side),
                }
            },
        );
    }
}

/// The samples come in index order, so a face can only join the last one of its plane.
#[inline(always)]
fn runs<'a>(
    all: &'a mut [Patch],
    side: Side,
    samples: &Rows,
    look: impl Fn(At) -> (Material, Occlusion),
) -> &'a mut [Patch] {
    let ([u, v], mut last, mut count) = (side.tangents(), [0; PADDED], 1);
    for at in samples.samples() {
        let ((material, occlusion), depth) = (look(at), at[side.axis]);
        let look = Patch::from(material.id()) << 8 | Patch::from(occlusion.bits());
        let empty = look << 32 | (depth << 24 | at[u] << 16 | at[v] << 8 | at[v]) as Patch;
        let before = all[last[depth]];
        let joins = (before ^ empty) & !FIRST_V == 0;
        last[depth] = select_unpredictable(joins, last[depth], count);
        all[last[depth]] = select_unpredictable(joins, before, empty) + 1;
        count += usize::from(!joins);
    }
    &mut all[..count]
}

/// Joins each run to the rectangle that ends on the line before, if that has the same ends.
#[inline(always)]
fn stacked(all: &mut [Patch]) -> &[Patch] {
    // By depth and first `v`. A tile has fewer than 2¹⁶ faces on a side.
    let (mut last, mut count) = ([[0u16; PADDED]; PADDED], 1);
    for index in 1..all.len() {
        let run = all[index];
        let [_, v, _, depth, ..] = run.to_le_bytes();
        let last = &mut last[usize::from(depth)][usize::from(v)];
        let grown = all[usize::from(*last)] + NEXT_U;
        let joins = grown % LINE == run;
        *last = select_unpredictable(joins, *last, count);
        all[usize::from(*last)] = select_unpredictable(joins, grown + LINE, run);
        count += u16::from(!joins);
    }
    &all[..count.into()]
}
