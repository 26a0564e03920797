use map_format::{BlockState, Materials, Shape, Word};

use super::{
    ImportOptions,
    blocks::{self, Fill},
    colors,
    content::Entry,
    markers,
};
use crate::{
    Facing, ModelError, Voxel,
    states::{completed, ends},
};

/// A Minecraft block that is named outside a structure file, as the material that an import with states
/// would make of it.
///
/// ```
/// use struct_model::import::Block;
///
/// let stairs = Block::new(&"oak_stairs[half=top]".parse()?);
/// assert_eq!(stairs.state().as_str(), "minecraft:oak_stairs[facing=north,half=top]");
/// assert!(!stairs.shape().is_cube() && !stairs.is_liquid());
/// # Ok::<(), struct_model::ModelError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    state: BlockState,
    fill: Fill,
}

impl Block {
    /// Puts a name without a namespace under `minecraft:`, and adds the direction that the state leaves unsaid.
    pub fn new(state: &BlockState) -> Self {
        let state =
            completed(&BlockState::new(&blocks::qualified(state.name()), state.properties()));
        Self { fill: blocks::minecraft_fill(state.name()), state }
    }

    /// The position of the first of the options' rules that selects it, and what that rule makes of it.
    pub fn remapped(&self, options: &ImportOptions) -> Option<(usize, Self)> {
        let entry = Entry::minecraft(self.state.clone());
        let position = options.rule_for(&entry).filter(|_| !entry.keeps_world())?;
        let rule = &options.rules()[position];
        let is_air = match rule.name.as_deref() {
            Some(name) => name == "air",
            None => rule.marker.is_some() || self.fill == Fill::Air,
        };
        let fill = match (rule.skip, is_air, rule.liquid.unwrap_or(self.is_liquid())) {
            (true, ..) => Fill::Keep,
            (_, true, _) => Fill::Air,
            (.., true) => Fill::Liquid,
            _ => Fill::Solid,
        };
        Some((position, Self { state: rule.state_for(&entry), fill }))
    }

    /// The state, whose text is the name of the material.
    pub fn state(&self) -> &BlockState {
        &self.state
    }

    /// The preview colour.
    pub fn color(&self) -> [u8; 3] {
        colors::color(self.state.as_str())
    }

    /// The hint for drawing it.
    pub fn shape(&self) -> Shape {
        Shape::of(&self.state)
    }

    /// Whether it is water or lava.
    pub fn is_liquid(&self) -> bool {
        self.fill == Fill::Liquid
    }

    /// Whether it is a marker even without data, as a chest is.
    pub fn is_notable(&self) -> bool {
        ends(self.state.name(), markers::NOTABLE)
    }

    /// The way that its marker faces.
    pub fn facing(&self) -> Facing {
        markers::facing_of(&Entry::minecraft(self.state.clone()))
    }

    /// The forced voxel that places it, whose material is added to `materials` if it is new.
    /// Air gives [`Voxel::AIR`], and a structure void, which leaves the world alone, gives none.
    pub fn voxel(&self, materials: &mut Materials) -> Result<Option<Voxel>, ModelError> {
        let mut material = || materials.intern(self.state.as_str(), self.color());
        Ok(match self.fill {
            Fill::Keep => None,
            Fill::Air => Some(Voxel::AIR),
            Fill::Liquid => Some(Voxel::liquid(material()?)),
            Fill::Solid => Some(Voxel::forced(Word::dry(255, material()?))),
        })
    }
}
