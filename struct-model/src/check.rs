use std::{fmt, ops::RangeInclusive};

use glam::IVec3;
use map_format::{Iso, Material, Word};

/// A test of the terrain at an offset from the anchor. The offset turns with the structure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    at: IVec3,
    state: Option<State>,
    solid: RangeInclusive<u8>,
    liquid: RangeInclusive<u8>,
    material: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Solid,
    Air,
    Liquid,
}

impl Check {
    /// A check that any voxel passes, to narrow with the `with_` methods.
    pub fn new(at: impl Into<IVec3>) -> Self {
        Self { at: at.into(), state: None, solid: 0..=255, liquid: 0..=255, material: None }
    }

    /// The voxel must be solid.
    pub fn solid(at: impl Into<IVec3>) -> Self {
        Self { state: Some(State::Solid), ..Self::new(at) }
    }

    /// The voxel must be neither solid nor liquid.
    pub fn air(at: impl Into<IVec3>) -> Self {
        Self { state: Some(State::Air), ..Self::new(at) }
    }

    /// The voxel must be liquid: not solid, with a density that reaches the iso level.
    pub fn liquid(at: impl Into<IVec3>) -> Self {
        Self { state: Some(State::Liquid), ..Self::new(at) }
    }

    /// The solid amount must lie in a range.
    #[must_use]
    pub fn with_solid(self, solid: RangeInclusive<u8>) -> Self {
        Self { solid, ..self }
    }

    /// The liquid amount must lie in a range.
    #[must_use]
    pub fn with_liquid(self, liquid: RangeInclusive<u8>) -> Self {
        Self { liquid, ..self }
    }

    /// The voxel must be of the material with this name.
    #[must_use]
    pub fn with_material(self, name: impl Into<String>) -> Self {
        Self { material: Some(name.into()), ..self }
    }

    /// The offset from the anchor.
    pub fn at(&self) -> IVec3 {
        self.at
    }

    /// The name of the material that it asks for.
    pub fn material(&self) -> Option<&str> {
        self.material.as_deref()
    }

    /// The solid amounts, liquid amounts and densities that pass.
    pub fn ranges(&self, iso: Iso) -> [RangeInclusive<u8>; 3] {
        let (low, high) = (0..=iso.level() - 1, iso.level()..=255);
        let (solid, density) = match self.state {
            None => (0..=255, 0..=255),
            Some(State::Solid) => (high, 0..=255),
            Some(State::Air) => (0..=255, low),
            Some(State::Liquid) => (low, high),
        };
        let solid = *solid.start().max(self.solid.start())..=*solid.end().min(self.solid.end());
        [solid, self.liquid.clone(), density]
    }

    /// Whether a word passes. `material` is the id of [`Check::material`].
    pub fn passes(&self, word: Word, iso: Iso, material: Option<Material>) -> bool {
        let amounts = [word.solid(), word.liquid(), word.density()];
        self.ranges(iso).iter().zip(amounts).all(|(range, amount)| range.contains(&amount))
            && material.is_none_or(|material| material == word.material())
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}", self.at)?;
        match self.state {
            Some(State::Solid) => f.write_str(" is solid")?,
            Some(State::Air) => f.write_str(" is air")?,
            Some(State::Liquid) => f.write_str(" is liquid")?,
            None => {}
        }
        for (name, range) in [("solid", &self.solid), ("liquid", &self.liquid)] {
            if *range != (0..=255) {
                write!(f, " {name} {} to {}", range.start(), range.end())?;
            }
        }
        self.material.iter().try_for_each(|name| write!(f, " of {name}"))
    }
}
