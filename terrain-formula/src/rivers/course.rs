//! Draws a river from one node to the next, and a lake.

use glam::I64Vec2;
use map_format::{Hash, below};

use super::{Segment, Valleys, valley::Station};
use crate::fixed::length;

/// Gives the numbers that the `height` formula has at some columns.
pub(crate) type Heights<'a> = dyn FnMut(&[[i32; 2]]) -> Vec<i32> + 'a;

/// A river where it meets a node. Lengths and heights are fine.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub(super) at: [i32; 2],
    pub(super) level: i32,
    pub(super) radius: i32,
    /// The way in which it passes through, if it does.
    pub(super) heading: Option<[i32; 2]>,
    /// The size of the lake there, if there is one. No shore is more than half as far again from the node.
    pub(super) lake: Option<i32>,
}

fn vector([x, z]: [i32; 2]) -> I64Vec2 {
    I64Vec2::new(x.into(), z.into())
}

/// The fine length of a vector of whole voxels.
fn length_of(way: I64Vec2) -> i64 {
    length(way.x as i32 * 256, way.y as i32 * 256).into()
}

/// The vector of a fine length that points the same way as one of whole voxels.
fn toward(way: I64Vec2, length: i64) -> I64Vec2 {
    way * 256 * length / length_of(way).max(1)
}

/// The column at a fine offset from another.
fn column(from: [i32; 2], offset: I64Vec2) -> [i32; 2] {
    [from[0] + ((offset.x + 128) >> 8) as i32, from[1] + ((offset.y + 128) >> 8) as i32]
}

/// A random value from `least` to `most` hundredths of `whole`.
fn some_of(draw: u32, [least, most]: [u32; 2], whole: i64) -> i64 {
    whole * i64::from(least + below(draw, most - least + 1)) / 100
}

pub(super) fn river(
    valleys: &Valleys,
    hash: Hash,
    spacing: i32,
    [from, mut to]: [End; 2],
    heights: &mut Heights,
) -> Vec<Segment> {
    let mut points = winding(hash, spacing, [from, to]);
    let ground: Vec<_> = heights(&points).into_iter().map(|height| height >> 8).collect();
    // It ends in an inlet that lies across its way, and is not carried over on a dam.
    if let Some(inlet) = ground.iter().position(|&height| height >> 8 < valleys.sea - 2) {
        (to.level, to.lake) = (valleys.level_under(ground[inlet]), None);
        points.truncate(inlet + 1);
    }
    let runs: Vec<_> =
        points.windows(2).map(|pair| length_of(vector(pair[1]) - vector(pair[0]))).collect();

    // The water follows the ground down, but never below where it must arrive.
    let mut lowest = from.level;
    let follow = |(&at, &height): (&[i32; 2], &i32)| {
        let is_in_lake = |size: i32| length_of(vector(at) - vector(to.at)) <= (3 * size / 2).into();
        lowest = lowest.min(valleys.level_under(height)).max(to.level);
        lowest = if to.lake.is_some_and(is_in_lake) { to.level } else { lowest };
        lowest
    };
    let mut levels: Vec<_> = points.iter().zip(&ground).map(follow).collect();

    // A cliff becomes rapids: no part falls by more than 1 in 2, or three times the whole's mean.
    let whole = runs.iter().sum::<i64>().max(1);
    let fall = |run: i64| (run / 2).max(3 * run * i64::from(from.level - to.level) / whole) as i32;
    for (index, &run) in runs.iter().enumerate().rev() {
        levels[index] = levels[index].min(levels[index + 1] + fall(run));
    }
    levels[0] = from.level;
    for (index, &run) in runs.iter().enumerate() {
        levels[index + 1] = levels[index + 1].max(levels[index] - fall(run));
    }

    let station = |index: usize| Station {
        at: points[index],
        level: levels[index],
        radius: from.radius + (to.radius - from.radius) * index as i32 / runs.len() as i32,
    };
    (0..runs.len()).map(|index| Segment::new(valleys, station(index), station(index + 1))).collect()
}

/// Swings from side to side of the straight way, and then rounds the corners. A wider river has longer bends.
fn winding(hash: Hash, spacing: i32, [from, to]: [End; 2]) -> Vec<[i32; 2]> {
    let way = vector(to.at) - vector(from.at);
    let whole = length_of(way);
    let bend = i64::from(from.radius + to.radius + (spacing << 8) / 8);
    let count = (whole / bend).clamp(4, 8);
    let swing = (whole / count).min(i64::from(spacing << 8) * 3 / 10);
    let heading = |end: End| toward(end.heading.map_or(way, vector), swing);

    let mut corners = vec![I64Vec2::ZERO, heading(from)];
    for index in 2..count - 1 {
        let side = if (index + i64::from(hash.draw(0))) % 2 == 0 { 1 } else { -1 };
        let aside = side * some_of(hash.draw(index as u32), [15, 100], swing);
        let slip = some_of(hash.draw(8 + index as u32), [0, 60], swing) - swing * 3 / 10;
        corners.push(way * 256 * index / count + toward(way.perp(), aside) + toward(way, slip));
    }
    corners.extend([way * 256 - heading(to), way * 256]);

    for _ in 0..if swing > 48 << 8 { 3 } else { 2 } {
        let cuts =
            corners.windows(2).flat_map(|pair| [3 * pair[0] + pair[1], pair[0] + 3 * pair[1]]);
        let mut rounded: Vec<_> = cuts.map(|sum| sum / 4).collect();
        let last = rounded.len() - 1;
        (rounded[0], rounded[last]) = (I64Vec2::ZERO, way * 256);
        corners = rounded;
    }
    let mut points: Vec<_> = corners.into_iter().map(|corner| column(from.at, corner)).collect();
    points.dedup();
    points
}

/// Level arms that reach out from the node, and narrow as they go.
pub(super) fn lake(valleys: &Valleys, hash: Hash, middle: End) -> Vec<Segment> {
    const ARMS: u32 = 5;
    let (size, level) = (middle.lake.unwrap_or_default(), middle.level);
    let arm = |index: u32| {
        let hash = hash.with(index);
        let way = vector([0, 1].map(|axis| hash.draw(axis).cast_signed() >> 24 | 1));
        let tip = column(middle.at, toward(way, some_of(hash.draw(2), [35, 100], size.into())));
        let radius = some_of(hash.draw(3), [22, 42], size.into()) as i32;
        let start = Station { at: middle.at, level, radius: middle.radius.max(size * 55 / 100) };
        Segment::new(valleys, start, Station { at: tip, level, radius })
    };
    (0..ARMS).map(arm).collect()
}
