use std::{ops::RangeInclusive, sync::Arc};

use map_format::{Chance, Materials};
use struct_model::Voxel;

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
}

impl BlockRule {
    /// Puts `output` in place of the voxels that are among `input`.
    pub fn replace(input: Blocks, output: Voxel) -> Self {
        Self { output: Some(output), ..Self::skip(input) }
    }

    /// Leaves out the voxels that are among `input`, so that the world there stays as it is.
    pub fn skip(input: Blocks) -> Self {
        Self { input, existing: Blocks::ANY, chance: Chance::ALWAYS, output: None }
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

/// A set of voxels.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Blocks(Option<Arc<[String]>>);

impl Blocks {
    /// Every voxel.
    pub const ANY: Self = Self(None);

    /// Voxels of these materials. A name without `[` takes a block in all its states, and `air` takes
    /// empty voxels. Names that the world lacks take nothing.
    pub fn named(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Some(names.into_iter().map(Into::into).collect()))
    }

    /// The names of its materials, unless it has every voxel.
    pub fn names(&self) -> Option<&[String]> {
        self.0.as_deref()
    }
}
