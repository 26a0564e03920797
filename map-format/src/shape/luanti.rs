//! The shapes of Luanti's nodes. A node that is named as Minecraft's block would be is left to that table.

use glam::IVec3;

use super::{
    Named, ShapeBox,
    parts::{self, Bend, NORTH, Part, facing, stair, turned, upright},
};

/// For each `facedir`, where a node's top points and where its north side does, on the world's axes.
pub const FACEDIRS: [[IVec3; 2]; 24] = {
    let (up, down, east, west) = (IVec3::Y, IVec3::NEG_Y, IVec3::X, IVec3::NEG_X);
    let (north, south) = (NORTH, IVec3::Z);
    let tops = [up, north, south, east, west, down];
    let fronts = [
        [north, east, south, west],
        [down, east, up, west],
        [up, east, down, west],
        [north, down, south, up],
        [north, up, south, down],
        [north, west, south, east],
    ];
    let mut table = [[up; 2]; 24];
    let mut value = 0;
    while value < 24 {
        table[value] = [tops[value / 4], fronts[value / 4][value % 4]];
        value += 1;
    }
    table
};

pub(super) fn boxes(node: Named) -> Option<Vec<ShapeBox>> {
    if node.namespace == "minecraft" {
        return None;
    }
    let param2 = node.get("param2").and_then(|value| value.parse::<u8>().ok());
    let first = node.name.split('_').next().unwrap_or_default();
    Some(match (node.namespace, first) {
        ("doors", "hidden") => Vec::new(),
        (_, "slab") if node.has("double") => return None,
        (_, "slab") if node.has("top") => upright(&parts::flipped(&[parts::SLAB], 1, true)),
        (_, "slab") => by_facedir(&[parts::SLAB], param2.unwrap_or(0)),
        (_, "fence") | ("mcl_fences", _) if !node.has("gate") => upright(&[parts::POST]),
        ("walls" | "mcl_walls", _) => upright(&[parts::WALL_POST]),
        ("xpanes", _) if !node.has("flat door trapdoor") => {
            [NORTH, IVec3::X].map(|front| facing(&[parts::FLAT_PANE], front)).concat()
        }
        ("flowers", "mushroom") => upright(parts::MUSHROOM),
        ("flowers", "waterlily") => upright(&[parts::CARPET]),
        ("flowers", _) => upright(parts::FLOWER),
        ("default", "apple") => upright(&[[5, 6, 5, 11, 12, 11]]),
        ("default" | "mcl_core", "papyrus" | "reeds") => upright(parts::STALKS),
        ("default", "snow") => upright(&[[0, 0, 0, 16, 4, 16]]),
        _ if is_tuft(node) => upright(parts::TUFT),
        _ => return directed(node, param2?),
    })
}

/// Grasses and crops, most of which end in their stage of growth.
fn is_tuft(node: Named) -> bool {
    let staged = node.name.ends_with(|last: char| last.is_ascii_digit());
    (staged && node.has("grass fern wheat cotton carrot potato beetroot"))
        || node.ends("junglegrass tallgrass dry_shrub deadbush")
}

/// The nodes whose shape needs their `param2`.
fn directed(node: Named, param2: u8) -> Option<Vec<ShapeBox>> {
    let parts: &[Part] = if node.has("stair") {
        let bends = [("inner", Bend::Inner), ("outer", Bend::Outer)];
        stair(bends.iter().find(|(word, _)| node.has(word)).map_or(Bend::Straight, |bend| bend.1))
    } else if node.has("trapdoor") {
        if node.has("open") { &[[0, 0, 0, 16, 16, 3]] } else { &[parts::TRAPDOOR] }
    } else if node.has("door") {
        &[parts::DOOR]
    } else if node.has("gate") {
        if node.has("open") { parts::OPEN_GATE } else { parts::GATE }
    } else if node.has("bed") {
        &[parts::BED]
    } else if node.namespace == "xpanes" {
        &[parts::FLAT_PANE]
    } else {
        return mounted(node, param2);
    };
    Some(by_facedir(parts, param2))
}

/// The `wallmounted` nodes, whose `param2` tells on which side their wall is.
fn mounted(node: Named, param2: u8) -> Option<Vec<ShapeBox>> {
    let walls = [IVec3::Y, IVec3::NEG_Y, IVec3::X, IVec3::NEG_X, NORTH, IVec3::Z];
    let wall = walls[usize::from(param2 & 7) % walls.len()];
    let parts = match () {
        () if node.has("torch") && wall.y != 0 => {
            return Some(parts::pointing(&[parts::TORCH], -wall));
        }
        () if node.has("torch") => parts::WALL_TORCH,
        () if node.has("ladder") => parts::LADDER,
        () if node.has("sign") && node.has("wall") => &[parts::WALL_SIGN],
        () if node.has("vine") => &[parts::SHEET],
        () => return None,
    };
    Some(facing(parts, -wall))
}

fn by_facedir(parts: &[Part], param2: u8) -> Vec<ShapeBox> {
    let [top, front] = FACEDIRS[usize::from(param2 & 31) % FACEDIRS.len()];
    turned(parts, top, front)
}
