use glam::I64Vec3;

use super::sketch::{Curve, LEAVES, LIGHT, Sketch, TURN, WOOD, polar, up};
use crate::{
    ModelError, Stamp,
    paint::{ONE, Paint},
};

/// Each ring of boughs: how many, then the height of the fork, the reach and the height of the tip.
const RINGS: [[i64; 4]; 3] = [[6, 22, 33, 41], [5, 33, 22, 56], [2, 42, 6, 68]];

/// Lengths in this file are mostly hundredths of the tree's width.
struct Tree {
    sketch: Sketch,
    width: i64,
    wood: Paint,
    /// The centre and radius of each mass of leaves.
    clumps: Vec<(I64Vec3, i64)>,
}

pub(super) fn ancient_tree(mut sketch: Sketch, width: i64) -> Result<Stamp, ModelError> {
    let (wood, leaves, light) = (sketch.paint(WOOD)?, sketch.paint(LEAVES)?, sketch.paint(LIGHT)?);
    let mut tree = Tree { sketch, width: width * ONE, wood, clumps: Vec::new() };
    tree.trunk();
    for angle in tree.sketch.spokes(8) {
        tree.root(angle);
    }
    for [count, fork, reach, height] in RINGS {
        for angle in tree.sketch.spokes(count) {
            tree.bough(angle, fork, reach, height);
        }
    }
    let Tree { mut sketch, width, clumps, .. } = tree;
    for (centre, radius) in clumps {
        sketch.clump(centre, radius, radius * 3 / 5, leaves);
        for angle in sketch.spokes(4) {
            let from = centre + polar(angle, radius * 3 / 4, -radius / 10);
            let puff = sketch.percent(radius, 34, 50);
            sketch.clump(from, puff, puff * 3 / 4, leaves);
            // On a voxel's centre, a thin strand is one voxel wide all the way down.
            let from = from / ONE * ONE;
            let end = from - up(sketch.percent(width, 6, 14) / ONE * ONE);
            if centre.y < width / 2 && sketch.roll(0, 1) == 0 {
                sketch.builder.rod((from, ONE / 2), (end, ONE / 2), leaves);
                if sketch.roll(0, 2) == 0 {
                    sketch.builder.rod((end, ONE + 2), (end, ONE + 2), light);
                }
            }
        }
    }
    sketch.grown()
}

impl Tree {
    fn part(&self, hundredths: i64) -> i64 {
        self.width * hundredths / 100
    }

    fn about(&mut self, hundredths: i64, spread: i64) -> i64 {
        self.sketch.percent(self.width, hundredths - spread, hundredths + spread)
    }

    /// A core wound about with strands.
    fn trunk(&mut self) {
        let core = [(up(self.part(-3)), self.part(7)), (up(self.part(44)), self.part(3))];
        self.sketch.builder.rod(core[0], core[1], self.wood);
        let twist = (self.sketch.roll(0, 1) * 2 - 1) * TURN / 7;
        for angle in self.sketch.spokes(7) {
            let strand = [(0, 8, -3), (1, 5, 16), (2, 4, 36)]
                .map(|(turns, out, y)| polar(angle + twist * turns, self.part(out), self.part(y)));
            self.sketch.limb(Curve(strand), [self.part(3), self.part(3) / 2], self.wood);
        }
    }

    /// A buttress: a fin of stacked limbs that sweeps down from the trunk and dives into the ground.
    fn root(&mut self, angle: i64) {
        let (reach, sway) = (self.about(25, 5), self.sketch.roll(-TURN / 20, TURN / 20));
        let toe = polar(angle + sway, reach, self.part(-1));
        let thin = self.part(3) / 2;
        let shoulder = self.about(17, 3);
        for layer in -3..=6 {
            let start = polar(angle, self.part(4), shoulder * layer / 6);
            let bend = polar(angle - sway, self.part(10), self.part(layer.min(0) * 2 + 1));
            self.sketch.limb(Curve([start, bend, toe]), [self.part(2), thin], self.wood);
        }
        let dive = [
            toe,
            polar(angle + sway * 2, reach * 6 / 5, self.part(-2)),
            polar(angle + sway * 2, reach * 4 / 3, self.part(-9)),
        ];
        self.sketch.limb(Curve(dive), [thin, ONE], self.wood);
    }

    fn bough(&mut self, angle: i64, fork: i64, reach: i64, height: i64) {
        let (fork, reach, height) =
            (self.about(fork, 3), self.about(reach, 3), self.about(height, 4));
        let sway = self.sketch.roll(-TURN / 14, TURN / 14);
        let tip = polar(angle, reach, height);
        let bough =
            Curve([up(fork), polar(angle + sway, reach * 2 / 3, fork + (height - fork) / 3), tip]);
        self.sketch.limb(bough, [self.part(7) / 2, self.part(1).max(ONE)], self.wood);
        let radius = self.about(11, 1);
        self.clumps.push((tip + up(radius / 4), radius));
        for side in [-1, 1] {
            let start = bough.at(self.sketch.roll(50, 70), 100);
            let aside = angle + side * self.sketch.roll(TURN / 9, TURN / 5);
            let end = tip + polar(aside, self.about(11, 2), self.about(-2, 4));
            let bend = ((start + end) / 2).with_y(start.y);
            self.sketch.limb(Curve([start, bend, end]), [self.part(3) / 2, ONE], self.wood);
            let radius = self.about(8, 1);
            self.clumps.push((end + up(radius / 4), radius));
        }
    }
}
