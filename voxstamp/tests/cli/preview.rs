//! `preview --around` and `preview --at`.

use serde_json::Value;
use voxstamp::{DenseMap, Iso, Materials, Region, Word, export};

use crate::Folder;

/// The lowest corner and the end of the box that a preview says it drew.
fn shown(folder: &Folder, flags: &str) -> [[i64; 3]; 2] {
    let text =
        folder.ok(&format!("preview w.toml --around spire --width 48 --backend cpu {flags}"));
    let numbers = text.split(|c: char| !c.is_ascii_digit() && c != '-');
    let numbers: Vec<i64> = numbers.filter_map(|number| number.parse().ok()).collect();
    [[0, 1, 2].map(|i| numbers[i]), [0, 1, 2].map(|i| numbers[i] + numbers[3 + i])]
}

fn holds([min, end]: [[i64; 3]; 2], instance: &Value) -> bool {
    (0..3).all(|i| {
        let [own, size] = ["min", "size"].map(|key| instance[key][i].as_i64().unwrap());
        min[i] <= own && own + size <= end[i]
    })
}

/// A world of spires, which are sunk into flat ground.
fn spires(height: u32, sink: u32) -> Folder {
    let (folder, mut materials, mut file) = (Folder::new(), Materials::new(), Vec::new());
    let mut map = DenseMap::new(Region::full([0; 3], [3, height, 3]).unwrap()).unwrap();
    map.words_mut().fill(Word::dry(255, materials.intern("red", [200, 0, 0]).unwrap()));
    export::write_vox(&map, &materials, Iso::DEFAULT, &mut file).unwrap();
    folder.write("spire.vox", file);
    let world = format!(
        "version = 2\nterrain.kind = 'flat'\nstructures.spire = {{ file = 'spire.vox', anchor = [1, {sink}, 1] }}\n\
         layers = [{{ name = 'a', kind = 'grid', cell = 500, entries = [{{ structure = 'spire' }}] }}]"
    );
    folder.write("w.toml", world);
    folder
}

#[test]
fn around_frames_all_of_a_tall_structure_however_deep_it_starts() {
    for (height, sink) in [(300, 0), (300, 20), (300, 250), (20, 7)] {
        let folder = spires(height, sink);
        assert!(holds(shown(&folder, ""), &folder.json("locate w.toml spire")), "{height} {sink}");
    }
    let buried = spires(30, 28);
    assert!(shown(&buried, "")[1][1] < 0);
}

#[test]
fn around_searches_from_near_and_within_the_radius() {
    let folder = spires(9, 0);
    let far = folder.json("locate w.toml spire --near -9000,0,7000");
    assert!(holds(shown(&folder, "--near -9000,0,7000 --radius 800"), &far));
    assert!(!holds(shown(&folder, ""), &far));
    let none = folder.run("preview w.toml --around spire --near -9000,0,7000 --radius 1");
    assert!(none.code == 1 && none.stderr.contains("within 1 of -9000,0,7000"), "{}", none.stderr);
    for flags in ["--near 1,2,3", "--radius 5", "--near 1,2,3 --size 8,8,8"] {
        assert_eq!(folder.run(&format!("preview w.toml {flags}")).code, 2, "{flags}");
    }
}

#[test]
fn a_view_has_what_it_looks_toward_in_its_middle() {
    let folder = spires(40, 0);
    let world = voxstamp::World::open(folder.0.path().join("w.toml")).unwrap();
    let spire = world.locate("spire", [0; 3], 999).unwrap().unwrap().anchor();
    let flags = |ahead: i32| {
        format!("--at {0},20,{1} --toward {0},20,{2}", spire.x, spire.z - 30, spire.z - 30 + ahead)
    };
    let is_red = |ahead: i32| {
        folder.ok(&format!("preview w.toml {} --width 64 --backend cpu", flags(ahead)));
        let file = std::io::Cursor::new(folder.read("world.png"));
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut bytes).unwrap();
        let [red, green, _] = bytes.as_chunks().0[18 * 64 + 32];
        red.saturating_sub(green) > 40
    };
    assert_eq!([30, -30].map(is_red), [true, false]);
    for flags in [flags(0), "--at 0,20,0".into(), format!("{} --lod 1", flags(30))] {
        assert_eq!(folder.run(&format!("preview w.toml {flags}")).code, 2, "{flags}");
    }
}
