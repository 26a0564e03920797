//! What users of other generators report: roads that are too steep, lead nowhere, dam a river or break.

use std::collections::HashSet;

use rayon::prelude::*;
use voxstamp::{DenseMap, GridPos, IVec3, Instance, Road, SpanKind, World, check, map_walk::SIDES};

use super::{around, land, named, on_continent, on_noise, with_span};
use crate::kit::{is, load_case, whole};

fn assert_gentle(road: &Road, every: usize) {
    for pair in road.path().windows(2) {
        assert!(SIDES.contains(&(pair[1].to_vec() - pair[0].to_vec()).with_y(0)), "{pair:?}");
    }
    assert!(
        road.path().windows(every + 1).all(|own| own[0].y.abs_diff(own[every].y) <= 1),
        "{road:?}"
    );
}

fn assert_sound(world: &World, instance: &Instance) {
    let road = instance.road().unwrap();
    assert_eq!(check::faults(instance).unwrap(), [], "{road:?} on seed {}", world.seed());
    assert_gentle(road, 4);
    assert!(road.spans().iter().all(|span| span.steps().count() <= 128));
    let (path, terrain) = (road.path(), world.terrain().unwrap());
    for (at, id) in [path[0], path[path.len() - 1]].into_iter().zip(instance.ends().unwrap()) {
        let village = named(world, "village", around(at, 0)).into_iter().find(|own| own.id() == id);
        assert!(village.unwrap().markers().any(|own| own.name() == "gate" && own.at() == at));
    }
    for (step, at) in path.iter().enumerate() {
        let column = terrain.column(at.x, at.z);
        let is_bridge = road
            .spans()
            .iter()
            .any(|own| own.kind() == SpanKind::Bridge && own.steps().contains(&step));
        assert!(
            column.water() == column.soil() || (is_bridge && at.y > column.water() + 1),
            "{at}"
        );
    }
}

#[test]
fn a_walker_follows_every_road_from_square_to_square() {
    let (seeds, side, least) = test_kit::effort((1, 768, 8), (5, 2048, 200));
    let mut count = 0;
    for text in (1..=seeds).flat_map(|seed| [on_noise(seed), on_continent(seed)]) {
        let world = load_case(&text);
        let roads = named(&world, "roads", land(side));
        roads.par_iter().for_each(|road| assert_sound(&world, road));
        count += roads.len();
    }
    assert!(count >= least, "{count}");
}

#[test]
fn four_villages_in_five_have_a_road_and_none_is_cut() {
    for text in [on_noise(3), on_continent(1)] {
        let world = load_case(&text);
        let (villages, roads) = (
            named(&world, "village", land(2560)),
            named(&world, "roads", around([1280, 0, 1280].into(), 1500)),
        );
        let ends: HashSet<_> = roads.iter().flat_map(|own| own.ends().unwrap()).collect();
        let joined = villages.iter().filter(|own| ends.contains(&own.id())).count();
        assert!(
            villages.len() > 15 && 5 * joined >= 4 * villages.len(),
            "{joined} of {}",
            villages.len()
        );
        for path in roads.iter().map(|own| own.road().unwrap().path()) {
            let inner = &path[1..path.len() - 1];
            let pieces =
                villages.iter().filter(|own| inner.iter().any(|&at| own.bounds().contains(at)));
            for piece in pieces.flat_map(Instance::pieces) {
                assert!(!inner.iter().any(|&at| piece.bounds().contains(at)));
            }
        }
    }
}

/// A part of the world, and of its base terrain.
fn both(world: &World, at: GridPos, by: i32) -> [DenseMap; 2] {
    [world, &world.without_structures()].map(|own| own.generate(whole(around(at, by))).unwrap())
}

#[test]
fn a_river_keeps_its_water_under_a_bridge() {
    let world = load_case(&on_continent(1));
    let (terrain, iso, mut crossings) = (world.terrain().unwrap(), world.iso(), 0);
    for instance in named(&world, "roads", land(2048)) {
        let is_river = |at: &&GridPos| {
            let column = terrain.column(at.x, at.z);
            column.water() > column.soil().max(0)
        };
        let Some(&at) = instance.road().unwrap().path().iter().find(is_river) else { continue };
        let [built, base] = both(&world, at, 14);
        let wet = || base.iter().filter(|(_, word)| word.is_liquid(iso)).map(|(at, _)| at);
        let lost = wet().filter(|&at| !built.get(at).unwrap().is_liquid(iso));
        // Piers stand under the rails, so the middle of the road has none.
        assert!(lost.into_iter().all(|at| is(&world, &built, at, "planks")), "{at}");
        assert!(
            wet()
                .filter(|own| (own.x, own.z) == (at.x, at.z))
                .all(|at| built.get(at).unwrap().is_liquid(iso))
        );
        let is_air =
            |map: &DenseMap, at| map.get(at).is_some_and(|word| word.density() < iso.level());
        for beside in wet().flat_map(|at| SIDES.map(|side| at + side)) {
            assert!(!is_air(&built, beside) || is_air(&base, beside), "{beside}");
        }
        crossings += 1;
    }
    assert!(crossings >= 3, "{crossings}");
}

#[test]
fn a_bridge_has_rails_and_piers_down_to_the_ground() {
    let (text, at) = with_span(SpanKind::Bridge);
    let world = load_case(&text);
    let ([built, base], iso) = (both(&world, at, 40), world.iso());
    let planks =
        |at| built.get(at).is_some_and(|own| own.is_solid(iso)) && is(&world, &built, at, "planks");
    assert!(planks(at + IVec3::NEG_Y));
    let has_rail = |side: IVec3| {
        (1..=4).any(|by| {
            (-1..=1).any(|up| {
                planks(at + side * by + IVec3::Y * up)
                    && planks(at + side * by + IVec3::Y * (up + 1))
            })
        })
    };
    assert!([IVec3::X, IVec3::Z].into_iter().any(|side| has_rail(side) && has_rail(-side)));
    let is_foot = |at: &GridPos| {
        (0..3).all(|up| planks(*at + IVec3::Y * up))
            && base.get(*at).is_some_and(|own| own.is_solid(iso))
    };
    let near = around(at, 12).grown(IVec3::Y * 27, IVec3::ZERO);
    assert!(near.positions().filter(is_foot).count() >= 2);
}

#[test]
fn a_tunnel_is_lined_and_dry() {
    let (text, at) = with_span(SpanKind::Tunnel);
    let world = load_case(&text);
    let ([built, base], iso) = (both(&world, at, 6), world.iso());
    assert!(base.get(at + IVec3::Y * 4).unwrap().is_solid(iso));
    let (mut inside, mut next) = (vec![at], 0);
    while let Some(&own) = inside.get(next) {
        for to in SIDES.into_iter().chain([IVec3::Y, IVec3::NEG_Y]).map(|side| own + side) {
            let Some(word) = built.get(to).filter(|_| !inside.contains(&to)) else { continue };
            match word.is_solid(iso) {
                true => assert!(
                    is(&world, &built, to, "lining") || is(&world, &built, to, "gravel"),
                    "{to}"
                ),
                false => inside.push(to),
            }
            assert_eq!(word.liquid(), 0);
        }
        next += 1;
    }
    assert!(inside.len() > 100);
}

#[test]
fn other_widths_and_grades_can_be_walked() {
    for (width, grade, every) in [(1, "0.5", 2), (4, "0.125", 8), (7, "0.34", 2)] {
        let text = on_noise(3).replace("width = 3", &format!("width = {width}"));
        let world = load_case(&text.replace("0.25", grade));
        let roads = named(&world, "roads", land(768));
        assert!(roads.len() >= 3);
        for road in &roads[..3] {
            assert_gentle(road.road().unwrap(), every);
            assert_eq!(check::faults(road).unwrap(), []);
        }
    }
}

#[test]
fn check_names_a_road_that_something_bars() {
    let boulders = "[[layers]]\nname = 'rocks'\nkind = 'grid'\ncell = 12\navoid = []\nentries = [{ structure = 'rock' }]";
    let text = on_noise(3).replace(
        "[structures]",
        "[structures]\nrock = { file = 'models/hut.vox', overwrite = 'solid' }",
    );
    let world = load_case(&format!("{text}{boulders}"));
    let road = &named(&world, "roads", land(512))[0];
    assert!(check::faults(road).unwrap().iter().any(|fault| fault.kind().name() == "barred"));
}
