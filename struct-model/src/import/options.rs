use glam::IVec3;

use super::{content::Entry, overwrite::Overwrite, rule::MaterialRule};
use crate::Anchor;

/// How a [`Model`](super::Model) becomes stamps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ImportOptions {
    pub(super) overwrite: Overwrite,
    pub(super) carve: bool,
    pub(super) trim: bool,
    pub(super) anchor: Option<IVec3>,
    pub(super) default_anchor: Anchor,
    pub(super) outer_air: bool,
    pub(super) states: bool,
    pub(super) namespace: bool,
    pub(super) block_data: bool,
    pub(super) final_states: bool,
    pub(super) imap: bool,
    rules: Vec<MaterialRule>,
}

impl ImportOptions {
    /// Forces what the file says, trims, anchors at the bottom centre and keeps every material.
    ///
    /// These are the defaults of a version 1 world. `voxstamp::Version::import_options` gives any version's.
    pub fn new() -> Self {
        Self {
            overwrite: Overwrite::File,
            carve: false,
            trim: true,
            anchor: None,
            default_anchor: Anchor::Center,
            outer_air: false,
            states: false,
            namespace: false,
            block_data: false,
            final_states: false,
            imap: false,
            rules: Vec::new(),
        }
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
    /// Without it, [a rule](Self::with_default_anchor) finds one.
    #[must_use]
    pub fn with_anchor(self, anchor: impl Into<IVec3>) -> Self {
        Self { anchor: Some(anchor.into()), ..self }
    }

    /// Chooses the rule that finds the anchor where none is set. The default is [`Anchor::Center`].
    #[must_use]
    pub fn with_default_anchor(self, default_anchor: Anchor) -> Self {
        Self { default_anchor, ..self }
    }

    /// Makes trimming keep the forced air that lies outside the other voxels, such as a porch's headroom.
    #[must_use]
    pub fn with_outer_air(self, outer_air: bool) -> Self {
        Self { outer_air, ..self }
    }

    /// Makes each block state a material, such as `minecraft:oak_log[axis=x]` or
    /// `stairs:stair_wood[param2=3]`, which turns with the stamp.
    #[must_use]
    pub fn with_states(self, states: bool) -> Self {
        Self { states, ..self }
    }

    /// Puts a Minecraft block without a namespace under `minecraft:`.
    #[must_use]
    pub fn with_namespace(self, namespace: bool) -> Self {
        Self { namespace, ..self }
    }

    /// Makes markers of containers, spawners, signs, entities and all other blocks with data, and gives
    /// every marker its [data](crate::Marker::data).
    ///
    /// A jigsaw's data then always has `id` (`minecraft:jigsaw`), `name`, `target`, `pool`, `joint`,
    /// `final_state`, `top`, `selection_priority` and `placement_priority`. Its marker faces its front.
    #[must_use]
    pub fn with_block_data(self, block_data: bool) -> Self {
        Self { block_data, ..self }
    }

    /// Puts each jigsaw block's `final_state` in its place, unless a rule names the jigsaw block itself.
    /// Its marker stays.
    #[must_use]
    pub fn with_final_states(self, final_states: bool) -> Self {
        Self { final_states, ..self }
    }

    /// Numbers a `.vox` palette as the editor shows it after its colours were rearranged (`IMAP`).
    #[must_use]
    pub fn with_imap(self, imap: bool) -> Self {
        Self { imap, ..self }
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
        self.rules.iter().position(|rule| rule.selector().selects(entry))
    }

    pub(super) fn rule(&self, entry: &Entry) -> Option<&MaterialRule> {
        self.rule_for(entry).map(|rule| &self.rules[rule])
    }
}

impl Default for ImportOptions {
    fn default() -> Self {
        Self::new()
    }
}
