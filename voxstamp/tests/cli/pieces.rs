use crate::Folder;

const WORLD: &str = "version = 2
terrain.kind = 'flat'
structures.dungeon.generator = 'dungeon'
layers = [{ name = 'dungeons', kind = 'grid', cell = 320, entries = [{ structure = 'dungeon' }] }]";

#[test]
fn list_locate_and_explain_know_pieces() {
    let folder = Folder::new();
    folder.write("w.toml", WORLD);
    let place = "w.toml --min 0,-99,0 --size 320,200,320";
    let list = folder.json(&format!("list {place}"));
    let pieces = list[0]["pieces"].as_array().unwrap();
    assert!(pieces[0]["piece"] == "gatehouse" && pieces[0]["parent"].is_null());
    assert!(pieces[1]["parent"] == 0 && pieces[1]["depth"] == 1 && pieces[1]["cap"] == false);
    assert_eq!(pieces.last().unwrap()["cap"], true);
    assert!(list[0]["markers"].as_array().unwrap().iter().any(|marker| marker["name"] == "boss"));

    let found = folder.json("locate w.toml dungeon --piece throne-room --near 160,0,160");
    assert!(found["piece"]["piece"] == "throne-room" && pieces.contains(&found["piece"]));
    let outcome = folder.run("locate w.toml dungeon --piece throne");
    assert!(outcome.code == 2 && outcome.stderr.contains("throne-room"), "{}", outcome.stderr);

    let text = folder.ok(&format!("explain {place}"));
    assert!(text.contains("1 of piece throne-room, in 1 of 1"), "{text}");
    let json = folder.json(&format!("explain {place}")).to_string();
    assert!(json.contains(r#""absence":null"#), "{json}");
}
