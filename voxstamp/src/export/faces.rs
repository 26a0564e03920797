//! The visible faces of a map's voxels, merged into rectangles.

use glam::UVec3;
use map_format::{DenseMap, Iso, Material, Word};
use rayon::prelude::*;
use struct_model::Facing;

/// Faces of one material in one plane. Its corners run counter-clockwise, seen from outside.
pub(super) struct Quad {
    pub(super) corners: [UVec3; 4],
    pub(super) facing: Facing,
    pub(super) material: Material,
    pub(super) liquid: bool,
}

/// Solid faces that meet no solid, and liquid faces that meet air. Outside the map is air.
pub(super) fn quads(map: &DenseMap, iso: Iso) -> Vec<Quad> {
    let planes = |facing: Facing| {
        let count = map.region().shape()[facing as usize / 2];
        (0..count).into_par_iter().flat_map_iter(move |plane| plane_quads(map, iso, facing, plane))
    };
    Facing::ALL.into_par_iter().flat_map(planes).collect()
}

fn plane_quads(map: &DenseMap, iso: Iso, facing: Facing, plane: u32) -> Vec<Quad> {
    let (region, axis) = (map.region(), facing as usize / 2);
    let (u, v) = [(1, 2), (0, 2), (0, 1)][axis];
    let (rows, len) = (region.shape()[u] as usize, region.shape()[v] as usize);
    let point = |plane: u32, row: usize, column: usize| {
        let mut at = UVec3::splat(plane);
        (at[u], at[v]) = (row as u32, column as u32);
        at
    };
    let word = |at: UVec3| map.words()[region.index(at.into())];
    let outward = facing.to_vec()[axis];
    let next = plane.checked_add_signed(outward).filter(|&next| next < region.shape()[axis]);
    let face = |i: usize| {
        let own = word(point(plane, i / len, i % len));
        let other = next.map_or(Word::AIR, |next| word(point(next, i / len, i % len)));
        let hidden =
            if own.is_solid(iso) { other.is_solid(iso) } else { other.density() >= iso.level() };
        (own.density() >= iso.level() && !hidden).then(|| (own.material(), !own.is_solid(iso)))
    };
    let mut faces: Vec<_> = (0..rows * len).map(face).collect();

    let mut quads = Vec::new();
    for i in 0..faces.len() {
        let Some((material, liquid)) = faces[i] else { continue };
        let (row, column, same) = (i / len, i % len, |face: &Option<_>| *face == faces[i]);
        let width = faces[i..(row + 1) * len].iter().take_while(|face| same(face)).count();
        let full = |row: &usize| faces[row * len + column..][..width].iter().all(same);
        let end = row + (row..rows).take_while(full).count();
        (row..end).for_each(|row| faces[row * len + column..][..width].fill(None));
        let level = plane + u32::from(outward > 0);
        let mut corners =
            [(row, column), (end, column), (end, column + width), (row, column + width)]
                .map(|(row, column)| point(level, row, column));
        // X × Z points down, while the other two pairs of axes point along their normal.
        if (outward > 0) == (axis == 1) {
            corners.reverse();
        }
        quads.push(Quad { corners, facing, material, liquid });
    }
    quads
}
