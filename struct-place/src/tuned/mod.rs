//! The SIMD path: paint takes a vector maximum into a buffer of coded keys, and resolve visits only the
//! rows that were touched.

mod bake;
mod common;
mod locate;
mod loose;
mod paint;
mod resolve;

use fearless_simd::{Level, Simd};
use map_format::{MapPos, Material, Region, Word, dispatch};

pub(crate) use self::bake::Bakes;
use self::{
    bake::Bake,
    common::{AllTargets, is_plain},
    locate::Located,
};
use crate::{
    Blend, Placement,
    coding::{Coding, Tag},
    replace::replacement,
    resolve::combine,
    rules::Terms,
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
    targets: Box<AllTargets>,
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
    /// Whether any key so far may be forced.
    has_forced: bool,
    /// For the placement in hand: each code that it replaces, with the class and code of its pick.
    picks: &'a mut Vec<(u32, u32)>,
    located: &'a mut Located,
    targets: &'a mut AllTargets,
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
                dispatch!(level, simd => canvas.resolve(simd));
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
        let (coding, picks, targets) = (Coding::PLAIN, &mut self.picks, &mut *self.targets);
        let is_blocky = rules.blend == Blend::Strongest;
        Canvas {
            rules,
            coding,
            region,
            words,
            stride,
            keys,
            touched,
            is_blocky,
            has_forced: false,
            picks,
            located,
            targets,
        }
    }
}

impl Canvas<'_> {
    /// `None` if the coding has no room for a voxel.
    fn paint_all(&mut self, level: Level, placements: &[Placement]) -> Option<()> {
        let is_common = self.rules.blend == Blend::Strongest && common::suits(self.region);
        let done = match is_common {
            true => dispatch!(level, simd => self.paint_common(simd, placements))?,
            false => 0,
        };
        if done == placements.len() {
            return Some(());
        }
        let rest = placements.iter().filter(|placement| !(is_common && is_plain(placement)));
        dispatch!(level, simd => self.paint_others(simd, rest))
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
                    (self.is_blocky, self.has_forced) = (false, true);
                    self.paint_loose(placement, samples)?;
                }
                None => {
                    let bake = self.bake(placement, self.coding.tag())?;
                    self.paint(simd, placement, bake);
                    self.paint_extensions(placement);
                }
            }
        }
        Some(())
    }

    /// The bake of a stamp that is about to be painted. `tag` is the coding's.
    #[inline(always)]
    fn bake<'p>(&mut self, placement: &Placement<'p>, tag: Tag) -> Option<&'p Bake> {
        let (prefab, pose) = (&*placement.prefab.0, placement.pose());
        let (look, along) = (prefab.look(pose), pose.sources[2]);
        let make = || Bake::new(prefab, &look.palette, along, self.coding);
        let bake = look.bakes[along as usize / 2].get(tag, make)?;
        self.is_blocky &= bake.is_blocky;
        self.has_forced |= bake.has_forced;
        Some(bake)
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
