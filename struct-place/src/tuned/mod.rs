//! The SIMD path: paint takes a vector maximum into a buffer of coded keys, and resolve visits only the
//! rows that were touched.

mod bake;
mod locate;
mod loose;
mod paint;
mod resolve;

use std::{hint::black_box, sync::Arc};

use fearless_simd::{Level, Simd};
use map_format::{MapPos, Material, Region, Word, dispatch};

pub(crate) use self::bake::Bakes;
use self::{bake::Bake, locate::Located};
use crate::{
    Blend, Placement, coding::Coding, replace::replacement, resolve::combine, rules::Terms,
};

/// The keys before each row. A segment that hangs over either end of a row lands there, unread.
const PAD: usize = bake::LANES;

/// The rows whose marks are read at once.
const MARKS: usize = 64;

/// The keys from one row of `len` samples to the next.
#[inline(always)]
fn stride_of(len: usize) -> usize {
    len.next_multiple_of(PAD) + PAD
}

/// The storage for the keys of one map. Between maps every row is zero.
#[derive(Default)]
pub(crate) struct Keys {
    keys: Vec<u32>,
    touched: Vec<u8>,
    picks: Vec<(u32, u32)>,
    /// The row length for which the padding lies where it does.
    len: usize,
}

/// The map in hand, with its keys.
struct Canvas<'a> {
    rules: Terms<'a>,
    coding: Coding<'a>,
    region: Region,
    words: &'a mut [Word],
    stride: usize,
    keys: &'a mut [u32],
    /// For each row, whether it may hold a key. It is padded to a multiple of [`MARKS`].
    touched: &'a mut [u8],
    /// Whether every key so far is wholly solid.
    is_blocky: bool,
    /// For the placement in hand: each code that it replaces, with the class and code of its pick.
    picks: &'a mut Vec<(u32, u32)>,
    located: &'a mut Located,
}

impl Keys {
    /// Places structures that replace the terrain's material. Each must reach the region.
    pub(crate) fn replace(
        &mut self,
        level: Level,
        rules: Terms,
        region: Region,
        words: &mut [Word],
        placements: &[Placement],
    ) {
        let located = &mut Located::new();
        let mut canvas = self.canvas(rules, region, words, located);
        canvas.paint_all(level, placements).expect("the plain coding has room for every key");
        canvas.resolve_replacements();
    }

    /// Places the other structures, each of which must reach the region. If no coding has room for all
    /// their voxels, it changes nothing and says so.
    pub(crate) fn place(
        &mut self,
        level: Level,
        rules: Terms,
        region: Region,
        words: &mut [Word],
        placements: &[Placement],
    ) -> bool {
        if placements.is_empty() {
            return true;
        }
        let located = &mut Located::new();
        let mut canvas = self.canvas(rules, region, words, located);
        for coding in Coding::all(rules) {
            canvas.coding = coding;
            if canvas.paint_all(level, placements).is_some() {
                dispatch!(level, simd => match coding.is_direct() {
                    true if canvas.is_blocky => canvas.resolve_blocky(simd),
                    true => canvas.resolve::<_, true>(simd),
                    false => canvas.resolve::<_, false>(simd),
                });
                return true;
            }
            canvas.keys.fill(0);
            canvas.touched.fill(0);
        }
        false
    }

    fn canvas<'a>(
        &'a mut self,
        rules: Terms<'a>,
        region: Region,
        words: &'a mut [Word],
        located: &'a mut Located,
    ) -> Canvas<'a> {
        let len = region.shape().z as usize;
        let (rows, stride) = (words.len() / len, stride_of(len));
        let (needed, marks) = (rows * stride + 2 * PAD, rows.next_multiple_of(MARKS));
        if self.keys.len() < needed || self.touched.len() < marks {
            (self.keys, self.touched) = (vec![0; needed], vec![0; marks]);
        } else if self.len != len {
            self.keys.fill(0);
        }
        self.len = len;
        // Rows start on whole vectors.
        let aligned = self.keys.as_ptr().addr().wrapping_neg() / 4 % PAD;
        let (keys, touched) = (&mut self.keys[aligned..], &mut self.touched[..marks]);
        let (coding, picks) = (Coding::PLAIN, &mut self.picks);
        let is_blocky = rules.blend == Blend::Strongest;
        Canvas { rules, coding, region, words, stride, keys, touched, is_blocky, picks, located }
    }
}

impl Canvas<'_> {
    /// `None` if the coding has no room for a voxel.
    fn paint_all(&mut self, level: Level, placements: &[Placement]) -> Option<()> {
        let is_fine = self.region.lod().level() == 0;
        // The common case counts keys in 32 bits.
        let is_common = self.rules.blend == Blend::Strongest
            && is_fine
            && u32::try_from(self.keys.len()).is_ok();
        if is_fine {
            warm(placements);
        }
        // Compiled apart from the rest, the common case keeps its values in registers.
        let done = if is_common { self.paint_common(level, placements)? } else { 0 };
        if done == placements.len() {
            return Some(());
        }
        let rest = placements.iter().filter(|placement| !(is_common && is_plain(placement)));
        dispatch!(level, simd => self.paint_others(simd, rest))
    }

    /// Paints the placements that are [plain](is_plain), and counts them.
    #[inline(never)]
    fn paint_common(&mut self, level: Level, placements: &[Placement]) -> Option<usize> {
        dispatch!(level, simd => {
            let mut done = 0;
            for placement in placements {
                if is_plain(placement) {
                    self.paint_baked::<_, true>(simd, placement)?;
                    done += 1;
                }
            }
            Some(done)
        })
    }

    #[inline(always)]
    fn paint_others<'p, S: Simd>(
        &mut self,
        simd: S,
        placements: impl Iterator<Item = &'p Placement<'p>>,
    ) -> Option<()> {
        for placement in placements {
            match &placement.prefab.0.samples {
                Some(samples) => {
                    self.is_blocky = false;
                    self.paint_loose(placement, samples)?;
                }
                None => self.paint_baked::<S, false>(simd, placement)?,
            }
        }
        Some(())
    }

    #[inline(always)]
    fn paint_baked<S: Simd, const COMMON: bool>(
        &mut self,
        simd: S,
        placement: &Placement,
    ) -> Option<()> {
        let (prefab, pose, coding) = (&*placement.prefab.0, placement.pose(), self.coding);
        let (look, along) = (prefab.look(pose), pose.sources[2]);
        let make = || Bake::new(prefab, &look.palette, along, coding);
        let bake = look.bakes[along as usize / 2].get(coding, make)?;
        self.is_blocky &= bake.is_blocky;
        self.paint::<S, COMMON>(simd, placement, bake, placement.bounds());
        if placement.foundation > 0 || prefab.clearance > 0 {
            self.is_blocky &= prefab.clearance == 0;
            self.paint_extensions(placement, placement.bounds());
        }
        Some(())
    }

    /// Offers one key to `count` samples along Z.
    #[inline]
    fn offer(&mut self, at: MapPos, count: usize, key: u32, kinds: &[Material]) {
        let row = at.x as usize * self.region.shape().y as usize + at.y as usize;
        self.touched[row] = 1;
        if !kinds.is_empty() {
            return (at.z as usize..).take(count).for_each(|z| self.offer_one(row, z, key, kinds));
        }
        for held in &mut self.keys[row * self.stride + PAD + at.z as usize..][..count] {
            *held = combine(self.rules.blend, *held, key);
        }
    }

    /// Offers a key to a sample of a touched row: as a replacement, if there are `kinds` to replace.
    #[inline(always)]
    fn offer_one(&mut self, row: usize, z: usize, key: u32, kinds: &[Material]) {
        let held = &mut self.keys[row * self.stride + PAD + z];
        if kinds.is_empty() {
            *held = combine(self.rules.blend, *held, key);
        } else if key != 0 {
            let terrain = self.words[row * self.region.shape().z as usize + z];
            *held = replacement(self.rules, kinds, terrain, key).max(*held);
        }
    }
}

/// Whether it is a stamp without sets, carving or replacing.
#[inline(always)]
fn is_plain(placement: &Placement) -> bool {
    let prefab = &*placement.prefab.0;
    prefab.samples.is_none()
        && prefab.kinds.is_empty()
        && !prefab.carves
        && placement.palette().swaps.is_empty()
}

/// With many kinds of structure the bakes are cold. Two tight passes fetch them side by side.
#[inline(always)]
fn warm(placements: &[Placement]) {
    let Some((first, rest)) = placements.split_first() else { return };
    let others = || rest.iter().filter(|p| !Arc::ptr_eq(&p.prefab.0, &first.prefab.0));
    if others().next().is_none() {
        return;
    }
    let bakes = || {
        others().filter_map(|p| {
            p.prefab.0.look(p.pose()).bakes[p.pose().sources[2] as usize / 2].first()
        })
    };
    black_box(bakes().map(|bake| bake.keys.len() + bake.lines.len()).sum::<usize>());
    black_box(bakes().map(Bake::warm).fold(0, u32::wrapping_add));
}
