use glam::IVec3;
use map_format::Chance;

use super::bumps::Bumps;
use super::sketch::{COBBLE, LIGHT, MOSS, Sketch, Swatch, columns};
use crate::{
    Facing, ModelError, Stamp, Voxel,
    paint::{ONE, fine},
};

const MARBLE: Swatch = ("marble", [226, 222, 206]);

/// The distance between columns.
const BAY: i32 = 8;
/// The layer of a whole column's capital.
const CAPITAL: i32 = 9;

struct Ruin {
    sketch: Sketch,
    marble: Voxel,
    paving: Voxel,
    moss: Voxel,
    growth: Bumps,
    /// How well each place has lasted.
    luck: Bumps,
}

pub(super) fn ruin(mut sketch: Sketch, width: i64) -> Result<Stamp, ModelError> {
    let bays = (width as i32 - 7) / BAY;
    let bays = [bays, (bays * 3 / 4).max(3).min(bays)];
    let [x, z] = bays.map(|bays| bays * BAY / 2);
    let mut ruin = Ruin {
        marble: Voxel::solid(sketch.material(MARBLE)?),
        paving: Voxel::solid(sketch.material(COBBLE)?),
        moss: Voxel::solid(sketch.material(MOSS)?),
        growth: sketch.bumps(3 * ONE),
        luck: sketch.bumps(7 * ONE),
        sketch,
    };
    ruin.platform(x, z);
    ruin.shrine((x - 7).max(4), (z - 7).max(4));
    ruin.colonnade(x, z);

    let mut sketch = ruin.sketch;
    let light = Voxel::solid(sketch.material(LIGHT)?);
    sketch.builder.set([0, 1, 0], ruin.marble).set([0, 2, 0], light);
    sketch.builder.set([1, 1, 0], Voxel::CARVE).marker("chest", [1, 1, 0], Facing::East);
    sketch.built()
}

impl Ruin {
    fn lay(&mut self, at: IVec3, chance: Chance) {
        let overgrown = self.growth.at(fine(at), 20) > 6 + 2 * i64::from(at.y.max(0));
        let stone = if at.y > 0 { self.marble } else { self.paving };
        let voxel = if overgrown { self.moss } else { stone };
        self.sketch.builder.set(at, voxel.with_chance(chance));
    }

    /// Lays the layers from `low` to `high` of one column of voxels. A broken end is left to chance.
    fn stack(&mut self, x: i32, z: i32, [low, high]: [i32; 2], broken: bool) {
        for y in low..=high {
            let chance = if broken && y == high { Chance::ratio(1, 2) } else { Chance::ALWAYS };
            self.lay(IVec3::new(x, y, z), chance);
        }
    }

    /// A stepped floor with crumbled edges, strewn with rubble.
    fn platform(&mut self, half_x: i32, half_z: i32) {
        for (x, z) in columns(half_x + 3, half_z + 3) {
            let out = (x.abs() - half_x).max(z.abs() - half_z);
            let crumbled = self.growth.at(fine(IVec3::new(x, 40, z)), 10) > 2;
            let top = if out <= 1 { 0 } else { 2 - out - i32::from(crumbled) };
            self.stack(x, z, [-3, top], false);
            if out <= 1 {
                for y in 1..=CAPITAL {
                    self.sketch.builder.set([x, y, z], Voxel::CARVE);
                }
                if self.luck.at(fine(IVec3::new(x, 0, z)), 10) < -2 && self.sketch.roll(0, 7) == 0 {
                    self.lay(IVec3::new(x, 1, z), Chance::ratio(1, 2));
                }
            }
        }
    }

    /// The walls of the inner room, with a doorway in each.
    fn shrine(&mut self, half_x: i32, half_z: i32) {
        for (x, z) in
            columns(half_x, half_z).filter(|(x, z)| x.abs() == half_x || z.abs() == half_z)
        {
            let luck = self.luck;
            let top = |at: IVec3| (5 + luck.at(fine(at), 8) as i32).clamp(1, CAPITAL);
            let (at, wall) =
                (IVec3::new(x, 0, z), if x.abs() == half_x { IVec3::Z } else { IVec3::X });
            let along = at.dot(wall);
            if along.abs() > 1 {
                self.stack(x, z, [1, top(at)], true);
            } else if (-2..=2).all(|i| top(at + wall * (i - along)) > 5) {
                // A lintel stays only between jambs that can hold it.
                self.stack(x, z, [5 - along.abs(), top(at)], true);
            }
        }
    }

    fn colonnade(&mut self, half_x: i32, half_z: i32) {
        let side = |half: i32| (-half..half).step_by(BAY as usize);
        let half: Vec<_> = (side(half_x).map(|x| IVec3::new(x, 0, -half_z)))
            .chain(side(half_z).map(|z| IVec3::new(half_x, 0, z)))
            .collect();
        let feet: Vec<_> = half.iter().copied().chain(half.iter().map(|&foot| -foot)).collect();
        // One stretch always stands, so every ruin has arches.
        let count = feet.len() as i64;
        let (first, standing) =
            (self.sketch.roll(0, count - 1), self.sketch.roll(count / 3 + 1, count / 2 + 1));
        let whole: Vec<_> = (0..count)
            .map(|i| (i + first) % count < standing || self.sketch.roll(0, 3) == 0)
            .collect();
        for (i, &foot) in feet.iter().enumerate() {
            self.column(foot, whole[i]);
            let next = (i + 1) % feet.len();
            if whole[i] && whole[next] {
                self.arch(foot, (feet[next] - foot) / BAY);
            }
        }
    }

    fn column(&mut self, foot: IVec3, whole: bool) {
        let top = if whole { CAPITAL } else { self.sketch.roll(2, 6) as i32 };
        for (x, z) in columns(1, 1) {
            let shaft = x == 0 || z == 0;
            let (x, z) = (foot.x + x, foot.z + z);
            self.stack(x, z, [1, if shaft { top } else { 1 }], shaft && !whole);
            if whole {
                self.stack(x, z, [CAPITAL, CAPITAL], false);
            }
        }
    }

    fn arch(&mut self, foot: IVec3, along: IVec3) {
        for step in 0..=BAY {
            let at = foot + along * step;
            let underside = CAPITAL + [1, 1, 2, 3, 3][step.min(BAY - step) as usize];
            self.stack(at.x, at.z, [underside, CAPITAL + 5], true);
        }
    }
}
