//! The walker passes version 3's villages and dungeons, and finds the faults of version 2's.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use voxstamp::{Instance, check};

use super::{first, square};
use crate::kit::{case_text, case_world, load_case};

const HILLS: &str = "seed = 3\nterrain = { kind = 'noise', hills = 40, mountains = 140 }";

fn in_version(case: &str, version: u32) -> String {
    case_text(case).replace("version = 3", &format!("version = {version}"))
}

fn faults(instances: &[Instance]) -> Vec<(&Instance, &str, check::Fault)> {
    let found: Vec<_> = instances.par_iter().map(|own| check::faults(own).unwrap()).collect();
    let all =
        instances.iter().zip(found).flat_map(|(own, all)| all.into_iter().map(move |f| (own, f)));
    all.map(|(own, fault)| (own, own.pieces()[fault.piece().unwrap()].name(), fault)).collect()
}

fn kinds(instances: &[Instance]) -> BTreeSet<&'static str> {
    faults(instances).iter().map(|(.., fault)| fault.kind().name()).collect()
}

#[test]
fn villages_can_be_walked_on_plains_and_on_hills() {
    for text in [case_text("streets"), case_text("streets").replace("seed = 3", HILLS)] {
        let villages = first(&load_case(&text), "village", test_kit::effort(10, 200));
        assert_eq!(faults(&villages), []);
    }
}

#[test]
fn dungeons_can_be_walked_and_stay_under_the_land() {
    let dungeons = first(&case_world("dungeon-in-daylight"), "dungeon", test_kit::effort(10, 200));
    assert_eq!(faults(&dungeons), []);
    for dungeon in dungeons {
        assert!(dungeon.locks().len() == 2 && dungeon.joints().len() >= dungeon.pieces().len());
    }
}

#[test]
fn the_walker_finds_the_faults_of_version_2() {
    let villages = first(&load_case(&in_version("streets", 2)), "village", 12);
    assert!(kinds(&villages).is_superset(&["floor", "step"].into()), "{:?}", kinds(&villages));
    let dungeons = first(&load_case(&in_version("dungeon-in-daylight", 2)), "dungeon", 12);
    assert!(kinds(&dungeons).contains("showing"));
}

#[test]
fn the_walker_finds_a_blocked_way_and_a_floating_house() {
    let plugged = case_text("loops-and-locks").replace(
        "corner.vox\", inside = \"air\", overwrite = \"solid\"",
        "corner.vox\", overwrite = \"solid\"",
    );
    assert!(
        kinds(&first(&load_case(&plugged), "dungeon", 3))
            .is_superset(&["doorway", "marker"].into())
    );
    let raised = load_case(
        "version = 3
        structures.post = { file = 'models/post.vox', ground = 'level', anchor = [0, -4, 0] }
        structures.house.start = 'posts'
        pools.posts.pieces = ['post']
        layers = [{ name = 'a', kind = 'grid', cell = 256, entries = [{ structure = 'house' }] }]",
    );
    assert!(kinds(&first(&raised, "house", 2)).contains("floating"));
}

#[test]
fn hills_have_twice_the_villages_of_version_2() {
    let [old, new] = [2, 3].map(|version| {
        let world = load_case(&in_version("streets", version).replace("seed = 3", HILLS));
        (0..24).map(|step| world.instances(square(step)).unwrap().len()).sum::<usize>()
    });
    assert!(old > 5 && new >= 2 * old, "{old} and {new}");
}

#[test]
fn no_two_boxes_meet() {
    let raised =
        case_text("streets").replace("\"village\", biomes", "\"village\", sink = -3, biomes");
    for (text, name) in [(case_text("drape-overlap"), "dungeon"), (raised, "village")] {
        for instance in first(&load_case(&text), name, test_kit::effort(40, 400)) {
            let boxes: Vec<_> = instance.pieces().iter().map(|piece| piece.bounds()).collect();
            for (index, own) in boxes.iter().enumerate() {
                assert!(
                    !boxes[..index].iter().any(|other| other.meets(*own)),
                    "{instance:?}, {index}"
                );
            }
        }
    }
}

#[test]
fn a_packs_streets_have_no_tall_step() {
    let text = case_text("streets")
        .replace("generator = \"village\"", "pack = '../hamlet', id = 't:hamlet'");
    let steps = |version: &str| {
        let world = load_case(&text.replace("seed = 3", HILLS).replace("version = 3", version));
        let (villages, mut found) = (first(&world, "village", 30), BTreeMap::new());
        faults(&villages)
            .iter()
            .for_each(|(.., own)| *found.entry(own.kind().name()).or_insert(0) += 1);
        found.get("step").copied()
    };
    assert!(steps("version = 2").is_some() && steps("version = 3").is_none());
}
