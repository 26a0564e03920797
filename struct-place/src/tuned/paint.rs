use fearless_simd::{i32x8, prelude::*, u32x8};
use glam::IVec3;
use map_format::{GridBox, MapPos, Material};

use super::{
    Canvas, PAD,
    bake::{Bake, LANES, Tickets, axes, folded},
    locate::{Locator, runs},
};
use crate::{
    Blend, Placement,
    paint::{self, DRAW_VOXELS, dropped_slices},
    resolve::{CHANNELS, KEY_FORCED},
};

impl Canvas<'_> {
    /// Paints any stamp, at any detail level.
    #[inline(always)]
    pub(super) fn paint<S: Simd>(&mut self, simd: S, placement: &Placement, bake: &Bake) {
        let (coding, along) = (self.coding, placement.pose().sources[2]);
        let dropped = dropped_slices(placement);
        if axes(along).0 != 1 && dropped != 0 {
            return self.paint_plainly(placement);
        }
        let (level, locator) =
            (self.region.lod().level(), Locator::new(self.region, placement, dropped));

        let (kinds, water) =
            (&placement.prefab.0.kinds[..], coding.encode(paint::water_key(self.rules)));
        let swaps = placement.palette().swaps.iter();
        let picks = swaps.map(|swap| (swap.material, paint::pick(placement, swap)));
        let changes = picks.filter(|(material, pick)| material != pick);
        self.picks.clear();
        self.picks.extend(changes.map(|(material, pick)| {
            (coding.material_bits(material) & coding.code_mask(), coding.material_bits(pick))
        }));
        let seed = folded(placement.hash.draw(DRAW_VOXELS));
        let is_reversed = along as u32 % 2 == 1;
        let (zero, first_y) = (u32x8::splat(simd, 0), self.region.first().y);

        for range in locator.ranges(bake) {
            for (run, wanted) in runs(range) {
                let inside = locator.locate(simd, bake, run.clone(), self.located);
                for i in bits(inside & wanted) {
                    let (row, z) = (self.located.rows[i] as usize, self.located.zs[i]);
                    let mut keys = u32x8::from_slice(simd, &bake.keys[run.start + i]);
                    if let Some(tickets) = bake.tickets.get(run.start + i) {
                        keys = appearing(keys, tickets, seed);
                    }
                    keys = self.pick(simd, if is_reversed { keys.reverse() } else { keys });
                    if first_y.wrapping_add(self.located.ys[i]) <= placement.flood {
                        keys = keys.simd_eq(KEY_FORCED).select(zero + water, keys);
                    }
                    self.touched[row] = 1;
                    if level > 0 || !kinds.is_empty() {
                        self.offer_sampled(row, z, keys.to_array(), kinds);
                        continue;
                    }
                    let start = (row * self.stride + PAD).wrapping_add_signed(z as isize);
                    let held = &mut self.keys[start..][..LANES];
                    let old = u32x8::from_slice(simd, held);
                    let mut new = old.max(keys);
                    if self.rules.blend == Blend::ChannelMax {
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

    /// The twin of [`paint::pick_material`], for coded keys.
    #[inline(always)]
    fn pick<S: Simd>(&self, simd: S, mut keys: u32x8<S>) -> u32x8<S> {
        let (coding, zero, strength) = (self.coding, u32x8::splat(simd, 0), keys & !KEY_FORCED);
        let code =
            strength.simd_lt(coding.first_density()).select(!zero, keys & coding.code_mask());
        // A voxel that has a class takes that of its pick.
        let class = zero + (KEY_FORCED - coding.first_class());
        let taken = strength.simd_lt(coding.first_class()).select(zero, class) | coding.code_mask();
        for &(replaced, pick) in &*self.picks {
            keys = code.simd_eq(replaced).select(keys & !taken | taken & pick, keys);
        }
        keys
    }

    /// Offers, one by one, the lanes of a segment at offset `z` that the map samples.
    #[inline(always)]
    fn offer_sampled(&mut self, row: usize, z: i32, keys: [u32; LANES], kinds: &[Material]) {
        let lod = self.region.lod();
        for lane in
            ((z.wrapping_neg() & (lod.step() - 1)) as usize..LANES).step_by(lod.step() as usize)
        {
            let at = z.wrapping_add(lane as i32) as u32 >> lod.level();
            if at < self.region.shape().z {
                self.offer_one(row, at as usize, keys[lane], kinds);
            }
        }
    }

    /// For the rare stamp that loses slices while it lies along Z.
    #[cold]
    pub(super) fn paint_plainly(&mut self, placement: &Placement) {
        paint::paint(self.rules, placement, |at, key| {
            if let Some(at) = self.region.map_pos(at) {
                self.offer(at, 1, self.coding.encode(key), &placement.prefab.0.kinds);
            }
        });
    }

    /// Paints the foundation and the clearance.
    #[inline(always)]
    pub(super) fn paint_extensions(&mut self, placement: &Placement) {
        if placement.foundation > 0 || placement.prefab.0.clearance > 0 {
            self.is_blocky &= placement.prefab.0.clearance == 0;
            self.has_forced = true;
            self.offer_extensions(placement, placement.bounds());
        }
    }

    #[inline(never)]
    fn offer_extensions(&mut self, placement: &Placement, bounds: GridBox) {
        let (rules, coding, prefab) = (self.rules, self.coding, &placement.prefab.0);
        let key = coding.encode(paint::pick_material(placement, prefab.foundation_key));
        for foot in paint::feet(placement, bounds) {
            let lowest = foot + IVec3::NEG_Y * placement.foundation as i32;
            let column = GridBox::from_corners(lowest, foot + IVec3::new(1, 0, 1));
            self.offer_box(column, &prefab.kinds, |_| key);
        }
        let carve = |y| coding.encode(paint::flood(rules, placement, y, KEY_FORCED));
        self.offer_box(paint::clearance(placement, bounds), &prefab.kinds, carve);
    }

    #[inline]
    fn offer_box(&mut self, bounds: GridBox, kinds: &[Material], key_at: impl Fn(i32) -> u32) {
        let Some(part) = self.region.clipped(bounds) else { return };
        let corner = self.region.map_pos(part.first()).unwrap_or_default();
        for y in 0..part.shape().y {
            let key = key_at(part.grid_pos(MapPos::new(0, y, 0)).y);
            for x in 0..part.shape().x {
                let at = MapPos::new(corner.x + x, corner.y + y, corner.z);
                self.offer(at, part.shape().z as usize, key, kinds);
            }
        }
    }
}

/// The index of each bit that is set. One such loop serves many planes, whose own loops would each end in
/// a mispredicted branch.
#[inline(always)]
pub(super) fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = std::num::NonZero::new(set)?.trailing_zeros();
        set &= set - 1;
        Some(lowest as usize)
    })
}

/// The keys of the voxels that appear. It is the twin of `appears`, and leaves out the last step of
/// `map_format::mix`, which does not change the top byte.
#[inline(always)]
pub(super) fn appearing<S: Simd>(keys: u32x8<S>, tickets: &Tickets, seed: u32) -> u32x8<S> {
    let x = (u32x8::from_slice(keys.simd, &tickets.bits) ^ seed) * 0x7FEB_352D;
    let byte = (((x ^ (x >> 15)) * 0x846C_A68B) >> 24).cast_signed();
    let misses = byte.simd_gt(i32x8::from_slice(keys.simd, &tickets.odds));
    misses.select(u32x8::splat(keys.simd, 0), keys)
}
