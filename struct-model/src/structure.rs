use crate::{Check, Ground, ModelError, Orientation, Rotate, Stamp, error::in_range};

/// A kind of thing that a world places: one or more stamps, and how they stand.
///
/// Materials are given by name, and looked up in the world's table.
#[derive(Clone, Debug)]
pub struct Structure {
    variants: Vec<Stamp>,
    rotate: Rotate,
    mirror: bool,
    checks: Vec<Check>,
    foundation: Option<Foundation>,
    clearance: u32,
    material_sets: Vec<MaterialSet>,
    replace: Vec<String>,
    ground: Option<Ground>,
}

/// Carries a structure's bottom solid voxels down to the ground.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Foundation {
    material: String,
    depth: u32,
}

impl Foundation {
    /// The name of its material.
    pub fn material(&self) -> &str {
        &self.material
    }

    /// The most voxels that it may go down. A site that needs more is rejected.
    pub fn depth(&self) -> u32 {
        self.depth
    }
}

/// A material that each instance replaces with its own pick from a set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MaterialSet {
    material: String,
    choices: Vec<String>,
}

impl MaterialSet {
    /// The name of the material to replace.
    pub fn material(&self) -> &str {
        &self.material
    }

    /// The names to pick from, all equally likely.
    pub fn choices(&self) -> &[String] {
        &self.choices
    }
}

impl Structure {
    /// The most variants of a structure.
    pub const MAX_VARIANTS: usize = 4096;
    /// The most checks of a structure.
    pub const MAX_CHECKS: usize = 256;
    /// The most material sets of a structure.
    pub const MAX_MATERIAL_SETS: usize = 32;
    /// The deepest foundation and the highest clearance.
    pub const MAX_EXTENSION: u32 = 512;

    /// A structure of one stamp, which never turns and has no checks.
    pub fn new(stamp: Stamp) -> Self {
        Self::from_variants([stamp])
    }

    /// A structure whose instances each pick one of several stamps.
    pub fn from_variants(variants: impl IntoIterator<Item = Stamp>) -> Self {
        Self {
            variants: Vec::new(),
            rotate: Rotate::None,
            mirror: false,
            checks: Vec::new(),
            foundation: None,
            clearance: 0,
            material_sets: Vec::new(),
            replace: Vec::new(),
            ground: None,
        }
        .with_variants(variants)
    }

    /// The same rules for other stamps.
    #[must_use]
    pub fn with_variants(self, variants: impl IntoIterator<Item = Stamp>) -> Self {
        Self { variants: variants.into_iter().collect(), ..self }
    }

    /// Sets the turns that it may take.
    #[must_use]
    pub fn with_rotate(self, rotate: Rotate) -> Self {
        Self { rotate, ..self }
    }

    /// Sets whether half of its instances are mirrored.
    #[must_use]
    pub fn with_mirror(self, mirror: bool) -> Self {
        Self { mirror, ..self }
    }

    /// Adds a check. All must pass.
    #[must_use]
    pub fn with_check(mut self, check: Check) -> Self {
        self.checks.push(check);
        self
    }

    /// Gives it a [`Foundation`] of the named material, at most `depth` voxels deep.
    #[must_use]
    pub fn with_foundation(self, material: impl Into<String>, depth: u32) -> Self {
        Self { foundation: Some(Foundation { material: material.into(), depth }), ..self }
    }

    /// Empties this many voxels above its box. Water stays.
    #[must_use]
    pub fn with_clearance(self, clearance: u32) -> Self {
        Self { clearance, ..self }
    }

    /// Makes each instance replace `material` with one of `choices`. It overrides an earlier set for it.
    #[must_use]
    pub fn with_material_set(
        mut self,
        material: impl Into<String>,
        choices: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let (material, choices) = (material.into(), choices.into_iter().map(Into::into).collect());
        self.material_sets.retain(|set| set.material != material);
        self.material_sets.push(MaterialSet { material, choices });
        self
    }

    /// Makes its voxels change only the material of solid terrain of these kinds, as ore does.
    #[must_use]
    pub fn with_replace(self, materials: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { replace: materials.into_iter().map(Into::into).collect(), ..self }
    }

    /// Makes it reshape the terrain around it.
    #[must_use]
    pub fn with_ground(self, ground: impl Into<Ground>) -> Self {
        Self { ground: Some(ground.into()), ..self }
    }

    /// The terrain materials that it replaces. With none, it is placed in the usual way.
    pub fn replace(&self) -> &[String] {
        &self.replace
    }

    /// How it reshapes the terrain, if it does.
    pub fn ground(&self) -> Option<Ground> {
        self.ground
    }

    /// The stamps.
    pub fn variants(&self) -> &[Stamp] {
        &self.variants
    }

    /// The orientations that it may take, all equally likely.
    pub fn orientations(&self) -> impl Iterator<Item = Orientation> + Clone + use<> {
        self.rotate.orientations(self.mirror)
    }

    /// The checks.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// The foundation, if it has one.
    pub fn foundation(&self) -> Option<&Foundation> {
        self.foundation.as_ref()
    }

    /// The height that is emptied above it.
    pub fn clearance(&self) -> u32 {
        self.clearance
    }

    /// The material sets.
    pub fn material_sets(&self) -> &[MaterialSet] {
        &self.material_sets
    }

    /// The longest side of any variant.
    pub fn longest_side(&self) -> u32 {
        self.variants.iter().map(|stamp| stamp.size().max_element()).max().unwrap_or(0)
    }

    /// Fails if the structure is empty or passes a limit.
    pub fn validate(&self) -> Result<(), ModelError> {
        if self.variants.is_empty() || self.variants.iter().any(|stamp| stamp.voxel_count() == 0) {
            return Err(ModelError::Empty);
        }
        in_range("the number of variants", self.variants.len(), 1, Self::MAX_VARIANTS as i64)?;
        in_range("the number of checks", self.checks.len(), 0, Self::MAX_CHECKS as i64)?;
        let side = i64::from(Stamp::MAX_SIDE);
        for offset in self.checks.iter().flat_map(|check| check.at().to_array()) {
            in_range("a check's offset", offset, -side, side)?;
        }
        let depth = self.foundation.as_ref().map_or(0, Foundation::depth);
        in_range("the foundation's depth", depth, 0, Self::MAX_EXTENSION.into())?;
        in_range("the clearance", self.clearance, 0, Self::MAX_EXTENSION.into())?;
        self.ground.map_or(Ok(()), Ground::validate)?;
        let sets = &self.material_sets;
        in_range("the number of material sets", sets.len(), 0, Self::MAX_MATERIAL_SETS as i64)?;
        sets.iter().try_for_each(|set| {
            in_range("the number of materials in a set", set.choices.len(), 1, 1 << 15)
        })
    }
}

impl From<Stamp> for Structure {
    fn from(stamp: Stamp) -> Self {
        Self::new(stamp)
    }
}
