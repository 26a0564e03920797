//! The ways in which octaves add up.

use super::octave::{EDGE, Octave};
use crate::fixed::{ONE, div, length, mul, rough_length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Plain,
    Ridged,
    Cells,
    Eroded,
}

/// The octaves of eroded noise that make its hills. The rest cut gullies into them.
const HILLS: usize = 2;

impl Kind {
    pub(super) fn value(self, octaves: &[Octave], at: [i32; 2], by: [i32; 2]) -> i32 {
        let all = octaves.iter().enumerate();
        match self {
            Self::Plain => {
                spread(all.map(|(index, octave)| octave.value(at, by) >> index).sum(), 27)
            }
            Self::Ridged => {
                let (mut sum, mut crest) = (0, ONE);
                for (index, octave) in all {
                    crest = ridge(octave.value(at, by), crest);
                    sum += crest >> index;
                }
                mul(sum, Self::share(octaves.len()))
            }
            Self::Cells => {
                let sum = all
                    .map(|(index, octave)| nearest(octave, octave.locate(at, by)) >> index)
                    .sum();
                mul(sum, Self::share(octaves.len()))
            }
            Self::Eroded => eroded(octaves, at, by),
        }
    }

    /// One over the sum of 1, ½, ¼, … for this many octaves.
    pub(crate) fn share(octaves: usize) -> i32 {
        div(ONE, 2 * ONE - ((2 * ONE) >> octaves))
    }
}

/// Turns a sum of octaves, times `gain / 16`, into a number from −1 to 1. The gain does not depend on how many
/// there are, so a further octave only adds detail. A cubic bends the rare extremes in, with no crease.
#[inline(always)]
pub(crate) fn spread(sum: i32, gain: i32) -> i32 {
    let value = ((sum * gain) >> 6).clamp(-ONE, ONE);
    let square = ((value >> 1) * (value >> 1)) >> 16;
    (value + ((value * ((1 << 14) - square)) >> 15)).clamp(-ONE, ONE)
}

/// A crest from 0 to 1 where an octave passes zero. It shows only where the `last` octave's did, so valleys
/// stay smooth.
#[inline(always)]
pub(crate) fn ridge(octave: i32, last: i32) -> i32 {
    let height = (ONE - ((octave.abs() * 5) >> 3)).max(0) >> 1;
    (((height * height) >> 15) * last.min(ONE / 2)) >> 14
}

/// The distance to the nearest of one random point in each cell, from 0 to 1. A point outside the nine
/// nearest cells is at least 1 away.
fn nearest(octave: &Octave, place: [u32; 2]) -> i32 {
    let within = octave.within(place);
    let (mut least, mut best) = (1 << 26, [1 << 13, 0]);
    for index in 0..9 {
        let cells = [index / 3 - 1, index % 3 - 1];
        let hash = octave.hash(place, cells);
        let point = [hash >> 17, hash >> 1 & 0x7FFF];
        let [u, v] = [0, 1]
            .map(|axis| (within[axis] - (cells[axis] << 15) - point[axis].cast_signed()) >> 2);
        let x = ((2 * u - v) * EDGE) >> 15;
        if x * x + v * v < least {
            (least, best) = (x * x + v * v, [x, v]);
        }
    }
    length(best[0] << 3, best[1] << 3)
}

/// Smooth hills, with stripes that run straight down their slopes. Each octave of stripes tilts the slope
/// that the next one follows, so gullies branch. Slopes have 14 bits of fraction.
fn eroded(octaves: &[Octave], at: [i32; 2], by: [i32; 2]) -> i32 {
    let (mut sum, mut slope) = (0, [0; 2]);
    for (index, octave) in octaves.iter().enumerate() {
        let ([cos, sin], corners) = (octave.turn, octave.corners(octave.locate(at, by)));
        // The octave's value and its slope, along the lattice's own axes.
        let (mut value, mut own) = (0, [0; 2]);
        if index < HILLS {
            for corner in corners {
                let (plane, weight) = (corner.plane(), corner.weight(3));
                let fall = 6 * ((plane * corner.weight(2)) >> 16);
                value += (plane * weight) >> 12;
                for (axis, own) in own.iter_mut().enumerate() {
                    *own += ((corner.slope()[axis] * (weight >> 1)) >> 16)
                        - ((fall * corner.offset[axis]) >> 14);
                }
            }
        } else {
            let across = [
                mul(slope[1], cos << 2) - mul(slope[0], sin << 2),
                -mul(slope[0], cos << 2) - mul(slope[1], sin << 2),
            ];
            let steepness = rough_length(across[0], across[1]).max(1);
            let across = across.map(|part| div(part, steepness));
            let (strength, mut tilt) = ((6 * steepness).min(ONE), 0);
            for corner in corners {
                let turns =
                    mul(corner.offset[0] << 2, across[0]) + mul(corner.offset[1] << 2, across[1]);
                let phase = ((3 * turns) >> 2) + (corner.hash.cast_signed() >> 17);
                value += mul(zigzag(phase), corner.weight(2));
                tilt += mul(zigzag(phase + ONE / 4), corner.weight(2));
            }
            value = (3 * mul(value, strength)) >> 2;
            own = across.map(|part| mul(mul(tilt, strength), part) >> 2);
        }
        sum += value >> index;
        slope[0] += mul(own[0], cos << 2) - mul(own[1], sin << 2);
        slope[1] += mul(own[0], sin << 2) + mul(own[1], cos << 2);
    }
    spread(sum, 27)
}

/// A wave of straight lines: 1 at whole turns, and −1 halfway between.
fn zigzag(turns: i32) -> i32 {
    4 * ((turns & 0xFFFF) - ONE / 2).abs() - ONE
}
