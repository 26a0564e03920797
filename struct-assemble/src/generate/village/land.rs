//! What lies between the houses: fields, orchards and gardens. Each meets its street at `x = z = 0`.

use struct_model::Facing;

use super::drawing::{Drawing, Port, Stuff::*, columns};

/// Rows of one crop, inside a border of logs.
pub(super) fn field(drawing: &mut Drawing) {
    let (half, depth) = (drawing.roll(5..=7), 2 * drawing.roll(6..=9));
    let crop = drawing.pick(&[Wheat, Wheat, Wheat, Greens, Lavender, Pumpkin]);
    drawing.fill([-half, 0, -depth], [half, 0, 0], Wood);
    for (x, z) in columns(1 - half..=half - 1, 1 - depth..=-1) {
        drawing.set([x, 0, z], Farmland);
        let is_sown = if crop == Wheat { (x + half) % 4 != 0 } else { (x + half) % 2 == 1 };
        if is_sown {
            let is_leaf = crop == Pumpkin && !drawing.one_in(3);
            drawing.set([x, 1, z], if is_leaf { Greens } else { crop });
        }
    }
    drawing.set([0, 0, 0], Path);
    drawing.port(Port::Entry, [0, 0], Facing::South);
}

/// A fruit tree with flowers about its foot.
pub(super) fn orchard(drawing: &mut Drawing) {
    let (fruit, trunk) = (drawing.pick(&[Flower, Pumpkin, Banner]), drawing.roll(3..=4));
    for (x, z) in columns(-3..=3, -3..=3) {
        for y in -1..=3 {
            if x * x + z * z + 2 * (y - 1) * (y - 1) <= 9 + drawing.roll(0..=2) {
                let stuff = if drawing.one_in(9) { fruit } else { Leaves };
                drawing.set([x, trunk + 1 + y, z - 3], stuff);
            }
        }
    }
    drawing.fill([0, 0, -3], [0, trunk + 1, -3], Wood);
    drawing.port(Port::Entry, [0, 0], Facing::South);
}

/// Something small for a plot on which no house fits: hay, logs or a vegetable bed.
pub(super) fn yard(drawing: &mut Drawing) {
    match drawing.roll(0..=2) {
        0 => {
            drawing.fill([-1, 0, -3], [1, 2, -1], Wheat);
            drawing.set([0, 3, -2], Wheat);
        }
        1 => {
            drawing.fill([-1, 0, -2], [2, 1, -1], Wood);
            drawing.fill([-1, 2, -2], [1, 2, -2], Wood);
        }
        _ => {
            drawing.fill([-2, 0, -3], [2, 0, -1], Farmland);
            for (x, z) in columns(-1..=1, 0..=1) {
                let crop = drawing.pick(&[Greens, Greens, Pumpkin]);
                drawing.set([2 * x, 1, -1 - 2 * z], crop);
            }
        }
    }
    drawing.port(Port::Entry, [0, 0], Facing::South);
}

/// The cap of a plot. It is one column, so that it fits wherever a plot can be.
pub(super) fn shrub(drawing: &mut Drawing) {
    let plant = drawing.pick(&[Leaves, Leaves, Flower]);
    drawing.set([0, 1, 0], plant);
    drawing.port(Port::Entry, [0, 0], Facing::South);
}
