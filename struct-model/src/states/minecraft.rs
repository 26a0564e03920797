//! Turns Minecraft's properties.

use map_format::BlockState;

use super::ends;
use crate::{Facing, Orientation};

/// The blocks whose `facing` may be any of the six directions, and says all about how they lie.
const SIX_WAYS: &str = "piston piston_head observer dispenser dropper barrel end_rod lightning_rod \
                        shulker_box command_block amethyst_cluster amethyst_bud";

/// The blocks that stand along Y unless they have an `axis`.
const PILLARS: &str = "log wood hyphae crimson_stem warped_stem pillar hay_block bone_block basalt \
                       chain bamboo_block froglight";

/// Endings of names, with a property that such a block has even where its text leaves it out.
/// Of the rows for one key, the first that fits wins.
const DEFAULTS: &[(&str, &str, &str)] = &[
    ("end_rod lightning_rod shulker_box amethyst_cluster amethyst_bud", "facing", "up"),
    ("hopper", "facing", "down"),
    ("observer", "facing", "south"),
    (
        "stairs door trapdoor fence_gate bed chest furnace smoker ladder wall_torch wall_sign \
         wall_hanging_sign wall_banner wall_head wall_skull wall_fan button lever anvil bell barrel \
         campfire carved_pumpkin jack_o_lantern lectern loom stonecutter grindstone dispenser dropper \
         piston piston_head repeater comparator glazed_terracotta beehive bee_nest cocoa tripwire_hook \
         end_portal_frame command_block chiseled_bookshelf decorated_pot dripleaf vault shelf",
        "facing",
        "north",
    ),
    ("door", "hinge", "left"),
    ("rail", "shape", "north_south"),
    ("nether_portal", "axis", "x"),
    ("jigsaw crafter", "orientation", "north_up"),
    (
        "sign banner skull player_head zombie_head creeper_head dragon_head piglin_head",
        "rotation",
        "0",
    ),
];

/// The state with the directions that it leaves unsaid, which must turn like any other.
pub(crate) fn completed(state: &BlockState) -> BlockState {
    let mut state = state.clone();
    // A mod's blocks may be named alike and have other properties.
    if !state.name().starts_with("minecraft:") {
        return state;
    }
    for &(endings, key, value) in DEFAULTS {
        // A sign on a wall, and a jigsaw of 1.14, have a `facing` instead.
        let has_other =
            matches!(key, "rotation" | "orientation") && state.property("facing").is_some();
        if ends(state.name(), endings) && state.property(key).is_none() && !has_other {
            state = state.with_property(key, value);
        }
    }
    state
}

/// The turned state, unless the orientation tilts a block that cannot lie that way.
pub(super) fn turned(state: &BlockState, turn: Orientation) -> Option<BlockState> {
    let mut state = completed(state);
    let is_pillar = state.name().starts_with("minecraft:") && ends(state.name(), PILLARS);
    if !turn.is_upright() && is_pillar && state.property("axis").is_none() {
        state = state.with_property("axis", "y");
    }
    let properties = state.properties().map(|(key, value)| {
        if let Some(side) = Facing::from_name(key) {
            // A fence has four sides, but a mushroom block has all six and can lie any way.
            let has_all = || Facing::ALL.iter().all(|side| state.property(side.name()).is_some());
            let moved = turn.turn_facing(side).name();
            return (turn.is_upright() || has_all()).then(|| (moved, value.to_owned()));
        }
        Some((key, turned_value(state.name(), key, value, turn)?))
    });
    Some(BlockState::new(state.name(), properties.collect::<Option<Vec<_>>>()?))
}

fn turned_value(block: &str, key: &str, value: &str, turn: Orientation) -> Option<String> {
    let upright = |value: String| turn.is_upright().then_some(value);
    match (key, value) {
        ("axis", "x" | "y" | "z") if turn.is_upright() || !ends(block, "portal") => {
            let axes = ["x", "y", "z"];
            let along = Facing::ALL[2 * axes.iter().position(|&axis| axis == value)?];
            Some(axes[turn.turn_facing(along) as usize / 2].to_owned())
        }
        ("facing", _) if ends(block, SIX_WAYS) => Some(turned_words(value, turn)),
        ("rotation", _) => match value.parse() {
            Ok(angle @ 0..16) => Some(turn.turn_angle(angle, 4)?.to_string()),
            _ => Some(value.to_owned()),
        },
        ("shape", _) => upright(rail_spelling(turned_words(value, turn))),
        ("facing" | "horizontal_facing" | "orientation" | "hinge" | "side_chain", _)
        | ("type", "left" | "right") => upright(turned_words(value, turn)),
        ("half" | "face" | "attachment" | "hanging" | "vertical_direction", _)
        | ("axis", "x" | "y" | "z")
        | ("type", "top" | "bottom") => upright(value.to_owned()),
        _ => Some(value.to_owned()),
    }
}

/// Turns each direction in a value such as `ascending_east`. A mirror also swaps `left` and `right`.
fn turned_words(value: &str, turn: Orientation) -> String {
    let words = value.split('_').map(|word| match (word, Facing::from_name(word)) {
        (_, Some(direction)) => turn.turn_facing(direction).name(),
        ("left", _) if turn.is_mirrored() => "right",
        ("right", _) if turn.is_mirrored() => "left",
        _ => word,
    });
    words.collect::<Vec<_>>().join("_")
}

/// Puts a rail's two ends in the order in which the game spells them.
fn rail_spelling(shape: String) -> String {
    let rank = |end| ["north", "south", "east", "west"].iter().position(|&other| other == end);
    match shape.split_once('_') {
        Some((a, b)) if rank(a).zip(rank(b)).is_some_and(|(a, b)| a > b) => format!("{b}_{a}"),
        _ => shape,
    }
}
