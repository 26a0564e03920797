use map_format::{Iso, Material};

use crate::{PlaceError, order::Order};

/// How structures combine with each other and with the terrain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// One whole voxel wins: forced before blended, then by density, viscosity and material.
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
    /// Without one, the higher id wins a tie.
    pub(crate) order: Option<Order>,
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

    /// Settles ties by this list of materials and their priorities, in place of their ids.
    ///
    /// Of two voxels that are both forced or both blended, a solid one wins, and of two solid ones that
    /// of higher priority. Then come the amounts, the priority, and last the later place in the list.
    /// Materials that are not listed have priority 0 and come after all that are.
    #[doc(hidden)]
    pub fn with_order(
        self,
        materials: impl IntoIterator<Item = (Material, i32)>,
    ) -> Result<Self, PlaceError> {
        Ok(Self { order: Some(Order::new(materials.into_iter())?), ..self })
    }

    /// A material's place in the order of ties.
    #[inline]
    pub(crate) fn rank(self, material: Material) -> u32 {
        self.order.map_or(material.id(), |order| order.standing(material).rank).into()
    }

    /// The material of a rank.
    #[inline]
    pub(crate) fn material(self, rank: u32) -> Material {
        self.order.map_or(Material::from_bits(rank), |order| order.material(rank))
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
