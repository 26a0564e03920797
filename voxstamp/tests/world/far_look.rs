//! The far look: a second map, which keeps the colours of the land and obeys the rest of the law.

use std::collections::HashMap;

use voxstamp::{
    DenseMap, GridBox, GridPos, IVec3, Lod, Pipeline, Region, Stamp, Voxel, Word, World,
    map_mesh::{Mesher, Padded, Style},
    stream::{Streamer, View},
};

use crate::kit::{
    area, assert_same, backends, case_text, case_world, flat, load_case, only, whole,
};

fn at_level(bounds: GridBox, level: u32) -> Region {
    Region::new(bounds, Lod::new(level).unwrap()).unwrap()
}

fn afar(world: &World, region: Region) -> DenseMap {
    Pipeline::new(world).with_far(true).generate(region).unwrap()
}

/// A region's far look, on which all backends must agree.
fn agreed(world: &World, region: Region) -> DenseMap {
    let reference = Pipeline::reference(world).with_chunk_size(256).unwrap();
    let expected = reference.with_far(true).generate(region).unwrap();
    for (pipeline, size) in backends(world).into_iter().zip([7, 16]) {
        assert_same(
            &pipeline.with_far(true).with_chunk_size(size).unwrap().generate(region).unwrap(),
            &expected,
        );
    }
    expected
}

/// The highest sample of a column that is not air, with its material's name.
fn highest<'a>(world: &'a World, map: &DenseMap, at: GridPos) -> (i32, &'a str) {
    let (bounds, step) = (map.region().bounds(), map.region().lod().step());
    let column = (map.region().first().y..bounds.end().y).step_by(step as usize).rev();
    let mut words = column.map(|y| (y, map.get(GridPos { y, ..at }).unwrap()));
    let (y, word) = words.find(|(_, word)| word.density() >= world.iso().level()).unwrap();
    (y, world.materials().get(word.material()).unwrap().name())
}

/// Of the sampled columns that show one of some materials from near, the share that do so in a coarse map.
fn kept(world: &World, near: &DenseMap, far: &DenseMap, names: &[&str]) -> f64 {
    let columns = far.region().positions().filter(|at| at.y == far.region().first().y);
    let shown: Vec<_> = columns.filter(|&at| names.contains(&highest(world, near, at).1)).collect();
    assert!(!shown.is_empty(), "{names:?}");
    shown.iter().filter(|&&at| names.contains(&highest(world, far, at).1)).count() as f64
        / shown.len() as f64
}

fn around(at: GridPos, by: i32) -> GridBox {
    let corner = (at.to_vec() & !15_i32).with_y(0);
    GridBox::from_corners(corner - IVec3::new(by, 48, by), corner + IVec3::new(by, 144, by))
}

#[test]
fn grass_stays_green_and_roofs_stay_roofs_on_every_backend() {
    let world = case_world("far-ground");
    let bounds = around(world.locate("village", [0; 3], 2000).unwrap().unwrap().anchor(), 80);
    let near = world.generate(whole(bounds)).unwrap();
    let (green, roofs) = (["grass", "moss", "heath"], ["tiles", "slate", "thatch", "shingles"]);
    for level in 1..=4 {
        let far = agreed(&world, at_level(bounds, level));
        assert!(
            kept(&world, &near, &far, &green) >= 0.97 && kept(&world, &near, &far, &roofs) >= 0.97,
            "{level}"
        );
    }
    assert!(kept(&world, &near, &world.generate(at_level(bounds, 3)).unwrap(), &green) < 0.5);
    assert_same(&afar(&world, near.region()), &near);
}

#[test]
fn woods_water_and_roads_keep_their_look_and_their_height() {
    let world = case_world("roads");
    let road = world.locate("roads", [700, 0, 100], 400).unwrap().unwrap();
    let bounds = around(road.anchor(), 96);
    let near = world.generate(whole(bounds)).unwrap();
    for level in [1, 3] {
        let far = agreed(&world, at_level(bounds, level));
        for names in [&["leaves"][..], &["water"], &["gravel", "planks"]] {
            assert!(kept(&world, &near, &far, names) >= 0.93, "{names:?} at {level}");
        }
        let columns: Vec<_> =
            far.region().positions().filter(|at| at.y == bounds.min().y).collect();
        let is_level = |&&at: &&GridPos| {
            highest(&world, &near, at).0 >> level == highest(&world, &far, at).0 >> level
        };
        assert!(100 * columns.iter().filter(is_level).count() >= 99 * columns.len());
    }
}

#[test]
fn any_box_is_the_same_cut_from_a_larger_one_even_at_the_edge_of_the_world() {
    let continent = load_case(include_str!("land/continent.toml"));
    let corner = (1 << 30) - 160;
    for (world, [x, z]) in [
        (case_world("huts-on-hills"), [-150, -150]),
        (case_world("caves"), [0, 0]),
        (case_world("roads"), [corner, -corner - 160]),
        (continent, [100, 100]),
    ] {
        for level in [2, 5] {
            let all = agreed(&world, at_level(area([x, -67, z], [161, 190, 161]), level));
            let part = afar(&world, at_level(area([x + 33, -3, z + 61], [100, 36, 71]), level));
            assert!(part.iter().all(|(at, word)| all.get(at) == Some(word)));
            assert!(level == 5 || all != afar(&world.without_structures(), all.region()));
        }
    }
}

#[test]
fn leaving_out_what_no_sample_sees_changes_nothing() {
    // A layer that another names is always judged whole.
    let idle = "[[layers]]\nname = 'idle'\nkind = 'grid'\ncell = 4096\navoid = ['woods']\nentries = [{ structure = 'oak', frequency = 0 }]";
    let [thinned, whole] =
        [String::new(), idle.into()].map(|more| load_case(&(case_text("roads") + &more)));
    let region = at_level(area([0, -32, 0], [1024, 160, 1024]), 5);
    let [few, all] = [&thinned, &whole].map(|world| {
        let mut map = DenseMap::new(region).unwrap();
        (Pipeline::new(world).with_far(true).fill(&mut map).unwrap().structures(), map)
    });
    assert_same(&few.1, &all.1);
    assert!(few.0 > 20 && 3 * few.0 < all.0, "{} of {}", few.0, all.0);
}

#[test]
fn a_flower_does_not_grow_and_a_turned_stamp_stands_where_it_will() {
    let stamp = |name: &str| {
        let mut stamp = Stamp::builder();
        let voxel = Voxel::solid(stamp.material(name, [200, 0, 0]).unwrap());
        (0..7).for_each(|step| {
            _ = stamp.set([step, step / 2, step % 3], voxel).set([0, 0, step], voxel)
        });
        voxstamp::Structure::from(stamp.build().unwrap())
            .with_rotate(voxstamp::Rotate::YawTilt)
            .with_mirror(true)
    };
    let region = at_level(area([0, -16, 0], [128, 32, 128]), 1);
    let meadow = only(flat(1), stamp("minecraft:poppy"), voxstamp::Grid::new(9));
    assert_same(&agreed(&meadow, region), &afar(&meadow.without_structures(), region));
    let yard = only(flat(1), stamp("brick"), voxstamp::Grid::new(9));
    let (near, far) = (yard.generate(whole(region.bounds())).unwrap(), agreed(&yard, region));
    for at in region.positions().filter(|at| at.y == 0) {
        let ((y, name), seen) = (highest(&yard, &near, at), highest(&yard, &far, at));
        assert!(y < 1 || (y & !1, name) == seen, "{at}");
    }
    assert_eq!(kept(&yard, &near, &far, &["grass"]), 1.0);
}

#[test]
fn a_smooth_surface_keeps_its_height_at_every_level() {
    let world = World::builder(1)
        .with_flat_terrain(voxstamp::Flat::builder().with_height(21))
        .build()
        .unwrap();
    let mesher = Mesher::new(world.materials(), world.iso()).with_style(Style::Smooth);
    for level in 1..=5 {
        let map = afar(&world, at_level(area([-64, -64, -64], [256; 3]), level));
        let chunk =
            Padded::from_fn(at_level(area([0; 3], [64; 3]), level), |at| map.get(at).unwrap());
        let meshes = mesher.mesh(&chunk.unwrap());
        let heights: Vec<_> =
            meshes.iter().flat_map(|(_, mesh)| mesh.positions().iter().map(|at| at[1])).collect();
        assert!(
            !heights.is_empty() && heights.iter().all(|y| (y - 22.0).abs() < 0.75),
            "{level}: {heights:?}"
        );
    }
}

#[test]
fn a_far_view_streams_the_far_look_with_its_edits_and_markers() {
    let world = case_world("far-ground");
    let at = world.locate("village", [0; 3], 2000).unwrap().unwrap().anchor();
    let view = View::new([4, 1, 4]).with_full_detail(0).with_far(true);
    let streamers = [
        Streamer::new(&world, view).unwrap(),
        #[cfg(feature = "gpu")]
        Streamer::on_gpu(&world, view, crate::kit::gpu()).unwrap(),
    ];
    for mut streamer in streamers {
        let (mut store, mut markers) = (HashMap::new(), 0);
        let mut settle = |streamer: &mut Streamer, at: GridPos| loop {
            let update = streamer.update(at, 64, &mut store).unwrap();
            markers += update.loaded().iter().map(|own| own.markers().len()).sum::<usize>();
            if streamer.is_settled() {
                break markers;
            }
            std::thread::yield_now();
        };
        let markers = settle(&mut streamer, at);
        let all = streamer
            .table()
            .chunks()
            .map(|chunk| chunk.map().region().bounds())
            .reduce(GridBox::union);
        assert_eq!(markers, world.markers(all.unwrap()).unwrap().len());
        for chunk in streamer.table().chunks() {
            assert_same(chunk.map(), &afar(&world, chunk.map().region()));
        }
        let (edited, word) =
            (at + IVec3::new(0, 1, 0), Word::dry(255, world.materials().id("snow").unwrap()));
        streamer.set(edited, word).unwrap();
        settle(&mut streamer, at + IVec3::X * 96);
        assert_eq!(streamer.table().get(edited), Some(word.with_flag(true)));
    }
}
