//! The reference for structures that replace the terrain's material, as ore does.
//! Its twin is `shaders/replace.wgsl`.
//!
//! They go before all others, with keys of their own, and each voxel is tested against the terrain before
//! it is offered. So a voxel that may not replace what it lands on never hides one that may.

use map_format::{Material, Word};

use crate::{resolve::is_solid, rules::Terms};

/// What a key offers on this terrain: its material's rank plus 1, or else 0. `kinds` is sorted.
#[inline]
pub(crate) fn replacement(rules: Terms, kinds: &[Material], terrain: Word, key: u32) -> u32 {
    let applies = is_solid(rules.iso, key)
        && terrain.is_solid(rules.iso)
        && kinds.binary_search(&terrain.material()).is_ok();
    if applies { rules.rank(Material::from_bits(key)) + 1 } else { 0 }
}

/// The terrain after the greatest replacement that was offered to it.
#[inline]
pub(crate) fn replaced(rules: Terms, terrain: Word, replacement: u32) -> Word {
    let rank = replacement.checked_sub(1);
    rank.map_or(terrain, |rank| terrain.with_material(rules.material(rank)))
}
