use std::ops::RangeInclusive;

use glam::IVec3;
use wildmatch::WildMatch;

use super::{
    Overwrite,
    content::{Entry, Fill},
};

/// How a [`Model`](super::Model) becomes stamps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ImportOptions {
    pub(super) overwrite: Overwrite,
    pub(super) carve: bool,
    pub(super) trim: bool,
    pub(super) anchor: Option<IVec3>,
    rules: Vec<MaterialRule>,
}

impl ImportOptions {
    /// Forces what the file says, trims, anchors at the bottom centre and keeps every material.
    pub fn new() -> Self {
        let overwrite = Overwrite::File;
        Self { overwrite, carve: false, trim: true, anchor: None, rules: Vec::new() }
    }

    /// Chooses which voxels are forced.
    #[must_use]
    pub fn with_overwrite(self, overwrite: Overwrite) -> Self {
        Self { overwrite, ..self }
    }

    /// Makes forced air remove only solid ([`Voxel::CARVE`](crate::Voxel::CARVE)), so that water fills it.
    #[must_use]
    pub fn with_carve(self, carve: bool) -> Self {
        Self { carve, ..self }
    }

    /// Chooses the box: the smallest around the voxels that are not air (the default), or the file's own
    /// with its outer air.
    ///
    /// The marker of a skipped block stays. If it lies outside this box, the stamp grows to hold it,
    /// which moves the anchor with the voxels.
    #[must_use]
    pub fn with_trim(self, trim: bool) -> Self {
        Self { trim, ..self }
    }

    /// Sets the anchor, from the lowest corner of [the box](Self::with_trim), with Y up.
    /// The default is the box's bottom centre.
    #[must_use]
    pub fn with_anchor(self, anchor: impl Into<IVec3>) -> Self {
        Self { anchor: Some(anchor.into()), ..self }
    }

    /// Adds a rule after the others. The first rule that selects a material decides it.
    #[must_use]
    pub fn with_rule(mut self, rule: MaterialRule) -> Self {
        self.rules.push(rule);
        self
    }

    /// The rules, in order.
    pub fn rules(&self) -> &[MaterialRule] {
        &self.rules
    }

    pub(super) fn rule_for(&self, entry: &Entry) -> Option<usize> {
        self.rules.iter().position(|rule| rule.selector.selects(entry))
    }
}

impl Default for ImportOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// Which of a file's materials a [`MaterialRule`] is for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selector {
    /// A whole name, such as `minecraft:oak_log` or `#ff8800`. No other selector takes explicit air.
    Name(String),
    /// Names that fit a pattern, in which `*` is any text and `?` any one character.
    Pattern(String),
    /// `.vox` palette indices, from 1 to 255 as MagicaVoxel shows them.
    Indices(RangeInclusive<u8>),
}

impl Selector {
    fn selects(&self, entry: &Entry) -> bool {
        match self {
            Self::Name(name) => *name == entry.name,
            Self::Pattern(pattern) => {
                entry.fill != Fill::Air && WildMatch::new(pattern).matches(&entry.name)
            }
            Self::Indices(range) => entry.swatch.is_some_and(|slot| range.contains(&slot.index)),
        }
    }
}

/// What becomes of some of a file's materials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MaterialRule {
    selector: Selector,
    pub(super) skip: bool,
    pub(super) name: Option<String>,
    pub(super) liquid: Option<bool>,
}

impl MaterialRule {
    /// A rule that keeps the selected materials as they are, until told otherwise.
    pub fn new(selector: Selector) -> Self {
        Self { selector, skip: false, name: None, liquid: None }
    }

    /// A rule that leaves the selected materials out, so that the world there stays as it is.
    pub fn skip(selector: Selector) -> Self {
        Self { skip: true, ..Self::new(selector) }
    }

    /// Renames the materials. The name `air` makes them explicit, forced air.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Makes the materials liquid or solid. Otherwise water and lava blocks are liquid, whatever their new name.
    #[must_use]
    pub fn with_liquid(self, liquid: bool) -> Self {
        Self { liquid: Some(liquid), ..self }
    }

    /// Which materials the rule is for.
    pub fn selector(&self) -> &Selector {
        &self.selector
    }
}
