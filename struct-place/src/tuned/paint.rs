use fearless_simd::{prelude::*, u32x8};
use glam::IVec3;
use map_format::{GridBox, MapPos};
use struct_model::{Facing, Structure};

use super::{
    Canvas, PAD,
    bake::{Bake, LANES, axes},
};
use crate::{
    Blend, Placement,
    paint::{self, DRAW_VOXELS, dropped_slices, settle},
    resolve::{CHANNELS, KEY_DENSITY, KEY_FORCED, KEY_MATERIAL},
};

/// Takes one of the stamp's axes to X or Y of the map.
#[derive(Clone, Copy)]
struct Axis {
    /// The grid offset from the map's first sample, for coordinate 0.
    start: i32,
    step: i32,
    /// One past the offset of the last sample.
    extent: u32,
    /// The map's rows from one sample to the next.
    rows: usize,
    is_y: bool,
}

impl Axis {
    #[inline(always)]
    fn offset(self, coordinate: i32) -> u32 {
        (self.start + self.step * coordinate) as u32
    }

    /// The coordinates that fall within the map.
    #[inline(always)]
    fn inside(self) -> (i32, i32) {
        let (start, extent) = (i64::from(self.start), i64::from(self.extent));
        let low = if self.step > 0 { -start } else { start + 1 - extent };
        (low.clamp(0, 1 << 16) as i32, (low + extent).clamp(0, 1 << 16) as i32)
    }
}

impl Canvas<'_> {
    /// Paints the stamp. `COMMON` promises full detail, the default blend, no sets and no carving.
    #[inline(always)]
    pub(super) fn paint<S: Simd, const COMMON: bool>(
        &mut self,
        simd: S,
        placement: &Placement,
        bounds: GridBox,
    ) {
        let (prefab, turn, region) = (&*placement.prefab.0, placement.orientation, self.region);
        let along = turn.source(Facing::South);
        let dropped = dropped_slices(&prefab.stamp, placement.hash);
        let (plane_axis, row_axis) = axes(along);
        if dropped != 0 && plane_axis != 1 {
            return self.paint_plainly(placement);
        }
        let Some(part) = region.clipped(bounds) else { return };
        let bake = prefab.bakes[along as usize].get_or_init(|| Bake::new(prefab, along));

        // Offsets count from the first sample under the stamp, so they stay small in the widest map.
        let level = if COMMON { 0 } else { region.lod().level() };
        let (skip, between) = (region.map_pos(part.first()).unwrap_or_default(), (1 << level) - 1);
        let corner = bounds.min().to_vec() - part.first().to_vec();
        let (size, extent) = (bounds.size().as_ivec3(), part.shape() << level);
        let axis = |turned: usize| {
            let source = turn.source([Facing::East, Facing::Up][turned]) as i32;
            let start = corner[turned] + (source & 1) * (size[turned] - 1);
            let rows = [region.shape().y as usize, 1][turned];
            let step = 1 - 2 * (source & 1);
            Axis { start, step, extent: extent[turned], rows, is_y: turned == 1 }
        };
        let rows_on_x = turn.source(Facing::East) as usize / 2 == row_axis;
        let (planes, rows) = if rows_on_x { (axis(1), axis(0)) } else { (axis(0), axis(1)) };
        let first_row = skip.x as usize * region.shape().y as usize + skip.y as usize;

        let mut picks = [(0, 0); Structure::MAX_MATERIAL_SETS];
        let picks = &mut picks[..if COMMON { 0 } else { prefab.sets.len() }];
        picks.iter_mut().zip(paint::picks(placement)).for_each(|(held, pick)| *held = pick);
        let (seed, zero) = (placement.hash.draw(DRAW_VOXELS), u32x8::splat(simd, 0));
        let (water, stride) = (paint::water_key(self.rules), self.stride);
        let ((low, high), (low_row, high_row)) = (planes.inside(), rows.inside());
        let high = (high + dropped.count_ones() as i32).min(bake.planes.len() as i32 - 1);
        for plane in low..high {
            let Some(settled) = settle(&prefab.stamp, dropped, plane) else { continue };
            let plane_at = planes.offset(settled);
            if plane_at >= planes.extent || plane_at & between != 0 {
                continue;
            }
            let plane_row = first_row + (plane_at >> level) as usize * planes.rows;
            let mut first = bake.planes[plane as usize] as usize;
            let mut heads = &bake.heads[first..bake.planes[plane as usize + 1] as usize];
            if heads.len() > 16 {
                let skipped = heads.partition_point(|head| i32::from(head[0]) < low_row);
                let end = heads.partition_point(|head| i32::from(head[0]) < high_row);
                (first, heads) = (first + skipped, &heads[skipped..end]);
            }
            for ((segment, head), keys) in (first..).zip(heads).zip(&bake.keys[first..]) {
                let (row_at, z) = (rows.offset(head[0].into()), corner.z + i32::from(head[1]));
                let outside = (z + LANES as i32 - 1) as u32 >= extent.z + LANES as u32 - 1;
                if (row_at >= rows.extent) | (row_at & between != 0) | outside {
                    continue;
                }
                let mut keys = u32x8::from_slice(simd, keys);
                if let Some(tickets) = bake.tickets.get(segment) {
                    let tickets = u32x8::from_slice(simd, tickets);
                    keys = (mix(tickets ^ seed) >> 24).simd_gt(tickets & 0xFF).select(zero, keys);
                }
                if !COMMON {
                    let material =
                        (keys & KEY_DENSITY).simd_eq(0).select(!zero, keys & KEY_MATERIAL);
                    for &(replaced, pick) in &*picks {
                        keys = material.simd_eq(replaced).select(keys & !KEY_MATERIAL | pick, keys);
                    }
                    let y = if rows.is_y { row_at } else { plane_at };
                    if part.first().y + y as i32 <= placement.flood {
                        keys = keys.simd_eq(KEY_FORCED).select(zero + water, keys);
                    }
                }
                let row = plane_row + (row_at >> level) as usize * rows.rows;
                self.touched[row] = 1;
                let start = row * stride + PAD + skip.z as usize;
                if level > 0 {
                    self.offer_sampled(start, z, extent.z, keys.to_array());
                    continue;
                }
                let held = &mut self.keys[start.wrapping_add_signed(z as isize)..][..LANES];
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

    /// Offers the lanes of a segment at offset `z` that a coarse map samples.
    #[inline(always)]
    fn offer_sampled(&mut self, start: usize, z: i32, extent: u32, keys: [u32; LANES]) {
        let lod = self.region.lod();
        let mut at = (z.max(0) + lod.step() - 1) & -lod.step();
        while at < z + LANES as i32 && (at as u32) < extent {
            let held = &mut self.keys[start + (at >> lod.level()) as usize];
            *held = crate::resolve::combine(self.rules.blend, *held, keys[(at - z) as usize]);
            at += lod.step();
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
