//! The reference for a column's words once its surface has moved. Its twin is `shaders/ground.wgsl`.
//!
//! The top layers of material move with the surface, and the solid amounts are drawn anew along the column's
//! own ramp. Caves and water stay where they are, but a cave that comes near the new surface is sealed.

use map_format::{Iso, Material, Word};
use terrain_field::Column;

use crate::{
    pad::{DRY, cut},
    pull::{EVEN, Pull},
};

/// The layers that move with the surface. Under a pad all of them are solid.
pub(crate) const LAYERS: usize = 8;
/// The voxels above a surface that can hold some of its solid.
pub(crate) const ABOVE: i32 = 4;
/// A ramp so steep that each voxel is full or empty.
pub(crate) const BLOCKY: i32 = 512;
/// The most voxels over which a solid amount falls from full to empty.
pub(crate) const WIDEST_RAMP: i32 = 16;

/// A column's words from its lowest layer up to the voxel above its top.
pub(crate) type Window = [Word; LAYERS + 1];

/// Where a column's solid amount crosses the iso level.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Surface {
    pub(crate) top: i32,
    /// How far above the top's sample, in 256ths of a voxel.
    pub(crate) fraction: i32,
    /// What the solid amount loses with each voxel upward.
    pub(crate) ramp: i32,
}

impl Surface {
    /// From the words at a column's top and above it.
    #[inline(always)]
    pub(crate) fn new(top: i32, [under, over]: [Word; 2], iso: Iso) -> Self {
        let [under, over, iso] = [under.solid(), over.solid(), iso.level()].map(i32::from);
        if under - over == 255 || under < iso || over >= iso {
            return Self { top, fraction: 128, ramp: BLOCKY };
        }
        let fraction = (256 * (under - iso) as u32 / (under - over) as u32) as i32;
        Self { top, fraction, ramp: (under - over).max(256 / WIDEST_RAMP) }
    }

    /// The surface where the pads want it.
    #[inline(always)]
    pub(crate) fn pulled(self, pull: &Pull) -> Self {
        if let Some(top) = pull.level() {
            return Self { top, fraction: 128, ..self };
        }
        let fine = self.fraction + pull.shift();
        let fraction = if self.ramp == BLOCKY { 128 } else { fine & 255 };
        Self { top: self.top + (fine >> 8), fraction, ..self }
    }

    fn amount(self, y: i32, iso: Iso) -> i32 {
        let depth = self.top - y.clamp(self.top - WIDEST_RAMP, self.top + WIDEST_RAMP);
        (i32::from(iso.level()) + (((256 * depth + self.fraction) * self.ramp) >> 8)).clamp(0, 255)
    }
}

/// All that a moved column's words depend on, but its layers and its old words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub(crate) old: Surface,
    pub(crate) new: Surface,
    /// The voxels from the new top down that are solid whatever they were. It is at least 1.
    pub(crate) seal: i32,
    /// The level of its water.
    pub(crate) water: i32,
    /// The material of its water, or of the faint solid above dry land.
    pub(crate) open: Material,
}

impl Change {
    /// None if the pads leave the column as it is. `over` is the word above the old top.
    #[inline(always)]
    pub(crate) fn new(column: Column, old: Surface, over: Word, pull: &Pull) -> Option<Self> {
        let (new, all) = (old.pulled(pull), LAYERS as u32);
        let seal = if pull.level().is_some() { all } else { all - all * EVEN / pull.total() };
        if column.is_waterside()
            || (seal <= 1 && (new.top, new.fraction) == (old.top, old.fraction))
        {
            return None;
        }
        let (water, open) = match pull.flood {
            _ if column.water() > column.soil() => (cut(column.water()), over.material()),
            (DRY, _) => (DRY, over.material()),
            (flood, liquid) => (flood.min(old.top), Material::from_bits(liquid)),
        };
        Some(Self { old, new, seal: seal.max(1) as i32, water, open })
    }

    /// The lowest and highest voxel that can change.
    #[inline(always)]
    pub(crate) fn band(&self) -> (i32, i32) {
        let (old, new) = (self.old.top, self.new.top);
        (old.min(new) + 1 - LAYERS as i32, old.max(new) + ABOVE)
    }

    /// The tops of the moved column.
    pub(crate) fn column(&self, old: Column) -> Column {
        let (rock, top) = (cut(old.rock()), self.new.top);
        let rock = match self.old.top.abs_diff(rock) {
            soil if soil < LAYERS as u32 => top - soil as i32,
            _ => rock.min(top - LAYERS as i32),
        };
        Column::new(top).with_rock(rock).with_water(self.water)
    }

    /// The word that takes the place of `base`.
    pub(crate) fn word(&self, window: &Window, y: i32, base: Word, iso: Iso) -> Word {
        let (low, high) = self.band();
        if y < low || y > high {
            return base;
        }
        let depth = self.new.top - y.clamp(self.new.top - LAYERS as i32, self.new.top + 1);
        let is_wet = y <= self.water || base.liquid() > 0;
        let mut amount = self.new.amount(y, iso);
        let material = if depth < 0 {
            match () {
                () if base.is_liquid(iso) => base.material(),
                () if is_wet || (amount > 0 && self.water == DRY) => self.open,
                () => Material::AIR,
            }
        } else {
            // Rounding takes up to 2 from the ramp. What falls further short of it is a cave, or its wall.
            let solid = i32::from(base.solid());
            if depth >= self.seal && y < self.old.top && solid + 2 < self.old.amount(y, iso) {
                if !base.is_solid(iso) {
                    return base;
                }
                amount = amount.min(solid);
            }
            if self.new.top == self.old.top && base.is_solid(iso) {
                base.material()
            } else {
                // A hollow layer takes after the one above it.
                let layers = &window[(LAYERS - 1).saturating_sub(depth as usize)..LAYERS];
                layers
                    .iter()
                    .find(|word| word.is_solid(iso))
                    .unwrap_or(&window[LAYERS - 1])
                    .material()
            }
        };
        let amount = amount as u8;
        if is_wet { Word::flooded(amount, material) } else { Word::dry(amount, material) }
    }
}
