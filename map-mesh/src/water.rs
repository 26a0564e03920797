//! Draws liquid where it meets the air. It has the faces of cubes in every style, which keeps it level.

use glam::{IVec3, UVec3};
use map_format::{Lod, Material};

use crate::{
    Mesh, Padded,
    cubes::Faces,
    looks::Looks,
    tile::{At, EMPTY, Mask, Side, Tile, for_each_side, has, ones, union},
};

/// With `shore`, the surface goes on into the banks. Smooth ground falls short of its cubes, and would
/// otherwise leave a gap.
pub(crate) fn draw(tile: &Tile, looks: &Looks, shore: bool, mesh: &mut Mesh) {
    // A lily pad leaves the surface under it in sight, while seaweed has no walls of water around it.
    let covering = union(&union(&tile.opaque, &tile.glass), &tile.liquid);
    let dense = union(&covering, &tile.shaped);
    let mut faces = Faces::new();
    for_each_side!(side => {
        let hiding = if side == Side::UP { &covering } else { &dense };
        tile.faces(side, &tile.liquid, hiding, |x, y, bits| faces.add(side, x, y, bits));
        faces.drain(tile, side, mesh, |at| (tile.word(at).material(), [0; 4]));
    });
    if shore {
        let surface = surface(tile, &covering);
        let material = |at| shore_material(tile, looks, &surface, at);
        tile.faces(Side::UP, &tile.opaque, &EMPTY, |x, y, bits| {
            let beside = surface[x - 1][y] | surface[x][y] | surface[x + 1][y];
            for z in ones(bits & (beside << 1 | beside | beside >> 1)) {
                if material([x, y, z]).is_some() {
                    faces.add(Side::UP, x, y, 1 << z);
                }
            }
        });
        faces.drain(tile, Side::UP, mesh, |at| (material(at).unwrap_or_default(), [0; 4]));
    }
}

/// The uncovered samples that hold any liquid. In shallows they are mostly solid.
fn surface(tile: &Tile, covering: &Mask) -> Mask {
    let mut surface = EMPTY;
    for x in 0..tile.shape[0] + 2 {
        for y in 0..=tile.shape[1] {
            let open = !covering[x][y + 1];
            let ground = ones(tile.opaque[x][y] & open);
            let shallows = ground.filter(|&z| tile.word([x, y, z]).liquid() > 0);
            surface[x][y] = shallows.fold(tile.liquid[x][y] & open, |bits, z| bits | 1 << z);
        }
    }
    surface
}

/// The liquid that goes on into a solid sample by the surface, if any should.
fn shore_material(tile: &Tile, looks: &Looks, surface: &Mask, [x, y, z]: At) -> Option<Material> {
    // The top of a blocky quay would lie in the water's plane, and flicker.
    let is_quay = tile.word([x, y, z]).solid() == u8::MAX && !has(&tile.opaque, [x, y + 1, z]);
    if is_quay && tile.padded.region().lod() == Lod::FULL {
        return None;
    }
    let mut around = (0..9).map(|i| [x + i / 3 - 1, y, z + i % 3 - 1]);
    let liquid = around.find(|&at| has(surface, at) && has(&tile.liquid, at));
    // A word has only the material of its solid part.
    liquid.map(|at| tile.word(at).material()).or(looks.water)
}

/// Takes out of the border what a coarser neighbour's samples of the sea repeat above its level.
/// The layer under the chunk stays, since this chunk draws its top.
pub(crate) fn trim_border(tile: &mut Tile, sea_level: i32) {
    let region = tile.padded.region();
    for x in 0..tile.shape[0] + 2 {
        for y in 1..tile.shape[1] + 2 {
            let height = (tile.offset.y as i32 + y as i32 - 1) * region.lod().step();
            let height = region.first().y + height;
            for z in ones(if height > sea_level { tile.liquid[x][y] } else { 0 }) {
                let index = tile.offset + UVec3::new(x as u32, y as u32, z as u32);
                let chunk = IVec3::from(index.cmpgt(region.shape()))
                    - IVec3::from(index.cmpeq(UVec3::ZERO));
                if height & -tile.padded.level(chunk).step() <= sea_level {
                    tile.liquid[x][y] &= !(1 << z);
                }
            }
        }
    }
}

/// Lowers the top of the coarse cubes that hold the sea's highest voxel to the top of that voxel.
pub(crate) fn lower_to_sea(chunk: &Padded, sea_level: i32, mesh: &mut Mesh) {
    let region = chunk.region();
    let top = i64::from(sea_level) + 1 - i64::from(region.first().y);
    // The finer chunk draws the plane between two, so the cubes may be those of the chunk below.
    let below = if top < 0 { chunk.level(IVec3::NEG_Y) } else { Lod::FULL };
    let step = i64::from(region.lod().max(below).step());
    let coarse_top = (top + step - 1) & -step;
    for [_, y, _] in &mut mesh.positions {
        if *y == coarse_top as f32 {
            *y = top as f32;
        }
    }
}
