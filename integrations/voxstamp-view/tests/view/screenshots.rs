use std::{fs::File, io::BufReader, process::Command};

use crate::{Project, WORLD};

struct Picture(Vec<u8>);

impl Picture {
    fn of(world: &str, flags: &str) -> Self {
        let project = Project::new(world);
        let output = project.viewer(flags).args(["--screenshot", "out.png"]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let file = BufReader::new(File::open(project.path("out.png")).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut pixels = vec![0; 160 * 120 * 3];
        assert_eq!(reader.next_frame(&mut pixels).unwrap().buffer_size(), pixels.len());
        Self(pixels)
    }

    fn at(&self, x: usize, y: usize) -> [u8; 3] {
        self.0.as_chunks().0[y * 160 + x]
    }

    fn count(&self, test: impl Fn([u8; 3]) -> bool) -> usize {
        self.0.as_chunks().0.iter().filter(|&&pixel| test(pixel)).count()
    }
}

fn is_wall([red, green, blue]: [u8; 3]) -> bool {
    red.min(blue) / 2 > green
}

fn is_grass([red, green, blue]: [u8; 3]) -> bool {
    green / 2 > red.max(blue)
}

#[test]
fn a_located_structure_stands_in_the_middle_and_casts_a_shadow() {
    let picture = Picture::of(WORLD, "--around hut");
    assert!(is_wall(picture.at(80, 60)) && is_grass(picture.at(10, 110)));
    let sunlit = picture.at(10, 110)[1];
    assert!(picture.count(|pixel| is_grass(pixel) && pixel[1] < sunlit / 4 * 3) > 100);
}

#[test]
fn the_edge_of_the_world_looks_like_its_middle() {
    let far = WORLD.replace("[40, -30]", "[1073741000, -1073741000]");
    let [near, far] = [WORLD, &far].map(|world| Picture::of(world, "--around hut").count(is_wall));
    assert!(near > 500 && near.abs_diff(far) < 20, "{near} and {far}");
}

#[test]
fn a_buried_structure_is_cut_open_and_its_box_shows_through_the_ground() {
    let buried = WORLD.replace("[40, -30]", "[40, -20, -30]");
    let buried = buried.replace("{ file", "{ replace = ['stone'], file");
    assert!(is_wall(Picture::of(&buried, "--around hut").at(80, 60)));
    let above = "--at 40,12,-20 --toward 40,-20,-30";
    assert_eq!(Picture::of(&buried, above).count(is_grass), 160 * 120);
    let with_box = Picture::of(&buried, &format!("{above} --boxes"));
    assert!(160 * 120 - with_box.count(is_grass) > 40);
}

#[test]
fn water_lies_under_the_sky_and_lets_the_ground_show() {
    let flooded = WORLD.replace("height = 0", "height = 0, sea_level = 3");
    let flooded = flooded.replace("[40, -30]", "[40, 1, -30]");
    let picture = Picture::of(&flooded, "--at 40,12,-18 --toward 40,6,-30");
    let ([red, _, blue], sea) = (picture.at(80, 0), picture.at(10, 115));
    assert!(blue > red && blue > 200, "the sky");
    assert!(sea[2] > 60 && sea[2] > sea[0] && sea[1] > sea[0], "{sea:?}");
    assert!(picture.count(is_wall) > 100);
}

#[test]
fn each_failure_has_its_exit_code_and_names_a_cure() {
    let project = Project::new(WORLD);
    let fails = |command: &mut Command, code, words: &str| {
        let output = command.output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains(words) && !message.contains("panicked"), "{message}");
        assert_eq!(output.status.code(), Some(code), "{message}");
    };
    if cfg!(target_os = "linux") {
        fails(&mut project.viewer(""), 3, "`voxstamp preview`");
    }
    let shot = |flags: &str| project.viewer(&format!("--screenshot out.png {flags}"));
    fails(shot("").env("WGPU_ADAPTER_NAME", "no such adapter"), 3, "`voxstamp preview`");
    fails(&mut shot("--around hit"), 2, "hut");
    fails(&mut shot("--at 1,2"), 2, "three whole numbers");
    fails(&mut project.viewer("--screenshot out.jpg"), 2, ".png");
    fails(&mut project.viewer("--screenshot missing/out.png"), 3, "check the path");
    project.write("world.toml", WORLD.replace("height", "hieght"));
    fails(&mut shot(""), 2, "world.toml:3");
    assert!(!project.path("out.png").exists());
}
