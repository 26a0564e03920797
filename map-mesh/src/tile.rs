//! Up to 32³ samples of a chunk as bit masks, from which the visible faces follow a row at a time.
//!
//! A tile counts its samples from 1, so that its border has the indices 0 and `shape + 1`.

use std::{cmp::Ordering, ops::Range};

use fearless_simd::Level;
use glam::{IVec3, UVec3, Vec3};
use map_format::{Word, dispatch};

use crate::{
    Padded,
    classes::{Class, Classes},
    mask::{At, Mask, Rows, SIDE},
    side::Side,
};

pub(crate) struct Tile<'a> {
    pub(crate) padded: &'a Padded,
    pub(crate) classes: &'a Classes,
    /// `None` runs the plain reference.
    pub(crate) level: Option<Level>,
    /// The chunk's words, from the tile's index 0.
    words: &'a [Word],
    strides: [usize; 3],
    /// How many of the chunk's samples lie before the tile's first.
    pub(crate) offset: UVec3,
    pub(crate) shape: At,
    /// For the low and the high end of each axis, how the level beyond compares with the tile's.
    beyond: [[Ordering; 2]; 3],
}

impl<'a> Tile<'a> {
    pub(crate) fn new(
        padded: &'a Padded,
        classes: &'a Classes,
        level: Option<Level>,
        offset: UVec3,
    ) -> Self {
        let (samples, whole) = (padded.own(), padded.region().shape());
        let shape = (whole - offset).min(UVec3::splat(SIDE as u32));
        let beyond = [0, 1, 2].map(|axis| {
            let ends = [(offset[axis] == 0, -1), (offset[axis] + shape[axis] == whole[axis], 1)];
            ends.map(|(at_end, way)| {
                padded.level(IVec3::AXES[axis] * way * i32::from(at_end)).cmp(&samples.lod)
            })
        });
        Self {
            padded,
            classes,
            level,
            words: &samples.words[samples.index(offset)..],
            strides: samples.strides,
            offset,
            shape: shape.to_array().map(|side| side as usize),
            beyond,
        }
    }

    /// Puts the samples of a class, border and all, into an empty mask.
    pub(crate) fn select(&self, class: Class, mask: &mut Mask) {
        match self.level {
            Some(level) => dispatch!(level, _ => self.select_rows(class, mask)),
            None => self.select_rows(class, mask),
        }
    }

    #[inline(always)]
    fn select_rows(&self, class: Class, mask: &mut Mask) {
        let [width, height, length] = self.shape.map(|side| side + 2);
        let first = self.padded.own().index(self.offset);
        for x in (0..width).filter(|_| self.classes.has(class)) {
            let first = first + x * self.strides[0];
            let row = |y| self.classes.bits(class, first + y * self.strides[1]);
            mask.set_slab(x, height, (1 << length) - 1, row);
        }
    }

    #[inline(always)]
    pub(crate) fn word(&self, [x, y, z]: At) -> Word {
        self.words[x * self.strides[0] + y * self.strides[1] + z]
    }

    /// The words of a sample and of the next along z.
    #[inline(always)]
    pub(crate) fn pair(&self, [x, y, z]: At) -> [Word; 2] {
        let pair = &self.words[x * self.strides[0] + y * self.strides[1] + z..][..2];
        [pair[0], pair[1]]
    }

    /// The length of a sample's cube.
    #[inline]
    pub(crate) fn step(&self) -> f32 {
        self.padded.region().lod().step() as f32
    }

    /// Where the cube at index 0 begins, from the chunk's first sample.
    #[inline]
    pub(crate) fn origin(&self) -> Vec3 {
        (self.offset.as_vec3() - 1.0) * self.step()
    }

    /// The indices along a side's axis of the samples whose faces on that side this tile draws.
    ///
    /// Where two levels meet, only the finer chunk knows the cubes on both sides of the plane. So it draws
    /// all faces in that plane, its neighbour's too, and the coarser one draws none.
    #[inline(always)]
    pub(crate) fn layers(&self, side: Side) -> Range<usize> {
        let ([low, high], end) = (self.beyond[side.axis], self.shape[side.axis] + 1);
        if side.positive {
            1 - usize::from(low.is_gt())..end - usize::from(high.is_lt())
        } else {
            1 + usize::from(low.is_lt())..end + usize::from(high.is_gt())
        }
    }

    /// Replaces `rows` with the samples of `own` whose face on a side is not covered by one of `hiding`.
    #[inline(always)]
    pub(crate) fn faces(&self, side: Side, own: &Mask, hiding: &Mask, rows: &mut Rows) {
        let mut ranges = self.shape.map(|side| 1..side + 1);
        ranges[side.axis] = self.layers(side);
        let [xs, ys, zs] = ranges;
        let [ys, zs] = [ys, zs].map(|range| (1u64 << range.end) - (1 << range.start));
        // Brings the bit of the sample that a face looks at to the face's own place.
        let shifted = |bits: u64, axis| match (side.axis == axis, side.positive) {
            (false, _) => bits,
            (true, true) => bits >> 1,
            (true, false) => bits << 1,
        };
        rows.clear();
        for x in xs {
            let [next_x, ..] = side.before([x, 1, 1]);
            let doubtful = own.used(x) & !shifted(hiding.full(next_x), 1) & ys;
            rows.extend(x, doubtful, |y| {
                let [_, next_y, _] = side.before([1, y, 1]);
                own.row(x, y) & !shifted(hiding.row(next_x, next_y), 2) & zs
            });
        }
    }
}
