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

#[cfg(feature = "gpu")]
#[test]
fn verify_names_the_adapter_and_what_it_compared() {
    let folder = Folder::new();
    let (text, report) =
        (folder.ok("verify flat.toml --rounds 1"), folder.json("verify flat.toml --rounds 1"));
    let [voxels, instances] = ["voxels", "instances"].map(|key| report[key].as_u64().unwrap());
    assert!(voxels > 100_000 && instances > 100 && report["difference"].is_null(), "{report}");
    assert!(text.starts_with(&format!("adapter: {}\n", report["adapter"].as_str().unwrap())));
    assert!(text.contains(&format!("{voxels} voxels")) && text.ends_with("difference: none\n"));
    if test_kit::thorough() {
        assert!(folder.json("verify --rounds 1")["instances"].as_u64().unwrap() > 100);
    }
    let absent = crate::finish(folder.command("verify flat.toml").env("WGPU_ADAPTER_NAME", "?"));
    assert_eq!((absent.code, folder.run("verify --rounds 0").code), (3, 2));
}

#[test]
fn an_exported_vox_can_be_inspected_and_converted() {
    let folder = Folder::new();
    folder.ok("generate flat.toml --min 0,-8,0 --size 5,6,7 --no-structures -o a.vox");
    folder.ok(&format!("generate flat.toml {BOX} -o a.glb"));
    folder.ok(&format!("generate flat.toml {BOX} --smooth -o smooth.glb"));
    assert_ne!(folder.read("smooth.glb"), folder.read("a.glb"));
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
fn version_2_shows_states_and_data_and_exports_them() {
    let folder = Folder::new();
    folder.write("porch.nbt", include_bytes!("../fixtures/cases/models/porch.nbt"));
    let old = folder.json("inspect porch.nbt");
    assert_eq!(
        old["markers"][0],
        json!({ "name": "minecraft:empty", "at": [0, 0, 0], "facing": "west" })
    );
    let new = folder.json("inspect porch.nbt --world-version 2");
    assert_eq!(new["markers"][1]["data"]["LootTable"], "demo:chests/porch");
    let chest = &new["materials"][0];
    assert_eq!(
        (&chest["block"], &chest["properties"]["facing"]),
        (&json!("minecraft:chest"), &json!("south"))
    );

    let world = "version = 2\nterrain.kind = 'flat'\nstructures.porch.file = 'porch.nbt'\n\
                 layers = [{ name = 'a', kind = 'grid', cell = 8, entries = [{ structure = 'porch' }] }]";
    folder.write("porch.toml", world);
    let listed = folder.json("list porch.toml --min 0,0,0 --size 16,8,16");
    assert_eq!(listed[0]["markers"][1]["data"], new["markers"][1]["data"]);
    folder.ok("generate porch.toml --min 0,0,0 --size 16,8,16 -o a.schem");
    assert!(
        folder.ok("inspect a.schem --world-version 2").contains(chest["name"].as_str().unwrap())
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
fn locate_names_a_rule_that_can_never_pass_and_searches_nothing() {
    let folder = Folder::new();
    let world = "version = 1\nstructures.oak.generator = 'cactus'\nstructures.elm.generator = 'cactus'\n\
                 [[layers]]\nname = 'a'\nkind = 'grid'\ncell = 8\n\
                 entries = [{ structure = 'oak', frequency = 0.5, elevation = [5000, 5001] }, \
                 { structure = 'oak', frequency = 0.5, water_depth = [900, 999] }]";
    folder.write("w.toml", world);
    let outcome = folder.run("locate w.toml oak --radius 1000000000");
    let rules = "rules:\n  layers[0].entries[0]: elevation\n  layers[0].entries[1]: water\n";
    assert!(outcome.code == 1 && outcome.stderr.ends_with(rules), "{}", outcome.stderr);
    assert!(folder.run("locate w.toml elm").stderr.contains("no layer has an entry for it"));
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
    assert!(outcome.stderr.contains("layers[0].entries[0]: checks[0] (at"), "{}", outcome.stderr);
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

#[test]
fn diff_counts_instances_and_names_moved_ids() {
    let folder = Folder::new();
    let old = "version = 2\nterrain.kind = 'flat'\nstructures.post.file = 'post.nbt'\n\
               [[layers]]\nname = 'a'\nkind = 'grid'\ncell = 16\noverlap = false\nentries = [{ structure = 'post' }]";
    let new = old
        .replace("[[layers]]", "structures.hut.file = 'hut.vox'\n[[layers]]")
        .replace("}]", "}, { structure = 'hut' }, { structure = 'hut', frequency = 0 }]");
    folder.write("old.toml", old);
    folder.write("new.toml", new);
    let line = "diff old.toml new.toml --min 0,0,0 --size 160,8,160";
    let json = folder.json(line);
    let [hut, post] = [0, 1].map(|row| &json["structures"][row]);
    assert_eq!((&hut["structure"], &hut["added"]), (&"hut".into(), &post["gone"]));
    assert_eq!(post["kept"].as_u64().unwrap() + post["gone"].as_u64().unwrap(), 100);
    let outcome = folder.run(line);
    let name = json["materials"][0]["name"].as_str().unwrap();
    assert!(
        outcome.stdout.contains(&format!("material {name} moved from id")),
        "{}",
        outcome.stdout
    );
    assert!(
        outcome.stderr.starts_with("warning: new.toml:10: layers[0].entries[2]: "),
        "{}",
        outcome.stderr
    );
}

#[test]
fn every_flag_of_release_1_is_still_taken() {
    let (world, area) = ("--seed 1 --threads 1", "--min 0,0,0 --size 1,1,1");
    let backend = "--backend auto --chunk-size 8 --min-structure-size 1 --no-structures";
    let camera = "--width 64 --corner north-west";
    let lines = [
        format!("preview a.toml -o a.png --lod 1 {area} {camera} {world} {backend}"),
        format!("preview --output a.png --corner south-east --backend reference {world}"),
        format!("generate a.toml -o a.npy --lod 1 --json {area} {world} {backend}"),
        format!("generate --output a.npy --backend gpu {area}"),
        format!("list a.toml --json {area} {world}"),
        format!("explain a.toml --json {area} {world}"),
        format!("locate a.toml oak --near -1,0,0 --radius 9 --json {world}"),
        format!("inspect a.vox -o a.png --variant 0 --json {camera}"),
        "inspect a.vox --output a.png --corner north-east".into(),
        "init folder".into(),
    ];
    // The flags before `--help` are checked, and the command does not run.
    let folder = Folder::new();
    lines.iter().for_each(|line| _ = folder.ok(&format!("{line} --help")));
    assert_eq!(folder.run("list --no-such-flag --help").code, 2);
}

#[test]
fn every_simd_level_writes_the_same_file_and_an_unknown_one_is_refused() {
    let folder = Folder::new();
    let run = |level: &str| {
        let line =
            "generate every-key.toml --min -32,-16,-32 --size 64,64,64 --backend cpu -o a.npy";
        crate::finish(folder.command(line).env("VOXSTAMP_SIMD", level))
    };
    assert_eq!(run("").code, 0);
    let expected = folder.read("a.npy");
    for (level, _) in voxstamp::map_format::simd::levels() {
        assert!(run(level).code == 0 && folder.read("a.npy") == expected, "{level}");
    }
    let refused = run("mmx");
    assert!(refused.code == 2 && refused.stderr.contains("VOXSTAMP_SIMD is `mmx`"));
}
