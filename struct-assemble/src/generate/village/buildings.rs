//! The buildings. Each faces south, with its door at `x = 0` in a front wall at `z = 0`.

use struct_model::Facing;

use super::{
    drawing::{Drawing, Stuff::*, columns},
    wing::{STOREY, Style, Wing, entrance, raise},
};
use crate::generate::Edition;

/// A home of one of four plans, in a style of its own, with a front garden.
pub(super) fn house(drawing: &mut Drawing) {
    let wall = drawing.pick(&[Plaster, Plaster, Plaster, Ochre]);
    let roof = drawing.pick(&[Tiles, Tiles, Tiles, Thatch, Thatch, Slate, Shingles]);
    let mut style = Style { base: wall, wall, frame: Wood, roof };
    let (half, depth) = (drawing.roll(3..=4), drawing.roll(3..=4));
    let storeys = if roof == Thatch { 1 } else { drawing.roll(1..=2) };
    if storeys == 2 {
        style.base = drawing.pick(&[Brick, Cobble, wall]);
    }
    let eaves = storeys * STOREY;
    let side = drawing.pick(&[-1, 1]);
    // The front wing has the door, and the main one the hearth.
    let wings = match drawing.roll(0..=3) {
        0 => vec![Wing::broadside([0, -3], [4, 3], eaves)],
        1 => vec![Wing::gabled([0, -depth], [3, depth], eaves)],
        2 => vec![Wing::broadside([0, -5], [4, 3], eaves), Wing::gabled([0, -2], [2, 2], STOREY)],
        _ => vec![
            Wing::gabled([0, -4], [3, 4], eaves),
            Wing::broadside([side * half, -5], [2, 2], STOREY),
        ],
    };
    raise(drawing, &wings, style, 0);
    if storeys == 2 {
        wings[0].upper_floor(drawing);
    }
    wings[0].furnish(drawing);
    wings[0].chimney(drawing);
    let gate = drawing.roll(2..=3);
    entrance(drawing, 0, gate, 0, Wood);
    front_garden(drawing, 4, gate);
}

/// A hedge or a flower bed beside the path.
fn front_garden(drawing: &mut Drawing, half: i32, gate: i32) {
    for side in [-1, 1] {
        let (plant, end) =
            (drawing.pick(&[Leaves, Leaves, Flower, Lavender]), drawing.roll(1..=half));
        for x in 2..=end {
            let stuff = if drawing.one_in(2) { Leaves } else { plant };
            drawing.set([side * x, 1, gate - 1], stuff);
        }
    }
}

/// A long house of two storeys, with a porch wing, a sign and lanterns.
pub(super) fn inn(drawing: &mut Drawing) {
    let roof = drawing.pick(&[Tiles, Shingles]);
    let style = Style { base: Cobble, wall: Plaster, frame: Wood, roof };
    let main = Wing::broadside([0, -6], [6, 4], 2 * STOREY);
    let porch = Wing::gabled([0, -3], [3, 3], 2 * STOREY);
    raise(drawing, &[main, porch], style, 0);
    drawing.fill([-2, STOREY, -1], [2, STOREY, -3], Planks);
    main.upper_floor(drawing);
    main.furnish(drawing);
    main.chimney(drawing);
    entrance(drawing, 0, 3, 0, Wood);
    drawing.fill([3, 5, 1], [3, 5, 3], Wood);
    drawing.fill([3, 3, 2], [3, 4, 3], Banner);
    for x in [-2, 2] {
        drawing.set([x, 3, 1], Light);
    }
    for x in [-5, 5] {
        drawing.fill([x, 1, 0], [x, 1, 1], Planks);
    }
}

/// A stone nave behind a bell tower with a spire.
pub(super) fn chapel(drawing: &mut Drawing) {
    let roof = drawing.pick(&[Slate, Slate, Tiles]);
    let style = Style { base: Brick, wall: Brick, frame: Cobble, roof };
    raise(drawing, &[Wing::gabled([0, -9], [4, 6], 7)], style, 2);
    for z in [-6, -8, -10] {
        drawing.fill([-3, 1, z], [-2, 1, z], Planks);
        drawing.fill([2, 1, z], [3, 1, z], Planks);
    }
    drawing.fill([-1, 1, -13], [1, 1, -13], Cloth);
    drawing.set([0, 2, -13], Light);
    drawing.marker("spawn", [0, 1, -12], Facing::South);

    let top = drawing.roll(17..=19);
    drawing.fill([-2, 0, -4], [2, top, 0], Brick);
    for (x, z) in [(-2, 0), (2, 0), (-2, -4), (2, -4)] {
        drawing.fill([x, 0, z], [x, top, z], Cobble);
    }
    drawing.fill([-2, top - 5, -4], [2, top - 5, 0], Cobble);
    drawing.fill([-1, 1, -4], [1, 4, -1], Air);
    drawing.fill([0, 7, 0], [0, 9, 0], Glass);
    drawing.fill([-1, top - 4, -4], [1, top - 2, 0], Air);
    drawing.fill([-2, top - 4, -3], [2, top - 2, -1], Air);
    drawing.fill([0, top - 3, -2], [0, top - 2, -2], Light);
    if drawing.edition >= Edition::Second {
        // The bell fills the belfry, which would else be a floor that no stair leads to.
        drawing.fill([-1, top - 3, -3], [1, top - 3, -1], Light);
    }
    let mut y = top + 1;
    for (reach, rise) in [(3, 1), (2, 2), (1, 3), (0, 3)] {
        drawing.fill([-reach, y, -2 - reach], [reach, y + rise - 1, -2 + reach], roof);
        y += rise;
    }
    drawing.set([0, y, -2], Light);
    entrance(drawing, 0, 3, 0, Wood);
    drawing.fill([-1, 0, 1], [1, 0, 3], Paving);
    front_garden(drawing, 4, 3);
}

/// A stone workshop, with a forge under an open lean-to.
pub(super) fn smithy(drawing: &mut Drawing) {
    let style = Style { base: Cobble, wall: Planks, frame: Wood, roof: Shingles };
    let shop = Wing::gabled([0, -3], [2, 3], STOREY);
    raise(drawing, &[shop], style, 0);
    drawing.marker("chest", [-1, 1, -5], Facing::South);
    drawing.marker("spawn", [4, 1, -2], Facing::South);
    drawing.fill([3, 0, -6], [6, 0, 0], Paving);
    drawing.fill([3, 4, -6], [6, 4, 0], Shingles);
    drawing.fill([6, 1, 0], [6, 3, 0], Wood);
    drawing.fill([4, 1, -6], [6, 3, -4], Cobble);
    drawing.fill([5, 4, -6], [6, 9, -5], Cobble);
    drawing.fill([5, 1, -4], [5, 2, -4], Light);
    drawing.set([4, 1, -1], Slate);
    entrance(drawing, 0, 2, 0, Wood);
}

/// A red barn with a wide door, and hay.
pub(super) fn barn(drawing: &mut Drawing) {
    let roof = drawing.pick(&[Shingles, Thatch]);
    let style = Style { base: Barnwood, wall: Barnwood, frame: Plaster, roof };
    raise(drawing, &[Wing::gabled([0, -5], [4, 5], 6)], style, 6);
    drawing.fill([-3, 1, -9], [3, 2, -8], Wheat);
    drawing.fill([3, 1, 2], [4, 1, 2], Wheat);
    entrance(drawing, 0, 3, 1, Plaster);
}

/// A tapering tower with four sails.
pub(super) fn windmill(drawing: &mut Drawing) {
    let (roof, hub) = (drawing.pick(&[Thatch, Shingles]), 14);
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
                drawing.set([x, y, z - 4], if is_room { Air } else { stuff });
            }
        }
    }
    for [x, z] in [[3, -4], [-3, -4], [0, -7], [0, -1]] {
        drawing.fill([x, 7, z], [x, 8, z], Glass);
    }
    drawing.marker("chest", [0, 1, -6], Facing::South);
    drawing.fill([0, hub - 1, -1], [0, hub - 1, 2], Wood);
    for (dx, dy) in [(1, 0), (0, 1), (-1, 0), (0, -1)] {
        let at = |out: i32, aside: i32| [dx * out - dy * aside, hub - 1 + dy * out + dx * aside, 1];
        drawing.fill(at(1, 0), at(8, 0), Wood);
        drawing.fill(at(3, 1), at(8, 2), Cloth);
    }
    entrance(drawing, 0, 3, 0, Wood);
}
