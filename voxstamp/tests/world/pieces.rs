//! Whole worlds with structures of pieces. The law and parity suites have random ones too.

use std::{
    collections::HashSet,
    ops::RangeInclusive,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use rayon::prelude::*;
use voxstamp::{
    Assembly, Connector, DenseMap, Entry, Facing, Fixed, Flat, Grid, GridBox, GridPos, IVec3,
    Instance, Layer, Level, Materials, Piece, Pipeline, PlacedPiece, Pool, Word, World,
    struct_prune::Rule,
    terrain_field::{Column, Terrain},
};

use crate::{
    cases::pieces::towns,
    kit::{
        area, block, case_text, case_world, check, flat, generate, instances, load_case, region,
        whole,
    },
};

fn rooms(instance: &Instance) -> impl Iterator<Item = &PlacedPiece> {
    instance.pieces().iter().filter(|piece| !piece.is_cap())
}

fn count(instance: &Instance, name: &str) -> usize {
    rooms(instance).filter(|piece| piece.name() == name).count()
}

fn assert_guarantees(dungeon: &Instance, size: RangeInclusive<usize>) {
    assert!(size.contains(&rooms(dungeon).count()), "{dungeon:?}");
    assert!(count(dungeon, "boss") == 1 && count(dungeon, "treasury") <= 2);
    assert!(rooms(dungeon).all(|piece| piece.name() != "boss" || piece.depth() >= 4));
    let boxes: Vec<_> = dungeon.pieces().iter().map(PlacedPiece::bounds).collect();
    for (index, bounds) in boxes.iter().enumerate() {
        assert!(boxes[..index].iter().all(|other| !other.meets(*bounds)));
    }
    assert_eq!(boxes.into_iter().reduce(GridBox::union), Some(dungeon.bounds()));
}

/// Every position that a way through open ones joins to `start`.
fn flood(start: GridPos, is_open: impl Fn(GridPos) -> bool) -> HashSet<GridPos> {
    let (mut seen, mut next) = (HashSet::from([start]), vec![start]);
    while let Some(at) = next.pop() {
        let around = Facing::ALL.into_iter().map(|side| at + side.to_vec());
        next.extend(around.filter(|&to| is_open(to) && seen.insert(to)));
    }
    seen
}

/// Floods the air of the start. The terrain is solid there, so any that the flood meets is a leak.
fn assert_airtight_and_connected(world: &World, dungeon: &Instance) {
    let map = world.generate(whole(dungeon.bounds().grown(IVec3::ONE, IVec3::ONE))).unwrap();
    let stone = world.materials().id("stone").unwrap();
    let is_air = |at: GridPos| map.get(at) == Some(Word::AIR);
    let start = dungeon.pieces()[0].bounds().positions().find(|&at| is_air(at)).unwrap();
    let seen = flood(start, |at| {
        assert_ne!(map.get(at).unwrap().material(), stone, "{dungeon:?} leaks at {at}");
        is_air(at)
    });
    for room in rooms(dungeon) {
        assert!(room.bounds().positions().any(|at| seen.contains(&at)), "{room:?}");
    }
}

#[test]
fn dungeons_keep_their_guarantees_and_are_airtight_and_connected() {
    let (world, side) = (case_world("dungeon"), test_kit::effort(3, 34));
    let dungeons =
        world.instances(area([-512, -400, -512], [256 * side, 500, 256 * side])).unwrap();
    assert!(dungeons.len() >= test_kit::effort(8, 1000), "{}", dungeons.len());
    dungeons.par_iter().for_each(|dungeon| {
        assert_guarantees(dungeon, 20..=60);
        assert_airtight_and_connected(&world, dungeon);
    });
    let middle = dungeons[0].anchor();
    let map = generate(&world, region((middle.to_vec() - 20).to_array(), [40; 3]));
    assert!(map.words().contains(&Word::AIR));
    println!("{} dungeons", dungeons.len());
}

#[test]
fn five_thousand_pieces_stand_in_a_radius_of_1024() {
    let text = case_text("dungeon")
        .replace("depth = 12, radius = 96", "depth = 400, radius = 1024, vertical_radius = 64")
        .replace("[20, 60]", "[5000, 5000]")
        .replace("cell = 256", "cell = 2560");
    let world = load_case(&text);
    let dungeon = world.locate("dungeon", [0; 3], 4096).unwrap().unwrap();
    assert_guarantees(&dungeon, 5000..=5000);
    let last = rooms(&dungeon).last().unwrap().bounds();
    let map = generate(&load_case(&text), whole(last));
    assert!(map.words().contains(&Word::AIR));
}

#[test]
fn locate_and_explain_agree_with_the_list() {
    let (world, near) = (case_world("dungeon"), GridPos::new(-70, -100, 40));
    let bounds = area([-512, -400, -512], [1024, 500, 1024]);
    let mut dungeons = instances(&world, bounds);
    dungeons.retain(|dungeon| bounds.contains(dungeon.anchor()));
    for name in ["boss", "treasury", "wall"] {
        let all = || dungeons.iter().flat_map(Instance::pieces).filter(|p| p.name() == name);
        let distance =
            |piece: &PlacedPiece| piece.anchor().to_vec().distance_squared(near.to_vec());
        let (dungeon, index) = world.locate_piece("dungeon", name, near, 500).unwrap().unwrap();
        assert_eq!(dungeon.pieces()[index].name(), name);
        assert_eq!(Some(distance(&dungeon.pieces()[index])), all().map(distance).min());

        let layers = world.explain(bounds).unwrap();
        let entry = &layers[0].entries()[0];
        let report = entry.pieces().iter().find(|piece| piece.name() == name).unwrap();
        assert_eq!(
            [entry.placed(), report.placed()],
            [dungeons.len(), all().count()].map(|n| n as u64)
        );
    }
    let error = world.locate_piece("dungeon", "bos", near, 500).unwrap_err();
    assert!(error.to_string().contains("did you mean `boss`"), "{error}");
}

#[test]
fn counts_that_have_no_room_give_no_instance_and_explain_says_so() {
    let text = case_text("dungeon").replace("radius = 96", "radius = 24");
    let world = load_case(&text.replace("count = 1, min_depth = 4", "count = 50"));
    let bounds = area([0, -400, 0], [512, 500, 256]);
    assert_eq!(world.instances(bounds).unwrap(), []);
    assert_eq!(world.explain(bounds).unwrap()[0].entries()[0].blocker(), Some(Rule::Count));
}

#[test]
fn the_default_search_is_shorter_where_a_layout_costs_more() {
    let radius = |size| {
        let world = load_case(&case_text("dungeon").replace("[20, 60]", size));
        world.default_radius("dungeon", [0; 3]).unwrap()
    };
    assert!(radius("[20, 60]") >= 4 * radius("[9000, 9000]"));
}

#[test]
fn a_diff_sees_a_changed_piece_in_an_unchanged_layout() {
    let (text, bounds) = (case_text("dungeon"), area([0, -400, 0], [512, 500, 512]));
    let changed = |new: &str| {
        let diff = load_case(&text).diff(&load_case(new), bounds).unwrap();
        let dungeons = diff.structures().iter().find(|row| row.name() == "dungeon").unwrap();
        [dungeons.kept() > 0, dungeons.changed() > 0]
    };
    assert_eq!(changed(&text), [true, false]);
    let soft_boss = text.replace(
        r#"boss.vox", inside = "air", overwrite = "solid""#,
        r#"boss.vox", inside = "air""#,
    );
    assert_eq!(changed(&soft_boss), [false, true]);
}

#[test]
fn a_box_lists_and_marks_what_a_larger_one_does_there() {
    check(24, 60, towns(), |case| {
        let world = case.world();
        let small = case.bounds(&world);
        let large = small.grown(IVec3::splat(40), IVec3::splat(40)).intersection(GridBox::WORLD);
        let mut expected = Pipeline::reference(&world).instances(large).unwrap();
        expected.retain(|instance| instance.reach().meets(small));
        assert_eq!(instances(&world, small), expected);
        let markers = expected.iter().flat_map(Instance::markers);
        let markers: Vec<_> = markers.filter(|marker| small.contains(marker.at())).collect();
        assert!(world.markers(small).unwrap().iter().map(|(_, marker)| marker).eq(&markers));
        expected.iter().map(|instance| instance.pieces().len()).sum()
    });
}

/// Streets of slabs, which branch on all sides.
fn streets(drape: bool) -> Assembly {
    let way = Connector::new("way").with_pool("streets");
    let street = Piece::new("street", block("paving", [3, 1, 15]))
        .with_drape(drape)
        .with_connector([0, 0, -7], Facing::North, way.clone())
        .with_connector([0, 0, 7], Facing::South, way.clone())
        .with_connector([1, 0, 0], Facing::East, way);
    Assembly::new("streets").with_pool("streets", Pool::new().with_member(street)).with_radius(40)
}

fn towns_layer() -> Layer {
    Layer::new("towns", Grid::new(48).with_overlap(true)).with_entry(Entry::new("town"))
}

#[test]
fn trees_grow_between_streets_and_towns_never_cross() {
    let trees = Layer::new("trees", Grid::new(5)).with_entry(Entry::new("tree"));
    let world = flat(4).with_assembly("town", streets(false).with_depth(3));
    let world = world.with_structure("tree", block("wood", [1, 5, 1]));
    let world = world.with_layer(towns_layer().with_spacing(2));
    let world = world.with_layer(trees.with_avoid_gap("towns", 1)).build().unwrap();
    let all = instances(&world, area([-200, 0, -200], [400, 9, 400]));
    let (towns, trees): (Vec<_>, Vec<_>) = all.iter().partition(|i| i.structure() == "town");
    let is_within = |town: &Instance, bounds: GridBox, gap| {
        let around = bounds.grown(IVec3::splat(gap), IVec3::splat(gap));
        town.pieces().iter().any(|piece| piece.bounds().meets(around))
    };
    let (mut between, mut interlocked) = (0, 0);
    for (index, town) in towns.iter().enumerate() {
        assert!(trees.iter().all(|tree| !is_within(town, tree.bounds(), 1)));
        between += trees.iter().filter(|tree| tree.bounds().meets(town.bounds())).count();
        for other in &towns[..index] {
            assert!(other.pieces().iter().all(|piece| !is_within(town, piece.bounds(), 2)));
            interlocked += usize::from(other.bounds().meets(town.bounds()));
        }
    }
    assert!(between > 500 && interlocked > 0, "{between} {interlocked}");
}

#[test]
fn a_terrain_that_is_only_wgsl_is_an_error() {
    let wgsl = Flat::builder().build().unwrap().wgsl().unwrap();
    let world = World::builder(1).with_wgsl_terrain(wgsl).with_assembly("town", streets(false));
    let error = world.with_layer(towns_layer()).build().unwrap_err().to_string();
    assert!(error.contains("structures.town") && error.contains("`with_terrain`"), "{error}");
}

/// Flat ground that counts how often it is asked for a column.
struct Counted(Flat, Arc<AtomicUsize>);

impl Terrain for Counted {
    fn word(&self, at: GridPos) -> Word {
        self.0.word(at)
    }

    fn column(&self, x: i32, z: i32) -> Column {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.column(x, z)
    }

    fn materials(&self) -> Materials {
        self.0.materials()
    }
}

#[test]
fn a_layout_is_assembled_once_however_many_threads_ask() {
    // The probes of assembly are most of what a listing asks of the terrain.
    let columns = |threads| {
        let asked = Arc::new(AtomicUsize::new(0));
        let terrain = Counted(Flat::builder().build().unwrap(), asked.clone());
        let world = World::builder(1).with_terrain(terrain).with_assembly("town", streets(true));
        let world = world.with_layer(towns_layer()).build().unwrap();
        asked.store(0, Ordering::Relaxed);
        std::thread::scope(|scope| {
            for _ in 0..threads {
                scope.spawn(|| assert_ne!(world.instances(area([0; 3], [32; 3])).unwrap(), []));
            }
        });
        asked.load(Ordering::Relaxed)
    };
    let (one, eight) = (columns(1), columns(8));
    assert!(one > 1000 && eight < one + one / 4, "{one} {eight}");
}

#[test]
fn an_instance_places_the_voxels_of_its_world() {
    let world = case_world("dungeon");
    let dungeon = world.locate("dungeon", [0; 3], 512).unwrap().unwrap();
    let expected = world.generate(whole(dungeon.bounds())).unwrap();
    let mut map: DenseMap = world.without_structures().generate(expected.region()).unwrap();
    voxstamp::struct_place::Placer::new(world.rules()).place(&mut map, dungeon.placements());
    crate::kit::assert_same(&map, &expected);
}

#[test]
fn a_street_follows_the_ground_that_another_structure_has_cut() {
    let deep = Level::new().with_max_change(64).with_blend(8);
    let pit = Piece::new("pit", block("sand", [1; 3]).with_ground(deep));
    let pit = Assembly::new("pits").with_pool("pits", Pool::new().with_member(pit));
    let here = |name| Layer::fixed(name, Fixed::new().with_column(0, 0));
    let world =
        flat(1).with_assembly("pit", pit).with_assembly("town", streets(true).with_depth(0));
    let world = world.with_layer(here("pit").with_entry(Entry::new("pit").with_sink(50)));
    let world = world.with_layer(here("town").with_entry(Entry::new("town"))).build().unwrap();
    let map = generate(&world, region([1, -64, -7], [1, 72, 15]));
    let paving = world.materials().id("paving").unwrap();
    let street: Vec<_> = map.iter().filter(|(_, word)| word.material() == paving).collect();
    assert_eq!(street.len(), 15);
    assert_eq!(street.iter().map(|(at, _)| at.y).min(), Some(-49));
    assert!(
        street.iter().all(|(at, _)| map.get(*at + IVec3::NEG_Y).unwrap().is_solid(world.iso()))
    );
}

#[test]
fn the_built_in_dungeon_has_a_free_door_on_hills_and_keeps_caves_out() {
    let world = load_case(
        "version = 2
        structures.dungeon.generator = 'dungeon'
        [[layers]]
        name = 'dungeons'
        kind = 'grid'
        cell = 320
        spacing = 1
        entries = [{ structure = 'dungeon' }]",
    );
    let side = 320 * test_kit::effort(3, 10);
    let dungeons = world.instances(area([0, -256, 0], [side, 512, side])).unwrap();
    assert!(dungeons.len() >= test_kit::effort(3, 40), "{}", dungeons.len());
    for dungeon in &dungeons {
        let map = world.generate(whole(dungeon.reach().grown(IVec3::ONE, IVec3::ONE))).unwrap();
        let solid = |at: GridPos| map.get(at).unwrap().is_solid(world.iso());
        let door = dungeon.markers().find(|marker| marker.name() == "door").unwrap();
        let (door, out) = (door.at(), door.facing().to_vec());
        for at in (0..=3).map(|step| door + out * step) {
            assert!(solid(at + IVec3::NEG_Y) && !solid(at) && !solid(at + IVec3::Y), "{at}");
        }
        let indoors = |at: GridPos| at.y < door.y || (at.to_vec() - door.to_vec()).dot(out) <= 0;
        let seen = flood(door, |at| !solid(at) && indoors(at));
        let is_inside = |at| dungeon.pieces().iter().any(|piece| piece.bounds().contains(at));
        assert!(seen.iter().all(|&at| is_inside(at)), "{dungeon:?} leaks");
        assert!(rooms(dungeon).all(|room| room.bounds().positions().any(|at| seen.contains(&at))));
    }
}
