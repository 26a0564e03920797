//! Works out where a bake's segments land in a map, 16 at a time and without branches.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};
use map_format::{Chance, GridBox, Region};

use super::bake::{Bake, GROUP, LANES, SMALL, axes};
use crate::Placement;

/// The segments that one call locates: a bit for each fits a word.
pub(super) const RUN: usize = 64;

/// For each segment of a run: the map's row, and the grid offsets from the map's first sample.
pub(super) struct Located {
    pub(super) rows: [i32; RUN],
    pub(super) ys: [i32; RUN],
    pub(super) zs: [i32; RUN],
}

impl Located {
    pub(super) fn new() -> Self {
        Self { rows: [0; RUN], ys: [0; RUN], zs: [0; RUN] }
    }
}

/// Takes one of the stamp's axes to one of the map's: `offset = start + (coordinate ^ flip)`.
/// Offsets wrap, and count as unsigned.
#[derive(Clone, Copy)]
struct Axis {
    start: i32,
    flip: i32,
    /// One past the offset of the last sample.
    extent: u32,
}

impl Axis {
    /// Coordinates that hold all that fall within the map.
    fn inside(self) -> Range<i32> {
        // A box whose reach meets the map starts less than this far before it.
        const BEFORE: i32 = 1 << 16;
        let start = i64::from(self.start.wrapping_add(BEFORE) as u32) - i64::from(BEFORE);
        let low = if self.flip == 0 { -start } else { start - i64::from(self.extent) };
        let clamp = |coordinate: i64| coordinate.clamp(0, 0xFFFF) as i32;
        clamp(low)..clamp(low + i64::from(self.extent))
    }
}

pub(super) struct Locator<'a> {
    axes: [Axis; 2],
    /// Whether the bake's rows run along X and its planes along Y, or the other way round.
    rows_on_x: bool,
    /// Takes a segment's start to the offset of its lowest lane.
    z: Axis,
    level: u32,
    /// The map's rows from one X to the next.
    height: i32,
    slices: &'a [(u32, Chance)],
    dropped: u64,
}

impl<'a> Locator<'a> {
    #[inline(always)]
    pub(super) fn new(
        region: Region,
        level: u32,
        placement: &Placement<'a>,
        bounds: GridBox,
        dropped: u64,
    ) -> Self {
        let (pose, extent) = (placement.pose(), region.shape() << level);
        let corner = bounds.min().to_vec().wrapping_sub(region.first().to_vec());
        let axis = |i: usize| {
            let flip = -(pose.sources[i] as i32 & 1);
            Axis { start: corner[i].wrapping_add(pose.size[i] & flip), flip, extent: extent[i] }
        };
        let z = axis(2);
        Self {
            axes: [axis(0), axis(1)],
            rows_on_x: pose.sources[0] as usize / 2 == axes(pose.sources[2]).1,
            z: Axis { start: z.start.wrapping_sub((LANES as i32 - 1) & z.flip), ..z },
            level,
            height: region.shape().y as i32,
            slices: &placement.prefab.0.slices,
            dropped,
        }
    }

    /// The segments worth locating: all of a small bake, and of a large one only the planes and rows
    /// that can fall within the map.
    #[inline(always)]
    pub(super) fn ranges(&self, bake: &Bake) -> impl Iterator<Item = Range<usize>> {
        let (count, total) = (bake.planes.len() as i32 - 1, bake.keys.len());
        let mut planes = 0..count;
        if total > SMALL {
            let inside = self.axes[usize::from(self.rows_on_x)].inside();
            planes =
                inside.start.min(count)..(inside.end + self.dropped.count_ones() as i32).min(count);
        }
        let span = |low: i32, end: i32| {
            bake.planes[low as usize] as usize..bake.planes[end as usize] as usize
        };
        let is_wide = total > SMALL.max(RUN * count as usize);
        let parts = if is_wide { planes.clone() } else { 0..1 };
        parts.map(move |plane| {
            if total <= SMALL {
                return 0..total;
            } else if !is_wide {
                return span(planes.start, planes.end);
            }
            let (own, rows) =
                (span(plane, plane + 1), self.axes[usize::from(!self.rows_on_x)].inside());
            let at = |row| {
                own.start + bake.lines[own.clone()].partition_point(|line| line & 0xFFFF < row)
            };
            at(rows.start)..at(rows.end)
        })
    }

    /// Locates from 1 to [`RUN`] segments, and gives a bit for each that meets the map.
    #[inline(always)]
    pub(super) fn locate<S: Simd>(
        &self,
        simd: S,
        bake: &Bake,
        run: Range<usize>,
        out: &mut Located,
    ) -> u64 {
        let (zero, mut inside) = (i32x16::splat(simd, 0), 0);
        for done in (0..run.len()).step_by(GROUP) {
            let lines = i32x16::from_slice(simd, &bake.lines[run.start + done..][..GROUP]);
            let starts = i32x16::from_slice(simd, &bake.starts[run.start + done..][..GROUP]);
            let z = (starts ^ self.z.flip) + self.z.start;
            let (own, row) = (lines >> 16, lines & 0xFFFF);
            let reach = LANES as u32 - 1;
            let mut kept = (z + reach as i32).cast_unsigned().simd_lt(self.z.extent + reach);
            let mut plane = own;
            for (i, &(y, _)) in self.slices.iter().enumerate() {
                // A slice that stays counts as a gap above the stamp.
                let gap = y as i32 | i32::from(self.dropped >> i & 1 == 0) << 16;
                kept &= own.simd_ne(gap);
                plane = own.simd_gt(gap).select(plane - 1, plane);
            }
            let swap = (plane ^ row) & (zero - i32::from(self.rows_on_x));
            let [along_x, along_y] = self.axes;
            let x = ((plane ^ swap ^ along_x.flip) + along_x.start).cast_unsigned();
            let y = ((row ^ swap ^ along_y.flip) + along_y.start).cast_unsigned();
            kept &= x.simd_lt(along_x.extent) & y.simd_lt(along_y.extent);
            kept &= ((x | y) & ((1 << self.level) - 1)).simd_eq(0);
            inside |= kept.to_bitmask() << done;

            let rows =
                (x >> self.level).cast_signed() * self.height + (y >> self.level).cast_signed();
            rows.store_slice(&mut out.rows[done..][..GROUP]);
            y.cast_signed().store_slice(&mut out.ys[done..][..GROUP]);
            z.store_slice(&mut out.zs[done..][..GROUP]);
        }
        inside & u64::MAX >> (RUN - run.len())
    }
}
