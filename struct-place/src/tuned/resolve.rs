use bytemuck::Pod;
use fearless_simd::{i32x8, prelude::*, u8x64};
use map_format::Word;

use super::{Canvas, MARKS, PAD, bake::LANES, paint::bits, stride_of};
use crate::{
    Blend,
    coding::{Coding, FLOODED},
    replace::replaced,
    resolve::{KEY_FORCED, resolve},
    rules::Terms,
};

const AIR: i32 = Word::AIR.bits() as i32;

impl Canvas<'_> {
    /// Applies the keys to the terrain, and clears them.
    #[inline(always)]
    pub(super) fn resolve<S: Simd>(&mut self, simd: S) {
        // With the usual length as a constant, a row needs no loop.
        match (self.coding.is_direct(), self.is_blocky, self.region.shape().z as usize) {
            (true, true, 32) => self.resolve_blocky(simd, 32),
            (true, true, len) => self.resolve_blocky(simd, len),
            (true, false, 32) => self.resolve_any::<S, true>(simd, 32),
            (true, false, len) => self.resolve_any::<S, true>(simd, len),
            (false, _, len) => self.resolve_any::<S, false>(simd, len),
        }
    }

    /// For a direct coding, and keys that are all wholly solid.
    #[inline(always)]
    fn resolve_blocky<S: Simd>(&mut self, simd: S, len: usize) {
        let (rules, coding) = (self.rules, self.coding);
        let mut rows = Rows { keys: &mut self.keys[PAD..], words: self.words, len };
        for (group, marks) in self.touched.as_chunks_mut().0.iter_mut().enumerate() {
            for offset in bits(take_marks(simd, marks)) {
                let row = rows.get(group * MARKS + offset);
                match row.is_air(simd) {
                    true => row.resolve(
                        rules,
                        coding,
                        #[inline(always)]
                        |words, keys| {
                            store(block_word(load(simd, keys), coding), words);
                        },
                    ),
                    false => row.resolve(
                        rules,
                        coding,
                        #[inline(always)]
                        |words, keys| {
                            store(block_over(load(simd, words), load(simd, keys), coding), words);
                        },
                    ),
                }
            }
        }
    }

    /// `DIRECT` says that the coding is.
    #[inline(always)]
    fn resolve_any<S: Simd, const DIRECT: bool>(&mut self, simd: S, len: usize) {
        let (rules, coding, has_forced) = (self.rules, self.coding, self.has_forced);
        let mut rows = Rows { keys: &mut self.keys[PAD..], words: self.words, len };
        let is_strongest = rules.blend == Blend::Strongest;
        // Otherwise the terrain's material needs its rank too, which only the plain code looks up.
        let has_lanes = is_strongest || rules.order.is_none();
        for (group, marks) in self.touched.as_chunks_mut().0.iter_mut().enumerate() {
            let (touched, first, mut airy) = (take_marks(simd, marks), group * MARKS, 0);
            // Rows are sorted first, since a branch for each would wait for words that are in no near cache.
            if DIRECT && is_strongest {
                for offset in bits(touched) {
                    airy |= u64::from(rows.get(first + offset).is_air(simd)) << offset;
                }
            }
            for offset in bits(if has_forced { airy } else { 0 }) {
                rows.get(first + offset).resolve(
                    rules,
                    coding,
                    #[inline(always)]
                    |words, keys| {
                        store(in_air::<S, true>(load(simd, keys), rules, coding), words);
                    },
                );
            }
            for offset in bits(if has_forced { 0 } else { airy }) {
                rows.get(first + offset).resolve(
                    rules,
                    coding,
                    #[inline(always)]
                    |words, keys| {
                        store(in_air::<S, false>(load(simd, keys), rules, coding), words);
                    },
                );
            }
            for offset in bits(touched & !airy) {
                rows.get(first + offset).resolve(
                    rules,
                    coding,
                    #[inline(always)]
                    |words, keys| {
                        if !(has_lanes
                            && resolve_lanes::<S, DIRECT>(simd, rules, coding, words, keys))
                        {
                            resolve_each(rules, coding, words, keys);
                        }
                    },
                );
            }
        }
    }

    /// Applies the replacements that were offered, and clears them.
    pub(super) fn resolve_replacements(&mut self) {
        let len = self.region.shape().z as usize;
        for (row, touched) in self.touched.iter_mut().enumerate().filter(|row| *row.1 != 0) {
            *touched = 0;
            let offers = &mut self.keys[row * self.stride + PAD..][..len];
            for (word, offer) in self.words[row * len..].iter_mut().zip(offers) {
                if *offer != 0 {
                    *word = replaced(self.rules, *word, std::mem::take(offer));
                }
            }
        }
    }
}

/// A map's words beside their keys, in rows of `len`.
struct Rows<'a> {
    keys: &'a mut [u32],
    words: &'a mut [Word],
    len: usize,
}

impl Rows<'_> {
    /// One of the rows.
    #[inline(always)]
    fn get(&mut self, row: usize) -> Rows<'_> {
        // No map has more, and it spares the checks for overflow.
        let (row, len) = (row as u32 as usize, self.len);
        let (key, word) = (row * stride_of(len), row * len);
        Rows { keys: &mut self.keys[key..key + len], words: &mut self.words[word..word + len], len }
    }

    /// Whether one row's whole vectors are plain air, as most that structures touch are.
    #[inline(always)]
    fn is_air<S: Simd>(&self, simd: S) -> bool {
        let (mut all, mut any) = (i32x8::splat(simd, AIR), i32x8::splat(simd, AIR));
        for words in self.words.as_chunks().0 {
            (all, any) = (all & load(simd, words), any | load(simd, words));
        }
        all.simd_eq(any).all_true()
    }

    /// Resolves one row, with `apply` for its whole vectors, and clears its keys.
    #[inline(always)]
    fn resolve(
        self,
        rules: Terms,
        coding: Coding,
        apply: impl Fn(&mut [Word; LANES], &[u32; LANES]),
    ) {
        let (keys, last_keys) = self.keys.as_chunks_mut();
        let (words, last_words) = self.words.as_chunks_mut();
        for (words, keys) in words.iter_mut().zip(keys) {
            apply(words, keys);
            *keys = [0; LANES];
        }
        if !last_keys.is_empty() {
            resolve_each(rules, coding, last_words, last_keys);
            last_keys.fill(0);
        }
    }
}

/// The word of a wholly solid key in a direct coding, or air where there is no key. Whatever the coding,
/// a key's third byte lies within its amounts, so swapping its halves puts both density and id in place.
#[inline(always)]
fn block_word<S: Simd>(key: i32x8<S>, coding: Coding) -> i32x8<S> {
    let key = key.cast_unsigned();
    (((key << 16) | (key >> 16)) & (coding.id_mask() << 16 | 0xFF)).cast_signed() | AIR
}

/// What such a key makes of any terrain. Only a forced one wins over terrain that is as solid.
#[inline(always)]
fn block_over<S: Simd>(terrain: i32x8<S>, key: i32x8<S>, coding: Coding) -> i32x8<S> {
    let is_full = (terrain & 0xFFFF).simd_eq(0xFFFF);
    let stays = is_full.select(key & KEY_FORCED as i32, key).simd_eq(0);
    stays.select(terrain, block_word(key, coding))
}

/// What each key of a direct coding makes of plain air. Without `FORCED` none may be forced.
#[inline(always)]
fn in_air<S: Simd, const FORCED: bool>(key: i32x8<S>, rules: Terms, coding: Coding) -> i32x8<S> {
    let amounts = key >> coding.code_bits();
    let material = (key & coding.id_mask() as i32) << 16;
    // A blended key has its density in the place of its viscosity too.
    let density = if FORCED { amounts >> 8 } else { amounts } & 0xFF;
    let is_solid = density.simd_gt(i32::from(rules.iso.level()) - 1);
    if !FORCED {
        return material & is_solid.to_vector() | AIR | density;
    }
    // Carving leaves air. As signed numbers, its key is the lowest, and the other forced ones follow.
    let is_forced = (key - 1).simd_lt(-1);
    let viscosity = ((amounts << 8) | !is_forced.to_vector()) & AIR;
    material & (is_forced | is_solid).to_vector() | viscosity | density
}

#[inline(always)]
fn load<S: Simd, T: Pod>(simd: S, lanes: &[T; LANES]) -> i32x8<S> {
    i32x8::from_slice(simd, bytemuck::cast_slice(lanes))
}

#[inline(always)]
fn store<S: Simd>(lanes: i32x8<S>, words: &mut [Word; LANES]) {
    lanes.store_slice(bytemuck::cast_slice_mut(words));
}

/// A bit for each mark that is set. It clears them.
#[inline(always)]
fn take_marks<S: Simd>(simd: S, marks: &mut [u8; MARKS]) -> u64 {
    let touched = u8x64::from_slice(simd, marks).simd_eq(1).to_bitmask();
    *marks = [0; MARKS];
    touched
}

#[inline(never)]
fn resolve_each(rules: Terms, coding: Coding, words: &mut [Word], keys: &[u32]) {
    for (word, &key) in words.iter_mut().zip(keys).filter(|(_, key)| **key != 0) {
        *word = resolve(rules, *word, coding.decode(key));
    }
}

/// The twin of [`Coding::decode`]: the density, the viscosity and the material of each key.
#[inline(always)]
fn decode<S: Simd, const DIRECT: bool>(
    simd: S,
    coding: Coding,
    keys: &[u32; LANES],
) -> [i32x8<S>; 3] {
    let key = load(simd, keys);
    let amounts = key >> coding.code_bits();
    let material = match coding.order {
        Some(order) if !DIRECT => {
            let mut ids = [0; LANES];
            for (id, key) in ids.iter_mut().zip(keys) {
                *id = order.material(key & coding.code_mask()).id().into();
            }
            i32x8::from_slice(simd, &ids)
        }
        _ => key & coding.id_mask() as i32,
    };
    if DIRECT || !coding.is_narrow {
        return [(amounts >> 8) & 0xFF, amounts & 0xFF, material];
    }
    let (amount, zero) = (amounts & (2 * FLOODED as i32 - 1), i32x8::splat(simd, 0));
    let density = (amount - 1).max(zero).min(zero + 255);
    let dry = key.simd_lt(0).select(zero + 255, density);
    [density, amount.simd_lt(FLOODED as i32).select(dry, amount & 0xFF), material]
}

/// The twin of [`resolve`] for terrain that is dry or flooded. For any other it does nothing, and says so.
#[inline(always)]
fn resolve_lanes<S: Simd, const DIRECT: bool>(
    simd: S,
    rules: Terms,
    coding: Coding,
    words: &mut [Word; LANES],
    keys: &[u32; LANES],
) -> bool {
    let (key, terrain, zero) = (load(simd, keys), load(simd, words), i32x8::splat(simd, 0));
    // LLVM 22 cannot compile `simd_eq(0).all_true()` here for WebAssembly.
    if !key.simd_ne(0).any_true() {
        return true;
    }
    let [density, viscosity, material] = decode::<S, DIRECT>(simd, coding, keys);
    let (material, iso) = (material << 16, i32::from(rules.iso.level()));
    let (under_density, under_material) = (terrain & 0xFF, terrain & 0x7FFF_0000);
    let under_viscosity = under_density.simd_eq(0).select(zero + 255, (terrain >> 8) & 0xFF);
    if under_density.max(under_viscosity).simd_ne(255).any_true() {
        return false;
    }
    let (under_solid, wet) = (under_density.min(under_viscosity), under_viscosity.simd_ne(255));

    let amounts = density.max(under_density) | (viscosity.max(under_viscosity) << 8);
    let blended = if rules.blend == Blend::Strongest {
        let raised = amounts | density.simd_ge(iso).select(material, under_material);
        density.simd_gt(under_solid).select(raised, terrain)
    } else {
        key.simd_eq(0).select(terrain, amounts | material.max(under_material))
    };
    let water = zero + (i32::from(rules.water.id()) << 16);
    let water = under_solid.simd_ge(iso).select(water, under_material) | 0xFF;
    let carved = wet.select(water, zero + AIR);
    let forced =
        key.simd_eq(KEY_FORCED as i32).select(carved, density | (viscosity << 8) | material);
    store(key.simd_lt(0).select(forced, blended), words);
    true
}
