//! The one shape that buildings are made of: a rectangle of walls under a gabled roof.

use glam::IVec3;
use struct_model::Facing;

use super::drawing::{Drawing, Port, Stuff, columns};
use crate::generate::Edition;

/// The height of a storey, with the floor above it.
pub(super) const STOREY: i32 = 4;

/// A building's materials.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The walls of the ground floor.
    pub(super) base: Stuff,
    /// The walls above it, and the gables.
    pub(super) wall: Stuff,
    /// Corner posts, beams and the ridge.
    pub(super) frame: Stuff,
    pub(super) roof: Stuff,
}

/// One part of a building. Wings may overlap, and their rooms then join.
#[derive(Clone, Copy)]
pub(super) struct Wing {
    /// The middle column. Sides are odd, so that a ridge is one voxel wide.
    centre: IVec3,
    /// Unit steps along the ridge and across it.
    along: IVec3,
    across: IVec3,
    /// From the middle to the gable walls, and to the walls under the eaves.
    length: i32,
    width: i32,
    /// The layer of the beam on which the roof rests.
    pub(super) eaves: i32,
}

impl Wing {
    /// A wing whose eaves face the street. `half` is the distance from `centre` to its walls, in X and Z.
    pub(super) fn broadside(centre: [i32; 2], half: [i32; 2], eaves: i32) -> Self {
        let centre = IVec3::new(centre[0], 0, centre[1]);
        Self { centre, along: IVec3::X, across: IVec3::Z, length: half[0], width: half[1], eaves }
    }

    /// A wing whose gable faces the street.
    pub(super) fn gabled(centre: [i32; 2], [x, z]: [i32; 2], eaves: i32) -> Self {
        Self { along: IVec3::Z, across: IVec3::X, ..Self::broadside(centre, [z, x], eaves) }
    }

    fn at(&self, along: i32, y: i32, across: i32) -> IVec3 {
        self.centre + self.along * along + IVec3::Y * y + self.across * across
    }

    /// The layer of the roof's outside, at an offset from the ridge.
    fn roof(&self, across: i32) -> i32 {
        self.eaves + 1 + self.width - across.abs()
    }

    fn walls(&self, drawing: &mut Drawing, style: Style) {
        let (length, width) = (self.length, self.width);
        for (u, v) in columns(-length..=length, -width..=width) {
            let is_corner = u.abs() == length && v.abs() == width;
            drawing.set(self.at(u, 0, v), Stuff::Cobble);
            for y in 1..self.roof(v) {
                let is_beam = y == self.eaves || y < self.eaves && y % STOREY == 0;
                let stuff = match y {
                    _ if is_corner || is_beam && style.frame == Stuff::Wood => style.frame,
                    ..STOREY => style.base,
                    _ => style.wall,
                };
                drawing.set(self.at(u, y, v), stuff);
            }
        }
    }

    /// The roof hangs over the walls by one. It is two thick inside, so that no light falls between
    /// its steps when it is meshed smooth.
    fn cover(&self, drawing: &mut Drawing, style: Style) {
        let (length, width) = (self.length + 1, self.width + 1);
        for (u, v) in columns(-length..=length, -width..=width) {
            let top = self.at(u, self.roof(v), v);
            drawing.set(top, style.roof);
            if u.abs() == length && v.abs() < width {
                drawing.set(top - IVec3::Y, style.frame);
            }
        }
    }

    fn hollow(&self, drawing: &mut Drawing) {
        for (u, v) in columns(1 - self.length..=self.length - 1, 1 - self.width..=self.width - 1) {
            drawing.set(self.at(u, 0, v), Stuff::Planks);
            drawing.fill(self.at(u, 1, v), self.at(u, self.roof(v) - 2, v), Stuff::Air);
        }
    }

    /// Glazes each storey of each wall at every other voxel, and the gables. `tall` adds to their height.
    fn windows(&self, drawing: &mut Drawing, tall: i32) {
        let sides = [
            (self.across, self.width, self.along, self.length),
            (self.along, self.length, self.across, self.width),
        ];
        for (normal, distance, tangent, half) in sides {
            for out in [normal, -normal] {
                let middle = self.centre + out * distance;
                for y in (2..self.eaves - tall).step_by((STOREY + tall) as usize) {
                    let reach = (half - 2).max(0);
                    for offset in (-reach..=reach).step_by(2) {
                        window(drawing, middle + tangent * offset + IVec3::Y * y, out, tall);
                    }
                }
                if normal == self.along && self.width > 2 {
                    window(drawing, middle + IVec3::Y * (self.eaves + 1), out, 0);
                }
            }
        }
    }

    /// A chimney that rises through the roof near one gable, over a hearth.
    pub(super) fn chimney(&self, drawing: &mut Drawing) {
        let u = drawing.pick(&[1 - self.length, self.length - 1]);
        let u = if self.along == IVec3::Z { 1 - self.length } else { u };
        // A stair runs along the back wall, so a chimney at that gable keeps to the corner at its foot.
        let meets_stair = self.along == IVec3::Z && self.eaves > STOREY;
        let v = if meets_stair && drawing.edition >= Edition::Second { 1 - self.width } else { -1 };
        drawing.fill(self.at(u, 1, v), self.at(u, self.roof(0) + 1, v), Stuff::Cobble);
        drawing.set(self.at(u, 1, v), Stuff::Light);
    }

    /// Lays the upper floor, and steps up to it along the back wall. The wing must be 7 or more wide in X.
    pub(super) fn upper_floor(&self, drawing: &mut Drawing) {
        let low = self.at(1 - self.length, STOREY, 1 - self.width);
        let high = self.at(self.length - 1, STOREY, self.width - 1);
        drawing.fill(low, high, Stuff::Planks);
        for step in 1..STOREY {
            let foot = IVec3::new(low.x + step, 1, low.z);
            drawing.fill(foot, foot.with_y(step), Stuff::Planks);
            drawing.set(foot.with_y(STOREY), Stuff::Air);
        }
    }

    /// A bed and a chest in the front corners, which leaves the way from the door free.
    pub(super) fn furnish(&self, drawing: &mut Drawing) {
        let low = self.at(1 - self.length, 1, 1 - self.width);
        let high = self.at(self.length - 1, 1, self.width - 1);
        drawing.set(high, Stuff::Cloth);
        drawing.set(high - IVec3::Z, Stuff::Banner);
        drawing.marker("chest", high.with_x(low.x), Facing::East);
        drawing.marker("spawn", self.at(0, 1, 0), Facing::South);
    }
}

/// A window, if the wall there has a room behind it and the open air before it.
fn window(drawing: &mut Drawing, at: IVec3, out: IVec3, tall: i32) {
    let is_open = drawing.is_blank(at + out) && drawing.is(at - out, Stuff::Air);
    if is_open && !drawing.is(at, Stuff::Air) {
        drawing.fill(at, at + IVec3::Y * tall, Stuff::Glass);
    }
}

/// Builds wings as one building. All are closed before any is hollowed, so no wall crosses a room.
pub(super) fn raise(drawing: &mut Drawing, wings: &[Wing], style: Style, tall_windows: i32) {
    wings.iter().for_each(|wing| wing.cover(drawing, style));
    wings.iter().for_each(|wing| wing.walls(drawing, style));
    wings.iter().for_each(|wing| wing.hollow(drawing));
    wings.iter().for_each(|wing| wing.windows(drawing, tall_windows));
}

/// Opens a doorway in the south wall at `x = 0`, and leads a path from it to the street at `gate`.
/// The doorway is `2 * half + 1` wide.
pub(super) fn entrance(drawing: &mut Drawing, wall: i32, gate: i32, half: i32, frame: Stuff) {
    drawing.fill([-half - 1, 1, wall], [half + 1, 3 + half, wall], frame);
    drawing.fill([-half, 1, wall], [half, 2 + half, wall], Stuff::Air);
    drawing.marker("door", [0, 1, wall], Facing::South);
    drawing.fill([-half, 0, wall + 1], [half, 0, gate], Stuff::Path);
    drawing.fill([-half, 1, wall + 1], [half, 2, gate], Stuff::Air);
    drawing.port(Port::Entry, [0, gate], Facing::South);
}
