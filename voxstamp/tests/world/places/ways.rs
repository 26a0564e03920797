//! Loops, locks and cover.

use std::collections::BTreeSet;

use voxstamp::{Instance, check};

use super::{count, first, refusal, square};
use crate::kit::{case_text, case_world, load_case};

/// The pieces that can be reached with some keys, by the joints alone.
fn reached(instance: &Instance, keys: &[usize]) -> BTreeSet<usize> {
    let open = || {
        instance.joints().iter().filter(|own| own.lock().is_none_or(|lock| keys.contains(&lock)))
    };
    let mut found = BTreeSet::from([0]);
    while let Some(joint) =
        open().find(|own| own.pieces().iter().filter(|p| found.contains(p)).count() == 1)
    {
        found.extend(joint.pieces());
    }
    found
}

#[test]
fn layouts_have_their_loops_and_can_be_solved_only_in_order() {
    let world = case_world("loops-and-locks");
    let dungeons = first(&world, "dungeon", test_kit::effort(100, 1000));
    let mut loops = BTreeSet::new();
    for dungeon in &dungeons {
        let (pieces, locks) = (dungeon.pieces(), dungeon.locks());
        loops.insert(dungeon.joints().len() + 1 - pieces.len());
        for joint in dungeon.joints() {
            let [a, b] = joint.pieces().map(|index| pieces[index].bounds());
            assert!(b.contains(joint.at()) && a.contains(joint.at() + joint.facing().to_vec()));
        }
        assert!((30..=70).contains(&pieces.iter().filter(|piece| !piece.is_cap()).count()));
        let index = |name| pieces.iter().position(|piece| piece.name() == name).unwrap();
        let goals = [locks[0].key_piece(), locks[1].key_piece(), index("treasury"), index("boss")];
        let with = |keys: &[usize]| goals.map(|goal| reached(dungeon, keys).contains(&goal));
        assert_eq!(with(&[]), [true, false, false, false]);
        assert_eq!(with(&[0]), [true, true, true, false]);
        assert_eq!(reached(dungeon, &[0, 1]).len(), pieces.len());
    }
    assert_eq!(loops, [2, 3, 4].into());

    let layer = &world.explain(square(0).union(square(5))).unwrap()[0];
    assert!(5 * layer.entries()[0].placed() >= 4 * layer.candidates());
    for dungeon in &dungeons[..10] {
        assert_eq!(check::faults(dungeon).unwrap(), []);
        let named = |own: voxstamp::PlacedMarker| {
            format!("{} {}", own.data().text("name").unwrap(), own.name())
        };
        let markers: Vec<_> = dungeon.markers().map(named).collect();
        assert_eq!(markers, ["brass lock", "brass key", "iron lock", "iron key"]);
    }
}

#[test]
fn every_guarded_piece_lies_behind_its_lock() {
    let text = case_text("loops-and-locks")
        .replace("\"treasury\", count = 1", "\"treasury\", weight = 9, count = [1, 5]");
    let dungeons = first(&load_case(&text), "dungeon", 60);
    assert!(dungeons.iter().any(|dungeon| count(dungeon, "treasury") > 1));
    for dungeon in dungeons {
        assert!(
            reached(&dungeon, &[1]).iter().all(|&own| dungeon.pieces()[own].name() != "treasury")
        );
    }
}

#[test]
fn ways_that_cannot_be_are_refused_or_explained() {
    let text = case_text("loops-and-locks");
    for (from, to, words) in [
        ("guards = \"boss\"", "guards = \"bos\"", "`boss`"),
        ("guards = \"boss\"", "guards = \"entrance\"", "the start"),
        ("guards = \"boss\"", "guards = \"wall\"", "a cap"),
        ("guards = \"boss\"", "guards = \"treasury\"", "two locks guard"),
        ("loops = [2, 4]", "loops = 30", "pieces"),
        ("  { structure = \"hall\", weight = 3 },\n", "", "three connectors"),
    ] {
        let message = refusal(&text.replace(from, to));
        assert!(message.contains(words), "{message}");
    }
    let crowded = load_case(&text.replace("loops = [2, 4]", "loops = 22"));
    assert_eq!(
        crowded.explain(square(0)).unwrap()[0].entries()[0].blocker().unwrap().name(),
        "loops"
    );
}

#[test]
fn the_cover_of_the_whole_spares_only_the_way_down() {
    let text = case_text("drape-overlap")
        .replace("drape = true, ", "")
        .replace("depth = 12,", "depth = 20, cover = 2,");
    let world = load_case(&text.replace("pieces = [20, 60]", "pieces = [10, 30]"));
    let terrain = world.terrain().unwrap();
    let mut spared = 0;
    for dungeon in first(&world, "dungeon", 8) {
        for piece in &dungeon.pieces()[1..] {
            let roof = piece.bounds().end().y - 1;
            if piece.bounds().positions().any(|at| terrain.column(at.x, at.z).soil() < roof + 2) {
                assert!(["stairs", "wall"].contains(&piece.name()), "{}", piece.name());
                spared += 1;
            }
        }
    }
    assert!(spared > 0);
}
