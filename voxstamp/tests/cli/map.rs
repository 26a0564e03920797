//! `voxstamp map`.

use std::{collections::BTreeSet, io::Cursor};

use voxstamp::World;

use crate::Folder;

/// The rows of the picture that a command draws.
fn drawn(folder: &Folder, flags: &str) -> Vec<Vec<[u8; 3]>> {
    folder.ok(&format!("map w.toml {flags}"));
    let mut reader = png::Decoder::new(Cursor::new(folder.read("map.png"))).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    bytes.as_chunks().0.chunks(width).map(<[_]>::to_vec).collect()
}

fn folder(world: &str) -> Folder {
    let folder = Folder::new();
    folder.write("w.toml", format!("version = 2\nseed = 5913\n{world}"));
    folder
}

#[test]
fn water_lies_where_the_terrain_has_it_with_x_to_the_right_and_z_down() {
    let folder = folder("terrain.kind = 'noise'");
    let world = World::open(folder.0.path().join("w.toml")).unwrap();
    // A narrow picture has no frame.
    let rows = drawn(&folder, "--min -700,-300 --size 1600,800 --width 200");
    assert_eq!((rows[0].len(), rows.len()), (200, 100));
    let (mut wet, mut dry) = (0, 0);
    for (z, row) in (0..).zip(&rows) {
        for (x, &[red, _, blue]) in (0..).zip(row) {
            let column =
                |dx, dz| world.terrain().unwrap().column(8 * x - 696 + dx, 8 * z - 296 + dz);
            let around =
                [(-8, -8), (8, -8), (0, 0), (-8, 8), (8, 8)].map(|(dx, dz)| column(dx, dz));
            let is_blue = blue.saturating_sub(red) > 50;
            if around.iter().all(|column| column.water() > column.soil() + 3) {
                assert!(is_blue, "{x} {z}");
                wet += 1;
            } else if around.iter().all(|column| (column.soil() > 6) && column.soil() < 40) {
                assert!(!is_blue, "{x} {z}");
                dry += 1;
            }
        }
    }
    assert!(wet > 500 && dry > 500, "{wet} {dry}");
}

#[test]
fn a_site_is_drawn_at_its_place_with_a_name_and_a_line_in_the_legend() {
    let folder = folder(
        "terrain.kind = 'flat'\nstructures.keep.generator = 'tower'\n\
         layers = [{ name = 'a', kind = 'grid', cell = 512, entries = [{ structure = 'keep' }] }]",
    );
    let anchor = &folder.json("locate w.toml keep")["anchor"];
    let [x, z] = [0, 2].map(|i| anchor[i].as_i64().unwrap());
    // The land starts at pixel 30,30, and a pixel is a voxel.
    let flags = format!("--min {},{} --size 354,60 --width 400", x - 100, z - 30);
    let (with, without) =
        (drawn(&folder, &flags), drawn(&folder, &format!("{flags} --no-structures")));
    assert!(with[60][130] != without[60][130] && with[35][40] == without[35][40]);
    let letters = with[50..70].iter().flat_map(|row| &row[136..200]).filter(|pixel| pixel[1] < 70);
    assert!(letters.count() > 40 && with.len() > without.len());
}

#[test]
fn fields_have_their_own_pictures_and_an_unknown_one_is_refused() {
    let folder = folder("terrain.kind = 'noise'");
    let pictures = ["", "--field height", "--field biomes"]
        .map(|field| drawn(&folder, &format!("--size 900,300 --width 330 {field}")));
    assert_eq!(BTreeSet::from(pictures).len(), 3);
    let files = folder.files();
    for (flags, cure) in [
        ("--field hieght", "did you mean `height`?"),
        ("--field rain", "use one of: biomes, height"),
        ("--size 0,5", "size"),
        ("--size 1,2,3", "two whole numbers"),
        ("--min 1073741000,0", "2^30"),
        ("--width 0", "use 1 to 4096"),
        ("-o a.jpg", ".png"),
    ] {
        let outcome = folder.run(&format!("map w.toml {flags}"));
        assert!(outcome.code == 2 && outcome.stderr.contains(cure), "{flags}: {}", outcome.stderr);
    }
    assert_eq!(folder.files(), files);
}

#[test]
fn a_field_of_a_formula_is_plotted_by_its_name() {
    let folder =
        folder("terrain = { kind = 'formula', height = '5', fields.far = 'distance(0, 0)' }");
    let rows = drawn(&folder, "--min 0,0 --size 200,200 --width 200 --field far");
    assert!(rows[3][3] != rows[190][190] && rows[20][150] == rows[150][20]);
    assert!(folder.run("map w.toml --field rainfall").stderr.contains("slope, river, far"));
}

#[test]
fn any_area_in_the_world_can_be_drawn() {
    let folder = folder(
        "terrain.kind = 'noise'\nstructures.oak.generator = 'cactus'\n\
         layers = [{ name = 'a', kind = 'grid', cell = 9, entries = [{ structure = 'oak' }] }]",
    );
    for flags in [
        "--size 1,1 --width 330",
        "--size 1,1 --width 1",
        "--size 1,900000 --width 330",
        "--size 900000,1 --width 330",
        "--min 1073741800,-1073741824 --size 25,25 --width 330",
        "--min -1073741824,-1073741824 --size 2147483649,2147483649 --width 40",
        "--min -1073741824,-1073741824 --size 2147483649,2147483649 --width 1",
    ] {
        assert_eq!(drawn(&folder, flags)[0].len().to_string(), flags.rsplit(' ').next().unwrap());
    }
}
