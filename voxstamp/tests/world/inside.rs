//! `inside = "air"` keeps the world out of a structure's rooms.

use voxstamp::{IVec3, Word, World};

use crate::kit::{area, case_text, generate, instances, load_case, whole};

/// For the ships of one area: the dry cells below sea level inside their hulls, the wet ones, and the
/// dry ones outside.
fn cells(world: &World) -> [usize; 3] {
    let mut counts = [0; 3];
    let planks = world.materials().id("minecraft:oak_planks").unwrap();
    for ship in instances(world, area([0, 0, 0], [96, 32, 96])) {
        let map = generate(world, whole(ship.bounds().grown(IVec3::ONE, IVec3::ONE)));
        let is_hull = |word: Word| word.is_solid(world.iso()) && word.material() == planks;
        for (at, word) in map.iter().filter(|&(at, word)| at.y <= 20 && !is_hull(word)) {
            let meets =
                |side: IVec3| (1..16).filter_map(|far| map.get(at + side * far)).any(is_hull);
            let is_inside = [IVec3::X, IVec3::Z].iter().all(|&side| meets(side) && meets(-side));
            match (is_inside, word.is_liquid(world.iso())) {
                (true, false) => counts[0] += 1,
                (true, true) => counts[1] += 1,
                (false, false) => counts[2] += 1,
                (false, true) => {}
            }
        }
    }
    counts
}

#[test]
fn a_ship_has_a_dry_hold_and_water_right_up_to_its_hull() {
    let text = case_text("ship");
    let [hold, wet, dry_outside] = cells(&load_case(&text));
    assert!(hold > 9 * 30, "{hold}");
    assert_eq!((wet, dry_outside), (0, 0));
    assert_eq!(cells(&load_case(&text.replace("inside = \"air\"", ""))), [0, hold, 0]);
}
