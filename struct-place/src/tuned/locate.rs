//! Works out where a bake's segments land in a map, 8 at a time and without branches.

use std::ops::Range;

use fearless_simd::{i32x8, prelude::*, u32x8};
use map_format::{Chance, Region};

use super::bake::{BAND, Bake, GROUP, LANES, RUN, SMALL, axes};
use crate::Placement;

/// The segments that are located at once in 32 bits.
const WIDTH: usize = GROUP / 2;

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

/// The runs of a bake's segments that [`Locator::ranges`] gives.
pub(super) struct Ranges<'a> {
    bake: &'a Bake,
    planes: Range<i32>,
    /// From one plane to the next. Without `one_by_one` it passes them all.
    step: i32,
    one_by_one: bool,
    /// The bands of each plane to keep to.
    bands: Range<i32>,
}

impl Iterator for Ranges<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        let (bake, plane) = (self.bake, self.planes.start);
        if self.planes.is_empty() {
            return None;
        }
        self.planes.start += self.step;
        let last = if self.one_by_one { plane } else { self.planes.end - 1 };
        Some(bake.first_of(plane, self.bands.start)..bake.first_of(last, self.bands.end))
    }
}

/// Cuts a range of segments into runs that each begin with a group. Each comes with a bit for those of its
/// segments that do not lie before the range.
#[inline(always)]
pub(super) fn runs(range: Range<usize>) -> impl Iterator<Item = (Range<usize>, u64)> {
    let Range { start, end } = range;
    let first = if start < end { start / GROUP * GROUP } else { end };
    let run = move |first| (first..end.min(first + RUN), u64::MAX << start.saturating_sub(first));
    (first..end).step_by(RUN).map(run)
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
    pub(super) fn new(region: Region, placement: &Placement<'a>, dropped: u64) -> Self {
        let (level, bounds) = (region.lod().level(), placement.bounds());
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
    /// that can hold a sample of the map.
    #[inline(always)]
    pub(super) fn ranges<'b>(&self, bake: &'b Bake) -> Ranges<'b> {
        let (count, total) = (bake.planes, bake.keys.len());
        let across = self.axes[usize::from(self.rows_on_x)];
        // A slice that is left out moves the planes above it.
        let skips_planes = self.level > 0 && self.dropped == 0 && total > RUN;
        let is_wide = bake.bands > 1;
        let (mut planes, mut step) = (0..count, count);
        if total > SMALL || skips_planes {
            let inside = across.inside();
            planes =
                inside.start.min(count)..(inside.end + self.dropped.count_ones() as i32).min(count);
        }
        if skips_planes {
            step = 1 << self.level;
            let sampled = across.start.wrapping_neg() ^ across.flip;
            planes.start += sampled.wrapping_sub(planes.start) & (step - 1);
        } else if is_wide {
            step = 1;
        }
        let mut bands = 0..1;
        if is_wide {
            let rows = self.axes[usize::from(!self.rows_on_x)].inside();
            bands =
                (rows.start / BAND).min(bake.bands)..((rows.end + BAND - 1) / BAND).min(bake.bands);
        }
        Ranges { bake, planes, step, one_by_one: skips_planes || is_wide, bands }
    }

    /// Locates one of the [`runs`], and gives a bit for each that meets the map.
    #[inline(always)]
    pub(super) fn locate<S: Simd>(
        &self,
        simd: S,
        bake: &Bake,
        run: Range<usize>,
        out: &mut Located,
    ) -> u64 {
        let (zero, mut inside) = (i32x8::splat(simd, 0), 0);
        let level = self.level;
        for done in (0..run.len()).step_by(WIDTH) {
            let group = &bake.places[(run.start + done) / GROUP];
            let z = (widened(simd, &group.starts, done) ^ self.z.flip) + self.z.start;
            let (own, row) = (widened(simd, &group.planes, done), widened(simd, &group.rows, done));
            let reach = LANES as u32 - 1;
            // It stays 0 for a segment that meets the map. Masks would cost more to join.
            let mut misses = excess((z + reach as i32).cast_unsigned(), self.z.extent + reach);
            let mut plane = own;
            for (i, &(y, _)) in self.slices.iter().enumerate() {
                // A slice that stays counts as a gap above the stamp.
                let gap = zero + (y as i32 | i32::from(self.dropped >> i & 1 == 0) << 16);
                misses |= own.simd_eq(gap).select(!zero, zero).cast_unsigned();
                plane += (gap - own) >> 31;
            }
            let swap = (plane ^ row) & (zero - i32::from(self.rows_on_x));
            let [along_x, along_y] = self.axes;
            let x = ((plane ^ swap ^ along_x.flip) + along_x.start).cast_unsigned();
            let y = ((row ^ swap ^ along_y.flip) + along_y.start).cast_unsigned();
            misses |= excess(x, along_x.extent) | excess(y, along_y.extent);
            misses |= (x | y) & ((1 << level) - 1);
            inside |= misses.simd_eq(0).to_bitmask() << done;

            let rows = (x >> level).cast_signed() * self.height + (y >> level).cast_signed();
            rows.store_slice(&mut out.rows[done..][..WIDTH]);
            y.cast_signed().store_slice(&mut out.ys[done..][..WIDTH]);
            z.store_slice(&mut out.zs[done..][..WIDTH]);
        }
        inside & u64::MAX >> (RUN - run.len())
    }
}

/// The half of a group's coordinates that a run has reached when `done` of its segments are located.
#[inline(always)]
fn widened<S: Simd>(simd: S, group: &[i16; GROUP], done: usize) -> i32x8<S> {
    let half = &group.as_chunks::<WIDTH>().0[done / WIDTH % 2];
    let mut lanes = [0; WIDTH];
    for lane in 0..WIDTH {
        lanes[lane] = half[lane].into();
    }
    i32x8::from_slice(simd, &lanes)
}

/// Zero in the lanes that lie under `extent`, which must not be 0.
#[inline(always)]
fn excess<S: Simd>(offsets: u32x8<S>, extent: u32) -> u32x8<S> {
    offsets.max(extent - 1) ^ (extent - 1)
}
