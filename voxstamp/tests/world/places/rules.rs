//! The defaults of version 3 for layers and entries.

use voxstamp::{IVec3, Instance, World};

use super::{first, square};
use crate::kit::{case_text, case_world, load_case};

fn meets(village: &Instance, other: &Instance, gap: i32) -> bool {
    let near = other.bounds().grown(IVec3::splat(gap), IVec3::splat(gap));
    village.pieces().iter().any(|piece| piece.bounds().meets(near))
}

#[test]
fn near_comes_before_spacing() {
    let with_post = |world: &World| {
        let has_post = |village: &&Instance| {
            let around =
                world.instances(village.reach().grown(IVec3::splat(4), IVec3::splat(4))).unwrap();
            around.iter().any(|other| other.structure() == "post")
        };
        first(world, "village", 40).iter().filter(has_post).count()
    };
    assert!(with_post(&case_world("one-beside-each")) >= 32);
    let as_before =
        case_text("one-beside-each").replace("spacing = 130", "spacing = 130\nnear_first = false");
    assert!(with_post(&load_case(&as_before)) < 8);
}

#[test]
fn trees_keep_off_buildings_unless_they_opt_out() {
    let trees_in_villages = |keys: &str| {
        let world = load_case(&format!(
            "{}\n[[layers]]\nname = 'woods'\nkind = 'grid'\ncell = 14\n{keys}\nentries = [{{ structure = 'oak' }}]
            [structures.oak]\ngenerator = 'broadleaf'\nvariants = 1",
            case_text("streets")
        ));
        let village = world.locate("village", [0; 3], 2000).unwrap().unwrap();
        let trees = world.instances(village.bounds()).unwrap();
        assert!(trees.len() > 5);
        trees.iter().filter(|own| own.structure() == "oak" && meets(&village, own, 0)).count()
    };
    assert!(trees_in_villages("") == 0 && trees_in_villages("avoid = []") > 0);
}

#[test]
fn the_default_avoid_makes_no_circle() {
    let text = case_text("one-beside-each")
        .replace("avoid = [\"villages\"]\nnear = [{ layer = \"villages\", within = 3 }]\n", "");
    let world = load_case(&text.replace("spacing = 8", "spacing = 8\navoid = ['posts']"));
    assert!(!world.instances(square(0)).unwrap().is_empty());
}

/// The pieces with a column in another biome than the plains.
fn strays(text: &str, name: &str) -> usize {
    let world = load_case(text);
    let terrain = world.terrain().unwrap();
    let plains = terrain.biomes().iter().position(|own| own == "plains").unwrap();
    let is_astray = |piece: &&voxstamp::PlacedPiece| {
        let (min, last) = (piece.bounds().min(), piece.bounds().end() + IVec3::NEG_ONE);
        piece.name().contains(name)
            && [min, last].iter().any(|&at| usize::from(terrain.biome(at).index()) != plains)
    };
    first(&world, "village", 12)
        .iter()
        .map(|own| own.pieces().iter().filter(is_astray).count())
        .sum()
}

#[test]
fn whole_holds_for_every_piece_and_a_piece_keeps_to_its_biomes() {
    let text = |keys: &str| {
        case_text("streets").replace("[\"plains\", \"forest\"]", &format!("['plains'], {keys}"))
    };
    assert!(
        strays(&text("whole = true"), "") == 0 && strays(&text("whole = 'start'"), "house") > 0
    );
    let amend = "\"village\", amend = [{ piece = 'house', biomes = ['plains'] }] }\n\n";
    assert_eq!(strays(&text("whole = 'start'").replace("\"village\" }\n\n", amend), "house"), 0);
}
