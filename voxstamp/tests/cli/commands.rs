use serde_json::{Value, json};

use crate::Folder;

const BOX: &str = "--min -37,-9,-20 --size 70,30,45";

#[test]
fn generate_writes_the_same_file_whatever_the_options() {
    let folder = Folder::new();
    let summary = folder.json(&format!("generate flat.toml {BOX} -o a.npy --backend cpu"));
    assert_eq!(
        (&summary["backend"], &summary["adapter"], &summary["chunks"]),
        (&json!("cpu"), &Value::Null, &json!(16))
    );
    assert!(
        ["terrain", "structures", "total"].iter().all(|part| summary["seconds"][part].is_f64())
    );
    assert!(summary["materials"].as_array().unwrap().iter().any(|row| row["name"] == "leaves"));
    assert_eq!(
        summary["structures"],
        folder.json(&format!("list flat.toml {BOX}")).as_array().unwrap().len()
    );
    assert_eq!(folder.read("a.npy").len(), 128 + 4 * 70 * 30 * 45);

    let gpu = if cfg!(feature = "gpu") { "--backend gpu" } else { "" };
    let same = ["--backend reference", "--chunk-size 7 --threads 1", "--seed 5 --threads 3", gpu];
    let different = ["--seed -6", "--no-structures", "--lod 1", "--min-structure-size 8"];
    for options in same.into_iter().chain(different) {
        folder.ok(&format!("generate flat.toml {BOX} -o b.NPY {options}"));
        assert_eq!(
            folder.read("a.npy") == folder.read("b.NPY"),
            same.contains(&options),
            "{options}"
        );
    }
}

#[test]
fn an_exported_vox_can_be_inspected_and_converted() {
    let folder = Folder::new();
    folder.ok("generate flat.toml --min 0,-8,0 --size 5,6,7 --no-structures -o a.vox");
    folder.ok(&format!("generate flat.toml {BOX} -o a.glb"));
    let report = folder.json("inspect a.vox -o a.npy");
    assert_eq!(
        (&report["format"], &report["size"], &report["voxels"]),
        (&json!("vox"), &json!([5, 6, 7]), &json!(210))
    );
    assert_eq!(report["materials"].as_array().unwrap().len(), 2);
    assert_eq!(folder.read("a.npy").len(), 128 + 4 * 210);
    assert!(folder.ok("inspect post.nbt --variant 1 -o a.png --width 40").contains("spruce_log"));
    assert!(
        folder.read("a.png").starts_with(b"\x89PNG") && folder.read("a.glb").starts_with(b"glTF")
    );
}

#[test]
fn locate_prints_an_object_of_the_list() {
    let folder = Folder::new();
    let found = folder.json("locate flat.toml oak --near -3,0,-3");
    assert!(folder.json(&format!("list flat.toml {BOX}")).as_array().unwrap().contains(&found));
    for key in ["structure", "layer", "min", "size", "anchor", "orientation", "markers", "id"] {
        assert!(!found[key].is_null(), "{key}");
    }
    let tower = folder.json("locate tower --near -100,0,5");
    assert!(
        tower["markers"]
            .as_array()
            .unwrap()
            .iter()
            .any(|m| m["name"] == "door" && m["at"] == tower["anchor"])
    );
}

#[test]
fn a_structure_that_cannot_appear_is_not_found_and_is_explained() {
    let (folder, check) =
        (Folder::new(), "checks = [{ at = [0, 99, 0], is = 'solid' }], generator");
    folder.write(
        "w.toml",
        String::from_utf8(folder.read("flat.toml")).unwrap().replace("generator", check),
    );
    let outcome = folder.run("locate w.toml oak --radius 300 --json");
    assert_eq!((outcome.code, &*outcome.stdout), (1, "null\n"));
    assert!(outcome.stderr.contains("No `oak` lies within 300"));
    let text = folder.ok(&format!("explain w.toml {BOX}"));
    assert!(
        text.contains("dropped by checks[0] (at [0, 99, 0] is solid)  <- every candidate left"),
        "{text}"
    );
    assert_eq!(
        folder.json(&format!("explain w.toml {BOX}"))[0]["entries"][0]["blocker"],
        "checks[0]"
    );
}

#[test]
fn init_writes_a_world_that_previews_and_never_replaces_one() {
    let folder = Folder::new();
    folder.ok("init new/place");
    folder.ok("preview new/place/world.toml --size 64,64,64 --width 120");
    let file = std::io::Cursor::new(folder.read("world.png"));
    assert_eq!(png::Decoder::new(file).read_info().unwrap().info().width, 120);
    folder.write("world.toml", "mine");
    assert_eq!((folder.run("init").code, folder.read("world.toml")), (2, b"mine".to_vec()));

    // What it has commented out works too.
    let text = String::from_utf8(folder.read("new/place/world.toml"))
        .unwrap()
        .replace("house.vox", "hut.vox");
    let is_toml = |rest: &&str| rest.starts_with('[') || rest.contains(" = ");
    let lines: Vec<_> =
        text.lines().map(|line| line.strip_prefix("# ").filter(is_toml).unwrap_or(line)).collect();
    folder.write("all.toml", lines.join("\n"));
    folder.ok("locate all.toml house");
}
