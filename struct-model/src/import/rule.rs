use std::ops::RangeInclusive;

use map_format::BlockState;
use wildmatch::WildMatch;

use super::{blocks::Fill, content::Entry};
use crate::{Facing, MarkerData, Param2};

/// Which of a file's materials a [`MaterialRule`] is for.
///
/// A name or a pattern is matched against a block's bare name. In an import with states it may go on to
/// list properties, as in `*_stairs[half=top]`, and then selects the states that have all of them.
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
    pub(super) fn selects(&self, entry: &Entry) -> bool {
        match self {
            Self::Name(name) => fits(name, entry, |name, text| name == text),
            Self::Pattern(pattern) => {
                entry.fill != Fill::Air
                    && fits(pattern, entry, |pattern, text| WildMatch::new(pattern).matches(text))
            }
            Self::Indices(range) => entry.swatch.is_some_and(|slot| range.contains(&slot.index)),
        }
    }
}

fn fits(wanted: &str, entry: &Entry, matches: fn(&str, &str) -> bool) -> bool {
    let state = &entry.state;
    // The import may have put the block under a namespace, and the name that the file gives still serves.
    let is_named = |name: &str| {
        matches(name, state.name()) || entry.written.as_ref().is_some_and(|own| matches(name, own))
    };
    if !wanted.contains('[') || state.properties().next().is_none() {
        return is_named(wanted);
    }
    let has =
        |(key, value): (&str, &str)| state.property(key).is_some_and(|own| matches(value, own));
    let listed = wanted.parse::<BlockState>();
    matches(wanted, state.as_str())
        || listed.is_ok_and(|listed| is_named(listed.name()) && listed.properties().all(has))
}

/// What becomes of some of a file's materials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MaterialRule {
    selector: Selector,
    pub(super) skip: bool,
    pub(super) name: Option<String>,
    pub(super) liquid: Option<bool>,
    keep_states: Option<bool>,
    param2: Option<Param2>,
    pub(super) marker: Option<String>,
    pub(super) facing: Option<Facing>,
    pub(super) data: MarkerData,
}

impl MaterialRule {
    /// A rule that keeps the selected materials as they are, until told otherwise.
    pub fn new(selector: Selector) -> Self {
        Self {
            selector,
            skip: false,
            name: None,
            liquid: None,
            keep_states: None,
            param2: None,
            marker: None,
            facing: None,
            data: MarkerData::default(),
        }
    }

    /// A rule that leaves the selected materials out, so that the world there stays as it is.
    pub fn skip(selector: Selector) -> Self {
        Self { skip: true, ..Self::new(selector) }
    }

    /// A rule that turns each selected voxel into a marker, and leaves forced air in its place unless
    /// [`MaterialRule::with_name`] gives a material.
    ///
    /// The marker faces out of the side of the box that it lies on, a wall before the floor or the top.
    /// Within the box it faces as its block does, or else south.
    pub fn marker(selector: Selector, name: impl Into<String>) -> Self {
        Self { marker: Some(name.into()), ..Self::new(selector) }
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

    /// Says whether a renamed block keeps its properties. By default it does if it stays the same kind of
    /// block, as from `minecraft:oak_stairs` to `minecraft:birch_stairs`: the namespace is the same, and so
    /// is the last word, or for a Luanti node the first or the last.
    #[must_use]
    pub fn with_keep_states(self, keep_states: bool) -> Self {
        Self { keep_states: Some(keep_states), ..self }
    }

    /// Says what the `param2` of the selected Luanti nodes means, where their names do not tell.
    #[must_use]
    pub fn with_param2(self, param2: Param2) -> Self {
        Self { param2: Some(param2), ..self }
    }

    /// Sets which way the rule's [markers](MaterialRule::marker) face.
    #[must_use]
    pub fn with_facing(self, facing: Facing) -> Self {
        Self { facing: Some(facing), ..self }
    }

    /// Gives the rule's [markers](MaterialRule::marker) data, on top of any that their blocks have.
    #[must_use]
    pub fn with_data(self, data: MarkerData) -> Self {
        Self { data, ..self }
    }

    /// Which materials the rule is for.
    pub fn selector(&self) -> &Selector {
        &self.selector
    }

    /// Whether it turns voxels into markers.
    #[doc(hidden)]
    pub fn makes_markers(&self) -> bool {
        self.marker.is_some()
    }

    /// The state that the rule makes of an entry, in an import with states.
    pub(super) fn state_for(&self, entry: &Entry) -> BlockState {
        let old = &entry.state;
        let new = BlockState::of_material(self.name.as_deref().unwrap_or(old.name()));
        let is_alike = || {
            let (Some(old), Some(new)) = (old.name().split_once(':'), new.name().split_once(':'))
            else {
                return false;
            };
            let same_first =
                entry.param2.is_some() && old.1.split('_').next() == new.1.split('_').next();
            old.0 == new.0 && (same_first || old.1.rsplit('_').next() == new.1.rsplit('_').next())
        };
        let by_default = || self.param2.is_some() || is_alike();
        if self.name.is_some() && !self.keep_states.unwrap_or_else(by_default) {
            return new;
        }
        let kept = match entry.param2 {
            Some(value) => self.param2.unwrap_or(Param2::of(old)).state(new.name(), value),
            None => old.clone(),
        };
        BlockState::new(new.name(), kept.properties().chain(new.properties()))
    }
}
