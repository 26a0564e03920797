//! Block states in a structure: what its material sets do to them, and which new ones it needs.

use std::collections::BTreeMap;

use map_format::{BlockState, MaterialInfo};
use struct_model::{MaterialSet, ModelError, Orientation, Stamp, Structure};

/// The last words of blocks that all have an `axis` and nothing else.
const TRUNKS: [&str; 4] = ["log", "wood", "stem", "hyphae"];

/// What a material set does to one state of a stamp, in one orientation.
pub(crate) struct StateSwap<'a> {
    pub(crate) index: usize,
    pub(crate) set: &'a MaterialSet,
    pub(crate) state: BlockState,
    /// The state for each of the set's choices.
    pub(crate) choices: Vec<BlockState>,
}

/// The swaps for the states of a stamp. A set that names a state goes before one that names its block.
pub(crate) fn swaps<'a>(
    stamp: &Stamp,
    sets: &'a [MaterialSet],
    turn: Orientation,
) -> Result<Vec<StateSwap<'a>>, ModelError> {
    let mut swaps = Vec::new();
    if !stamp.has_states() {
        return Ok(swaps);
    }
    let named: Vec<_> = sets.iter().map(|set| BlockState::of_material(set.material())).collect();
    for own in stamp.materials().iter().map(MaterialInfo::block) {
        let by_block = || named.iter().position(|named| named.as_str() == own.name());
        let Some(index) = named.iter().position(|named| named == own).or_else(by_block) else {
            continue;
        };
        let state = turn.turn_state(own)?;
        let choice = |name: &String| match BlockState::of_material(name) {
            choice if choice.as_str() != choice.name() => turn.turn_state(&choice),
            block if is_like(&state, &block) => Ok(BlockState::new(name, state.properties())),
            other => Ok(other),
        };
        let set = &sets[index];
        let choices = set.choices().iter().map(choice).collect::<Result<_, _>>()?;
        swaps.push(StateSwap { index, set, state, choices });
    }
    Ok(swaps)
}

/// Whether a block can take the properties of a state: stairs those of stairs, but not sand those of grass.
fn is_like(state: &BlockState, block: &BlockState) -> bool {
    let [ours, theirs] = [state, block].map(|of| of.name().rsplit([':', '_']).next().unwrap_or(""));
    let are_trunks = TRUNKS.contains(&ours) && TRUNKS.contains(&theirs);
    // Every node of Luanti has a `param2`.
    block.name().contains(':')
        && (ours == theirs || are_trunks || state.property("param2").is_some())
}

/// The states that a structure's orientations and material sets make, each with the name of the material
/// whose colour it takes. A world adds them to its table first, so that their ids follow its own rules.
#[doc(hidden)]
pub fn derived_states(structure: &Structure) -> Result<BTreeMap<String, String>, ModelError> {
    let mut derived = BTreeMap::new();
    let mut add = |state: &BlockState, source: &str| {
        derived.entry(state.as_str().to_owned()).or_insert_with(|| source.to_owned());
    };
    for stamp in structure.variants().iter().filter(|stamp| stamp.has_states()) {
        for turn in structure.orientations() {
            for (own, state) in stamp.turned_materials(turn)? {
                add(&state, stamp.materials().get(own).map_or("", MaterialInfo::name));
            }
            for swap in swaps(stamp, structure.material_sets(), turn)? {
                swap.choices.iter().zip(swap.set.choices()).for_each(|(to, name)| add(to, name));
            }
        }
    }
    Ok(derived)
}
