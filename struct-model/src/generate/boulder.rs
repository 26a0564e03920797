use glam::{I64Vec3, IVec3};
use map_format::Iso;

use super::sketch::{MOSS, Sketch, Swatch, TURN, polar, up};
use crate::{
    ModelError, Stamp,
    paint::{ONE, fine, length},
};

const STONE: Swatch = ("stone", [130, 128, 124]);

pub(super) fn boulder(mut sketch: Sketch, width: i64) -> Result<Stamp, ModelError> {
    let (stone, moss) = (sketch.paint(STONE)?, sketch.material(MOSS)?);
    let radius = width * ONE / 2;
    let lean = polar(sketch.roll(0, TURN), radius / 6, radius / 4);
    let beside = polar(sketch.roll(0, TURN), radius * 2 / 3, 0);
    for (centre, radius) in [(lean, radius), (beside, radius * 3 / 5)] {
        // A ball with slices cut off: each cut is a direction of length 256 and a distance.
        let mut cuts = Vec::new();
        for (count, level, y) in [(5, 252, 44), (3, 150, 207), (3, 130, -220)] {
            for angle in sketch.spokes(count) {
                cuts.push((polar(angle, level, y), sketch.percent(radius, 66, 92)));
            }
        }
        let reach = radius * 9 / 8;
        sketch.builder.fill([centre - reach, centre + reach], stone, |at| {
            let past =
                |&(normal, distance): &(I64Vec3, i64)| (at - centre).dot(normal) / 256 - distance;
            cuts.iter().map(past).fold(length(at - centre) - reach, i64::max)
        });
    }
    sketch.builder.rod((up(-ONE), radius / 3), (up(0), radius / 3), stone);

    let (patches, line) = (sketch.bumps(radius.max(2 * ONE)), sketch.percent(radius, 50, 110));
    let solid = |at| sketch.builder.get(at).is_some_and(|v| v.word().is_solid(Iso::DEFAULT));
    let mossy =
        |at: IVec3| !solid(at + IVec3::Y) && fine(at).y + patches.at(fine(at), radius) > line;
    let tops: Vec<_> = sketch.builder.voxels().filter(|&(at, _)| solid(at) && mossy(at)).collect();
    for (at, voxel) in tops {
        sketch.builder.set(at, voxel.with_material(moss));
    }
    sketch.grown()
}
