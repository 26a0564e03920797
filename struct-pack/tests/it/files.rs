//! Where a pack's files may lie, and how they may be written.

use std::fs;

use serde_json::{Value, json};
use struct_pack::{Pack, Reading};

use crate::kit::*;

const ROW: &str = "hall room room room";

fn grown(files: &Files) -> String {
    names(&grow(&files.load()))
}

fn other_rooms() -> Files {
    let files = Files::default().pool("rooms", "empty", [single("t:cell")]);
    files.template("cell", Template::room("t:iron", "empty"))
}

#[test]
fn a_folder_a_zip_and_a_jar_give_the_same() {
    let (files, folder) = (Files::row(), Files::row().folder());
    let archives = Files::default().file("a.zip", files.zip()).file("b.jar", files.zip()).folder();
    for path in [folder.path(), &archives.path().join("a.zip"), &archives.path().join("b.jar")] {
        let mut pack = Pack::open(path).unwrap();
        assert!(pack.structure_ids().eq(["t:s"]));
        let structure = pack.structure("t:s").unwrap();
        assert_eq!(names(&grow(&structure)), ROW);
        assert_eq!((structure.piece_names().len(), structure.warnings()), (2, &[][..]));
    }
}

#[test]
fn the_data_folder_is_found_however_a_pack_was_wrapped() {
    let spellings: [fn(&str) -> String; 5] = [
        |path| path.replace("t/structure/", "t/structures/"),
        |path| format!("Pack v1.2/{path}"),
        |path| format!("./{path}"),
        |path| path.replace('/', "\\"),
        |path| {
            format!(
                "mod/src/{}/resources/{path}",
                if path.ends_with("nbt") { "main" } else { "generated" }
            )
        },
    ];
    for spelling in spellings {
        let twin = "__MACOSX/data/t/worldgen/structure/._s.json";
        let files = Files::row().renamed(spelling).file(twin, "\0");
        assert_eq!(grown(&files), ROW);
        assert!(files.open().structure_ids().eq(["t:s"]) && files.open().warnings().is_empty());
    }
}

#[test]
fn a_later_pack_wins() {
    let (base, changes) = (Files::row().folder(), other_rooms().folder());
    for (order, expected) in [([&base, &changes], "hall cell"), ([&changes, &base], ROW)] {
        assert_eq!(
            names(&grow(&Pack::open_all(order).unwrap().structure("t:s").unwrap())),
            expected
        );
    }
}

#[test]
fn an_overlay_applies_within_its_formats() {
    let overlaid = |pack: Value, entry: Value| {
        let meta = json!({ "pack": pack, "overlays": { "entries": [with(entry, json!({ "directory": "new" }))] } });
        let files = Files::row().and(other_rooms().renamed(|path| format!("new/{path}")));
        let files = files.file("pack.mcmeta", meta.to_string());
        assert_eq!(files.open().warnings(), []);
        grown(&files) != ROW
    };
    assert!(overlaid(json!({ "pack_format": 48 }), json!({ "formats": 48 })));
    assert!(!overlaid(json!({ "pack_format": 48 }), json!({ "formats": [18, 41] })));
    assert!(!overlaid(json!({ "pack_format": 18 }), json!({ "formats": [48, 99] })));
    let range = json!({ "formats": { "min_inclusive": 45, "max_inclusive": 57 } });
    assert!(overlaid(json!({ "pack_format": 15, "supported_formats": [15, 71] }), range));
    let newest = json!({ "min_format": [88, 0], "max_format": 94 });
    assert!(overlaid(newest.clone(), newest));
}

#[test]
fn a_pack_inside_a_pack_is_left_off_with_a_warning() {
    let files = Files::row().and(other_rooms().renamed(|path| format!("extras/hard/{path}")));
    assert_eq!(grown(&files), ROW);
    assert_eq!(warned(files.open().warnings()), ["unknown extras/hard/"]);
}

#[test]
fn json_may_be_written_loosely() {
    let text = r##"{ // a "comment", with ] in it
        "name": "a // b /* c \" ,}", # another
        "elements": [ /* one * more */ { "weight": "2", "element": {
            "element_type": "single_pool_element", "location": "t:room", }, }, /* last */ ],
    } }"##;
    let utf16 =
        [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in
        [text.into(), format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(), utf16]
    {
        let files = Files::row().file("data/t/worldgen/template_pool/rooms.json", bytes);
        assert_eq!((grown(&files).as_str(), files.load().warnings()), (ROW, &[][..]));
    }
}

#[test]
fn utf_16_without_its_mark_is_named_as_the_cause() {
    let bytes: Vec<_> = "{}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let structure = Files::row().file("data/t/worldgen/template_pool/rooms.json", bytes).load();
    assert!(structure.warnings()[0].to_string().contains("UTF-16 without a byte order mark"));
}

#[test]
fn an_entry_with_a_bad_checksum_gives_one_warning() {
    for (path, id) in
        [("structure/room.nbt", "t:room"), ("worldgen/template_pool/rooms.json", "t:rooms")]
    {
        let (mut archive, path) = (Files::row().zip(), format!("data/t/{path}"));
        // In the archive's directory, the checksum lies 30 bytes before the name.
        let name = archive.windows(path.len()).rposition(|bytes| bytes == path.as_bytes()).unwrap();
        archive[name - 30] ^= 1;
        let structure = Pack::from_archive(archive).unwrap().structure("t:s").unwrap();
        assert_eq!(warned(structure.warnings()), [format!("damaged {id}")]);
        assert!(structure.warnings()[0].to_string().contains(&path));
        assert_eq!(names(&grow(&structure)), "hall");
    }
}

#[test]
fn a_filter_hides_the_files_of_earlier_packs_in_the_full_reading() {
    let opened = |filter: Value, reading| {
        let meta = json!({ "filter": { "block": [filter] } }).to_string();
        let later =
            Files::default().file("pack.mcmeta", meta).json("worldgen/structure/own", json!({}));
        let pack = Pack::open_all([Files::row().folder(), later.folder()].iter());
        pack.unwrap().with_reading(reading).unwrap()
    };
    let ids = |filter, reading| Vec::from_iter(opened(filter, reading).structure_ids()).join(" ");
    let structures = json!({ "namespace": "t", "path": "worldgen/structure/.*" });
    assert_eq!(ids(structures.clone(), Reading::Full), "t:own");
    assert_eq!(ids(structures, Reading::Basic), "t:own t:s");
    assert_eq!(ids(json!({}), Reading::Full), "t:own");
    assert_eq!(ids(json!({ "namespace": "^u$" }), Reading::Full), "t:own t:s");
    assert_eq!(warned(opened(json!({ "path": "(" }), Reading::Full).warnings()), ["unknown ("]);
}

#[test]
fn a_pack_of_only_pools_grows_from_each_to_which_no_other_leads() {
    let mut files = Files::row();
    files.0.remove("data/t/worldgen/structure/s.json");
    assert!(files.open_full().structure_ids().eq(["t:start"]));
    for mut pack in [files.open(), files.open_full()] {
        let structure = pack.structure("t:start").unwrap();
        assert_eq!(names(&grow(&structure)), format!("hall{}", " room".repeat(6)));
        assert_eq!(warned(structure.warnings()), ["missing t:start"]);
    }
    assert!(Files::row().open_full().structure("t:start").is_err());
}

#[test]
fn a_start_pool_that_is_a_mods_object_gives_its_default() {
    let pools = json!({ "start_pool": { "default": "t:start", "desert": "t:none" } });
    assert_eq!(grown(&Files::row().structure(pools)), ROW);
}

#[test]
fn stray_bytes_after_a_template_are_passed_over_where_no_world_changes() {
    let stray = |name: &str| {
        let (mut files, path) = (Files::row(), format!("data/t/structure/{name}.nbt"));
        files.0.get_mut(&path).unwrap().extend(b"\0\0stray");
        files
    };
    assert_eq!(names(&grow(&stray("room").load_full())), ROW);
    assert_eq!(grown(&stray("room")), "hall");
    assert!(stray("room").load().warnings()[0].to_string().contains("stray bytes"));
    assert_eq!(grown(&stray("hall")), ROW);
}

#[test]
fn damaged_files_give_one_warning_each() {
    let files = Files::row()
        .pool("rooms", "t:broken", ["t:torn", "t:junk", "t:torn", "t:room"].map(single))
        .file("data/t/worldgen/template_pool/broken.json", "{\n\"elements\" []}")
        .file("data/t/structure/torn.nbt", &gzip(&Template::room("t:a", "empty").plain())[..30])
        .file("data/t/structure/junk.nbt", "version https://example.org/spec");
    let structure = files.load();
    assert_eq!(
        warned(structure.warnings()),
        ["damaged t:broken", "damaged t:junk", "damaged t:torn"]
    );
    assert!(structure.warnings()[0].to_string().contains("line 2"));
    assert_eq!(names(&grow(&structure)), ROW);
}

#[test]
fn what_cannot_load_names_the_cause() {
    let folder = Files::default().file("notes.zip", "hello").folder();
    fs::create_dir(folder.path().join("bare")).unwrap();
    for (name, cause) in
        [("absent", "cannot read"), ("notes.zip", "not a sound .zip"), ("bare", "has no templates")]
    {
        let error = Pack::open(folder.path().join(name)).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains(name), "{error}");
    }
    let error = Files::row().open().structure("s").unwrap_err().to_string();
    assert_eq!(error, "the pack has no structure `minecraft:s`; it has t:s");
    for (files, cause) in [
        (
            Files::row().json("worldgen/structure/s", json!({ "type": "igloo" })),
            "`minecraft:igloo`",
        ),
        (Files::row().file("data/t/worldgen/structure/s.json", "{"), "not valid"),
        (
            Files::row().structure(json!({ "start_pool": "village/centers" })),
            "`minecraft:village/centers` is missing",
        ),
    ] {
        assert!(files.error().contains(cause), "{}", files.error());
    }
}

#[test]
fn a_long_pool_is_read_whole_on_any_number_of_threads() {
    let ids = Vec::from_iter((0..70).map(|nth| format!("t:r{nth:02}")));
    let pool = Files::row().pool("rooms", "empty", ids.iter().map(|id| single(id)));
    let files =
        ids.iter().fold(pool, |files, id| files.template(&id[2..], Template::room(id, "t:rooms")));
    // One is too large to be read beside the others, and one is damaged.
    let large = gzip(&[Template::room("t:r40", "t:rooms").plain(), vec![0; 9 << 20]].concat());
    let files = files.file("data/t/structure/r40.nbt", large).file("data/t/structure/r07.nbt", "x");
    for threads in [1, 4] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let structure = pool.install(|| files.load_full());
        assert_eq!(warned(structure.warnings()), ["damaged t:r07"]);
        let read =
            |id: &&String| structure.piece_names().contains(id) && structure.blocks().contains(id);
        assert_eq!(ids.iter().filter(read).count(), 69);
    }
}
