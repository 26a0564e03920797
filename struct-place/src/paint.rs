//! The reference for the keys that one placement offers. Its twin is `shaders/paint.wgsl`.

use glam::IVec3;
use map_format::{GridBox, GridPos, Material, below, mix};
use struct_model::{Facing, Stamp, Voxel};

use crate::{
    Placement,
    palette::Swap,
    resolve::{KEY_DENSITY, KEY_FORCED, KEY_MATERIAL, key_of},
    rules::Terms,
};

/// Purposes of draws, apart from those of planning and pruning. The last two add an index.
pub(crate) const DRAW_VOXELS: u32 = 20;
pub(crate) const DRAW_SLICE: u32 = 32;
pub(crate) const DRAW_SET: u32 = 96;

/// Offers every key of a placement whose reach lies near the world.
pub(crate) fn paint(rules: Terms, placement: &Placement, mut offer: impl FnMut(GridPos, u32)) {
    let (prefab, turn, bounds) = (&placement.prefab.0, placement.orientation, placement.bounds());
    let (stamp, seed) = (&prefab.stamp, placement.hash.draw(DRAW_VOXELS));
    let dropped = dropped_slices(placement);
    for (at, &word) in prefab.samples.iter().flat_map(|all| all.region.positions().zip(&all.words))
    {
        offer(at, flood(rules, placement, at.y, key_of(word)));
    }
    for (at, key, odds) in prefab.voxels(placement.palette()) {
        if let Some(y) = resting_height(stamp, dropped, at.y)
            && appears(seed, ticket(at, odds))
        {
            let at = bounds.min() + turn.turn_voxel(at.with_y(y), stamp.size());
            offer(at, flood(rules, placement, at.y, pick_material(placement, key)));
        }
    }
    for foot in feet(placement, bounds) {
        for depth in 1..=placement.foundation as i32 {
            offer(foot + IVec3::NEG_Y * depth, pick_material(placement, prefab.foundation_key));
        }
    }
    for at in clearance(placement, bounds).positions() {
        offer(at, flood(rules, placement, at.y, KEY_FORCED));
    }
}

/// A bit for each of the stamp's chance slices that is left out.
#[inline]
pub(crate) fn dropped_slices(placement: &Placement) -> u64 {
    let (slices, hash) = ((0..).zip(&placement.prefab.0.slices), placement.hash);
    slices.map(|(i, (_, stays))| u64::from(!stays.passes(hash.draw(DRAW_SLICE + i))) << i).sum()
}

/// Where the slice at `y` comes to rest, unless it is left out.
#[inline]
pub(crate) fn resting_height(stamp: &Stamp, mut dropped: u64, y: i32) -> Option<i32> {
    let mut resting = y;
    while dropped != 0 {
        let gap = stamp.slice_chances()[dropped.trailing_zeros() as usize].0 as i32;
        if gap == y {
            return None;
        }
        resting -= i32::from(gap < y);
        dropped &= dropped - 1;
    }
    Some(resting)
}

/// A voxel's own random bits, over its odds.
#[inline]
pub(crate) fn ticket(at: IVec3, odds: u8) -> u32 {
    mix(mix((at.x | at.y << 16) as u32).wrapping_add(at.z as u32)) & !0xFF | u32::from(odds)
}

#[inline]
fn appears(seed: u32, ticket: u32) -> bool {
    mix(seed ^ ticket) >> 24 <= ticket & 0xFF
}

/// What a placement makes of a material that a set replaces.
#[inline]
pub(crate) fn pick(placement: &Placement, swap: &Swap) -> Material {
    let pick = below(placement.hash.draw(DRAW_SET + swap.set), swap.choices.len() as u32);
    swap.choices[pick as usize]
}

/// A material after the placement's sets.
pub(crate) fn picked(placement: &Placement, material: Material) -> Material {
    placement.palette().swap(material).map_or(material, |swap| pick(placement, swap))
}

pub(crate) fn pick_material(placement: &Placement, key: u32) -> u32 {
    let picked = picked(placement, Material::from_bits(key));
    if key & KEY_DENSITY == 0 { key } else { key & !KEY_MATERIAL | u32::from(picked.id()) }
}

#[inline]
pub(crate) fn water_key(rules: Terms) -> u32 {
    key_of(Voxel::liquid(rules.water).word())
}

#[inline]
pub(crate) fn flood(rules: Terms, placement: &Placement, y: i32, key: u32) -> u32 {
    if key == KEY_FORCED && y <= placement.flood { water_key(rules) } else { key }
}

/// The voxels that the foundation carries.
pub(crate) fn feet(placement: &Placement, bounds: GridBox) -> impl Iterator<Item = GridPos> {
    let (prefab, turn) = (&placement.prefab.0, placement.orientation);
    let footing = (placement.foundation > 0).then(|| prefab.footing(turn.source(Facing::Down)));
    let feet = footing.unwrap_or_default().iter();
    feet.map(move |&foot| bounds.min() + turn.turn_voxel(foot, prefab.stamp.size()))
}

/// The box that is emptied above the stamp.
pub(crate) fn clearance(placement: &Placement, bounds: GridBox) -> GridBox {
    let min = bounds.min().to_vec().with_y(bounds.end().y);
    GridBox::from_corners(min, bounds.end() + IVec3::Y * placement.prefab.0.clearance as i32)
}
