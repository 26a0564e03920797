use std::fmt;

use crate::{MapError, Material};

/// One voxel.
///
/// ```text
///  31   30 ........ 16   15 ...... 8   7 ...... 0
/// flag     material       viscosity     density
/// ```
///
/// Viscosity is the solid share of the density. Dry terrain has viscosity 255. Flooded terrain has
/// density 255 and its solid amount in viscosity. Density 0 is dry air whatever the viscosity.
#[derive(Clone, Copy, PartialEq, Eq, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Word(u32);

impl Word {
    /// Dry air.
    pub const AIR: Self = Self::dry(0, Material::AIR);
    pub(crate) const FLAG: u32 = 1 << 31;

    /// A word from its fields, without the flag.
    #[inline]
    pub const fn new(density: u8, viscosity: u8, material: Material) -> Self {
        Self(density as u32 | (viscosity as u32) << 8 | (material.id() as u32) << 16)
    }

    /// A solid amount, with air for the rest.
    #[inline]
    pub const fn dry(solid: u8, material: Material) -> Self {
        Self::new(solid, 255, material)
    }

    /// A solid amount, with liquid for the rest.
    #[inline]
    pub const fn flooded(solid: u8, material: Material) -> Self {
        Self::new(255, solid, material)
    }

    /// A word from its bits. Every pattern is valid.
    #[inline]
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The word as stored.
    #[inline]
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// Solid and liquid together.
    #[inline]
    pub const fn density(self) -> u8 {
        self.0 as u8
    }

    /// The solid share of the density, out of 255.
    #[inline]
    pub const fn viscosity(self) -> u8 {
        (self.0 >> 8) as u8
    }

    /// What the voxel is made of.
    #[inline]
    pub const fn material(self) -> Material {
        Material::from_bits(self.0 >> 16)
    }

    /// *Force* in a stamp, *edited* in a loaded map. A freshly generated map never has it.
    #[inline]
    pub const fn flag(self) -> bool {
        self.0 & Self::FLAG != 0
    }

    /// The same word with the flag set or cleared.
    #[inline]
    #[must_use]
    pub const fn with_flag(self, flag: bool) -> Self {
        Self(self.0 & !Self::FLAG | (flag as u32) << 31)
    }

    /// The same word of another material.
    #[inline]
    #[must_use]
    pub const fn with_material(self, material: Material) -> Self {
        Self::new(self.density(), self.viscosity(), material).with_flag(self.flag())
    }

    /// The solid amount: `round(density · viscosity / 255)`.
    #[inline]
    pub const fn solid(self) -> u8 {
        ((self.density() as u32 * self.viscosity() as u32 + 127) / 255) as u8
    }

    /// The liquid amount: `density − solid`.
    #[inline]
    pub const fn liquid(self) -> u8 {
        self.density() - self.solid()
    }

    /// Whether the solid amount reaches the iso level.
    #[inline]
    pub const fn is_solid(self, iso: Iso) -> bool {
        self.solid() >= iso.0
    }

    /// Whether the voxel is not solid, yet its density reaches the iso level.
    #[inline]
    pub const fn is_liquid(self, iso: Iso) -> bool {
        !self.is_solid(iso) && self.density() >= iso.0
    }
}

impl Default for Word {
    fn default() -> Self {
        Self::AIR
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (density, viscosity) = (self.density(), self.viscosity());
        let material = self.material().id();
        let flag = if self.flag() { " flag" } else { "" };
        write!(f, "Word(d{density} v{viscosity} m{material}{flag})")
    }
}

/// The solid amount from which a voxel counts as solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Iso(u8);

impl Iso {
    /// Level 128.
    pub const DEFAULT: Self = Self(128);

    /// An iso level from 1 to 255.
    pub const fn new(level: u32) -> Result<Self, MapError> {
        match level {
            1..=255 => Ok(Self(level as u8)),
            _ => Err(MapError::Iso(level)),
        }
    }

    /// The level.
    #[inline]
    pub const fn level(self) -> u8 {
        self.0
    }
}

impl Default for Iso {
    fn default() -> Self {
        Self::DEFAULT
    }
}
