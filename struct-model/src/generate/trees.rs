use glam::I64Vec3;

use super::sketch::{Curve, LEAVES, Sketch, Swatch, TURN, WOOD, polar, up};
use crate::{
    ModelError, Stamp,
    paint::{ONE, length},
};

const NEEDLES: Swatch = ("needles", [44, 96, 66]);
const FRONDS: Swatch = ("fronds", [92, 156, 56]);
const CACTUS: Swatch = ("cactus", [84, 142, 84]);
const FLOWER: Swatch = ("flower", [236, 104, 140]);

/// Where a trunk starts.
const ROOT: I64Vec3 = I64Vec3::new(0, -2 * ONE, 0);
/// The thinnest radius at which a slanting limb's voxels still share faces.
const TWIG: i64 = 14;

pub(super) fn broadleaf(mut sketch: Sketch, height: i64) -> Result<Stamp, ModelError> {
    let (wood, leaves) = (sketch.paint(WOOD)?, sketch.paint(LEAVES)?);
    let top = height * ONE - ONE / 2;
    let girth = (top / 13).max(TWIG);
    let spread = sketch.percent(top, 19, 31);
    let (radius, rise) = (sketch.percent(top, 25, 30), top / 4);
    let crown = polar(sketch.roll(0, TURN), sketch.percent(top, 0, 10), top - rise);
    let trunk = Curve([ROOT, up(top / 2), crown]);
    sketch.limb(trunk, [girth, TWIG], wood);
    if height >= 13 {
        for angle in sketch.spokes(4) {
            sketch.builder.rod((up(ONE), TWIG), (polar(angle, girth * 2, ROOT.y), TWIG), wood);
        }
    }
    let boughs = sketch.roll(3, 4) + (height / 12).min(4);
    for angle in sketch.spokes(boughs) {
        let fork = trunk.at(sketch.roll(36, 52), 100);
        let out = sketch.percent(spread, 85, 120);
        let tip = crown.with_y(0) + polar(angle, out, sketch.percent(top, 50, 70));
        let bend = tip.with_y((fork.y + tip.y) / 2);
        sketch.limb(Curve([fork, bend, tip]), [(girth * 2 / 3).max(TWIG), TWIG], wood);
        let radius = sketch.percent(top, 18, 24).max(ONE + ONE / 2);
        sketch.clump(tip, radius, radius * 5 / 6, leaves);
    }
    sketch.clump(crown, radius, rise, leaves);
    sketch.grown()
}

pub(super) fn conifer(mut sketch: Sketch, height: i64) -> Result<Stamp, ModelError> {
    let (wood, needles) = (sketch.paint(WOOD)?, sketch.paint(NEEDLES)?);
    let top = (height - 1) * ONE;
    let skirt = sketch.percent(height, 17, 30).max(1) * ONE;
    let width = sketch.percent(top, 20, 27) + ONE;
    let tier = (3 + height / 20) * ONE;
    let bumps = sketch.bumps(2 * ONE);
    sketch.builder.rod((ROOT, (top / 19).max(TWIG)), (up(top * 2 / 3), ONE / 2), wood);
    let reach = I64Vec3::new(2 * width, 0, 2 * width);
    let bounds = [up(skirt) - reach, up(top) + reach];
    let bumps = bumps.over(bounds);
    sketch.builder.fill(bounds, needles, |at| {
        let y = at.y.clamp(skirt, top);
        let cone = width * (top - y) / (top - skirt);
        // Each tier is widest at its hem.
        let radius = cone - cone * ((y - skirt) % tier) * 3 / (4 * tier);
        let side = length(at.with_y(0)) - radius - ONE / 3;
        // Far from the surface the bumps change nothing.
        let side = if side > radius / 4 + ONE { side } else { side - bumps.at(at, radius / 4) };
        side.max((skirt - at.y).max(at.y - top) - ONE / 2)
    });
    sketch.grown()
}

pub(super) fn palm(mut sketch: Sketch, height: i64) -> Result<Stamp, ModelError> {
    let (wood, fronds) = (sketch.paint(WOOD)?, sketch.paint(FRONDS)?);
    let top = height * ONE - ONE / 2;
    let span = sketch.percent(top, 32, 40) + 2 * ONE;
    let head = polar(sketch.roll(0, TURN), sketch.percent(top, 18, 40), top - span / 3);
    sketch.limb(Curve([ROOT, up(top / 2), head]), [TWIG - 1 + top / 200, TWIG - 2], wood);
    let count = sketch.roll(6, 7);
    for angle in sketch.spokes(count) {
        let droop = sketch.percent(span, 20, 50);
        let bend = head + polar(angle, span * 3 / 5, span * 2 / 5);
        sketch.limb(Curve([head, bend, head + polar(angle, span, -droop)]), [TWIG, 11], fronds);
    }
    for angle in sketch.spokes(3) {
        let [bend, tip] = [1, 4].map(|out| head + polar(angle, span * out / 9, span / 3));
        sketch.limb(Curve([head, bend, tip]), [12, 11], fronds);
    }
    sketch.grown()
}

pub(super) fn cactus(mut sketch: Sketch, height: i64) -> Result<Stamp, ModelError> {
    let (cactus, flower) = (sketch.paint(CACTUS)?, sketch.paint(FLOWER)?);
    let stout = height / 10;
    let (girth, arm) = (ONE / 2 + stout * 10, ONE / 2 + stout / 2 * 10);
    let top = up((height - 1 - stout.min(1)) * ONE);
    sketch.builder.rod((ROOT, girth), (top, girth), cactus);
    let mut tips = vec![top + up(girth / ONE * ONE)];
    let (first, arms) = (sketch.roll(0, 3), sketch.roll(2, 2 + stout));
    for quarter in [0, 2, 1, 3].into_iter().take(arms as usize) {
        let y = sketch.roll(height / 4, height / 2);
        let elbow = polar((first + quarter) * TURN / 4, (2 + stout + girth / ONE) * ONE, y * ONE);
        let tip = elbow.with_y(sketch.roll(y + 2, (height - 2).max(y + 2)).min(height - 1) * ONE);
        sketch.builder.rod((up(elbow.y), arm), (elbow, arm), cactus);
        sketch.builder.rod((elbow, arm), (tip, arm), cactus);
        tips.push(tip + up(arm / ONE * ONE));
    }
    for tip in tips {
        if sketch.roll(0, 3) == 0 {
            sketch.builder.rod((tip, ONE / 2), (tip, ONE / 2), flower);
        }
    }
    sketch.grown()
}
