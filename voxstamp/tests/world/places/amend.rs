//! One's own building in a generator's village, and in a pack's.

use voxstamp::check;

use super::{count, first, refusal};
use crate::kit::{case_text, case_world, load_case, whole};

fn village(keys: &str) -> String {
    case_text("streets")
        .replace("generator = \"village\"", &format!("generator = 'village', {keys}"))
}

#[test]
fn the_case_has_its_added_and_changed_pieces() {
    let world = case_world("amended");
    for village in first(&world, "village", test_kit::effort(6, 40)) {
        assert_eq!([count(&village, "inn"), count(&village, "hut")], [1, 1]);
        let mut doors = village.markers().filter(|marker| marker.name() == "door");
        assert!(doors.any(|door| village.pieces()[door.piece().unwrap()].name() == "hut"));
        assert_eq!(check::faults(&village).unwrap(), []);
    }
    for hamlet in first(&world, "hamlet", 20) {
        assert_eq!([count(&hamlet, "post"), count(&hamlet, "hamlet:forge")], [1, 0]);
    }
}

#[test]
fn a_generator_takes_other_materials_and_marker_data() {
    let world = load_case(&village(
        "remap = [{ name = 'path', to = 'clay' }, { name = 'glass', skip = true }], \
         material_sets = { plaster = ['ochre'], clay = ['clay', 'brick'] }, amend = [{ piece = 'house', markers.chest = { loot = 'bread' } }]",
    ));
    let village = &first(&world, "village", 1)[0];
    let map = world.generate(whole(village.bounds())).unwrap();
    let has =
        |name| map.words().iter().any(|word| Some(word.material()) == world.materials().id(name));
    assert_eq!(
        ["clay", "ochre", "path", "glass", "plaster"].map(has),
        [true, true, false, false, false]
    );
    let looted = village.markers().filter(|marker| marker.data().text("loot") == Some("bread"));
    assert_eq!(looted.count(), count(village, "house"));
}

#[test]
fn a_name_that_is_not_there_gets_the_nearest() {
    for (keys, words) in [
        ("amend = [{ piece = 'in', count = 1 }]", "`inn`"),
        ("amend = [{ pool = 'plot', structure = 'village' }]", "`plots`"),
        ("amend = [{ piece = 'inn', markers.chset = { a = 1 } }]", "`chest`"),
        ("amend = [{ piece = 'inn', biomes = ['plain'] }]", "plains"),
        ("amend = [{ count = 1 }]", "`pool`"),
        ("remap = [{ name = 'plank', to = 'a' }]", "`planks`"),
        ("material_sets = { tile = ['slate'] }", "`tiles`"),
    ] {
        let message = refusal(&village(keys));
        assert!(message.contains(words), "{message}");
    }
    let doorless = case_text("amended").replace("name = \"door\"", "name = \"bed\"");
    assert!(refusal(&doorless).contains("no `door` marker"));
}
