//! ```text
//!   ▪ ▪ ▪ ▪ ▪    battlements on a deck that overhangs
//!   ▀█▀▀▀▀▀█▀
//!    █▄▄▄▄ █     a floor every five voxels, open above its stair
//!    █   ▄██
//!   ▄█▄▄████▄    y = −1: the bottom layer, which is the ground floor
//! ```

use glam::IVec3;

use super::sketch::{BRICK, COBBLE, LIGHT, Sketch, Swatch, WOOD, columns};
use crate::{
    Facing, ModelError, Stamp, Voxel,
    paint::{ONE, fine},
};

const PLANKS: Swatch = ("planks", [172, 128, 80]);
const TILES: Swatch = ("tiles", [178, 72, 54]);
const BANNER: Swatch = ("banner", [204, 48, 56]);

const STOREY: i32 = 5;
/// Stairs fill the room from this far east or west of its middle.
const STAIR: i32 = 3;

struct Tower {
    sketch: Sketch,
    round: bool,
    /// The ring of the wall.
    wall: i32,
    /// The height of the open top floor.
    deck: i32,
    /// The highest layer.
    top: i32,
    brick: Voxel,
    cobble: Voxel,
    planks: Voxel,
    wood: Voxel,
    light: Voxel,
    tiles: Voxel,
    banner: Voxel,
}

pub(super) fn tower(mut sketch: Sketch, height: i64) -> Result<Stamp, ModelError> {
    let height = height as i32;
    let (round, roofed) = (sketch.roll(0, 4) > 1, sketch.roll(0, 4) > 1 && height >= 23);
    let storeys = (height - if roofed { 13 } else { 8 }) / STOREY;
    let mut tower = Tower {
        round,
        wall: 5 + i32::from(round && height >= 32),
        deck: storeys * STOREY - 1,
        top: height - 1,
        brick: sketch.forced(BRICK)?,
        cobble: sketch.forced(COBBLE)?,
        planks: sketch.forced(PLANKS)?,
        wood: sketch.forced(WOOD)?,
        light: sketch.forced(LIGHT)?,
        tiles: sketch.forced(TILES)?,
        banner: sketch.forced(BANNER)?,
        sketch,
    };
    tower.body();
    tower.battlements();
    for storey in 0..storeys {
        tower.furnish(storey);
    }
    if roofed {
        tower.roof();
    } else {
        tower.flag();
    }
    tower.door();
    let Tower { mut sketch, deck, wall, .. } = tower;
    sketch.builder.marker("spawn", [0, 0, 0], Facing::South);
    sketch.builder.marker("chest", [0, deck - STOREY + 1, 1 - wall], Facing::South);
    sketch.builder.marker("lookout", [0, deck + 1, wall], Facing::South);
    sketch.built()
}

impl Tower {
    /// Which ring of the plan a column is in. Neighbours differ by at most one, so a ring has no gaps.
    fn ring(&self, x: i32, z: i32) -> i32 {
        if self.round { ((4 * (x * x + z * z)).isqrt() + 1) / 2 } else { x.abs().max(z.abs()) }
    }

    fn set(&mut self, at: [i32; 3], voxel: Voxel) {
        self.sketch.builder.set(at, voxel);
    }

    fn body(&mut self) {
        let weathering = self.sketch.bumps(2 * ONE);
        for (x, z) in columns(self.wall + 1, self.wall + 1) {
            let out = self.ring(x, z) - self.wall;
            let corner = !self.round && x.abs().min(z.abs()) >= self.wall;
            for y in -1..=self.deck {
                let floor = (y + 1) % STOREY == 0;
                let worn = weathering.at(fine(IVec3::new(x, y, z)), 16) > i64::from(y);
                let corbel = y == self.deck - 1 && (x + z) % 2 == 0;
                let voxel = match out {
                    ..=1 if y < 0 => self.cobble,
                    ..0 if floor => self.planks,
                    ..0 => Voxel::AIR,
                    0 if worn || corner || (y + 1) % (3 * STOREY) == STOREY => self.cobble,
                    0 => self.brick,
                    1 if y < 1 || (corner && y < 7) || corbel || y == self.deck => self.cobble,
                    _ => continue,
                };
                self.set([x, y, z], voxel);
            }
        }
    }

    fn battlements(&mut self) {
        let edge = self.wall + 1;
        for (x, z) in columns(edge, edge) {
            let out = self.ring(x, z) - edge;
            let along = x.abs().min(z.abs());
            let merlon = if self.round { matches!(along, 0 | 3 | 4) } else { along % 2 == 0 };
            for y in (1..=3).filter(|_| out <= 0) {
                let solid = out == 0 && (y == 1 || merlon);
                self.set([x, self.deck + y, z], if solid { self.brick } else { Voxel::AIR });
            }
        }
    }

    /// A storey's stair, windows and lamp. Each storey is the one below turned half round.
    fn furnish(&mut self, storey: i32) {
        let (floor, side, wall) = (storey * STOREY - 1, 1 - storey % 2 * 2, self.wall);
        for (x, step) in (STAIR..wall).flat_map(|x| (1..=STOREY).map(move |step| (x, step))) {
            let (x, z) = (x * side, (step - 3) * side);
            if self.ring(x, z) < wall {
                for y in 1..=STOREY {
                    self.set([x, floor + y, z], if y <= step { self.planks } else { Voxel::AIR });
                }
            }
        }
        self.set([0, floor + STOREY - 1, 0], self.light);
        for (x, z) in [(0, 1), (0, -1), (-side, 0)] {
            if storey == 0 && z == 1 {
                continue;
            }
            self.set([x * wall, floor + 2, z * wall], Voxel::AIR);
            self.set([x * wall, floor + 3, z * wall], Voxel::AIR);
            // A lamp in the sill shows from both sides.
            if storey > 0 && self.sketch.roll(0, 2) > 0 {
                self.set([x * wall, floor + 1, z * wall], self.light);
            }
        }
    }

    fn door(&mut self) {
        let wall = self.wall;
        for x in -2..=2i32 {
            for y in 0..=4 {
                let open = x.abs() < 2 && y + x.abs() < 4;
                if open || y + x.abs() < 6 {
                    let voxel = if open { Voxel::AIR } else { self.wood };
                    self.set([x, y, wall], voxel);
                    self.set([x, y, wall + 1], voxel);
                }
            }
            // A porch, so that a slope does not block the way in.
            for y in -1..=2 {
                self.set([x, y, wall + 2], if y < 0 { self.cobble } else { Voxel::CARVE });
            }
            self.set([x, -1, wall + 1], self.cobble);
        }
        self.set([-2, 2, wall + 2], self.light);
        self.set([2, 2, wall + 2], self.light);
        self.sketch.builder.anchor([0, 0, wall]).marker("door", [0, 0, wall], Facing::South);
    }

    /// A spire on four posts, over a beacon.
    fn roof(&mut self) {
        let (tiles, eaves) = (self.tiles, self.deck + 5);
        let rise = self.top - eaves;
        for (x, z) in columns(self.wall, self.wall) {
            for y in (self.deck + 1..eaves).filter(|_| x.abs() == STAIR && z.abs() == STAIR) {
                self.set([x, y, z], self.wood);
            }
            for y in eaves..=self.top {
                // Between a cone and a parabola, so that the eaves flare.
                let left = self.top - y;
                if self.ring(x, z) * 2 * rise * rise
                    <= self.wall * left * (left + rise) + rise * rise
                {
                    self.set([x, y, z], tiles);
                }
            }
        }
        self.set([0, eaves - 1, 0], self.light);
    }

    /// A banner on a pole, between two braziers.
    fn flag(&mut self) {
        let banner = self.banner;
        for y in self.deck + 1..=self.top {
            self.set([0, y, 0], self.wood);
        }
        let wind = self.sketch.roll(0, 1) as i32 * 2 - 1;
        for (x, drop) in (1..=5).flat_map(|x| (0..3).map(move |drop| (x, drop))) {
            if (x, drop) != (5, 1) {
                self.set([x * wind, self.top - drop, x / 3], banner);
            }
        }
        for z in [-STAIR, STAIR] {
            self.set([0, self.deck + 1, z], self.cobble);
            self.set([0, self.deck + 2, z], self.light);
        }
    }
}
