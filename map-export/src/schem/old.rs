//! Today's names and states for the blocks of earlier Minecrafts.
//!
//! An editor updates blocks from a file's one data version, while a world's models come from many.

use map_format::BlockState;

use super::known;

/// Old names, each with today's. Where a property told the kind, this is the kind that was the default.
const RENAMED: &str = "\
    grass:short_grass grass_path:dirt_path sign:oak_sign standing_sign:oak_sign wall_sign:oak_wall_sign \
    planks:oak_planks sapling:oak_sapling log:oak_log log2:acacia_log leaves:oak_leaves leaves2:acacia_leaves \
    flowing_water:water flowing_lava:lava noteblock:note_block bed:red_bed golden_rail:powered_rail web:cobweb \
    tallgrass:short_grass deadbush:dead_bush wool:white_wool piston_extension:moving_piston \
    yellow_flower:dandelion red_flower:poppy brick_block:bricks mob_spawner:spawner wooden_door:oak_door \
    wooden_pressure_plate:oak_pressure_plate wooden_button:oak_button wooden_slab:oak_slab snow_layer:snow \
    reeds:sugar_cane fence:oak_fence fence_gate:oak_fence_gate trapdoor:oak_trapdoor portal:nether_portal \
    lit_pumpkin:jack_o_lantern lit_furnace:furnace[lit=true] lit_redstone_ore:redstone_ore[lit=true] \
    lit_redstone_lamp:redstone_lamp[lit=true] unlit_redstone_torch:redstone_torch[lit=false] \
    unpowered_repeater:repeater powered_repeater:repeater[powered=true] unpowered_comparator:comparator \
    powered_comparator:comparator[powered=true] daylight_detector_inverted:daylight_detector[inverted=true] \
    stained_glass:white_stained_glass stained_glass_pane:white_stained_glass_pane hardened_clay:terracotta \
    stained_hardened_clay:white_terracotta silver_glazed_terracotta:light_gray_glazed_terracotta \
    silver_shulker_box:light_gray_shulker_box carpet:white_carpet concrete:white_concrete \
    concrete_powder:white_concrete_powder monster_egg:infested_stone stonebrick:stone_bricks melon_block:melon \
    waterlily:lily_pad nether_brick:nether_bricks red_nether_brick:red_nether_bricks end_bricks:end_stone_bricks \
    skull:skeleton_skull quartz_ore:nether_quartz_ore slime:slime_block magma:magma_block double_plant:tall_grass \
    standing_banner:white_banner wall_banner:white_wall_banner stone_slab2:red_sandstone_slab \
    double_wooden_slab:oak_slab[type=double] double_stone_slab:smooth_stone_slab[type=double] \
    double_stone_slab2:red_sandstone_slab[type=double] purpur_double_slab:purpur_slab[type=double]";

/// Values of `color`, `variant` and `type` that are spelt otherwise in today's names.
const KINDS: &str = "\
    silver:light_gray smooth_granite:polished_granite smooth_diorite:polished_diorite \
    smooth_andesite:polished_andesite mossy_stonebrick:mossy_stone_bricks cracked_stonebrick:cracked_stone_bricks \
    chiseled_stonebrick:chiseled_stone_bricks stonebrick:stone_bricks smooth_sandstone:cut_sandstone \
    smooth_red_sandstone:cut_red_sandstone houstonia:azure_bluet syringa:lilac double_grass:tall_grass \
    double_fern:large_fern double_rose:rose_bush paeonia:peony tall_grass:short_grass wood_old:oak \
    chiseled:chiseled_quartz_block lines_x:quartz_pillar lines_y:quartz_pillar lines_z:quartz_pillar";

/// Properties that the game once kept for itself.
const IDLE: [&str; 6] = ["check_decay", "seamless", "nodrop", "legacy_data", "contents", "explode"];

fn look_up<'a>(table: &'a str, name: &str) -> Option<&'a str> {
    table.split_whitespace().find_map(|row| row.strip_prefix(name)?.strip_prefix(':'))
}

/// A block of the `minecraft` namespace as 1.21 has it. One that is not old stays as it is.
pub(super) fn updated(state: &BlockState) -> BlockState {
    let old = state.name().trim_start_matches("minecraft:");
    let renamed = BlockState::of_material(look_up(RENAMED, old).unwrap_or(old));
    let mut name = renamed.name().to_owned();
    let mut properties = Vec::new();
    for (key, value) in state.properties().filter(|(key, _)| !IDLE.contains(key)) {
        let (key, value) = match (key, value) {
            ("color" | "variant" | "type", _) if let Some(kind) = of_kind(&name, key, value) => {
                name = kind;
                continue;
            }
            ("variant", "default") | ("level", "0") if key == "variant" || old == "cauldron" => {
                continue;
            }
            ("decayable", _) => ("persistent", if value == "true" { "false" } else { "true" }),
            ("half", _) if name.ends_with("_slab") => ("type", value),
            ("north" | "east" | "south" | "west", "true") if name.ends_with("_wall") => {
                (key, "low")
            }
            ("north" | "east" | "south" | "west", "false") if name.ends_with("_wall") => {
                (key, "none")
            }
            ("facing", "up") if name.ends_with("torch") => continue,
            other => other,
        };
        let instead = match (name.as_str(), key) {
            ("short_grass", "snowy") => Some("grass_block"),
            ("cauldron", "level") => Some("water_cauldron"),
            ("torch", "facing") => Some("wall_torch"),
            ("redstone_torch", "facing") => Some("redstone_wall_torch"),
            ("pumpkin", "facing") => Some("carved_pumpkin"),
            _ => None,
        };
        instead.into_iter().for_each(|instead| instead.clone_into(&mut name));
        properties.push((key, value));
    }
    let properties = properties.into_iter().chain(renamed.properties());
    BlockState::new(&format!("minecraft:{name}"), properties)
}

/// Before 1.13 a block's colour, wood or stone was a property. Now it is the start of the name, or all of it.
fn of_kind(name: &str, key: &str, value: &str) -> Option<String> {
    let kind = look_up(KINDS, value).unwrap_or(value);
    // The longest end of the name first: `white_stained_glass` gives `red_stained_glass`.
    let ends = name.match_indices('_').map(|(at, _)| format!("{kind}{}", &name[at..]));
    let whole = (key != "color").then(|| kind.to_owned());
    ends.chain(whole).find(|name| known::has(name))
}
