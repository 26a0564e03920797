use fearless_simd::{i32x16, prelude::*};
use map_format::Word;

use super::{Canvas, PAD};
use crate::{
    Blend, Rules,
    resolve::{KEY_FORCED, KEY_MATERIAL, resolve},
};

impl Canvas<'_> {
    /// Applies the keys to the terrain, and clears them.
    #[inline(always)]
    pub(super) fn resolve<S: Simd>(&mut self, simd: S, words: &mut [Word]) {
        let (rules, len) = (self.rules, self.region.shape().z as usize);
        for (first, touched) in (0..).step_by(8).zip(self.touched.chunks_mut(8)) {
            let mut bytes = [0; 8];
            match touched.first_chunk() {
                Some(full) => bytes = *full,
                None => bytes[..touched.len()].copy_from_slice(touched),
            }
            let mut rows = u64::from_le_bytes(bytes);
            while rows != 0 {
                let offset = rows.trailing_zeros() as usize / 8;
                (touched[offset], rows) = (0, rows & (rows - 1));
                let row = first + offset;
                let keys = &mut self.keys[row * self.stride + PAD..][..len];
                let (keys, last_keys) = keys.as_chunks_mut::<16>();
                let (words, last_words) = words[row * len..][..len].as_chunks_mut::<16>();
                for (words, keys) in words.iter_mut().zip(keys) {
                    if !resolve_lanes(simd, rules, words, keys) {
                        resolve_each(rules, words, keys);
                    }
                    *keys = [0; 16];
                }
                if !last_keys.is_empty() {
                    resolve_each(rules, last_words, last_keys);
                    last_keys.fill(0);
                }
            }
        }
    }
}

#[inline(never)]
fn resolve_each(rules: Rules, words: &mut [Word], keys: &[u32]) {
    for (word, &key) in words.iter_mut().zip(keys) {
        *word = resolve(rules, *word, key);
    }
}

/// The twin of [`resolve`] for terrain that is dry or flooded. For any other it does nothing, and says so.
#[inline(always)]
fn resolve_lanes<S: Simd>(simd: S, rules: Rules, words: &mut [Word; 16], keys: &[u32; 16]) -> bool {
    let words: &mut [i32] = bytemuck::cast_slice_mut(words);
    let key = i32x16::from_slice(simd, bytemuck::cast_slice(keys));
    let (terrain, zero) = (i32x16::from_slice(simd, words), i32x16::splat(simd, 0));
    let (density, viscosity) = ((key >> 23) & 0xFF, (key >> 15) & 0xFF);
    let (material, iso) = ((key & KEY_MATERIAL as i32) << 16, i32::from(rules.iso.level()));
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
