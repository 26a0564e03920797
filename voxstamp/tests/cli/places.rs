//! `voxstamp check`, the joints and the plan of a layout, and `inspect` of a generator.

use crate::Folder;

fn folder(version: u32) -> Folder {
    let folder = Folder::new();
    let text = include_str!("../fixtures/cases/dungeon-in-daylight.toml");
    folder.write("w.toml", text.replace("version = 3", &format!("version = {version}")));
    folder
}

#[test]
fn check_names_each_fault_and_says_so_by_its_exit_code() {
    let command = "check w.toml --min 0,-100,0 --size 900,300,900";
    assert!(folder(3).run(command).stderr.contains("of which 0 have faults"));
    assert_eq!(folder(3).json(command), serde_json::json!([]));
    let outcome = folder(2).run(&format!("{command} --json"));
    let faults: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert!(outcome.code == 1 && faults[0]["kind"] == "showing" && faults[0]["at"][2].is_i64());
}

#[test]
fn a_listed_dungeon_has_joints_and_locks_and_its_plan_shows_them() {
    let folder = folder(3);
    let dungeon = folder.json("locate w.toml dungeon --plan plan.svg");
    let [pieces, joints, markers] =
        ["pieces", "joints", "markers"].map(|key| dungeon[key].as_array().unwrap());
    let locks: Vec<_> = joints.iter().filter_map(|joint| joint["lock"].as_str()).collect();
    assert_eq!(locks, ["brass", "iron"]);
    assert!(markers.iter().any(|own| own["name"] == "boss" && own["piece"] == "throne-room"));

    let plan = String::from_utf8(folder.read("plan.svg")).unwrap();
    let loops = joints.len() + 1 - pieces.len();
    assert!(loops > 0 && plan.matches("#d0342c").count() == loops && plan.contains("iron key"));
}

#[test]
fn inspect_gives_a_generators_names() {
    let folder = Folder::new();
    let text = folder.run("inspect village").stdout;
    assert!(
        ["plots", "inn: weight 3, count 0 to 1", "chest", "thatch"]
            .iter()
            .all(|name| text.contains(name))
    );
    assert_eq!(folder.json("inspect dungeon")["locks"][1]["guards"], "throne-room");
}

#[test]
fn check_and_explain_tell_of_one_road_and_of_what_stands_beside_it() {
    let folder = Folder::new();
    folder.write(
        "w.toml",
        "version = 3\nterrain.kind = 'flat'\n\
         structures.keep.generator = 'tower'\nstructures.post.generator = 'cactus'\n\
         [[layers]]\nname = 'keeps'\nkind = 'fixed'\nat = [[0, 0], [200, 0]]\n\
         entries = [{ structure = 'keep' }]\n\
         [[layers]]\nname = 'ways'\nkind = 'roads'\nbetween = ['keeps']\n\
         entries = [{ structure = 'post', every = 32 }]",
    );
    let area = "w.toml --min -64,-64,-128 --size 320,128,256";
    let text = folder.ok(&format!("explain {area}"));
    assert!(text.contains(" of post, beside 1 of 1"), "{text}");
    let note = folder.run(&format!("check {area}")).stderr;
    assert!(note.contains("Walked 0 instances of pieces and 1 road, of which"), "{note}");
}
