use map_format::{Iso, Material};

/// How structures combine with each other and with the terrain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// One whole voxel wins: forced before blended, then by density, viscosity and material id.
    /// A blended one raises the solid amount, and changes the material only where it is solid.
    #[default]
    Strongest,
    /// Density, viscosity and material are each the maximum taken separately, forced before blended.
    ChannelMax,
}

/// What placing needs to know of a world.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    pub(crate) blend: Blend,
    pub(crate) iso: Iso,
    pub(crate) water: Material,
}

impl Rules {
    /// The strongest voxel wins, at the default iso level. Water has material 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the blend rule.
    #[must_use]
    pub fn with_blend(self, blend: Blend) -> Self {
        Self { blend, ..self }
    }

    /// Sets the solid amount from which a voxel is solid.
    #[must_use]
    pub fn with_iso(self, iso: Iso) -> Self {
        Self { iso, ..self }
    }

    /// Sets the material of the water that fills carved space.
    #[must_use]
    pub fn with_water(self, water: Material) -> Self {
        Self { water, ..self }
    }

    /// The blend rule.
    pub fn blend(self) -> Blend {
        self.blend
    }

    /// The iso level.
    pub fn iso(self) -> Iso {
        self.iso
    }

    /// The material of water.
    pub fn water(self) -> Material {
        self.water
    }
}
