//! Shapes the land around segments of water. Its twin is `shaders/valley.wgsl`.
//!
//! A segment has no effect at all beyond its valley, and the sums need no order. So any list that holds the
//! segments that reach a column gives the same bits there. Lengths and heights are fine.

use map_format::Hash;

use crate::{
    column::Relief,
    fixed::{ONE, div, ease, length, mul, rough_length},
    noise::{Kind, Noise},
};

/// The most by which a shore wanders from its segment's outline.
const MAX_WANDER: i32 = 5 << 8;

/// What the valleys of a terrain share.
#[derive(Debug)]
pub(crate) struct Valleys {
    /// Makes shores wander.
    pub(crate) shores: Noise,
    /// From the water to a valley's rim.
    pub(crate) reach: i32,
    /// 2³⁰ over the reach.
    pub(crate) inverse: i32,
    /// The highest voxel of the sea.
    pub(crate) sea: i32,
}

impl Valleys {
    pub(super) fn new(hash: Hash, reach: i32, sea: i32) -> Self {
        let shores = Noise::new(Kind::Plain, hash, 24 << 8, 1);
        Self { shores, reach: reach << 8, inverse: (1 << 22) / reach, sea }
    }

    /// The level of water in ground of this height.
    pub(super) fn level_under(&self, height: i32) -> i32 {
        (height - 384).max((self.sea << 8) + 128)
    }

    /// From 2¹⁵ at the water's edge to 0 at the rim.
    #[inline(always)]
    fn nearness(&self, edge: i32) -> i32 {
        ((self.reach - edge).max(0).min(self.reach) * self.inverse) >> 15
    }
}

/// An end of a segment.
#[derive(Clone, Copy)]
pub(super) struct Station {
    pub(super) at: [i32; 2],
    pub(super) level: i32,
    pub(super) radius: i32,
}

/// A straight piece of a river, or an arm of a lake.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub(super) start: [i32; 2],
    pub(super) end: [i32; 2],
    /// Of length 2¹⁴.
    heading: [i32; 2],
    length: i32,
    /// The level at the start, and the number by which it falls with each voxel.
    level: i32,
    fall: i32,
    /// Half the width at the start, and the number by which that grows with each voxel.
    radius: i32,
    growth: i32,
    /// The whole voxels around it beyond which it has no effect.
    margin: i32,
}

impl Segment {
    /// The length of [`Segment::words`].
    pub(crate) const WORDS: usize = 9;

    pub(super) fn new(valleys: &Valleys, from: Station, to: Station) -> Self {
        let way = [0, 1].map(|axis| (to.at[axis] - from.at[axis]) << 8);
        let length = length(way[0], way[1]).max(1);
        let fall = (i64::from(from.level - to.level) << 16) / i64::from(length);
        let reach = from.radius.max(to.radius) + MAX_WANDER + valleys.reach;
        Self {
            start: from.at,
            end: to.at,
            heading: way.map(|part| div(part, length) >> 2),
            length,
            level: from.level,
            fall: fall.try_into().unwrap_or(i32::MAX),
            radius: from.radius,
            growth: div(to.radius - from.radius, length),
            // A rough length can be a little short.
            margin: ((reach + reach / 64) >> 8) + 2,
        }
    }

    /// Whether it may have an effect on the columns from `min` to `max`.
    #[inline(always)]
    pub(crate) fn reaches(&self, min: [i32; 2], max: [i32; 2]) -> bool {
        let meets = |axis: usize| {
            let (start, end) = (self.start[axis], self.end[axis]);
            (start.min(end) - self.margin <= max[axis])
                & (start.max(end) + self.margin >= min[axis])
        };
        meets(0) & meets(1)
    }

    /// As the kernels read it.
    pub(crate) fn words(&self) -> [u32; Self::WORDS] {
        let ([x, z], [along_x, along_z]) = (self.start, self.heading);
        let Self { length, level, fall, radius, growth, .. } = *self;
        [x, z, along_x, along_z, length, level, fall, radius, growth].map(i32::cast_unsigned)
    }
}

/// The sum of the segments around a column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Valley {
    /// The least distance to any water's edge. It is negative in the water.
    pub(crate) edge: i32,
    /// Of the segments whose water covers the column, the distance to the nearest, and its level.
    pub(crate) nearest: i32,
    pub(crate) level: i32,
    /// The weights, and each weight times the way from the ground to its segment's valley floor.
    pub(crate) weights: i32,
    pub(crate) moment: i32,
    /// The least height at which the ground holds the water in.
    pub(crate) bank: i32,
}

impl Valley {
    pub(crate) const NONE: Self = Self {
        edge: i32::MAX,
        nearest: i32::MAX,
        level: 0,
        weights: 0,
        moment: 0,
        bank: -(1 << 23),
    };

    /// Adds a segment. `height` and `wander` are numbers, of the formula and of [`Valleys::shores`].
    /// It has no branches, so that many columns can share a vector.
    #[inline(always)]
    pub(crate) fn with(
        self,
        all: &Valleys,
        segment: &Segment,
        at: [i32; 2],
        height: i32,
        wander: i32,
    ) -> Self {
        let offset = |axis: usize| at[axis].wrapping_sub(segment.start[axis]).clamp(-8192, 8192);
        let (x, z, [along_x, along_z]) = (offset(0), offset(1), segment.heading);
        let (ahead, aside) = ((x * along_x + z * along_z) >> 6, (x * along_z - z * along_x) >> 6);
        let along = ahead.max(0).min(segment.length);
        let distance = rough_length(ahead - along, aside);
        let (level, radius) =
            (segment.level - mul(segment.fall, along), segment.radius + mul(segment.growth, along));
        let edge = distance - radius + ((wander * (radius >> 2).min(MAX_WANDER)) >> 16);

        // Water at the sea's level needs no banks, and must raise no land out of the sea.
        let is_inland = segment.level >> 8 > all.sea;
        let way =
            (level + 192 - (height >> 8)).max(-0xFFFF).min(if is_inland { 0xFFFF } else { 0 });
        let squared = |value: i32| value * value;
        let weight = squared(squared(all.nearness(edge)) >> 15) >> 15;
        let beyond = (edge - 512).max(0).min(all.reach);
        let bank = level + 64 - (beyond >> 1) - (squared(beyond >> 4) >> 4);
        let is_nearest = (edge < 0)
            & ((distance < self.nearest) | ((distance == self.nearest) & (level < self.level)));
        Self {
            edge: self.edge.min(edge),
            nearest: if is_nearest { distance } else { self.nearest },
            level: if is_nearest { level } else { self.level },
            weights: self.weights + weight,
            moment: self.moment.wrapping_add((weight * way) >> 8),
            bank: self.bank.max(if is_inland & (edge < all.reach) { bank } else { self.bank }),
        }
    }

    /// The column, whose formula gave `height`.
    #[inline(always)]
    pub(crate) fn relief(&self, all: &Valleys, height: i32) -> Relief {
        if self.edge >= all.reach {
            return Relief::plain(height, all.sea);
        }
        // The added weight is the land's own, so the way fades out with the last segment's weight.
        let way = div(self.moment, self.weights + 16);
        let ground = height + mul(way, ease(all.nearness(self.edge) << 1));
        if self.edge >= 0 {
            return Relief {
                ground: ground.max(self.bank << 8),
                water: all.sea,
                river: self.edge << 8,
            };
        }
        let (bed, water) =
            ((self.level + (self.edge >> 1).max(-5 << 8)) * 256 - ONE, self.level >> 8);
        Relief { ground: if water > all.sea { bed } else { bed.min(ground) }, water, river: 0 }
    }
}
