//! The buildings. Each faces south, with its door at `x = 0` in a front wall at `z = 0`.

use struct_model::Facing;

use super::{
    canvas::{Canvas, Stuff::*, columns},
    wing::{STOREY, Style, Wing, entrance, raise},
};

/// A home of one of four plans, in a style of its own, with a front garden.
pub(super) fn house(canvas: &mut Canvas) {
    let wall = canvas.pick(&[Plaster, Plaster, Plaster, Ochre]);
    let roof = canvas.pick(&[Tiles, Tiles, Tiles, Thatch, Thatch, Slate, Shingles]);
    let mut style = Style { base: wall, wall, frame: Wood, roof };
    let (half, depth) = (canvas.roll(3..=4), canvas.roll(3..=4));
    let storeys = if roof == Thatch { 1 } else { canvas.roll(1..=2) };
    if storeys == 2 {
        style.base = canvas.pick(&[Brick, Cobble, wall]);
    }
    let eaves = storeys * STOREY;
    let side = canvas.pick(&[-1, 1]);
    // The front wing has the door, and the main one the hearth.
    let wings = match canvas.roll(0..=3) {
        0 => vec![Wing::broadside([0, -3], [4, 3], eaves)],
        1 => vec![Wing::gabled([0, -depth], [3, depth], eaves)],
        2 => vec![Wing::broadside([0, -5], [4, 3], eaves), Wing::gabled([0, -2], [2, 2], STOREY)],
        _ => vec![
            Wing::gabled([0, -4], [3, 4], eaves),
            Wing::broadside([side * half, -5], [2, 2], STOREY),
        ],
    };
    raise(canvas, &wings, style, 0);
    if storeys == 2 {
        wings[0].upper_floor(canvas);
    }
    wings[0].furnish(canvas);
    wings[0].chimney(canvas);
    let gate = canvas.roll(2..=3);
    entrance(canvas, 0, gate, 0, Wood);
    front_garden(canvas, 4, gate);
}

/// A hedge or a flower bed beside the path.
fn front_garden(canvas: &mut Canvas, half: i32, gate: i32) {
    for side in [-1, 1] {
        let (plant, end) =
            (canvas.pick(&[Leaves, Leaves, Flower, Lavender]), canvas.roll(1..=half));
        for x in 2..=end {
            let stuff = if canvas.one_in(2) { Leaves } else { plant };
            canvas.set([side * x, 1, gate - 1], stuff);
        }
    }
}

/// A long house of two storeys, with a porch wing, a sign and lanterns.
pub(super) fn inn(canvas: &mut Canvas) {
    let roof = canvas.pick(&[Tiles, Shingles]);
    let style = Style { base: Cobble, wall: Plaster, frame: Wood, roof };
    let main = Wing::broadside([0, -6], [6, 4], 2 * STOREY);
    let porch = Wing::gabled([0, -3], [3, 3], 2 * STOREY);
    raise(canvas, &[main, porch], style, 0);
    canvas.fill([-2, STOREY, -1], [2, STOREY, -3], Planks);
    main.upper_floor(canvas);
    main.furnish(canvas);
    main.chimney(canvas);
    entrance(canvas, 0, 3, 0, Wood);
    canvas.fill([3, 5, 1], [3, 5, 3], Wood);
    canvas.fill([3, 3, 2], [3, 4, 3], Banner);
    for x in [-2, 2] {
        canvas.set([x, 3, 1], Light);
    }
    for x in [-5, 5] {
        canvas.fill([x, 1, 0], [x, 1, 1], Planks);
    }
}

/// A stone nave behind a bell tower with a spire.
pub(super) fn chapel(canvas: &mut Canvas) {
    let roof = canvas.pick(&[Slate, Slate, Tiles]);
    let style = Style { base: Brick, wall: Brick, frame: Cobble, roof };
    raise(canvas, &[Wing::gabled([0, -9], [4, 6], 7)], style, 2);
    for z in [-6, -8, -10] {
        canvas.fill([-3, 1, z], [-2, 1, z], Planks);
        canvas.fill([2, 1, z], [3, 1, z], Planks);
    }
    canvas.fill([-1, 1, -13], [1, 1, -13], Cloth);
    canvas.set([0, 2, -13], Light);
    canvas.marker("spawn", [0, 1, -12], Facing::South);

    let top = canvas.roll(17..=19);
    canvas.fill([-2, 0, -4], [2, top, 0], Brick);
    for (x, z) in [(-2, 0), (2, 0), (-2, -4), (2, -4)] {
        canvas.fill([x, 0, z], [x, top, z], Cobble);
    }
    canvas.fill([-2, top - 5, -4], [2, top - 5, 0], Cobble);
    canvas.fill([-1, 1, -4], [1, 4, -1], Air);
    canvas.fill([0, 7, 0], [0, 9, 0], Glass);
    canvas.fill([-1, top - 4, -4], [1, top - 2, 0], Air);
    canvas.fill([-2, top - 4, -3], [2, top - 2, -1], Air);
    canvas.fill([0, top - 3, -2], [0, top - 2, -2], Light);
    let mut y = top + 1;
    for (reach, rise) in [(3, 1), (2, 2), (1, 3), (0, 3)] {
        canvas.fill([-reach, y, -2 - reach], [reach, y + rise - 1, -2 + reach], roof);
        y += rise;
    }
    canvas.set([0, y, -2], Light);
    entrance(canvas, 0, 3, 0, Wood);
    canvas.fill([-1, 0, 1], [1, 0, 3], Paving);
    front_garden(canvas, 4, 3);
}

/// A stone workshop, with a forge under an open lean-to.
pub(super) fn smithy(canvas: &mut Canvas) {
    let style = Style { base: Cobble, wall: Planks, frame: Wood, roof: Shingles };
    let shop = Wing::gabled([0, -3], [2, 3], STOREY);
    raise(canvas, &[shop], style, 0);
    canvas.marker("chest", [-1, 1, -5], Facing::South);
    canvas.marker("spawn", [4, 1, -2], Facing::South);
    canvas.fill([3, 0, -6], [6, 0, 0], Paving);
    canvas.fill([3, 4, -6], [6, 4, 0], Shingles);
    canvas.fill([6, 1, 0], [6, 3, 0], Wood);
    canvas.fill([4, 1, -6], [6, 3, -4], Cobble);
    canvas.fill([5, 4, -6], [6, 9, -5], Cobble);
    canvas.fill([5, 1, -4], [5, 2, -4], Light);
    canvas.set([4, 1, -1], Slate);
    entrance(canvas, 0, 2, 0, Wood);
}

/// A red barn with a wide door, and hay.
pub(super) fn barn(canvas: &mut Canvas) {
    let roof = canvas.pick(&[Shingles, Thatch]);
    let style = Style { base: Barnwood, wall: Barnwood, frame: Plaster, roof };
    raise(canvas, &[Wing::gabled([0, -5], [4, 5], 6)], style, 6);
    canvas.fill([-3, 1, -9], [3, 2, -8], Wheat);
    canvas.fill([3, 1, 2], [4, 1, 2], Wheat);
    entrance(canvas, 0, 3, 1, Plaster);
}

/// A tapering tower with four sails.
pub(super) fn windmill(canvas: &mut Canvas) {
    let (roof, hub) = (canvas.pick(&[Thatch, Shingles]), 14);
    for (x, z) in columns(-4..=4, -4..=4) {
        let within = |radius: i32| x * x + z * z <= radius * radius + radius;
        for y in 0..=hub + 4 {
            let (radius, stuff) = match y {
                ..=3 => (4, Cobble),
                _ if y == 4 || y == hub - 2 => (3 + i32::from(y == 4), Wood),
                _ if y < hub - 2 => (3, Plaster),
                _ if y < hub => (3, Planks),
                _ => ([4, 3, 3, 2, 1][(y - hub) as usize], roof),
            };
            if within(radius) {
                let is_room = within(radius - 1) && (1..=3).contains(&y);
                canvas.set([x, y, z - 4], if is_room { Air } else { stuff });
            }
        }
    }
    for [x, z] in [[3, -4], [-3, -4], [0, -7], [0, -1]] {
        canvas.fill([x, 7, z], [x, 8, z], Glass);
    }
    canvas.marker("chest", [0, 1, -6], Facing::South);
    canvas.fill([0, hub - 1, -1], [0, hub - 1, 2], Wood);
    for (dx, dy) in [(1, 0), (0, 1), (-1, 0), (0, -1)] {
        let at = |out: i32, aside: i32| [dx * out - dy * aside, hub - 1 + dy * out + dx * aside, 1];
        canvas.fill(at(1, 0), at(8, 0), Wood);
        canvas.fill(at(3, 1), at(8, 2), Cloth);
    }
    entrance(canvas, 0, 3, 0, Wood);
}
