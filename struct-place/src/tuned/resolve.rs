use fearless_simd::{i32x16, prelude::*, u8x64, u32x16};
use map_format::Word;

use super::{Canvas, MARKS, PAD, paint::bits, stride_of};
use crate::{
    Blend,
    coding::{Coding, FLOODED},
    replace::replaced,
    resolve::{KEY_FORCED, resolve},
    rules::Terms,
};

impl Canvas<'_> {
    /// Applies the keys to the terrain, and clears them. `DIRECT` says that the coding is.
    #[inline(always)]
    pub(super) fn resolve<S: Simd, const DIRECT: bool>(&mut self, simd: S) {
        let (rules, coding, len) = (self.rules, self.coding, self.region.shape().z as usize);
        // Here the terrain's material needs its rank too, which only the plain code looks up.
        let has_lanes = rules.blend == Blend::Strongest || rules.order.is_none();
        for (group, marks) in self.touched.as_chunks_mut().0.iter_mut().enumerate() {
            for row in take_rows(simd, group, marks) {
                let keys = &mut self.keys[row * self.stride + PAD..][..len];
                let (keys, last_keys) = keys.as_chunks_mut::<16>();
                let (words, last_words) = self.words[row * len..][..len].as_chunks_mut::<16>();
                for (words, keys) in words.iter_mut().zip(keys) {
                    if !(has_lanes && resolve_lanes::<S, DIRECT>(simd, rules, coding, words, keys))
                    {
                        resolve_each(rules, coding, words, keys);
                    }
                    *keys = [0; 16];
                }
                if !last_keys.is_empty() {
                    resolve_each(rules, coding, last_words, last_keys);
                    last_keys.fill(0);
                }
            }
        }
    }

    /// Like [`Canvas::resolve`], for a direct coding and keys that are all wholly solid.
    #[inline(always)]
    pub(super) fn resolve_blocky<S: Simd>(&mut self, simd: S) {
        // With the usual length as a constant, a row needs no loop.
        match self.region.shape().z as usize {
            32 => self.resolve_blocky_rows(simd, 32),
            len => self.resolve_blocky_rows(simd, len),
        }
    }

    #[inline(always)]
    fn resolve_blocky_rows<S: Simd>(&mut self, simd: S, len: usize) {
        let (rules, coding, stride) = (self.rules, self.coding, stride_of(len));
        let (all_keys, all_words) = (&mut self.keys[PAD..], &mut *self.words);
        let (air, zero) = (Word::AIR.bits(), u32x16::splat(simd, 0));
        for (group, marks) in self.touched.as_chunks_mut().0.iter_mut().enumerate() {
            for row in take_rows(simd, group, marks) {
                let (keys, last_keys) = all_keys[row * stride..][..len].as_chunks_mut::<16>();
                let (words, last_words) = all_words[row * len..][..len].as_chunks_mut::<16>();
                let words: &mut [[u32; 16]] = bytemuck::cast_slice_mut(words);
                let mut others = zero;
                for words in &*words {
                    others |= u32x16::from_slice(simd, words) ^ air;
                }
                // Most rows that structures touch are plain air.
                if others.simd_eq(0).all_true() {
                    for (words, keys) in words.iter_mut().zip(&*keys) {
                        block_word(u32x16::from_slice(simd, keys), coding).store_slice(words);
                    }
                } else {
                    for (words, keys) in words.iter_mut().zip(&*keys) {
                        let key = u32x16::from_slice(simd, keys);
                        let terrain = u32x16::from_slice(simd, words);
                        // Only a forced key wins over terrain that is as solid.
                        let is_full = (terrain & 0xFFFF).simd_eq(0xFFFF);
                        let stays = is_full.select(key & KEY_FORCED, key).simd_eq(0);
                        stays.select(terrain, block_word(key, coding)).store_slice(words);
                    }
                }
                keys.fill([0; 16]);
                if !last_keys.is_empty() {
                    resolve_each(rules, coding, last_words, last_keys);
                    last_keys.fill(0);
                }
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

/// The word of a wholly solid key in a direct coding, or air where there is no key. Whatever the coding,
/// a key's third byte lies within its amounts, so swapping its halves puts both density and id in place.
#[inline(always)]
fn block_word<S: Simd>(key: u32x16<S>, coding: Coding) -> u32x16<S> {
    (((key << 16) | (key >> 16)) & (coding.id_mask() << 16 | 0xFF)) | Word::AIR.bits()
}

/// The rows that a group of marks has as touched. It clears the marks.
#[inline(always)]
fn take_rows<S: Simd>(
    simd: S,
    group: usize,
    marks: &mut [u8; MARKS],
) -> impl Iterator<Item = usize> + use<S> {
    let touched = u8x64::from_slice(simd, marks).simd_eq(1).to_bitmask();
    *marks = [0; MARKS];
    bits(touched).map(move |offset| group * MARKS + offset)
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
    keys: &[u32; 16],
) -> [i32x16<S>; 3] {
    let key = i32x16::from_slice(simd, bytemuck::cast_slice(keys));
    let amounts = key >> coding.code_bits();
    let material = match coding.order {
        Some(order) if !DIRECT => {
            let mut ids = [0; 16];
            for (id, key) in ids.iter_mut().zip(keys) {
                *id = order.material(key & coding.code_mask()).id().into();
            }
            i32x16::from_slice(simd, &ids)
        }
        _ => key & coding.id_mask() as i32,
    };
    if DIRECT || !coding.is_narrow {
        return [(amounts >> 8) & 0xFF, amounts & 0xFF, material];
    }
    let (amount, zero) = (amounts & (2 * FLOODED as i32 - 1), i32x16::splat(simd, 0));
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
    words: &mut [Word; 16],
    keys: &[u32; 16],
) -> bool {
    let words: &mut [i32] = bytemuck::cast_slice_mut(words);
    let key = i32x16::from_slice(simd, bytemuck::cast_slice(keys));
    let (terrain, zero) = (i32x16::from_slice(simd, words), i32x16::splat(simd, 0));
    if !DIRECT && !key.simd_ne(0).any_true() {
        return true;
    }
    let [density, viscosity, material] = decode::<S, DIRECT>(simd, coding, keys);
    let (material, iso) = (material << 16, i32::from(rules.iso.level()));
    let air = Word::AIR.bits() as i32;
    if rules.blend == Blend::Strongest && !terrain.simd_ne(air).any_true() {
        // Most of what structures touch is plain air, where carving too leaves air.
        let blended = density.simd_ge(iso).select(material, zero) | air;
        let is_forced = key.cast_unsigned().simd_gt(KEY_FORCED);
        (is_forced.select((viscosity << 8) | material, blended) | density).store_slice(words);
        return true;
    }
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
    let carved = wet.select(water, zero + air);
    let forced =
        key.simd_eq(KEY_FORCED as i32).select(carved, density | (viscosity << 8) | material);
    key.simd_lt(0).select(forced, blended).store_slice(words);
    true
}
