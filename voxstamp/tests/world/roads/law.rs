//! A road does not depend on which chunks were made first.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    thread::ThreadId,
};

use voxstamp::{
    Column, DenseMap, Entry, Fixed, GridBox, GridPos, IVec3, Instance, Layer, Lod, Materials,
    Noise, Pipeline, Region, Roads, SpanKind, Terrain, Word, WorldFile,
    stream::{Streamer, View},
    terrain_field::Biome,
};

use super::{around, land, named, on_continent, on_noise, with_span};
use crate::kit::{
    CASES, area, assert_same, block, flat, generate, instances, load_case, placed, whole,
};

/// A column that two roads share.
fn meeting(roads: &[Instance]) -> GridPos {
    let mut seen = HashMap::new();
    let inner = roads
        .iter()
        .flat_map(|own| own.road().unwrap().path()[8..].iter().map(|&at| (at, own.id())));
    let (at, _) =
        inner.into_iter().find(|&(at, id)| seen.insert((at.x, at.z), id).is_some()).unwrap();
    at
}

#[test]
fn a_chunk_of_a_road_is_the_same_alone_and_cold_in_any_batch_and_on_every_backend() {
    let roads = named(&load_case(&on_noise(3)), "roads", land(2048));
    let on_land = named(&load_case(&on_continent(1)), "roads", land(1024))[0].anchor();
    for (text, at) in [
        with_span(SpanKind::Bridge),
        with_span(SpanKind::Tunnel),
        (on_noise(3), roads[0].road().unwrap().path()[0]),
        (on_noise(3), meeting(&roads)),
        (on_continent(1), on_land),
    ] {
        let world = load_case(&text);
        let fine = generate(&world, whole(around(at, 18)));
        assert_eq!(placed(&world, &fine), 1);
        let mut cold = Pipeline::new(&load_case(&text)).with_chunk_size(5).unwrap();
        assert_same(&cold.generate(fine.region()).unwrap(), &fine);
        for level in [1, 2] {
            let coarse =
                world.generate(Region::new(around(at, 18), Lod::new(level).unwrap()).unwrap());
            assert!(coarse.unwrap().iter().all(|(at, word)| fine.get(at) == Some(word)));
        }
    }
}

#[test]
fn a_tall_stamp_beside_a_road_keeps_its_top() {
    let places = Fixed::new().with_column(20, 20).with_column(300, 20);
    let masts = Entry::new("mast").with_every(64);
    let world = flat(1)
        .with_structure("tower", block("brick", [7, 12, 7]))
        .with_structure("mast", block("iron", [1, 120, 1]))
        .with_layer(Layer::fixed("towers", places).with_entry(Entry::new("tower")))
        .with_layer(Layer::roads("roads", Roads::between(["towers"])).with_entry(masts))
        .build()
        .unwrap();
    let mast = named(&world, "mast", land(512)).remove(0);
    let top = around(mast.bounds().end() + IVec3::NEG_ONE, 2);
    assert!(top.min().y > 100);
    assert_eq!(placed(&world, &generate(&world, whole(top))), 1);
    assert_eq!(instances(&world, top), [mast]);
}

#[test]
fn any_box_lists_the_same_roads_with_any_cache() {
    let world = load_case(&on_noise(3));
    let all = named(&world, "roads", land(2048));
    let forgetful =
        WorldFile::from_text(&on_noise(3), CASES).builder().unwrap().with_layout_cache(0);
    let forgetful = forgetful.build().unwrap();
    for road in all.iter().step_by(5) {
        let part = around(road.anchor(), 3);
        let alone = forgetful.instances(part).unwrap();
        assert_eq!(alone, instances(&world, part));
        let found = alone.iter().find(|own| own.id() == road.id()).unwrap();
        assert_eq!(found.road().unwrap().path(), road.road().unwrap().path());
        assert_eq!(
            world.locate("roads", road.anchor(), 8).unwrap().unwrap().anchor(),
            road.anchor()
        );
    }
}

#[test]
fn the_placements_of_instances_give_the_voxels_of_roads() {
    let text = on_noise(3)
        .replace("{ generator = \"village\" }", "{ generator = 'village', houses = [4, 6] }");
    let world = load_case(&text);
    let region = whole(around(named(&world, "roads", land(1024))[0].road().unwrap().path()[0], 12));
    let pads = world.pruner().pads(
        world.terrain().unwrap(),
        &voxstamp::struct_prune::SurveyCache::for_one_question(),
        region.bounds(),
    );
    let mut map = world.without_structures().generate(region).unwrap();
    voxstamp::struct_ground::Shaped::new(world.terrain().unwrap(), &pads.unwrap(), world.iso())
        .shape(&mut map);
    let all = world.instances(region.bounds()).unwrap();
    world.placer().place(&mut map, all.iter().flat_map(Instance::placements));
    assert_same(&map, &world.generate(region).unwrap());
}

#[test]
fn roads_run_up_to_the_edge_of_the_world() {
    let world = load_case(&on_noise(3));
    for corner in [-(1 << 30), (1 << 30) - 2047] {
        let roads = named(&world, "roads", area([corner, -256, corner], [2048, 512, 2048]));
        assert_eq!(voxstamp::check::faults(&roads[0]).unwrap(), []);
    }
}

/// Notes the threads that read the lattice of a search for a course, which nothing else does at level 3.
struct Watched(Noise, Arc<Mutex<Vec<ThreadId>>>);

impl Terrain for Watched {
    fn word(&self, at: GridPos) -> Word {
        self.0.word(at)
    }
    fn column(&self, x: i32, z: i32) -> Column {
        self.0.column(x, z)
    }
    fn fill(&self, map: &mut DenseMap) {
        self.0.fill(map);
    }
    fn columns(&self, region: Region, columns: &mut [Column]) {
        if region.lod().level() == 3 {
            self.1.lock().unwrap().push(std::thread::current().id());
        }
        self.0.columns(region, columns);
    }
    fn biome(&self, at: GridPos) -> Biome {
        self.0.biome(at)
    }
    fn biomes(&self) -> Vec<String> {
        self.0.biomes()
    }
    fn materials(&self) -> Materials {
        self.0.materials()
    }
    fn top_range(&self) -> Option<std::ops::RangeInclusive<i32>> {
        self.0.top_range()
    }
}

#[test]
fn streaming_routes_a_road_once_and_never_on_the_thread_that_updates() {
    let watched = || {
        let (reads, builder) =
            (Arc::default(), WorldFile::from_text(&on_noise(3), CASES).builder().unwrap());
        let terrain = Watched(Noise::builder().with_seed(3).build().unwrap(), Arc::clone(&reads));
        (builder.with_terrain(terrain).build().unwrap(), reads)
    };
    let at = named(&watched().0, "roads", land(1024))[0].anchor();
    let (world, reads) = watched();
    let mut streamer = Streamer::new(&world, View::new([3, 1, 3])).unwrap();
    while !{
        streamer.update(at, 64, &mut HashMap::new()).unwrap();
        streamer.is_settled()
    } {
        std::thread::yield_now();
    }
    let streamed = reads.lock().unwrap().clone();
    assert!(!streamed.is_empty() && !streamed.contains(&std::thread::current().id()));
    let (world, reads) = watched();
    let view =
        streamer.table().chunks().map(|chunk| chunk.map().region().bounds()).reduce(GridBox::union);
    world.instances(view.unwrap().grown(IVec3::splat(64), IVec3::splat(64))).unwrap();
    assert!(streamed.len() <= reads.lock().unwrap().len());
}
