use std::{ops::RangeInclusive, sync::Arc};

use map_format::{Chance, MaterialInfo, Materials};
use struct_model::Voxel;

use super::effects::{Falloff, MarkerChange};

/// Rules that change a part's voxels one by one. The first rule that passes decides a voxel.
/// Clones share storage.
///
/// Rules see and give block states as the stamp was made; the result then turns with the piece.
#[derive(Clone, Debug)]
pub struct Processor {
    content: Arc<(Materials, Vec<BlockRule>)>,
    limit: Option<RangeInclusive<u32>>,
}

impl Processor {
    /// A processor whose rules write the ids of `materials`, which a world matches to its own by name.
    pub fn new(materials: Materials, rules: impl IntoIterator<Item = BlockRule>) -> Self {
        Self { content: Arc::new((materials, rules.into_iter().collect())), limit: None }
    }

    /// Makes it change only so many voxels of each placed piece, picked at random. The number is drawn
    /// from the range. A picked voxel that then fails its existing test stays as it is.
    #[must_use]
    pub fn with_limit(self, limit: RangeInclusive<u32>) -> Self {
        Self { limit: Some(limit), ..self }
    }

    /// The names and colours of the ids that its rules write.
    pub fn materials(&self) -> &Materials {
        &self.content.0
    }

    /// The rules, in order.
    pub fn rules(&self) -> &[BlockRule] {
        &self.content.1
    }

    /// How many voxels of a placed piece it may change, if that is limited.
    pub fn limit(&self) -> Option<RangeInclusive<u32>> {
        self.limit.clone()
    }
}

/// What becomes of a voxel that passes three tests: of itself, of the world at its place, and of chance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlockRule {
    input: Blocks,
    existing: Blocks,
    chance: Chance,
    output: Option<Voxel>,
    keeps: bool,
    jump: usize,
    has_one_draw: bool,
    falloff: Option<Falloff>,
    marker_change: Option<MarkerChange>,
}

impl BlockRule {
    /// Puts `output` in place of the voxels that are among `input`.
    pub fn replace(input: Blocks, output: Voxel) -> Self {
        Self { output: Some(output), ..Self::skip(input) }
    }

    /// Leaves out the voxels that are among `input`, so that the world there stays as it is.
    pub fn skip(input: Blocks) -> Self {
        Self {
            input,
            existing: Blocks::ANY,
            chance: Chance::ALWAYS,
            output: None,
            keeps: false,
            jump: 0,
            has_one_draw: false,
            falloff: None,
            marker_change: None,
        }
    }

    /// Tests what lies where the voxel comes to rest: an earlier piece's voxel, or else the terrain.
    #[must_use]
    pub fn with_existing(self, existing: Blocks) -> Self {
        Self { existing, ..self }
    }

    /// Sets its chance of passing, which is drawn for each voxel.
    #[must_use]
    pub fn with_chance(self, chance: Chance) -> Self {
        Self { chance, ..self }
    }

    /// The test of the part's own voxel.
    pub fn input(&self) -> &Blocks {
        &self.input
    }

    /// The test of the world.
    pub fn existing(&self) -> &Blocks {
        &self.existing
    }

    /// The chance of passing.
    pub fn chance(&self) -> Chance {
        self.chance
    }

    /// The new voxel, unless the rule skips.
    pub fn output(&self) -> Option<Voxel> {
        self.output
    }
}

/// What a data pack's conditions and choices are made of.
#[doc(hidden)]
impl BlockRule {
    /// Leaves the voxels that are among `input` as they are, and spares them the later rules.
    pub fn keep(input: Blocks) -> Self {
        Self { keeps: true, ..Self::skip(input) }
    }

    /// Makes the voxels that it passes skip so many of the part's next processors.
    #[must_use]
    pub fn with_jump(self, jump: usize) -> Self {
        Self { jump, ..self }
    }

    /// Says whether its chance is drawn once for the whole of a placed piece.
    #[must_use]
    pub fn with_one_draw(self, has_one_draw: bool) -> Self {
        Self { has_one_draw, ..self }
    }

    /// Adds a second chance, which depends on the voxel's place.
    #[must_use]
    pub fn with_falloff(self, falloff: Option<Falloff>) -> Self {
        Self { falloff, ..self }
    }

    /// Makes it change the marker of the voxel's block.
    #[must_use]
    pub fn with_marker_change(self, marker_change: Option<MarkerChange>) -> Self {
        Self { marker_change, ..self }
    }

    /// Whether it was made by [`BlockRule::keep`].
    pub fn keeps(&self) -> bool {
        self.keeps
    }

    /// The processors that its voxels skip.
    pub fn jump(&self) -> usize {
        self.jump
    }

    /// Whether one draw serves a whole piece.
    pub fn has_one_draw(&self) -> bool {
        self.has_one_draw
    }

    /// The chance that depends on the place.
    pub fn falloff(&self) -> Option<Falloff> {
        self.falloff
    }

    /// What it does to a marker.
    pub fn marker_change(&self) -> Option<&MarkerChange> {
        self.marker_change.as_ref()
    }
}

/// A set of voxels.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Blocks {
    names: Option<Arc<[String]>>,
    /// Whether a block's name stands for all its states.
    takes_states: bool,
}

impl Blocks {
    /// Every voxel.
    pub const ANY: Self = Self { names: None, takes_states: true };

    /// Voxels of these materials. A name without `[` takes a block in all its states, and `air` takes
    /// empty voxels. Names that the world lacks take nothing.
    pub fn named(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: Some(names.into_iter().map(Into::into).collect()), takes_states: true }
    }

    /// Voxels of the materials that have just these names.
    #[doc(hidden)]
    pub fn exactly(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { takes_states: false, ..Self::named(names) }
    }

    /// The names of its materials, unless it has every voxel.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// Whether it holds a material, which may have no name.
    #[doc(hidden)]
    pub fn takes(&self, material: Option<&MaterialInfo>) -> bool {
        let Some(names) = self.names() else { return true };
        material.is_some_and(|row| {
            let is_block = |name: &str| self.takes_states && name == row.block().name();
            names.iter().any(|name| name == row.name() || is_block(name))
        })
    }
}
