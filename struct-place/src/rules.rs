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
pub struct Rules(pub(crate) Terms<'static>);

impl Rules {
    /// The strongest voxel wins, at the default iso level. Water has material 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the blend rule.
    #[must_use]
    pub fn with_blend(self, blend: Blend) -> Self {
        Self(Terms { blend, ..self.0 })
    }

    /// Sets the solid amount from which a voxel is solid.
    #[must_use]
    pub fn with_iso(self, iso: Iso) -> Self {
        Self(Terms { iso, ..self.0 })
    }

    /// Sets the material of the water that fills carved space.
    #[must_use]
    pub fn with_water(self, water: Material) -> Self {
        Self(Terms { water, ..self.0 })
    }

    /// [`SharedRules::with_order`], for an order that is then kept until the process ends.
    #[doc(hidden)]
    pub fn with_order(
        self,
        materials: impl IntoIterator<Item = (Material, i32)>,
    ) -> Result<Self, PlaceError> {
        Ok(SharedRules::from(self).with_order(materials)?.immortal())
    }

    /// The blend rule.
    pub fn blend(self) -> Blend {
        self.0.blend
    }

    /// The iso level.
    pub fn iso(self) -> Iso {
        self.0.iso
    }

    /// The material of water.
    pub fn water(self) -> Material {
        self.0.water
    }
}

/// [`Rules`] that own their order of materials, and free it with their last clone.
///
/// `Rules` are `Copy`, so nothing can tell when their order is no longer used, and it is never freed. A
/// program that loads world after world must therefore use these.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SharedRules {
    plain: Rules,
    order: Option<Order>,
}

impl SharedRules {
    /// Decides ties by this list of materials and their priorities, in place of their ids.
    ///
    /// Of two voxels that are both forced or both blended, a solid one wins, and of two solid ones that
    /// of higher priority. Then come the amounts, the priority, and last the later place in the list.
    /// Materials that are not listed have priority 0 and come after all that are.
    pub fn with_order(
        self,
        materials: impl IntoIterator<Item = (Material, i32)>,
    ) -> Result<Self, PlaceError> {
        Ok(Self { order: Some(Order::new(materials.into_iter())?), ..self })
    }

    /// The rules without their order.
    pub fn plain(&self) -> Rules {
        self.plain
    }

    /// The same rules, with an order that is kept until the process ends.
    pub fn immortal(&self) -> Rules {
        Rules(Terms { order: self.order.as_ref().map(Order::immortal), ..self.plain.0 })
    }

    #[inline]
    pub(crate) fn terms(&self) -> Terms<'_> {
        Terms { order: self.order.as_ref(), ..self.plain.0 }
    }
}

#[doc(hidden)]
impl From<Rules> for SharedRules {
    fn from(rules: Rules) -> Self {
        Self { plain: Rules(Terms { order: None, ..rules.0 }), order: rules.0.order.cloned() }
    }
}

/// Either kind of rules, as placing reads them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Terms<'a> {
    pub(crate) blend: Blend,
    pub(crate) iso: Iso,
    pub(crate) water: Material,
    /// Without one, the higher id wins a tie.
    pub(crate) order: Option<&'a Order>,
}

impl Terms<'_> {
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
}
