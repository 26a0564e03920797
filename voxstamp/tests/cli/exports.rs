//! What `generate` writes for other tools.

use serde_json::{Value, json};

use crate::Folder;

fn document(file: &[u8]) -> Value {
    let len = u32::from_le_bytes(*file[12..].first_chunk().unwrap()) as usize;
    serde_json::from_slice(&file[20..][..len]).unwrap()
}

fn porches(version: u32) -> Folder {
    let folder = Folder::new();
    folder.write("porch.nbt", include_bytes!("../fixtures/cases/models/porch.nbt"));
    let world = "terrain.kind = 'flat'\nstructures.porch = { file = 'porch.nbt', rotate = 'yaw' }\n\
                 layers = [{ name = 'a', kind = 'grid', cell = 8, entries = [{ structure = 'porch' }] }]";
    folder.write("w.toml", format!("version = {version}\n{world}"));
    folder
}

const BOX: &str = "--min -103,-3,41 --size 20,12,18";

/// The markers that `list` gives within the box, each with its instance's id.
fn markers(folder: &Folder) -> Vec<(Value, Value)> {
    let mut markers = Vec::new();
    for instance in folder.json(&format!("list w.toml {BOX}")).as_array().unwrap() {
        for marker in instance["markers"].as_array().unwrap() {
            let at = |i: usize| marker["at"][i].as_i64().unwrap();
            if (-103..-83).contains(&at(0)) && (41..59).contains(&at(2)) {
                markers.push((marker.clone(), instance["id"].clone()));
            }
        }
    }
    assert!(markers.len() > 3);
    markers
}

#[test]
fn a_glb_lies_at_its_place_in_the_world_with_its_markers() {
    let folder = porches(2);
    let markers = markers(&folder);
    for (flags, origin, first) in [
        ("", [0.0; 3], [-103.0, -3.0, 41.0]),
        ("--lod 1", [0.0; 3], [-102.0, -2.0, 42.0]),
        ("--origin -100,0,40", [-100.0, 0.0, 40.0], [-3.0, -3.0, 1.0]),
    ] {
        folder.ok(&format!("generate w.toml {BOX} {flags} -o a.glb"));
        let document = document(&folder.read("a.glb"));
        let (nodes, scene) = (document["nodes"].as_array().unwrap(), &document["scenes"][0]);
        assert_eq!((&nodes[0]["name"], &nodes[0]["translation"]), (&json!("solid"), &json!(first)));
        assert_eq!(scene["extras"]["min"], json!([-103, -3, 41]));
        let group = &nodes[scene["nodes"].as_array().unwrap().len() - 1];
        assert_eq!(group["children"].as_array().unwrap().len(), markers.len());
        for (marker, id) in &markers {
            let middle = [0, 1, 2].map(|i| marker["at"][i].as_f64().unwrap() + 0.5 - origin[i]);
            let is_it = |node: &&Value| {
                node["name"] == marker["name"] && node["translation"] == json!(middle)
            };
            let node = nodes.iter().find(is_it).unwrap();
            assert_eq!(
                (&node["extras"]["data"], &node["extras"]["instance"]),
                (&marker["data"], id)
            );
            let turn = glam::DQuat::from_array(
                [0, 1, 2, 3].map(|i| node["rotation"][i].as_f64().unwrap()),
            );
            let facing = voxstamp::Facing::from_name(marker["facing"].as_str().unwrap()).unwrap();
            assert_eq!((turn * glam::DVec3::Z).round().as_ivec3(), facing.to_vec());
        }
    }
    assert_eq!(folder.run(&format!("generate w.toml {BOX} --origin 0,0,0 -o a.vox")).code, 2);
}

#[test]
fn a_version_1_glb_keeps_its_nodes_and_tells_the_rest_in_extras() {
    let folder = porches(1);
    folder.ok(&format!("generate w.toml {BOX} -o a.glb"));
    let document = document(&folder.read("a.glb"));
    assert_eq!(document["nodes"], json!([{ "name": "solid", "mesh": 0 }]));
    let extras = &document["scenes"][0]["extras"];
    assert_eq!(extras["origin"], json!([-103, -3, 41]));
    assert_eq!(extras["markers"].as_array().unwrap().len(), markers(&folder).len());
}

#[test]
fn what_the_other_tool_will_not_show_is_a_warning() {
    let folder = Folder::new();
    let warnings = |line: &str| {
        let outcome = folder.run(&format!("generate {line} --backend cpu"));
        assert_eq!(outcome.code, 0, "{}", outcome.stderr);
        outcome.stderr
    };
    assert_eq!(warnings("flat.toml --min 0,-4,0 --size 2000,2,1 -o a.vox"), "");
    assert!(warnings("flat.toml --min 0,-4,0 --size 2001,2,1 -o a.vox").contains("at most 2000"));
    assert_eq!(warnings("flat.toml --min 0,-4,0 --size 30,30,30 --no-structures -o a.schem"), "");
    let world = "version = 2\nterrain.kind = 'flat'\n\
                 structures.a = { file = 'hut.vox', remap = [{ name = '*', to = 'mymod:spike' }] }\n\
                 layers = [{ name = 'a', kind = 'grid', cell = 8, entries = [{ structure = 'a' }] }]";
    folder.write("w.toml", world);
    let text = warnings("w.toml --min 0,0,0 --size 16,8,16 -o a.schem");
    assert!(text.starts_with("warning: ") && text.contains("mymod:spike; rename"), "{text}");
}

/// Only Linux tells a running process's peak memory so plainly.
#[cfg(target_os = "linux")]
#[test]
fn a_thin_box_streams_into_every_format() {
    let folder = Folder::new();
    folder.write("w.toml", "version = 2\nterrain.kind = 'flat'");
    std::os::unix::fs::symlink("/dev/null", folder.0.path().join("a.npy")).unwrap();
    // The mesh is by far the slowest.
    for format in &["npy", "vox", "schem", "glb"][..test_kit::effort(3, 4)] {
        // Its words are 256 MiB.
        let area = "--min 0,-1,0 --size 16,256,16384";
        let line = format!("generate w.toml {area} --backend cpu --threads 2 -o a.{format}");
        let mut child = folder.command(&line).stdout(std::process::Stdio::null()).spawn().unwrap();
        let mut peak = 0;
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
            peak = line.map_or(peak, |line| line.trim_end_matches("kB").trim().parse().unwrap());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        assert!(
            child.wait().unwrap().success() && (1..200 << 10).contains(&peak),
            "{format}: {peak} KiB"
        );
    }
}
