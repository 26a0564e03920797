//! The shapes of Minecraft's blocks, told by the last words of their names. They are likenesses, and not
//! the game's own models.

use glam::IVec3;

use super::{
    Named, ShapeBox,
    parts::{self, Bend, NORTH, Part, facing, flipped, pointing, upright},
};

const SIDES: [(&str, IVec3); 6] = [
    ("north", NORTH),
    ("east", IVec3::X),
    ("south", IVec3::Z),
    ("west", IVec3::NEG_X),
    ("up", IVec3::Y),
    ("down", IVec3::NEG_Y),
];

/// Blocks that at most turn to their `facing`. The first row with an ending that fits wins.
const PLAIN: &[(&str, &[Part])] = &[
    ("barrier structure_void moving_piston", &[]),
    ("wall_torch", parts::WALL_TORCH),
    ("torch", &[parts::TORCH]),
    ("ladder", parts::LADDER),
    ("wall_sign", &[parts::WALL_SIGN]),
    ("wall_banner", &[[1, 0, 14, 15, 16, 16]]),
    ("wall_head wall_skull", &[[4, 4, 8, 12, 12, 16]]),
    ("wall_fan", &[[2, 6, 7, 14, 8, 16]]),
    ("tripwire_hook", &[[6, 2, 12, 10, 9, 16]]),
    ("cocoa", &[[5, 4, 1, 11, 12, 7]]),
    ("piston_head", &[[0, 0, 0, 16, 16, 4], [6, 6, 4, 10, 10, 16]]),
    ("player_head zombie_head creeper_head dragon_head piglin_head skull", &[[4, 0, 4, 12, 8, 12]]),
    ("bed", &[parts::BED]),
    ("chest decorated_pot", &[[1, 0, 1, 15, 14, 15]]),
    ("carpet lily_pad pink_petals leaf_litter wildflowers frogspawn", &[parts::CARPET]),
    ("pressure_plate", &[[1, 0, 1, 15, 1, 15]]),
    ("repeater comparator", &[[0, 0, 0, 16, 2, 16]]),
    ("daylight_detector stonecutter sculk_sensor sculk_shrieker", &[parts::SLAB]),
    ("campfire cake", &[[1, 0, 1, 15, 7, 15]]),
    ("enchanting_table end_portal_frame", &[[0, 0, 0, 16, 12, 16]]),
    ("farmland dirt_path grass_path", &[[0, 0, 0, 16, 15, 16]]),
    ("anvil", &[[2, 0, 2, 14, 4, 14], [6, 4, 4, 10, 10, 12], [3, 10, 0, 13, 16, 16]]),
    ("lectern", &[[0, 0, 0, 16, 2, 16], [4, 2, 4, 12, 12, 12], [0, 12, 2, 16, 15, 15]]),
    ("brewing_stand", &[[2, 0, 2, 14, 2, 14], [7, 2, 7, 9, 14, 9]]),
    ("grindstone", &[[4, 2, 2, 12, 14, 14]]),
    ("bell", &[[4, 4, 4, 12, 13, 12], [7, 13, 7, 9, 16, 9]]),
    ("flower_pot", &[POT]),
    ("candle sea_pickle turtle_egg", &[[6, 0, 6, 10, 6, 10]]),
    ("bamboo pointed_dripstone", &[parts::POST]),
    ("big_dripleaf", &[[7, 0, 7, 9, 14, 9], [0, 14, 0, 16, 15, 16]]),
    ("spore_blossom hanging_roots", &[[3, 10, 3, 13, 16, 13]]),
    ("mangrove_roots", &[[0, 0, 0, 16, 16, 16]]),
    ("brown_mushroom red_mushroom fungus", parts::MUSHROOM),
    ("sapling propagule azalea bush", parts::SHRUB),
    (
        "dandelion poppy orchid allium bluet tulip daisy cornflower lily_of_the_valley rose \
         torchflower eyeblossom red_flower yellow_flower",
        parts::FLOWER,
    ),
    (
        "sugar_cane reeds kelp kelp_plant vines vines_plant tall_grass large_fern tall_seagrass \
         sunflower lilac peony pitcher_plant double_plant dripleaf_stem hanging_moss cobweb",
        parts::STALKS,
    ),
    (
        "short_grass dry_grass tallgrass fern seagrass deadbush roots sprouts wheat carrots potatoes \
         beetroots nether_wart melon_stem pumpkin_stem crop coral coral_fan small_dripleaf fire",
        parts::TUFT,
    ),
];

const POT: Part = [5, 0, 5, 11, 6, 11];

pub(super) fn boxes(block: Named) -> Option<Vec<ShapeBox>> {
    let side = SIDES.iter().find(|(name, _)| block.is("facing", name));
    let front = side.map(|&(_, front)| front);
    by_properties(block, front).or_else(|| joined(block)).or_else(|| {
        let (_, parts) = PLAIN.iter().find(|(endings, _)| block.ends(endings))?;
        Some(facing(parts, front.unwrap_or(NORTH)))
    })
}

/// The blocks whose shape depends on more than their `facing`. A stair or a door whose states were
/// dropped has no known side, and stays a cube.
fn by_properties(block: Named, front: Option<IVec3>) -> Option<Vec<ShapeBox>> {
    let on_top = block.is("half", "top") || block.is("type", "top");
    let is_open = block.is("open", "true");
    let number = |key| block.get(key).and_then(|value| value.parse::<u8>().ok());
    let vanilla = (block.namespace == "minecraft").then_some(block.name);
    Some(if block.ends("stairs") {
        let shape = block.get("shape").unwrap_or_default();
        let bend = match shape.split('_').next() {
            Some("inner") => Bend::Inner,
            Some("outer") => Bend::Outer,
            _ => Bend::Straight,
        };
        let parts = flipped(parts::stair(bend), 0, shape.ends_with("right"));
        facing(&flipped(&parts, 1, on_top), front?)
    } else if block.ends("slab") && !block.is("type", "double") && !block.has("double") {
        upright(&flipped(&[parts::SLAB], 1, on_top))
    } else if block.ends("door") && is_open {
        facing(&flipped(&[[0, 0, 0, 3, 16, 16]], 0, block.is("hinge", "right")), front?)
    } else if block.ends("door") || block.ends("trapdoor") && is_open {
        facing(&[parts::DOOR], front?)
    } else if block.ends("trapdoor") {
        upright(&flipped(&[parts::TRAPDOOR], 1, on_top))
    } else if block.ends("fence_gate") {
        facing(if is_open { parts::OPEN_GATE } else { parts::GATE }, front.unwrap_or(NORTH))
    } else if block.ends("button lever") {
        let wall = match block.get("face") {
            Some("floor") => IVec3::Y,
            Some("ceiling") => IVec3::NEG_Y,
            _ => front.unwrap_or(NORTH),
        };
        facing(&[[5, 5, 14, 11, 11, 16]], wall)
    } else if block.ends("sign banner") && !block.ends("wall_sign wall_banner") {
        let board: &[Part] = match block.has("hanging") {
            true => &[[1, 0, 7, 15, 10, 9], [3, 10, 7, 5, 16, 9], [11, 10, 7, 13, 16, 9]],
            false => &[[7, 0, 7, 9, 8, 9], [0, 8, 7, 16, 16, 9]],
        };
        // Boxes cannot slant, so the board takes the nearer axis.
        let across = matches!(number("rotation").unwrap_or(0) % 8, 3..=5);
        facing(board, front.unwrap_or(if across { IVec3::X } else { NORTH }))
    } else if block.ends("lantern") && !block.ends("sea_lantern jack_o_lantern") {
        upright(&flipped(
            &[[5, 0, 5, 11, 8, 11], [7, 8, 7, 9, 10, 9]],
            1,
            block.is("hanging", "true"),
        ))
    } else if block.ends("chain end_rod lightning_rod") {
        let axis = ["x", "y", "z"].iter().position(|axis| block.is("axis", axis));
        pointing(&[[7, 0, 7, 9, 16, 9]], front.unwrap_or(IVec3::AXES[axis.unwrap_or(1)]))
    } else if block.ends("amethyst_cluster amethyst_bud") {
        pointing(&[[4, 0, 4, 12, 6, 12]], front.unwrap_or(IVec3::Y))
    } else if block.ends("rail") {
        let along_x =
            block.get("shape").is_some_and(|s| s.ends_with("east") || s.ends_with("west"));
        facing(
            &[[2, 0, 0, 4, 1, 16], [12, 0, 0, 14, 1, 16]],
            if along_x { IVec3::X } else { NORTH },
        )
    } else if block.ends("nether_portal") {
        facing(&[[0, 0, 6, 16, 16, 10]], if block.is("axis", "z") { IVec3::X } else { NORTH })
    } else if block.ends("hopper") {
        upright(&[[0, 10, 0, 16, 16, 16], [4, 2, 4, 12, 10, 12]])
    } else if block.name.starts_with("potted_") {
        upright(&[POT, [7, 6, 7, 9, 13, 9]])
    } else if block.ends("snow snow_layer") && block.get("layers").is_some() {
        upright(&[[0, 0, 0, 16, 2 * number("layers")?.clamp(1, 8), 16]])
    } else if vanilla == Some("grass") && block.get("snowy").is_none() {
        // Before 1.13 this was the name of the ground, which alone has `snowy`.
        upright(parts::TUFT)
    } else if vanilla == Some("light") {
        Vec::new()
    } else {
        return None;
    })
}

/// The blocks that have a property for each side, and an arm towards those that are set.
fn joined(block: Named) -> Option<Vec<ShapeBox>> {
    let (middle, arm): (&[Part], &[Part]) = if block.ends("fence") {
        (&[parts::POST], &[[7, 6, 0, 9, 9, 6], [7, 12, 0, 9, 15, 6]])
    } else if block.ends("pane bars") {
        (&[[7, 0, 7, 9, 16, 9]], &[[7, 0, 0, 9, 16, 7]])
    } else if block.ends("wall") {
        (if block.is("up", "false") { &[] } else { &[parts::WALL_POST] }, &[[5, 0, 0, 11, 14, 8]])
    } else if block.ends("redstone_wire tripwire") {
        (&[[6, 0, 6, 10, 1, 10]], &[[7, 0, 0, 9, 1, 6]])
    } else if block.ends("vine lichen sculk_vein resin_clump") {
        (&[], &[[0, 0, 0, 16, 16, 1]])
    } else {
        return None;
    };
    let clings = middle.is_empty() && !block.ends("wall");
    let mut boxes = upright(middle);
    for &(side, direction) in &SIDES[..if clings { 6 } else { 4 }] {
        match block.get(side) {
            None | Some("false" | "none") => {}
            Some("tall") => boxes.extend(facing(&[[5, 0, 0, 11, 16, 8]], direction)),
            Some(_) => boxes.extend(facing(arm, direction)),
        }
    }
    // With its states dropped, a pane or a vine would all but vanish.
    if boxes.is_empty() || block.ends("pane bars") && block.state.properties().next().is_none() {
        boxes = [NORTH, IVec3::X].map(|front| facing(&[parts::FLAT_PANE], front)).concat();
    }
    Some(boxes)
}
