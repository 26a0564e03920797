//! Turns Luanti's `param2`.

use map_format::{BlockState, FACEDIRS};

use crate::{Facing, Orientation};

/// What a Luanti node's `param2` means. The game's Lua says so in `paramtype2`, and a schematic does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Param2 {
    /// No direction: a colour, a level or a plant's shape. It stays as it is.
    None,
    /// One of 24 ways to lie, under three bits of colour.
    Facedir,
    /// One of four directions, under six bits of colour.
    FourDir,
    /// The side that the node hangs on, under five bits of colour.
    Wallmounted,
    /// An angle in steps of 1.5°.
    Degrotate,
    /// An angle in steps of 15°, under three bits of colour.
    ColorDegrotate,
}

/// Words in the names of the usual nodes. The first row with a word of the name wins.
const USUAL: &[(&str, Param2)] = &[
    ("leaves needles sapling seed grass mushroom flowing source carpet", Param2::None),
    ("torch ladder vine button wallmounted", Param2::Wallmounted),
    (
        "stair slab door trapdoor gate bed chest furnace bookshelf shelf tree jungletree trunk log \
         darktree sprucetree birchtree acaciatree cactus pumpkin hay pillar anvil flat bones \
         dispenser dropper observer piston lever",
        Param2::Facedir,
    ),
];

impl Param2 {
    /// Each `paramtype2` of Luanti, with what it means here. A kind's own name comes first.
    #[doc(hidden)]
    pub const NAMES: &[(&str, Self)] = &[
        ("none", Self::None),
        ("facedir", Self::Facedir),
        ("4dir", Self::FourDir),
        ("wallmounted", Self::Wallmounted),
        ("degrotate", Self::Degrotate),
        ("colordegrotate", Self::ColorDegrotate),
        ("colorfacedir", Self::Facedir),
        ("color4dir", Self::FourDir),
        ("colorwallmounted", Self::Wallmounted),
        ("color", Self::None),
        ("leveled", Self::None),
        ("flowingliquid", Self::None),
        ("meshoptions", Self::None),
        ("glasslikeliquidlevel", Self::None),
    ];

    /// The kind that a node of this name has in Minetest Game, VoxeLibre and the mods that follow them.
    pub(crate) fn usual(node: &str) -> Self {
        let has = |words: &str| {
            let name = node.rsplit(':').next().unwrap_or(node);
            name.split('_').any(|word| words.split(' ').any(|other| other == word))
        };
        if node.starts_with("stairs:") || node == "doors:hidden" {
            Self::Facedir
        } else if has("sign") {
            if has("wall") { Self::Wallmounted } else { Self::Facedir }
        } else {
            USUAL.iter().find(|(words, _)| has(words)).map_or(Self::None, |&(_, kind)| kind)
        }
    }

    /// The state of a node. A kind that the node's name does not tell is written into the state, so that a
    /// material's name is all that it takes to turn it.
    pub(crate) fn state(self, node: &str, value: u8) -> BlockState {
        let usual = Self::usual(node);
        let mut properties = Vec::new();
        if self != Self::None || value != 0 {
            properties.push(("param2", value.to_string()));
            let name = Self::NAMES.iter().find(|row| row.1 == self && self != usual);
            properties.extend(name.map(|row| ("paramtype2", row.0.to_owned())));
        }
        BlockState::new(node, properties)
    }

    pub(crate) fn of(state: &BlockState) -> Self {
        let stated = Self::NAMES.iter().find(|row| Some(row.0) == state.property("paramtype2"));
        stated.map_or_else(|| Self::usual(state.name()), |row| row.1)
    }
}

/// The turned state, unless the orientation tilts a node that cannot lie that way.
pub(super) fn turned(state: &BlockState, turn: Orientation) -> Option<BlockState> {
    let Some(value) = state.property("param2").and_then(|value| value.parse::<u8>().ok()) else {
        return Some(state.clone());
    };
    let (node, value) = (state.name(), u32::from(value));
    let value = match Param2::of(state) {
        Param2::None => return Some(state.clone()),
        // A door is two nodes high whichever way it lies.
        Param2::Facedir if is_door(node) && !turn.is_upright() => return None,
        Param2::Facedir => value & !31 | facedir(node, value & 31, turn)?,
        Param2::FourDir => value & !3 | turn.turn_angle(value & 3, 1)?,
        Param2::Wallmounted => value & !7 | wallmounted(value & 7, turn)?,
        Param2::Degrotate => turn.turn_angle(value, 60)?,
        Param2::ColorDegrotate => value & !31 | turn.turn_angle(value & 31, 6)?,
    };
    let name = turn.is_mirrored().then(|| other_hand(node)).flatten();
    let value = value.to_string();
    let properties = state.properties().chain([("param2", &*value)]);
    Some(BlockState::new(name.as_deref().unwrap_or(node), properties))
}

fn facedir(node: &str, value: u32, turn: Orientation) -> Option<u32> {
    let [top, mut front] = FACEDIRS[value as usize % FACEDIRS.len()];
    // A corner stair is symmetric about its diagonal, so its mirror image leads with its left side.
    let is_corner = node.contains("stair") && (node.contains("_inner") || node.contains("_outer"));
    if is_corner && turn.is_mirrored() {
        front = top.cross(front);
    }
    let turned = [top, front].map(|direction| turn.turn_offset(direction));
    FACEDIRS.iter().position(|&other| other == turned).map(|value| value as u32)
}

fn wallmounted(value: u32, turn: Orientation) -> Option<u32> {
    use Facing::{Down, East, North, South, Up, West};
    let walls = [Up, Down, East, West, North, South];
    // 6 and 7 are the ceiling and the floor again, and stay as 0 and 1 do.
    let Some(&wall) = walls.get(value as usize) else {
        return turn.is_upright().then_some(value);
    };
    walls.iter().position(|&other| other == turn.turn_facing(wall)).map(|value| value as u32)
}

fn is_door(node: &str) -> bool {
    node.split([':', '_']).any(|word| word == "door")
}

/// A door's hinge is in its name, so its mirror image is another node.
fn other_hand(node: &str) -> Option<String> {
    let (stem, hand) = node.rsplit_once('_').filter(|_| is_door(node))?;
    let pairs = [["a", "b"], ["c", "d"], ["1", "2"], ["3", "4"]];
    let [left, right] = pairs.into_iter().find(|pair| pair.contains(&hand))?;
    Some(format!("{stem}_{}", if hand == left { right } else { left }))
}
