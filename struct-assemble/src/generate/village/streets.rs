//! The square and the streets. A street enters at `x = z = 0` and runs north, three wide between verges.

use struct_model::Facing::{self, East, North, South, West};

use super::drawing::{Drawing, Port, Stuff::*, columns};
use crate::generate::Edition;

/// From the middle of the square to its edge.
const SQUARE: i32 = 9;

/// A round, paved square with a well or a fountain, stalls and lamps. Four streets leave it.
pub(super) fn square(drawing: &mut Drawing) {
    for (x, z) in columns(-SQUARE..=SQUARE, -SQUARE..=SQUARE) {
        let stuff = match x * x + z * z {
            ..=16 => Brick,
            17..=72 => drawing.pick(&[Paving, Paving, Paving, Paving, Brick]),
            _ if x.abs().min(z.abs()) <= 1 => Paving,
            73..=90 => Cobble,
            _ => continue,
        };
        drawing.set([x, 0, z], stuff);
    }
    if drawing.one_in(2) {
        well(drawing)
    } else {
        fountain(drawing)
    }
    let corners = [(1, 1), (-1, 1), (-1, -1), (1, -1)];
    let bare = drawing.roll(0..=3);
    for (corner, (x, z)) in (0..).zip(corners) {
        drawing.lamp(2 * x, SQUARE * z);
        if corner == bare {
            drawing.fill([4 * x, 1, 6 * z], [6 * x, 1, 6 * z], Planks);
        } else {
            stall(drawing, x, z);
        }
    }
    for facing in [North, East, South, West] {
        let edge = facing.to_vec() * SQUARE;
        drawing.port(Port::Street, [edge.x, edge.z], facing);
    }
    drawing.marker("center", [0, 1, 4], Facing::South);
}

fn well(drawing: &mut Drawing) {
    drawing.fill([-2, 0, -2], [2, 1, 2], Cobble);
    drawing.fill([-1, 1, -1], [1, 1, 1], Water);
    for x in [-2, 2] {
        drawing.fill([x, 2, 0], [x, 5, 0], Wood);
    }
    for z in -2..=2_i32 {
        drawing.fill([-2, 7 - z.abs(), z], [2, 7 - z.abs(), z], Tiles);
    }
    drawing.fill([-2, 6, 0], [2, 6, 0], Wood);
}

fn fountain(drawing: &mut Drawing) {
    for (x, z) in columns(-3..=3, -3..=3) {
        match x * x + z * z {
            ..=5 => drawing.set([x, 1, z], Water),
            6..=13 => drawing.set([x, 1, z], Cobble),
            _ => {}
        }
    }
    drawing.fill([0, 1, 0], [0, 4, 0], Brick);
    drawing.set([0, 5, 0], Light);
}

/// A counter under a striped awning, in the quarter of the square that the signs `x` and `z` give.
fn stall(drawing: &mut Drawing, x: i32, z: i32) {
    let (stripe, goods) = (drawing.pick(&[Banner, Slate, Wheat]), drawing.pick(&[Pumpkin, Greens]));
    for across in 4..=7 {
        let stuff = if across % 2 == 0 { stripe } else { Cloth };
        drawing.fill([across * x, 4, 5 * z], [across * x, 4, 7 * z], stuff);
        drawing.set([across * x, 1, 5 * z], if matches!(across, 5 | 6) { goods } else { Planks });
    }
    for across in [4, 7] {
        drawing.fill([across * x, 1, 7 * z], [across * x, 3, 7 * z], Wood);
    }
}

/// Treads a rectangle of the ground into a street, with a stone here and there.
fn tread(drawing: &mut Drawing, a: [i32; 2], b: [i32; 2]) {
    for (x, z) in columns(a[0].min(b[0])..=a[0].max(b[0]), a[1].min(b[1])..=a[1].max(b[1])) {
        let stuff = if drawing.one_in(7) { Paving } else { Path };
        drawing.set([x, 0, z], stuff);
    }
}

/// A stretch with a plot on each side, and perhaps a lamp. It is as long as most houses are wide.
pub(super) fn street(drawing: &mut Drawing) {
    let end = -drawing.roll(12..=14);
    tread(drawing, [-1, 0], [1, end]);
    for (x, facing) in [(-2, West), (2, East)] {
        let z = end / 2 + drawing.roll(-1..=0);
        drawing.set([x, 0, z], Path);
        drawing.port(Port::Plot, [x, z], facing);
    }
    if !drawing.one_in(3) {
        let x = drawing.pick(&[-2, 2]);
        drawing.lamp(x, end + 1);
    }
    drawing.port(Port::Entry, [0, 0], South);
    drawing.port(Port::Link, [0, end], North);
}

/// A short stretch that drifts to one side, so that a street winds.
pub(super) fn bend(drawing: &mut Drawing) {
    let (side, drift) = (drawing.pick(&[-1, 1]), drawing.roll(0..=4));
    for step in 0..=drift {
        let x = side * step;
        tread(drawing, [x - 1, -step], [x + 1, -step - 1]);
    }
    drawing.port(Port::Entry, [0, 0], South);
    drawing.port(Port::Street, [side * drift, -drift - 1], North);
}

/// A corner, a fork or a crossing.
pub(super) fn junction(drawing: &mut Drawing) {
    let ways: [&[Facing]; 6] =
        [&[West], &[East], &[West, East], &[North, West], &[North, East], &[North, West, East]];
    tread(drawing, [-1, 0], [1, -3]);
    for &facing in drawing.pick(&ways) {
        let out = facing.to_vec();
        let [x, z] = [2 * out.x, 2 * out.z - 2];
        tread(drawing, [x - out.z, z - out.x], [x + out.z, z + out.x]);
        drawing.port(Port::Street, [x, z], facing);
    }
    drawing.port(Port::Entry, [0, 0], South);
}

/// The cap of a street, where it peters out. It is one row, so that it fits wherever a street can end.
pub(super) fn end(drawing: &mut Drawing) {
    drawing.set([0, 0, 0], Path);
    drawing.port(Port::Entry, [0, 0], South);
    if drawing.edition >= Edition::Second {
        drawing.marker("gate", [0, 1, 0], North);
    }
}
