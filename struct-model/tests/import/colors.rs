use struct_model::import::Block;

fn color(name: &str) -> [i32; 3] {
    Block::new(&name.parse().unwrap()).color().map(i32::from)
}

#[test]
fn a_block_has_the_hue_of_what_it_is() {
    type Test = fn([i32; 3]) -> bool;
    let hues: [(Test, &str); 6] = [
        (|[r, g, b]| r > g + 40 && g > b + 40, "pumpkin carved_pumpkin jack_o_lantern orange_wool"),
        (
            |[r, g, b]| r > 2 * g && r > 2 * b,
            "poppy red_bed tnt red_mushroom_block wool[color=red]",
        ),
        (|[r, g, b]| g > r && g > b, "pumpkin_stem oak_sapling emerald_block default:jungleleaves"),
        (|[r, g, b]| b > r + 40 && b > g, "lapis_block cornflower light_blue_carpet blue_ice"),
        (|[r, g, b]| r > g && g > b && r < 200, "crafting_table spruce_stairs bookshelf dead_bush"),
        (
            |[r, g, b]| (r - g).abs() + (g - b).abs() < 12,
            "stone_brick_wall anvil mcl_core:stonebrickcarved",
        ),
    ];
    for (has_hue, names) in hues {
        names
            .split(' ')
            .for_each(|name| assert!(has_hue(color(name)), "{name}: {:?}", color(name)));
    }
}

#[test]
fn the_forms_of_a_mods_stone_share_a_grey() {
    let stone = color("mod:zorbite");
    let forms = ["mod:zorbite_bricks", "mod:polished_zorbite_slab", "stairs:stair_zorbite"];
    assert_eq!(forms.map(color), [stone; 3]);
    assert!((stone[0] - stone[1]).abs() < 32 && (stone[1] - stone[2]).abs() < 32);
    assert_ne!(stone, color("mod:quxite"));
    assert_eq!(["bricks", "brick_wall"].map(color), [[0xa3, 0x60, 0x4a]; 2]);
}

#[test]
fn things_of_one_wood_match_and_differ_from_its_bark() {
    let planks = color("birch_planks");
    assert_eq!(
        ["birch_stairs[half=top]", "birch_door", "stripped_birch_log"].map(color),
        [planks; 3]
    );
    assert_eq!(color("birch_wood"), color("birch_log[axis=x]"));
    assert!(planks != color("birch_log") && planks != color("dark_oak_planks"));
}
