//! What roads join, and what stands by them.

use voxstamp::{
    Entry, Facing, Fixed, GridBox, IVec3, Instance, Layer, Roads, World, check, struct_prune::Rule,
};

use super::{around, land, named, on_noise};
use crate::kit::{block, flat, is, load_case, whole};

fn distance(road: &Instance, to: GridBox) -> i32 {
    let (min, last) = (to.min().to_vec(), to.end().to_vec() - 1);
    let gaps = road.road().unwrap().path().iter().map(|at| at.to_vec());
    gaps.map(|at| (at - at.clamp(min, last)).with_y(0).abs().max_element()).min().unwrap()
}

#[test]
fn posts_stand_on_the_verge_and_face_the_road_and_trees_keep_off() {
    let world = load_case(&on_noise(3));
    let road = &named(&world, "roads", land(1024))[0];
    let all = world.instances(road.reach()).unwrap();
    let near = |name: &'static str, by| {
        all.iter().filter(move |own| own.structure() == name && distance(road, own.bounds()) <= by)
    };
    let on_land = road.road().unwrap().path().len()
        - road.road().unwrap().spans().iter().map(|own| own.steps().count()).sum::<usize>();
    assert!((on_land / 64..=on_land / 32 + 2).contains(&near("post", 4).count()), "{on_land}");
    for post in near("post", 4) {
        let (front, map) = (
            post.orientation().turn_facing(Facing::South).to_vec(),
            world.generate(whole(around(post.anchor(), 5))).unwrap(),
        );
        let is_solid = |at| map.get(at).unwrap().is_solid(world.iso());
        assert!((-1..3).all(|up| is_solid(post.anchor() + IVec3::Y * up)), "{post:?}");
        assert!(
            (-2..=0).any(|up| is(&world, &map, post.anchor() + front + IVec3::Y * up, "gravel")),
            "{post:?}"
        );
    }
    let trees: Vec<_> = all.iter().filter(|own| own.structure() == "oak").collect();
    assert!(!trees.is_empty());
    assert!(
        !road
            .road()
            .unwrap()
            .path()
            .iter()
            .any(|&at| trees.iter().any(|own| own.bounds().contains(at)))
    );
}

#[test]
fn inns_stand_by_the_way_and_paths_between_them_cross_it() {
    let more = "
        [[layers]]
        name = 'inns'
        kind = 'grid'
        cell = 24
        spacing = 120
        near = [{ layer = 'roads', within = 10 }]
        entries = [{ structure = 'inn' }]
        [[layers]]
        name = 'paths'
        kind = 'roads'
        between = ['inns']
        reach = 400
        width = 1
        grade = 0.5";
    let text = on_noise(3).replace(
        "[structures]",
        "[structures]\ninn = { file = 'models/hut.vox', ground = 'level' }",
    );
    let (plain, world) = (load_case(&on_noise(3)), load_case(&(text + more)));
    let [inns, roads, paths] = ["inn", "roads", "paths"].map(|name| named(&world, name, land(768)));
    assert!(inns.len() >= 3 && paths.len() >= 2, "{inns:?} {paths:?}");
    let paths_of = |all: &[Instance]| {
        all.iter().map(|own| own.road().unwrap().path().to_vec()).collect::<Vec<_>>()
    };
    assert_eq!(paths_of(&roads), paths_of(&named(&plain, "roads", land(768))));
    for inn in &inns {
        let near = named(&world, "roads", around(inn.anchor(), 32));
        assert!(
            (3..=12).contains(&near.iter().map(|road| distance(road, inn.bounds())).min().unwrap())
        );
    }
    for road in roads.iter().chain(&paths) {
        assert_eq!(check::faults(road).unwrap(), []);
    }
}

fn towers(places: &[[i32; 2]]) -> World {
    let places = places.iter().fold(Fixed::new(), |all, &[x, z]| all.with_column(x, z));
    let world = flat(1).with_structure("tower", block("brick", [7, 12, 7]));
    let world = world.with_layer(Layer::fixed("towers", places).with_entry(Entry::new("tower")));
    world
        .with_layer(Layer::roads("roads", Roads::between(["towers"]).with_reach(400)))
        .build()
        .unwrap()
}

#[test]
fn a_new_place_changes_only_the_roads_near_it() {
    let row = [[0, 0], [300, 10], [600, 0], [900, 30], [2000, 0]];
    let (old, new) = (towers(&row), towers(&[&row[..], &[[450, 60]]].concat()));
    let all = around([1000, 0, 0].into(), 1200);
    for road in named(&old, "roads", all) {
        assert_eq!(check::faults(&road).unwrap(), []);
    }
    let diff = old.diff(&new, all).unwrap();
    let roads = diff.structures().iter().find(|own| own.name() == "roads").unwrap();
    assert_eq!([roads.kept(), roads.added(), roads.gone(), roads.changed()], [2, 2, 1, 0]);
}

#[test]
fn two_islands_have_a_road_only_if_a_bridge_is_long_enough() {
    let islands = |longest: u32| {
        load_case(&format!(
            "version = 3
            terrain = {{ kind = 'formula', sea_level = 0, height = 'clamp(12 - min(distance(0, 0), distance(300, 0)) / 5, -12, 4)' }}
            structures.hut = {{ file = 'models/hut.vox' }}
            layers = [
              {{ name = 'huts', kind = 'fixed', at = [[0, 0], [300, 0]], entries = [{{ structure = 'hut' }}] }},
              {{ name = 'roads', kind = 'roads', between = ['huts'], bridge = {{ longest = {longest} }} }},
            ]"
        ))
    };
    let all = around([150, 0, 0].into(), 300);
    let report = &islands(64).explain(all).unwrap()[1];
    assert_eq!((report.candidates(), report.entries()[0].blocker()), (1, Some(Rule::Bridge)));
    assert_eq!(named(&islands(64), "roads", all), []);
    let roads = named(&islands(256), "roads", all);
    assert!(roads[0].road().unwrap().spans()[0].steps().count() > 150);
    assert_eq!(check::faults(&roads[0]).unwrap(), []);
}

#[test]
fn explain_counts_every_link_and_what_stands_by_its_road() {
    let world = load_case(&on_noise(3));
    let report = &world.explain(land(1536)).unwrap()[1];
    let entry = &report.entries()[0];
    let inside = named(&world, "roads", land(1536))
        .into_iter()
        .filter(|own| land(1536).contains(own.anchor()));
    assert_eq!(entry.placed(), inside.count() as u64);
    assert_eq!(
        entry.placed() + entry.dropped().map(|(_, count)| count).sum::<u64>(),
        report.candidates()
    );
    assert!(entry.pieces()[0].name() == "post" && entry.pieces()[0].placed() > entry.placed());
}

#[test]
fn the_villages_of_version_2_have_roads_from_their_streets() {
    let world = load_case(
        &on_noise(3)
            .replace("version = 3", "version = 2")
            .replace("cell = 12", "cell = 12\navoid = ['roads']"),
    );
    let roads = named(&world, "roads", land(1024));
    assert!(roads.len() >= 4);
    for road in &roads {
        let faults = check::faults(road).unwrap();
        assert!(faults.iter().all(|fault| fault.kind().name() != "barred"), "{faults:?}");
    }
}
