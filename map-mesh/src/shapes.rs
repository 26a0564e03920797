//! Draws stairs, fences, flowers and the like as the boxes of their materials' shapes.

use glam::Vec3;
use map_format::ShapeBox;

use crate::{
    Meshes,
    cubes::rectangle,
    looks::Looks,
    mask::{At, Mask, Rows},
    mesh::Quad,
    side::Side,
    tile::Tile,
};

/// Draws the `shaped` samples of a tile, without the faces that lie against a cube of `hiding`.
pub(crate) fn draw(tile: &Tile, looks: &Looks, shaped: &Mask, hiding: &Mask, meshes: &mut Meshes) {
    let mut rows = Rows::default();
    shaped.list(&mut rows);
    let is_own = |at: &At| (0..3).all(|axis| (1..=tile.shape[axis]).contains(&at[axis]));
    for at in rows.samples().filter(is_own) {
        draw_one(tile, looks, hiding, at, meshes);
    }
}

fn draw_one(tile: &Tile, looks: &Looks, hiding: &Mask, at: At, meshes: &mut Meshes) {
    let material = tile.word(at).material();
    let Some(look) = looks.get(material) else { return };
    let mesh = if look.color[3] < 1.0 { &mut meshes.clear } else { &mut meshes.solid };
    let place = |corner: [u8; 3]| {
        let within = Vec3::from(corner.map(f32::from)) / f32::from(ShapeBox::SIDE);
        tile.origin() + (Vec3::from(at.map(|i| i as f32)) + within) * tile.step()
    };
    for side in Side::all() {
        // One sample of a finer neighbour does not tell whether all of them are cubes.
        let covered = hiding.has(side.before(at)) && tile.layers(side).contains(&at[side.axis]);
        for part in &look.boxes {
            let outermost = if side.positive {
                part.max()[side.axis] == ShapeBox::SIDE
            } else {
                part.min()[side.axis] == 0
            };
            if !(covered && outermost) {
                let corners = rectangle(side, place(part.min()), place(part.max()));
                mesh.push_quads(
                    &[Quad { corners, material, occlusion: [0; 4] }],
                    side.normal(),
                    |own| *own,
                );
            }
        }
    }
}
