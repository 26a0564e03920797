//! The SIMD path of the plan stage. Each lane takes one *slot*: a cell and an index in it.
//!
//! The loops over lanes call the reference's own functions and have no branches, so the compiler turns them
//! into vector code for each instruction level. A hash is a long chain of dependent steps, so each loop does
//! only one: the processor can then work on several vectors side by side.

use fearless_simd::Level;
use glam::IVec3;
use map_format::{
    Chance, Hash, dispatch,
    gpu::{hash_from_vec, hash_to_vec},
};

use crate::{
    Origin, Span,
    plan::{DRAW_COUNT, NO_CLUSTER, cluster_noise, jitter},
};

/// Several vectors' worth.
const LANES: usize = 32;
/// Fewer slots than this are quicker one by one.
const FEW: u128 = 4;
/// A cell with this many origins is hashed once for all of them, and sifts them before they are placed.
const CROWD: u32 = 16;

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

/// A digest in each lane, by its halves.
#[derive(Clone, Copy, Default)]
struct Hashes([[u32; LANES]; 2]);

impl Hashes {
    #[inline(always)]
    fn splat(hash: Hash) -> Self {
        Self([[hash.bits() as u32; LANES], [(hash.bits() >> 32) as u32; LANES]])
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Hash {
        Hash::from_bits(u64::from(self.0[1][lane]) << 32 | u64::from(self.0[0][lane]))
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, hash: Hash) {
        (self.0[0][lane], self.0[1][lane]) = (hash.bits() as u32, (hash.bits() >> 32) as u32);
    }

    /// Adds a value to each digest.
    #[inline(always)]
    fn add(&mut self, value: impl Fn(usize) -> u32) {
        for lane in 0..LANES {
            self.set(lane, self.get(lane).with(value(lane)));
        }
    }

    /// A bit for each lane that the sieve keeps.
    #[inline(always)]
    fn kept_by(&self, sieve: Sieve) -> u32 {
        if sieve.least == 0 {
            return u32::MAX;
        }
        let mut kept = 0;
        for lane in 0..LANES {
            kept |= u32::from(sieve.keeps(self.get(lane))) << lane;
        }
        kept
    }
}

/// The slots that wait for their turn.
#[derive(Default)]
struct Slots {
    cells: [[i32; LANES]; 3],
    /// In crowded cells, the origin's digest. Otherwise the digest up to the cell's Y.
    hashes: Hashes,
    indices: [u32; LANES],
    len: usize,
}

impl Span {
    /// Appends those of [`Span::origins`] that the sieve keeps, in the same order.
    #[doc(hidden)]
    pub fn list(&self, level: Level, sieve: Sieve, origins: &mut Vec<Origin>) {
        if self.slots() < FEW {
            return origins.extend(self.origins().filter(|origin| sieve.keeps(origin.hash())));
        }
        let (first, end) = (self.first_cell, self.first_cell.wrapping_add(self.cells.as_ivec3()));
        let mut slots = Slots::default();
        let mut add = |cell: IVec3, hash: Hash, index: u32| {
            let Slots { cells: [xs, ys, zs], hashes, indices, len } = &mut slots;
            let lane = *len % LANES;
            (xs[lane], ys[lane], zs[lane], indices[lane]) = (cell.x, cell.y, cell.z, index);
            hashes.set(lane, hash);
            *len += 1;
            if *len == LANES {
                self.flush(level, sieve, &mut slots, origins);
            }
        };
        for x in first.x..end.x {
            for y in first.y..end.y {
                let row = hash_from_vec(self.hash).with(x as u32).with(y as u32);
                for cell in (first.z..end.z).map(|z| IVec3::new(x, y, z)) {
                    if self.whole < CROWD {
                        (0..self.whole + u32::from(self.extra > 0))
                            .for_each(|index| add(cell, row, index));
                        continue;
                    }
                    let hash = row.with(cell.z as u32).with(self.tier);
                    let count = self.count(hash);
                    for first in (0..count).step_by(LANES) {
                        let mut hashes = Hashes::default();
                        let kept = dispatch!(level, _ => {
                            hashes = Hashes::splat(hash);
                            hashes.add(|lane| first + lane as u32);
                            hashes.kept_by(sieve)
                        });
                        let kept = kept & first_lanes((count - first) as usize);
                        ones(kept).for_each(|lane| add(cell, hashes.get(lane), 0));
                    }
                }
            }
        }
        if slots.len > 0 {
            self.flush(level, sieve, &mut slots, origins);
        }
    }

    /// The tier of its origins.
    #[doc(hidden)]
    pub fn tier(&self) -> u32 {
        self.tier
    }

    #[inline(never)]
    fn flush(&self, level: Level, sieve: Sieve, slots: &mut Slots, origins: &mut Vec<Origin>) {
        let mut kept = first_lanes(std::mem::take(&mut slots.len));
        dispatch!(level, _ => {
            if self.whole < CROWD {
                kept &= digest(self, slots) & slots.hashes.kept_by(sieve);
            }
            if kept != 0 {
                plan(self, slots, kept, origins);
            }
        });
    }
}

/// Turns each slot's digest into its origin's, and gives a bit for each slot that has one.
#[inline(always)]
fn digest(span: &Span, Slots { cells, hashes, indices, .. }: &mut Slots) -> u32 {
    hashes.add(|lane| cells[2][lane] as u32);
    hashes.add(|_| span.tier);
    let (extra, mut empty) = (Chance::from_threshold(span.extra), 0);
    if span.extra > 0 {
        for (lane, &index) in indices.iter().enumerate() {
            let exists = (index < span.whole) | extra.passes(hashes.get(lane).draw(DRAW_COUNT));
            empty |= u32::from(!exists) << lane;
        }
    }
    hashes.add(|lane| indices[lane]);
    !empty
}

/// The twin of the reference's `plan`, for the lanes with a bit in `kept`.
#[inline(always)]
fn plan(
    span: &Span,
    Slots { cells, hashes, .. }: &mut Slots,
    mut kept: u32,
    origins: &mut Vec<Origin>,
) {
    let (low, high) = (span.inset as i32, (span.cell - 1 - span.inset) as i32);
    // A grid's origins all have the height 0, which its span holds.
    for axis in (0..3).filter(|&axis| axis != 1 || !span.is_grid()) {
        let (min, end, mut inside) = (span.min[axis], span.end[axis], 0);
        for (lane, at) in cells[axis].iter_mut().enumerate() {
            let offset = jitter(hashes.get(lane), axis as u32, low, high);
            *at = at.wrapping_mul(span.cell as i32).wrapping_add(offset);
            inside |= u32::from((*at >= min) & (*at < end)) << lane;
        }
        kept &= inside;
    }
    let [xs, ys, zs] = cells;
    if span.cut != NO_CLUSTER && kept != 0 {
        let mut clustered = 0;
        for lane in 0..LANES {
            clustered |= u32::from(cluster_noise(span, xs[lane], zs[lane]) >= span.cut) << lane;
        }
        kept &= clustered;
    }
    origins.extend(ones(kept).map(|lane| Origin {
        position: IVec3::new(xs[lane], ys[lane], zs[lane]),
        tier: span.tier,
        hash: hash_to_vec(hashes.get(lane)),
        turn: span.turn,
    }));
}

/// A bit for each of the first lanes, of which there must be at least one.
#[inline(always)]
fn first_lanes(count: usize) -> u32 {
    u32::MAX >> LANES.saturating_sub(count)
}

/// The lanes whose bit is set. It knows their number, so a list makes room for them just once.
#[inline(always)]
fn ones(mut bits: u32) -> impl Iterator<Item = usize> {
    (0..bits.count_ones()).map(move |_| {
        let lane = bits.trailing_zeros() as usize % LANES;
        bits &= bits - 1;
        lane
    })
}
