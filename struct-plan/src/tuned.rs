//! The SIMD path of the plan stage. Each lane takes one *slot*: a cell and an index in it.
//!
//! The loops over lanes call the reference's own functions and have no branches, so the compiler turns them
//! into vector code for each instruction level.

use fearless_simd::Level;
use glam::{IVec3, UVec2};
use map_format::{Chance, Hash, dispatch, gpu::hash_from_vec};

use crate::{
    Origin, Span,
    plan::{DRAW_COUNT, NO_CLUSTER, cluster_noise, jitter},
};

/// Several vectors' worth, since each hash is one long chain of dependent steps.
const LANES: usize = 32;
/// Fewer slots than this are quicker one by one.
const FEW: u128 = 4;

/// Drops the origins whose draw for `purpose` is under `least`, so that a later stage never sees those
/// that its first test would refuse. The default drops none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sieve {
    /// The purpose of the draw.
    pub purpose: u32,
    /// The least draw that stays.
    pub least: u32,
}

impl Sieve {
    #[inline(always)]
    fn keeps(self, hash: Hash) -> bool {
        hash.draw(self.purpose) >= self.least
    }
}

#[derive(Default)]
struct Slots {
    cells: [[i32; LANES]; 3],
    /// The halves of the digest up to the cell's Y.
    hashes: [[u32; LANES]; 2],
    indices: [u32; LANES],
}

impl Span {
    /// Appends those of [`Span::origins`] that the sieve keeps, in the same order.
    #[doc(hidden)]
    pub fn list(&self, level: Level, sieve: Sieve, origins: &mut Vec<Origin>) {
        if self.slots() < FEW {
            return origins.extend(self.origins().filter(|origin| sieve.keeps(origin.hash())));
        }
        let (first, end) = (self.first_cell, self.first_cell.wrapping_add(self.cells.as_ivec3()));
        let (mut slots, mut len) = (Slots::default(), 0);
        for x in first.x..end.x {
            for y in first.y..end.y {
                let hash = hash_from_vec(self.hash).with(x as u32).with(y as u32).bits();
                for z in first.z..end.z {
                    for index in 0..self.whole + u32::from(self.extra > 0) {
                        let Slots { cells: [xs, ys, zs], hashes: [low, high], indices } =
                            &mut slots;
                        (xs[len], ys[len], zs[len], indices[len]) = (x, y, z, index);
                        (low[len], high[len]) = (hash as u32, (hash >> 32) as u32);
                        len = (len + 1) % LANES;
                        if len == 0 {
                            self.flush(level, sieve, &slots, LANES, origins);
                        }
                    }
                }
            }
        }
        if len > 0 {
            self.flush(level, sieve, &slots, len, origins);
        }
    }

    /// The tier of its origins.
    #[doc(hidden)]
    pub fn tier(&self) -> u32 {
        self.tier
    }

    fn flush(
        &self,
        level: Level,
        sieve: Sieve,
        slots: &Slots,
        len: usize,
        origins: &mut Vec<Origin>,
    ) {
        dispatch!(level, _ => plan(self, sieve, slots, len, origins));
    }
}

/// The twin of [`Span::origins`], for the first `len` slots.
#[inline(always)]
fn plan(span: &Span, sieve: Sieve, slots: &Slots, len: usize, origins: &mut Vec<Origin>) {
    let (low, high) = (span.inset as i32, (span.cell - 1 - span.inset) as i32);
    let (y_low, y_high) = if span.is_grid() { (0, 0) } else { (low, high) };
    let extra = Chance::from_threshold(span.extra);
    let ([mut xs, mut ys, mut zs], [mut lows, mut highs]) = (slots.cells, slots.hashes);
    let mut kept = 0;
    for lane in 0..LANES {
        let row = Hash::from_bits(u64::from(highs[lane]) << 32 | u64::from(lows[lane]));
        let (cell, index) = (row.with(zs[lane] as u32).with(span.tier), slots.indices[lane]);
        let (hash, exists) =
            (cell.with(index), (index < span.whole) | extra.passes(cell.draw(DRAW_COUNT)));
        let corner = |cell: i32| cell.wrapping_mul(span.cell as i32);
        let x = corner(xs[lane]).wrapping_add(jitter(hash, 0, low, high));
        let y = corner(ys[lane]).wrapping_add(jitter(hash, 1, y_low, y_high));
        let z = corner(zs[lane]).wrapping_add(jitter(hash, 2, low, high));
        let (min, end) = (span.min, span.end);
        let is_inside =
            (x >= min.x) & (x < end.x) & (y >= min.y) & (y < end.y) & (z >= min.z) & (z < end.z);
        kept |= u32::from(exists & is_inside & sieve.keeps(hash)) << lane;
        (xs[lane], ys[lane], zs[lane]) = (x, y, z);
        (lows[lane], highs[lane]) = (hash.bits() as u32, (hash.bits() >> 32) as u32);
    }
    kept &= u32::MAX >> (LANES - len);
    if span.cut != NO_CLUSTER && kept != 0 {
        let mut clustered = 0;
        for lane in 0..LANES {
            clustered |= u32::from(cluster_noise(span, xs[lane], zs[lane]) >= span.cut) << lane;
        }
        kept &= clustered;
    }
    origins.extend((0..kept.count_ones()).map(|_| {
        let lane = kept.trailing_zeros() as usize % LANES;
        kept &= kept - 1;
        let position = IVec3::new(xs[lane], ys[lane], zs[lane]);
        Origin {
            position,
            tier: span.tier,
            hash: UVec2::new(lows[lane], highs[lane]),
            turn: span.turn,
        }
    }));
}
