//! Rewrites keys so that the greater number is the stronger voxel, whatever the materials' ids.
//! The tuned path and the GPU can then keep to one maximum. Its twin is `shaders/coding.wgsl`.
//!
//! ```text
//!          31
//! wide    forced   class   density 8   viscosity 8   code     class and code share 15 bits
//! narrow  forced   class 7        amount 9           code 15
//! ```
//!
//! A voxel that is not solid has class 0. A material's code is its rank, or where there is room its run
//! and its id, which spares the way back a look-up. The narrow form has room for any materials, but only
//! for words that are dry or flooded.

use map_format::{Iso, Material};

use crate::{
    Blend,
    order::Order,
    resolve::{KEY_FORCED, KEY_MATERIAL, amounts, is_solid},
    rules::Terms,
};

const MATERIAL_BITS: u32 = KEY_MATERIAL.count_ones();
/// A narrow amount from here up is a flooded word's viscosity. Below, it is a dry word's density plus 1.
pub(crate) const FLOODED: u32 = 256;

/// One way to write the keys of some rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Coding<'a> {
    pub(crate) order: Option<&'a Order>,
    /// From where a voxel has its material's class. `None` leaves all in class 0.
    pub(crate) iso: Option<Iso>,
    pub(crate) is_narrow: bool,
    code_bits: u8,
    /// The low bits of a code that hold the id, or 0 if the code is the rank.
    id_bits: u8,
}

/// Tells one coding from every other, and borrows nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tag {
    form: u32,
    /// The serial number of its order.
    order: u64,
}

impl<'a> Coding<'a> {
    /// Leaves keys as they are.
    pub(crate) const PLAIN: Self = Self {
        order: None,
        iso: None,
        is_narrow: false,
        code_bits: MATERIAL_BITS as u8,
        id_bits: MATERIAL_BITS as u8,
    };

    /// The codings that have room for the materials of the rules, quickest first.
    pub(crate) fn all(rules: Terms<'a>) -> impl Iterator<Item = Self> {
        let Some(order) = rules.order else {
            return [Some(Self::PLAIN), None, None].into_iter().flatten();
        };
        let bits = |highest: usize| usize::BITS - highest.leading_zeros();
        // Channels are compared one by one, so there a priority shows in the rank alone.
        let iso = (rules.blend == Blend::Strongest).then_some(rules.iso);
        let code_bits = MATERIAL_BITS - iso.map_or(0, |_| bits(order.highest_class.into()));
        let id_bits = code_bits.saturating_sub(bits(order.beyond.run.into()));
        let wide = Self {
            order: Some(order),
            iso,
            is_narrow: false,
            code_bits: code_bits as u8,
            id_bits: 0,
        };
        let codings = [
            (bits(order.ids.len() - 1) <= id_bits)
                .then_some(Self { id_bits: id_bits as u8, ..wide }),
            (bits(order.known - 1) <= code_bits).then_some(wide),
            iso.map(|_| Self { is_narrow: true, code_bits: MATERIAL_BITS as u8, ..wide }),
        ];
        codings.map(|coding| coding.filter(|c| c.holds(rules.water))).into_iter().flatten()
    }

    /// The same coding for another order, or for none. One that is stored holds none, and so borrows nothing.
    #[inline]
    pub(crate) fn with_order<'b>(self, order: Option<&'b Order>) -> Coding<'b> {
        let Self { iso, is_narrow, code_bits, id_bits, .. } = self;
        Coding { order, iso, is_narrow, code_bits, id_bits }
    }

    #[inline]
    pub(crate) fn tag(self) -> Tag {
        let iso = self.iso.map_or(0, Iso::level);
        let form = u32::from_le_bytes([iso, self.is_narrow.into(), self.code_bits, self.id_bits]);
        Tag { form, order: self.order.map_or(u64::MAX, Order::serial) }
    }

    /// Whether a key tells its material's id without a look-up.
    #[inline]
    pub(crate) fn is_direct(self) -> bool {
        self.id_bits > 0
    }

    #[inline]
    pub(crate) fn code_bits(self) -> u32 {
        self.code_bits.into()
    }

    #[inline]
    pub(crate) fn code_mask(self) -> u32 {
        (1 << self.code_bits) - 1
    }

    #[inline]
    pub(crate) fn id_mask(self) -> u32 {
        (1 << self.id_bits) - 1
    }

    /// The key of class 1 and nothing else. Keys below it, forced or not, have class 0.
    #[inline]
    pub(crate) fn first_class(self) -> u32 {
        1 << (self.code_bits() + if self.is_narrow { 9 } else { 16 })
    }

    /// Keys below this, forced or not, have a density of 0.
    #[inline]
    pub(crate) fn first_density(self) -> u32 {
        1 << (self.code_bits() + if self.is_narrow { 1 } else { 8 })
    }

    /// Whether there is room for a material's code.
    #[inline]
    pub(crate) fn holds(self, material: Material) -> bool {
        match self.order {
            Some(order) if !self.is_direct() => {
                u32::from(order.standing(material).rank) <= self.code_mask()
            }
            _ => u32::from(material.id()) <= self.id_mask(),
        }
    }

    /// Whether there is room for a key.
    #[inline]
    pub(crate) fn holds_key(self, key: u32) -> bool {
        let (density, viscosity) = amounts(key);
        let is_mixed = key > KEY_FORCED && density != 255 && viscosity != 255;
        self.holds(Material::from_bits(key)) && !(self.is_narrow && is_mixed)
    }

    /// The class and the code of a solid voxel of a material.
    #[inline]
    pub(crate) fn material_bits(self, material: Material) -> u32 {
        let id = u32::from(material.id());
        let Some(standing) = self.order.map(|order| order.standing(material)) else { return id };
        let class = self.iso.map_or(0, |_| u32::from(standing.class) * self.first_class());
        match self.is_direct() {
            true => class | u32::from(standing.run) << self.id_bits | id,
            false => class | u32::from(standing.rank),
        }
    }

    /// The material of a coded key.
    #[inline]
    pub(crate) fn material(self, coded: u32) -> Material {
        match self.order {
            Some(order) if !self.is_direct() => order.material(coded & self.code_mask()),
            _ => Material::from_bits(coded & self.id_mask()),
        }
    }

    #[inline]
    pub(crate) fn encode(self, key: u32) -> u32 {
        if self.order.is_none() || key & !KEY_FORCED == 0 {
            return key;
        }
        let (density, viscosity) = amounts(key);
        let amounts = match (self.is_narrow, density) {
            (false, _) => u32::from(density) << 8 | u32::from(viscosity),
            (true, 255) => FLOODED + u32::from(viscosity),
            (true, _) => u32::from(density) + 1,
        };
        let has_class = self.iso.is_some_and(|iso| is_solid(iso, key));
        let kept = if has_class { u32::MAX } else { self.code_mask() };
        let material = self.material_bits(Material::from_bits(key)) & kept;
        key & KEY_FORCED | amounts << self.code_bits | material
    }

    #[inline]
    pub(crate) fn decode(self, coded: u32) -> u32 {
        if self.order.is_none() || coded & !KEY_FORCED == 0 {
            return coded;
        }
        let amounts = match (coded & (self.first_class() - 1)) >> self.code_bits {
            wide if !self.is_narrow => wide,
            flooded @ FLOODED.. => 255 << 8 | (flooded - FLOODED),
            dry if coded > KEY_FORCED => (dry - 1) << 8 | 255,
            blended => (blended - 1) << 8 | (blended - 1),
        };
        coded & KEY_FORCED | amounts << MATERIAL_BITS | u32::from(self.material(coded).id())
    }
}
