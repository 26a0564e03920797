use fearless_simd::{prelude::*, u32x8};
use glam::IVec3;
use map_format::{GridBox, MapPos};
use struct_model::Structure;

use super::{
    Canvas, PAD,
    bake::{Bake, LANES, axes},
    locate::{Locator, RUN},
};
use crate::{
    Blend, Placement,
    paint::{self, DRAW_VOXELS, dropped_slices},
    resolve::{CHANNELS, KEY_DENSITY, KEY_FORCED, KEY_MATERIAL},
};

impl Canvas<'_> {
    /// Paints the stamp. `COMMON` promises full detail, the default blend, no sets and no carving.
    #[inline(always)]
    pub(super) fn paint<S: Simd, const COMMON: bool>(
        &mut self,
        simd: S,
        placement: &Placement,
        bounds: GridBox,
    ) {
        let (prefab, along) = (&*placement.prefab.0, placement.pose().sources[2]);
        let dropped = dropped_slices(placement);
        if axes(along).0 != 1 && dropped != 0 {
            return self.paint_plainly(placement);
        }
        let bake = prefab.bakes[along as usize / 2].get_or_init(|| Bake::new(prefab, along));
        let level = if COMMON { 0 } else { self.region.lod().level() };
        let locator = Locator::new(self.region, level, placement, bounds, dropped);

        let mut picks = [(0, 0); Structure::MAX_MATERIAL_SETS];
        let picks = &mut picks[..if COMMON { 0 } else { prefab.sets.len() }];
        picks.iter_mut().zip(paint::picks(placement)).for_each(|(held, pick)| *held = pick);
        let (seed, zero) = (placement.hash.draw(DRAW_VOXELS), u32x8::splat(simd, 0));
        let (water, stride, first_y) =
            (paint::water_key(self.rules), self.stride, self.region.first().y);
        let reversed = (zero + along as u32 % 2).simd_ne(0);
        let (segments, tickets) = (&bake.keys[..], &bake.tickets[..]);

        for range in locator.ranges(bake) {
            for first in range.clone().step_by(RUN) {
                let mut inside =
                    locator.locate(simd, bake, first..range.end.min(first + RUN), self.located);
                // One loop for many planes, whose own loops would each end in a mispredicted branch.
                while inside != 0 {
                    let i = inside.trailing_zeros() as usize % RUN;
                    inside &= inside - 1;
                    let (row, z) = (self.located.rows[i] as usize, self.located.zs[i]);
                    let mut keys = u32x8::from_slice(simd, &segments[first + i]);
                    if let Some(tickets) = tickets.get(first + i) {
                        let tickets = u32x8::from_slice(simd, tickets);
                        keys =
                            (mix(tickets ^ seed) >> 24).simd_gt(tickets & 0xFF).select(zero, keys);
                    }
                    keys = reversed.select(keys.reverse(), keys);
                    if !COMMON {
                        let material =
                            (keys & KEY_DENSITY).simd_eq(0).select(!zero, keys & KEY_MATERIAL);
                        for &(replaced, pick) in &*picks {
                            keys = material
                                .simd_eq(replaced)
                                .select(keys & !KEY_MATERIAL | pick, keys);
                        }
                        if first_y.wrapping_add(self.located.ys[i]) <= placement.flood {
                            keys = keys.simd_eq(KEY_FORCED).select(zero + water, keys);
                        }
                    }
                    self.touched[row] = 1;
                    if level > 0 {
                        self.offer_sampled(row * stride + PAD, z, keys.to_array());
                        continue;
                    }
                    let held = &mut self.keys
                        [(row * stride + PAD).wrapping_add_signed(z as isize)..][..LANES];
                    let old = u32x8::from_slice(simd, held);
                    let mut new = old.max(keys);
                    if !COMMON && self.rules.blend == Blend::ChannelMax {
                        new = zero;
                        for mask in CHANNELS {
                            new |= (old & mask).max(keys & mask);
                        }
                    }
                    new.store_slice(held);
                }
            }
        }
    }

    /// Offers the lanes of a segment at offset `z` that a coarse map samples.
    #[inline(always)]
    fn offer_sampled(&mut self, start: usize, z: i32, keys: [u32; LANES]) {
        let lod = self.region.lod();
        for lane in
            ((z.wrapping_neg() & (lod.step() - 1)) as usize..LANES).step_by(lod.step() as usize)
        {
            let at = z.wrapping_add(lane as i32) as u32 >> lod.level();
            if at < self.region.shape().z {
                let held = &mut self.keys[start + at as usize];
                *held = crate::resolve::combine(self.rules.blend, *held, keys[lane]);
            }
        }
    }

    /// For the rare stamp that loses slices while it lies along Z.
    #[cold]
    fn paint_plainly(&mut self, placement: &Placement) {
        paint::paint(self.rules, placement, |at, key| {
            if let Some(at) = self.region.map_pos(at) {
                self.offer(at, 1, key);
            }
        });
    }

    /// Paints the foundation and the clearance.
    pub(super) fn paint_extensions(&mut self, placement: &Placement, bounds: GridBox) {
        let key = paint::pick_material(placement, placement.prefab.0.foundation_key);
        for foot in paint::feet(placement, bounds) {
            let lowest = foot + IVec3::NEG_Y * placement.foundation as i32;
            self.offer_box(GridBox::from_corners(lowest, foot + IVec3::new(1, 0, 1)), |_| key);
        }
        let rules = self.rules;
        let carve = |y| paint::flood(rules, placement, y, KEY_FORCED);
        self.offer_box(paint::clearance(placement, bounds), carve);
    }

    #[inline]
    fn offer_box(&mut self, bounds: GridBox, key_at: impl Fn(i32) -> u32) {
        let Some(part) = self.region.clipped(bounds) else { return };
        let corner = self.region.map_pos(part.first()).unwrap_or_default();
        for y in 0..part.shape().y {
            let key = key_at(part.grid_pos(MapPos::new(0, y, 0)).y);
            for x in 0..part.shape().x {
                let at = MapPos::new(corner.x + x, corner.y + y, corner.z);
                self.offer(at, part.shape().z as usize, key);
            }
        }
    }
}

/// The twin of `map_format::mix`, without its last step, which leaves the top byte as it is.
#[inline(always)]
fn mix<S: Simd>(x: u32x8<S>) -> u32x8<S> {
    let x = (x ^ (x >> 16)) * 0x7FEB_352D;
    (x ^ (x >> 15)) * 0x846C_A68B
}
