use super::sketch::{BRICK, COBBLE, LIGHT, Sketch, Swatch, columns};
use crate::{Facing, ModelError, Stamp, Voxel};

const WATER: Swatch = ("water", [44, 110, 180]);

/// The ground between the dome and the anchor.
const COVER: i32 = 5;

/// The room's floor is the layer −1.
pub(super) fn vault(mut sketch: Sketch, width: i64) -> Result<Stamp, ModelError> {
    let (brick, cobble, light) =
        (sketch.forced(BRICK)?, sketch.forced(COBBLE)?, sketch.forced(LIGHT)?);
    let water = Voxel::liquid(sketch.material(WATER)?);
    let room = (width as i32 - 3) / 2;
    let (walls, dome) = (sketch.roll(3, 5) as i32, room / 2 + sketch.roll(0, 1) as i32);
    let (chamfer, depth) = (sketch.roll(0, i64::from(room) / 2) as i32, sketch.roll(2, 4) as i32);
    let ceiling = |x: i32, z: i32| {
        let out = x.abs().max(z.abs()).max(x.abs() + z.abs() - room + chamfer);
        (out <= room).then(|| walls + dome * (room * room - out * out) / (room * room))
    };
    let builder = &mut sketch.builder;
    for (x, z) in columns(room + 1, room + 1) {
        // Masonry covers every voxel that touches the room, even by a corner.
        let Some(roof) = columns(1, 1).filter_map(|(dx, dz)| ceiling(x + dx, z + dz)).max() else {
            continue;
        };
        let rib = x == 0 || z == 0 || x.abs() == z.abs();
        let pillar = x.abs() == z.abs() && x.abs() == room / 2 + 1;
        for y in -1..=roof {
            let inside = y >= 0 && ceiling(x, z).is_some_and(|ceiling| y < ceiling);
            let voxel = match (inside, pillar) {
                (true, false) => Voxel::AIR,
                (true, true) if y == 2 => light,
                _ if rib => cobble,
                _ => brick,
            };
            builder.set([x, y, z], voxel);
        }
    }
    for (x, z) in columns(2, 2) {
        let shaft = x.abs() < 2 && z.abs() < 2;
        for y in -depth - 1..=0 {
            builder.set([x, y, z], if shaft && y >= -depth { water } else { cobble });
        }
    }
    builder.set([0, -depth - 1, 0], light).set([0, walls + dome - 1, 0], light);
    builder.marker("chest", [0, 0, -room], Facing::South).marker(
        "spawn",
        [0, 0, room],
        Facing::North,
    );
    builder.anchor([0, walls + dome + COVER + 1, 0]);
    sketch.built()
}
