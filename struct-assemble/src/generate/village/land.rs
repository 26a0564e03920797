//! What lies between the houses: fields, orchards and gardens. Each meets its street at `x = z = 0`.

use struct_model::Facing;

use super::canvas::{Canvas, Port, Stuff::*, columns};

/// Rows of one crop, inside a border of logs.
pub(super) fn field(canvas: &mut Canvas) {
    let (half, depth) = (canvas.roll(5..=7), 2 * canvas.roll(6..=9));
    let crop = canvas.pick(&[Wheat, Wheat, Wheat, Greens, Lavender, Pumpkin]);
    canvas.fill([-half, 0, -depth], [half, 0, 0], Wood);
    for (x, z) in columns(1 - half..=half - 1, 1 - depth..=-1) {
        canvas.set([x, 0, z], Farmland);
        let is_sown = if crop == Wheat { (x + half) % 4 != 0 } else { (x + half) % 2 == 1 };
        if is_sown {
            let is_leaf = crop == Pumpkin && !canvas.one_in(3);
            canvas.set([x, 1, z], if is_leaf { Greens } else { crop });
        }
    }
    canvas.set([0, 0, 0], Path);
    canvas.port(Port::Entry, [0, 0], Facing::South);
}

/// A fruit tree with flowers about its foot.
pub(super) fn orchard(canvas: &mut Canvas) {
    let (fruit, trunk) = (canvas.pick(&[Flower, Pumpkin, Banner]), canvas.roll(3..=4));
    for (x, z) in columns(-3..=3, -3..=3) {
        for y in -1..=3 {
            if x * x + z * z + 2 * (y - 1) * (y - 1) <= 9 + canvas.roll(0..=2) {
                let stuff = if canvas.one_in(9) { fruit } else { Leaves };
                canvas.set([x, trunk + 1 + y, z - 3], stuff);
            }
        }
    }
    canvas.fill([0, 0, -3], [0, trunk + 1, -3], Wood);
    canvas.port(Port::Entry, [0, 0], Facing::South);
}

/// Something small for a plot on which no house fits: hay, logs or a vegetable bed.
pub(super) fn yard(canvas: &mut Canvas) {
    match canvas.roll(0..=2) {
        0 => {
            canvas.fill([-1, 0, -3], [1, 2, -1], Wheat);
            canvas.set([0, 3, -2], Wheat);
        }
        1 => {
            canvas.fill([-1, 0, -2], [2, 1, -1], Wood);
            canvas.fill([-1, 2, -2], [1, 2, -2], Wood);
        }
        _ => {
            canvas.fill([-2, 0, -3], [2, 0, -1], Farmland);
            for (x, z) in columns(-1..=1, 0..=1) {
                let crop = canvas.pick(&[Greens, Greens, Pumpkin]);
                canvas.set([2 * x, 1, -1 - 2 * z], crop);
            }
        }
    }
    canvas.port(Port::Entry, [0, 0], Facing::South);
}

/// The cap of a plot. It is one column, so that it fits wherever a plot can be.
pub(super) fn shrub(canvas: &mut Canvas) {
    let plant = canvas.pick(&[Leaves, Leaves, Flower]);
    canvas.set([0, 1, 0], plant);
    canvas.port(Port::Entry, [0, 0], Facing::South);
}
