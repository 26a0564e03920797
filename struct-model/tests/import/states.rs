//! Imports that keep block states.

use struct_model::{
    Param2,
    import::{MaterialRule, Selector},
};

use crate::{everything, files::*, named, stamp, stamp_with, table};

/// A schematic with one of each block along X.
fn row(blocks: &[&str]) -> Vec<u8> {
    let (palette, data): (Vec<_>, Vec<_>) =
        blocks.iter().zip(0..).map(|(&block, i)| ((block, i), i as u8)).unzip();
    packed(&schem(2, [blocks.len() as u16, 1, 1], &palette, &data, &[]))
}

/// An `.mts` with one of each node along X, each with its `param2`.
fn nodes(nodes: &[(&str, u8)]) -> Vec<u8> {
    let (names, params): (Vec<_>, Vec<_>) = nodes.iter().copied().unzip();
    let mut body = mts_body(&(0..nodes.len() as u16).map(|id| (id, 127)).collect::<Vec<_>>());
    body[3 * nodes.len()..].copy_from_slice(&params);
    [mts_header(4, [nodes.len() as u16, 1, 1], &[127], &names), zlib(&body)].concat()
}

fn names(file: &[u8], rules: impl IntoIterator<Item = MaterialRule>) -> Vec<String> {
    let stamp = stamp_with(
        file,
        &rules.into_iter().fold(everything(), |options, rule| options.with_rule(rule)),
    );
    named(&stamp).into_iter().map(|(_, name)| name.to_owned()).collect()
}

fn rule(pattern: &str) -> MaterialRule {
    MaterialRule::new(Selector::Pattern(pattern.to_owned()))
}

#[test]
fn equal_states_are_one_material_however_they_are_written() {
    let file = row(&[
        "minecraft:oak_stairs[half=top,facing=north]",
        "oak_stairs[facing=north,half=top]",
        "minecraft:oak_stairs[half=top]",
        "minecraft:oak_stairs[facing=east,half=top]",
    ]);
    assert_eq!(
        table(&stamp_with(&file, &everything())),
        [
            "minecraft:oak_stairs[facing=east,half=top]",
            "minecraft:oak_stairs[facing=north,half=top]"
        ]
    );
    assert_eq!(table(&stamp(&file)), ["minecraft:oak_stairs", "oak_stairs"]);
}

#[test]
fn a_rule_selects_by_state_or_by_the_bare_name() {
    let file = row(&[
        "a:oak_slab[type=top,wet=no]",
        "a:oak_slab[type=bottom,wet=no]",
        "a:oak_log[axis=x]",
    ]);
    let rules = [rule("*_slab[type=top]").with_name("ceiling"), rule("*_slab").with_name("floor")];
    assert_eq!(names(&file, rules), ["ceiling", "floor", "a:oak_log[axis=x]"]);
}

#[test]
fn a_renamed_block_keeps_its_states_while_it_stays_the_same_kind() {
    let renamed = |rule| names(&row(&["a:oak_log[axis=x]"]), [rule]).remove(0);
    assert_eq!(renamed(rule("*").with_name("a:ash_log")), "a:ash_log[axis=x]");
    assert_eq!(renamed(rule("*").with_name("a:ash_log").with_keep_states(false)), "a:ash_log");
    assert_eq!(renamed(rule("*").with_name("wood")), "wood");
    assert_eq!(renamed(rule("*").with_name("wood").with_keep_states(true)), "wood[axis=x]");
}

#[test]
fn param2_is_kept_with_the_kind_that_its_name_or_a_rule_gives() {
    let file = nodes(&[
        ("stairs:stair_wood", 0),
        ("default:stone", 0),
        ("default:leaves", 1),
        ("my:pipe", 3),
    ]);
    assert_eq!(
        names(&file, [rule("my:*").with_param2(Param2::FourDir)]),
        [
            "stairs:stair_wood[param2=0]",
            "default:stone",
            "default:leaves[param2=1]",
            "my:pipe[param2=3,paramtype2=4dir]"
        ]
    );
    assert_eq!(named(&stamp(&file))[3].1, "my:pipe");
}
