//! The reference for keys, and for what the winning key does to the terrain.
//! Its twin is `shaders/resolve.wgsl`.
//!
//! ```text
//!   31    30 ... 23   22 ... 15   14 ... 0
//! forced   density    viscosity   material
//! ```
//!
//! 0 is no voxel, and `KEY_FORCED` alone carves. The stronger voxel has the greater key, unless the rules
//! have an order of materials. Then it has the greater [coded](crate::coding) key.

use map_format::{Iso, Material, Word};

use crate::{Blend, rules::Terms};

pub(crate) const KEY_FORCED: u32 = 1 << 31;
pub(crate) const KEY_DENSITY: u32 = 0xFF << 23;
pub(crate) const KEY_VISCOSITY: u32 = 0xFF << 15;
pub(crate) const KEY_MATERIAL: u32 = 0x7FFF;
/// What [`Blend::ChannelMax`] takes the maximum of.
pub(crate) const CHANNELS: [u32; 3] =
    [KEY_FORCED | KEY_DENSITY, KEY_FORCED | KEY_VISCOSITY, KEY_FORCED | KEY_MATERIAL];

/// The key of a stamp's word, whose flag says that it is forced.
#[inline]
pub(crate) fn key_of(word: Word) -> u32 {
    let viscosity = if word.flag() { word.viscosity() } else { word.density() };
    let key = u32::from(word.flag()) << 31
        | u32::from(word.density()) << 23
        | u32::from(viscosity) << 15
        | u32::from(word.material().id());
    if word.flag() || word.density() > 0 { key } else { 0 }
}

/// A key's density and viscosity. A blended key has its solid amount in both.
#[inline]
pub(crate) fn amounts(key: u32) -> (u8, u8) {
    ((key >> 23) as u8, (key >> 15) as u8)
}

#[inline]
pub(crate) fn is_solid(iso: Iso, key: u32) -> bool {
    let (density, viscosity) = amounts(key);
    Word::new(density, if key < KEY_FORCED { 255 } else { viscosity }, Material::AIR).is_solid(iso)
}

/// What is left where two keys meet.
pub(crate) fn weigh(rules: Terms, a: u32, b: u32) -> u32 {
    let Some(order) = rules.order else { return combine(rules.blend, a, b) };
    if rules.blend == Blend::ChannelMax {
        let ranked = |key: u32| key & !KEY_MATERIAL | rules.rank(Material::from_bits(key));
        let key = combine(rules.blend, ranked(a), ranked(b));
        return key & !KEY_MATERIAL | u32::from(rules.material(key & KEY_MATERIAL).id());
    }
    std::cmp::max_by_key(a, b, |&key| {
        let standing = order.standing(Material::from_bits(key));
        let priority = is_solid(rules.iso, key).then_some(standing.class);
        (key >= KEY_FORCED, priority, amounts(key), standing.rank)
    })
}

/// [`weigh`] for keys that compare as numbers.
#[inline(always)]
pub(crate) fn combine(blend: Blend, a: u32, b: u32) -> u32 {
    match blend {
        Blend::Strongest => a.max(b),
        Blend::ChannelMax => CHANNELS.iter().fold(0, |key, mask| key | (a & mask).max(b & mask)),
    }
}

#[inline]
pub(crate) fn resolve(rules: Terms, terrain: Word, key: u32) -> Word {
    let (density, viscosity) = amounts(key);
    let material = Material::from_bits(key);
    match key {
        0 => terrain,
        KEY_FORCED => carve(rules, terrain),
        _ if key > KEY_FORCED => Word::new(density, viscosity, material),
        _ if rules.blend == Blend::ChannelMax => {
            let dry_air = if terrain.density() == 0 { 255 } else { 0 };
            let viscosity = viscosity.max(terrain.viscosity()).max(dry_air);
            let material = rules.material(rules.rank(material).max(rules.rank(terrain.material())));
            Word::new(density.max(terrain.density()), viscosity, material)
        }
        _ if density <= terrain.solid() => terrain,
        _ => {
            let material = if density >= rules.iso.level() { material } else { terrain.material() };
            // Whatever density is left above the solid amount stays liquid.
            let (solid, total) = (u32::from(density), u32::from(density.max(terrain.density())));
            Word::new(total as u8, ((solid * 255 + total / 2) / total) as u8, material)
        }
    }
}

fn carve(rules: Terms, terrain: Word) -> Word {
    if terrain.liquid() == 0 {
        return Word::AIR;
    }
    // A flooded voxel stays full, so no film of air is left where its solid was.
    let density = if terrain.density() == 255 { 255 } else { terrain.liquid() };
    let material = if terrain.is_solid(rules.iso) { rules.water } else { terrain.material() };
    Word::new(density, 0, material)
}
