//! The SIMD path: paint takes a vector maximum into a buffer of keys, and resolve visits only the rows
//! that were touched.

mod bake;
mod locate;
mod paint;
mod resolve;
#[cfg(test)]
mod tests;

use std::{hint::black_box, sync::Arc};

use fearless_simd::{Level, Simd, dispatch};
use map_format::{MapPos, Region, Word};

pub(crate) use self::bake::Bake;
use self::locate::Located;
use crate::{Blend, Placement, Rules, resolve::combine};

/// The keys before each row. A segment that hangs over either end of a row lands there, unread.
const PAD: usize = 16;

/// The storage for the keys of one map. Between maps every row is zero.
#[derive(Default)]
pub(crate) struct Keys {
    keys: Vec<u32>,
    touched: Vec<u8>,
    /// The row length for which the padding lies where it does.
    len: usize,
}

/// The keys of the map in hand.
struct Canvas<'a> {
    rules: Rules,
    region: Region,
    stride: usize,
    keys: &'a mut [u32],
    /// For each row, whether it may hold a key.
    touched: &'a mut [u8],
    located: &'a mut Located,
}

impl Keys {
    /// Every placement must reach the region.
    pub(crate) fn place(
        &mut self,
        level: Level,
        rules: Rules,
        region: Region,
        words: &mut [Word],
        placements: &[Placement],
    ) {
        if placements.is_empty() {
            return;
        }
        let len = region.shape().z as usize;
        let (rows, stride) = (words.len() / len, len.next_multiple_of(PAD) + PAD);
        let needed = rows * stride + 2 * PAD;
        if self.keys.len() < needed || self.touched.len() < rows {
            (self.keys, self.touched) = (vec![0; needed], vec![0; rows]);
        } else if self.len != len {
            self.keys.fill(0);
        }
        self.len = len;
        // Rows start on cache lines.
        let aligned = self.keys.as_ptr().addr().wrapping_neg() / 4 % PAD;
        let (keys, touched) = (&mut self.keys[aligned..], &mut self.touched[..rows]);
        let mut canvas =
            Canvas { rules, region, stride, keys, touched, located: &mut Located::new() };
        dispatch!(level, simd => canvas.place(simd, words, placements));
    }
}

impl Canvas<'_> {
    #[inline(always)]
    fn place<S: Simd>(&mut self, simd: S, words: &mut [Word], placements: &[Placement]) {
        let common = self.rules.blend == Blend::Strongest && self.region.lod().level() == 0;
        warm(placements);
        for placement in placements {
            let bounds = placement.bounds();
            let prefab = &placement.prefab.0;
            if common && prefab.sets.is_empty() && !prefab.carves {
                self.paint::<S, true>(simd, placement, bounds);
            } else {
                self.paint::<S, false>(simd, placement, bounds);
            }
            if placement.foundation > 0 || prefab.clearance > 0 {
                self.paint_extensions(placement, bounds);
            }
        }
        self.resolve(simd, words);
    }

    /// Offers one key to `count` samples along Z.
    #[inline]
    fn offer(&mut self, at: MapPos, count: usize, key: u32) {
        let row = at.x as usize * self.region.shape().y as usize + at.y as usize;
        self.touched[row] = 1;
        for held in &mut self.keys[row * self.stride + PAD + at.z as usize..][..count] {
            *held = combine(self.rules.blend, *held, key);
        }
    }
}

/// With many kinds of structure the bakes are cold. Two tight passes fetch them side by side.
#[inline(always)]
fn warm(placements: &[Placement]) {
    let others =
        || placements.iter().filter(|p| !Arc::ptr_eq(&p.prefab.0, &placements[0].prefab.0));
    let bakes =
        || others().filter_map(|p| p.prefab.0.bakes[p.pose().sources[2] as usize / 2].get());
    black_box(bakes().map(|bake| bake.keys.len() + bake.lines.len()).sum::<usize>());
    black_box(bakes().map(Bake::warm).fold(0, u32::wrapping_add));
}
