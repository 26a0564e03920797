//! Paints the common case: full detail, the default blend, and stamps without sets, carving or replacing.
//!
//! Finding where a stamp's segments land is one long chain of steps, and laying them is a loop whose length
//! no processor can guess. Done in turns, each would wait for the other. So many *strokes* are located first,
//! and then all of them are laid.

use std::ops::Range;

use fearless_simd::{i16x16, prelude::*, u32x8};
use map_format::Region;

use super::{
    Canvas, PAD,
    bake::{Bake, GROUP, LANES, RUN, axes, folded},
    locate::{Locator, runs},
    paint::{appearing, bits},
};
use crate::{
    Placement,
    paint::{DRAW_VOXELS, dropped_slices},
};

/// The strokes that are located before any is laid.
const STROKES: usize = 32;

/// Up to [`RUN`] segments of one placement.
#[derive(Clone, Copy)]
struct Stroke<'a> {
    bake: &'a Bake,
    /// The index of its first segment, and a bit for each that meets the map.
    first: usize,
    inside: u64,
    /// The [`folded`] seed of its chance voxels.
    seed: u32,
    is_reversed: bool,
}

/// For each segment of a stroke: the map's row, and its place in that row's keys, padding included.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Targets {
    rows: [u16; RUN],
    zs: [u16; RUN],
}

/// Room for the targets of all strokes that wait.
pub(super) struct AllTargets([Targets; STROKES]);

impl Default for AllTargets {
    fn default() -> Self {
        Self([Targets { rows: [0; RUN], zs: [0; RUN] }; STROKES])
    }
}

/// Whether a map is small enough for [`Targets`], and for offsets from it to count in 16 bits.
pub(super) fn suits(region: Region) -> bool {
    let shape = region.shape();
    region.lod().level() == 0 && shape.max_element() <= 1 << 14 && shape.x * shape.y <= 1 << 16
}

/// Whether it is a stamp without sets, carving or replacing.
#[inline(always)]
pub(super) fn is_plain(placement: &Placement) -> bool {
    let prefab = &*placement.prefab.0;
    prefab.samples.is_none()
        && prefab.kinds.is_empty()
        && !prefab.carves
        && placement.palette().swaps.is_empty()
}

impl Canvas<'_> {
    /// Paints the placements that are [plain](is_plain), and counts them. It gives `None` if the coding has
    /// no room for a voxel.
    #[inline(always)]
    pub(super) fn paint_common<S: Simd>(
        &mut self,
        simd: S,
        placements: &[Placement],
    ) -> Option<usize> {
        let (mut strokes, mut len, mut done) = ([None; STROKES], 0, 0);
        let tag = self.coding.tag();
        for placement in placements {
            if !is_plain(placement) {
                continue;
            }
            done += 1;
            let (bake, along) = (self.bake(placement, tag)?, placement.pose().sources[2]);
            self.paint_extensions(placement);
            let dropped = dropped_slices(placement);
            if axes(along).0 != 1 && dropped != 0 {
                self.paint_plainly(placement);
                continue;
            }
            let seed = match bake.tickets.is_empty() {
                true => 0,
                false => folded(placement.hash.draw(DRAW_VOXELS)),
            };
            let stroke =
                Stroke { bake, first: 0, inside: 0, seed, is_reversed: along as u32 % 2 == 1 };
            // A small bake is one run, and worth no search.
            if bake.keys.len() <= RUN {
                let inside = self.locate(simd, placement, dropped, bake, 0..bake.keys.len(), len);
                strokes[len] = Some(Stroke { inside, ..stroke });
                len += 1;
                if len == STROKES {
                    self.lay_all(simd, &strokes[..std::mem::take(&mut len)]);
                }
                continue;
            }
            for range in Locator::new(self.region, placement, dropped).ranges(bake) {
                for (run, wanted) in runs(range) {
                    let first = run.start;
                    let inside = self.locate(simd, placement, dropped, bake, run, len) & wanted;
                    strokes[len] = Some(Stroke { first, inside, ..stroke });
                    len += 1;
                    if len == STROKES {
                        self.lay_all(simd, &strokes[..std::mem::take(&mut len)]);
                    }
                }
            }
        }
        self.lay_all(simd, &strokes[..len]);
        Some(done)
    }

    /// The twin of [`Locator::locate`]. It fills the targets of one stroke.
    #[inline(always)]
    fn locate<S: Simd>(
        &mut self,
        simd: S,
        placement: &Placement,
        dropped: u64,
        bake: &Bake,
        run: Range<usize>,
        stroke: usize,
    ) -> u64 {
        let (pose, shape) = (placement.pose(), self.region.shape());
        let corner = placement.bounds().min().to_vec().wrapping_sub(self.region.first().to_vec());
        // On each of the map's axes, `offset = start + (coordinate ^ flip)`.
        let flips = [0, 1, 2].map(|axis| -(pose.sources[axis] as i32 & 1));
        let start = |axis: usize| corner[axis].wrapping_add(pose.size[axis] & flips[axis]) as i16;
        let lowest_lane = PAD as i16 - ((LANES as i32 - 1) & flips[2]) as i16;
        let starts = [start(0), start(1), start(2).wrapping_add(lowest_lane)];
        let rows_on_x = pose.sources[0] as usize / 2 == axes(pose.sources[2]).1;
        let rows_on_x = i16x16::splat(simd, -i16::from(rows_on_x));

        let (targets, mut inside) = (&mut self.targets.0[stroke], 0);
        let groups = bake.places[run.start / GROUP..].iter();
        let outs = targets
            .rows
            .as_chunks_mut::<GROUP>()
            .0
            .iter_mut()
            .zip(targets.zs.as_chunks_mut::<GROUP>().0);
        for (done, (group, (rows, zs))) in (0..run.len()).step_by(GROUP).zip(groups.zip(outs)) {
            let own = i16x16::from_slice(simd, &group.planes);
            let row = i16x16::from_slice(simd, &group.rows);
            let z = (i16x16::from_slice(simd, &group.starts) ^ flips[2] as i16) + starts[2];
            let mut hits = z.simd_gt(0) & z.simd_lt(shape.z as i16 + PAD as i16);
            let mut plane = own;
            for (i, &(y, _)) in placement.prefab.0.slices.iter().enumerate() {
                // A slice that stays counts as a gap above the stamp.
                let gap = i16x16::splat(simd, y as i16 | i16::from(dropped >> i & 1 == 0) << 14);
                hits &= !own.simd_eq(gap);
                plane += (gap - own) >> 15;
            }
            let swap = (plane ^ row) & rows_on_x;
            let x = (plane ^ swap ^ flips[0] as i16) + starts[0];
            let y = (row ^ swap ^ flips[1] as i16) + starts[1];
            hits &= (x | y).simd_gt(-1) & x.simd_lt(shape.x as i16) & y.simd_lt(shape.y as i16);
            inside |= hits.to_bitmask() << done;
            (x * shape.y as i16 + y).cast_unsigned().store_slice(rows);
            z.cast_unsigned().store_slice(zs);
        }
        inside & u64::MAX.unbounded_shr((RUN - run.len()) as u32)
    }

    #[inline(always)]
    fn lay_all<S: Simd>(&mut self, simd: S, strokes: &[Option<Stroke>]) {
        let mut sheet =
            Sheet { held: self.keys, touched: self.touched, stride: self.stride as u32 };
        // Compiled as a function of their own, the loops keep their values in registers.
        simd.vectorize(
            #[inline(always)]
            || {
                for (stroke, targets) in strokes.iter().flatten().zip(&self.targets.0) {
                    match (stroke.is_reversed, !stroke.bake.tickets.is_empty()) {
                        (false, false) => sheet.lay::<S, false, false>(simd, stroke, targets),
                        (false, true) => sheet.lay::<S, false, true>(simd, stroke, targets),
                        (true, false) => sheet.lay::<S, true, false>(simd, stroke, targets),
                        (true, true) => sheet.lay::<S, true, true>(simd, stroke, targets),
                    }
                }
            },
        );
    }
}

/// The parts of a canvas that laying writes to.
struct Sheet<'a> {
    held: &'a mut [u32],
    touched: &'a mut [u8],
    stride: u32,
}

impl Sheet<'_> {
    /// Most of a forest's time goes here, so each kind of stroke has a loop of its own, with nothing to decide.
    #[inline(always)]
    fn lay<S: Simd, const REVERSED: bool, const CHANCE: bool>(
        &mut self,
        simd: S,
        stroke: &Stroke,
        targets: &Targets,
    ) {
        let (held, touched, stride) = (&mut *self.held, &mut *self.touched, self.stride as usize);
        let seed = stroke.seed;
        let segments = &stroke.bake.keys[stroke.first..];
        let tickets =
            if CHANCE { &stroke.bake.tickets[stroke.first..][..segments.len()] } else { &[] };
        for i in bits(stroke.inside) {
            let mut keys = u32x8::from_slice(simd, &segments[i]);
            if CHANCE {
                keys = appearing(keys, &tickets[i], seed);
            }
            if REVERSED {
                keys = keys.reverse();
            }
            let row = usize::from(targets.rows[i]);
            touched[row] = 1;
            let start = row * stride + usize::from(targets.zs[i]);
            let held = &mut held[start..start + LANES];
            u32x8::from_slice(simd, held).max(keys).store_slice(held);
        }
    }
}
