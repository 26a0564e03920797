use std::io;

use glam::{DVec3, I64Vec3};
use map_format::{
    DenseMap, GridBox, GridPos, Hash, Iso, Lod, Material, Materials, Region, WORLD_LIMIT, Word,
};

use super::{
    front::Front,
    march::Ray,
    scene::{SOLID, Scene},
    *,
};

const RED: Material = Material::from_bits(1);
const GREEN: Material = Material::from_bits(2);
const WATER: Material = Material::from_bits(3);

fn materials() -> Materials {
    let mut table = Materials::new();
    table.insert(RED, "red", [200, 30, 30]).unwrap();
    table.insert(GREEN, "green", [30, 200, 30]).unwrap();
    table.insert(WATER, "water", [40, 100, 190]).unwrap();
    table
}

fn map_of(region: Region, word: impl Fn(GridPos) -> Word) -> DenseMap {
    DenseMap::from_words(region, region.positions().map(word).collect()).unwrap()
}

fn map(size: [u32; 3], word: impl Fn(GridPos) -> Word) -> DenseMap {
    map_of(Region::full([0; 3], size).unwrap(), word)
}

fn solid_if(solid: bool, material: Material) -> Word {
    if solid { Word::dry(255, material) } else { Word::AIR }
}

fn small() -> PreviewOptions {
    PreviewOptions::new().with_width(64)
}

fn draw(map: &DenseMap, options: &PreviewOptions) -> Picture {
    render(map, &materials(), options).unwrap()
}

/// The share of the pixels in which one channel is far above the others.
fn share(picture: &Picture, channel: usize) -> f64 {
    let leads = |p: &&[u8; 3]| (0..3).all(|c| c == channel || p[c] < p[channel] / 2);
    picture.pixels().iter().filter(leads).count() as f64 / picture.pixels().len() as f64
}

fn centre(picture: &Picture) -> [u8; 3] {
    picture.pixels()[(picture.height() / 2 * picture.width() + picture.width() / 2) as usize]
}

#[test]
fn one_voxel_fills_the_frame_wherever_it_lies() {
    let alone = map([1; 3], |_| Word::dry(255, RED));
    let lost = map([70, 33, 41], |at| solid_if(at == GridPos::new(61, 6, 19), RED));
    for corner in Corner::ALL {
        for map in [&alone, &lost] {
            let picture = draw(map, &small().with_corner(corner));
            assert!(share(&picture, 0) > 0.5, "{corner:?} {map:?}");
            let mut left_edge = picture.pixels().iter().step_by(64);
            assert!(left_edge.all(|pixel| pixel[2] > 200), "the margin is sky");
        }
    }
}

#[test]
fn air_is_all_sky() {
    let picture = draw(&map([9, 5, 3], |_| Word::AIR), &small());
    assert!(picture.pixels().iter().all(|pixel| pixel[2] > 200));
}

#[test]
fn any_shape_detail_and_place_is_drawn() {
    for size in [[1, 1, 13], [1, 13, 1], [13, 1, 1], [5, 1, 7], [3, 9, 2]] {
        for level in [0, 3, 10] {
            let size = size.map(|side: u32| side << level);
            for min in [[-WORLD_LIMIT; 3], size.map(|side| WORLD_LIMIT + 1 - side as i32)] {
                let bounds = GridBox::new(min, size).unwrap();
                let region = Region::new(bounds, Lod::new(level).unwrap()).unwrap();
                let picture = draw(&map_of(region, |_| Word::dry(255, RED)), &small());
                assert!(share(&picture, 0) > 0.03, "{region:?}");
                assert!((26..=80).contains(&picture.height()));
            }
        }
    }
}

#[test]
fn each_corner_shows_its_own_sides() {
    let east = map([8; 3], |at| Word::dry(255, if at.x == 7 && at.y < 7 { RED } else { GREEN }));
    let south = map([8; 3], |at| Word::dry(255, if at.z == 7 && at.y < 7 { RED } else { GREEN }));
    let seen = |map| Corner::ALL.map(|c| share(&draw(map, &small().with_corner(c)), 0) > 0.1);
    assert_eq!(seen(&east), [true, true, false, false]);
    assert_eq!(seen(&south), [true, false, false, true]);
}

#[test]
fn the_iso_level_decides_what_is_solid() {
    let faint = map([2; 3], |_| Word::dry(100, RED));
    assert_eq!(share(&draw(&faint, &small()), 0), 0.0);
    assert!(share(&draw(&faint, &small().with_iso(Iso::new(100).unwrap())), 0) > 0.5);
}

#[test]
fn water_shows_its_bed_until_it_is_deep() {
    let bed_shows = |depth: u32| {
        let [red, green] = [RED, GREEN].map(|bed| {
            let word =
                |at: GridPos| if at.y == 0 { Word::dry(255, bed) } else { Word::flooded(0, WATER) };
            centre(&draw(&map([120, depth + 1, 120], word), &small()))
        });
        green[1].abs_diff(red[1])
    };
    let [shallow, middle, deep] = [1, 8, 40].map(bed_shows);
    assert!(
        shallow > 60 && shallow > middle && middle > deep && deep < 8,
        "{shallow} {middle} {deep}"
    );
}

#[test]
fn a_pillar_casts_a_shadow() {
    let dark_ground = |height: i32| {
        let pillar = |at: GridPos| at.x / 4 == 5 && at.z / 4 == 7 && at.y <= height;
        let word =
            |at: GridPos| if at.y == 0 { Word::dry(255, GREEN) } else { solid_if(pillar(at), RED) };
        let picture = draw(&map([48, 16, 48], word), &small().with_width(128));
        picture.pixels().iter().filter(|p| p[0] < 40 && (110..150).contains(&p[1])).count()
    };
    assert!(dark_ground(15) > dark_ground(1) + 60, "{} {}", dark_ground(15), dark_ground(1));
}

#[test]
fn unknown_ids_get_colours_of_their_own() {
    let colors = [0, 77, 78, 0x7FFF].map(|id| {
        centre(&draw(&map([1; 3], |_| Word::dry(255, Material::from_bits(id))), &small()))
    });
    for (i, color) in colors.iter().enumerate() {
        assert!(!colors[..i].contains(color) && color.iter().any(|&c| c > 50), "{colors:?}");
    }
}

#[test]
fn skipping_finds_the_voxel_that_testing_every_cube_finds() {
    let dust =
        map([90, 37, 70], |at| solid_if(Hash::new(1).with_vec(at.to_vec()).draw(0) < 1 << 23, RED));
    let cubes: Vec<_> =
        dust.iter().filter(|(_, word)| *word != Word::AIR).map(|(at, _)| at).collect();
    let table = materials();
    let scene = Scene::new(&dust, &table, Iso::DEFAULT);
    let mut hits = 0;
    for hash in (0..2000).map(Hash::new) {
        let random = |first: u32| {
            DVec3::from([0, 1, 2].map(|i| f64::from(hash.draw(first + i)) / f64::from(u32::MAX)))
        };
        let (origin, direction) = (random(0) * scene.shape.as_dvec3(), random(3) - 0.5);
        let entry = |cube: &GridPos| {
            let low = cube.to_vec().as_dvec3() - origin;
            let (a, b) = (low / direction, (low + 1.0) / direction);
            let t = a.min(b).max_element();
            (t < a.max(b).min_element()).then_some((t, I64Vec3::from(cube.to_vec())))
        };
        let expected = cubes.iter().filter_map(entry).min_by(|a, b| a.0.total_cmp(&b.0));
        let ray = Ray::new(origin, direction);
        let found = scene.march(&ray, scene.enter(&ray, f64::NEG_INFINITY).unwrap(), SOLID).voxel;
        assert_eq!(scene.contains(found).then_some(found), expected.map(|(_, cube)| cube));
        hits += u32::from(expected.is_some());
    }
    assert!(hits > 100);
}

#[test]
fn a_ray_that_jumps_to_its_front_misses_nothing() {
    let word = |at: GridPos| {
        let is_dust = Hash::new(1).with_vec(at.to_vec()).draw(0) < 1 << 26;
        solid_if(is_dust || (at.to_vec() - 14).length_squared() < 90, RED)
    };
    let (map, table) = (map([37, 26, 30], word), materials());
    let scene = Scene::new(&map, &table, Iso::DEFAULT);
    let random =
        |hash: Hash| DVec3::from([0, 1, 2].map(|i| f64::from(hash.draw(i)) / 2f64.powi(32)));
    let mut hits = 0;
    for hash in (0..40).map(Hash::new) {
        let direction = random(hash) - 0.5;
        let front = Front::new(&scene, direction, SOLID);
        for origin in (0..500).map(|i| (random(hash.with(i)) * 1.4 - 0.2) * scene.shape.as_dvec3())
        {
            let ray = Ray::new(origin, direction);
            let hit =
                |from| Some(scene.march(&ray, from, SOLID)).filter(|at| scene.contains(at.voxel));
            let expected = scene.enter(&ray, f64::NEG_INFINITY).and_then(hit);
            assert_eq!(
                front.start(&scene, origin, f64::INFINITY).and_then(|start| hit(start.1)),
                expected
            );
            hits += u32::from(expected.is_some());
        }
    }
    assert!(hits > 4000, "{hits}");
}

/// A picture of one red block of this name on green ground.
fn block_on_ground(name: &str) -> Picture {
    let mut table = materials();
    let block = table.intern(name, [200, 30, 30]).unwrap();
    let word = |at: GridPos| match at.to_array() {
        [_, 0, _] => Word::dry(255, GREEN),
        [x, _, z] => solid_if(x == 1 && z == 1, block),
    };
    render(&map([3, 2, 3], word), &table, &small().with_width(96)).unwrap()
}

#[test]
fn a_block_covers_as_much_as_its_shape() {
    let names = ["stone", "oak_stairs[facing=west]", "oak_slab", "torch", "barrier"];
    let shares = names.map(|name| share(&block_on_ground(&format!("minecraft:{name}")), 0));
    assert!(shares.is_sorted_by(|a, b| a > b) && shares[4] == 0.0, "{shares:?}");
}

#[test]
fn glass_tints_what_lies_behind_it() {
    let [stone, glass, nothing] = ["stone", "glass", "barrier"].map(|name| {
        let picture = block_on_ground(&format!("minecraft:{name}"));
        picture.pixels().iter().map(|pixel| u32::from(pixel[1])).sum::<u32>()
    });
    assert!((stone + nothing) / 2 < glass && glass < nothing, "{stone} {glass} {nothing}");
}

#[test]
fn a_png_holds_the_pixels() {
    let picture = draw(&map([3, 2, 1], |_| Word::dry(255, RED)), &small());
    let mut file = Vec::new();
    picture.write_png(&mut file).unwrap();
    let mut reader = png::Decoder::new(io::Cursor::new(file)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    assert_eq!((info.width, info.height), (64, picture.height()));
    assert_eq!(bytes, picture.pixels().as_flattened());

    let full = picture.write_png(&mut [0; 100][..]);
    assert!(matches!(full, Err(PreviewError::Io(_))));
}

#[test]
fn the_width_has_limits() {
    let map = map([1; 3], |_| Word::dry(255, RED));
    for width in [0, PreviewOptions::MAX_WIDTH + 1] {
        let result = render(&map, &materials(), &small().with_width(width));
        assert!(matches!(result, Err(PreviewError::Width(w)) if w == width));
    }
    assert_eq!(draw(&map, &small().with_width(1)).width(), 1);
}
