//! `inspect PACK`, `init --pack` and `preview --around`.

use std::{fs, io::Write, path::Path};

use rawzip::{ZipArchiveWriter, path::EntryPath};
use serde_json::json;

use crate::Folder;

fn files_under(folder: &Path, prefix: &str) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let files = entries.flat_map(|entry| {
        let name = format!("{prefix}/{}", entry.file_name().to_str().unwrap());
        match entry.path() {
            path if path.is_dir() => files_under(&path, &name),
            path => vec![(name, fs::read(path).unwrap())],
        }
    });
    files.collect()
}

/// The fixture's pack as a download wraps it, with `more` files.
pub(crate) fn archive(more: &[(&str, &[u8])]) -> Vec<u8> {
    let files =
        files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/hamlet"), "main");
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (path, bytes) in
        files.iter().map(|(path, bytes)| (&**path, &**bytes)).chain(more.iter().copied())
    {
        let (mut entry, config) =
            archive.new_file(EntryPath::verbatim(path.as_bytes())).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(bytes).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("hamlet.zip", archive(&[]));
    folder
}

/// How many of a picture's pixels have a colour that another picture of its size lacks there.
fn differing_pixels(folder: &Folder, names: [&str; 2]) -> usize {
    let [a, b] = names.map(|name| {
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(folder.read(name))).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        pixels
    });
    a.chunks(3).zip(b.chunks(3)).filter(|(a, b)| a != b).count()
}

#[test]
fn inspect_lists_the_structures_and_what_is_missing() {
    let folder = folder();
    let text = folder.ok("inspect hamlet.zip");
    for line in
        ["t:hamlet: surface, 3 kinds", "t:crypt: underground", "unusable   t:coded", "cell of 192"]
    {
        assert!(text.contains(line), "{line}: {text}");
    }
    assert_eq!(text.matches("`t:lost` is missing").count(), 1);

    // An archive is known by its bytes too, and a list is read as one pack.
    folder.write("download", archive(&[]));
    let one = folder.json("inspect download hamlet.zip --id t:hamlet");
    assert_eq!(one["structures"].as_array().unwrap().len(), 1);
    assert_eq!(one["structures"][0]["pieces"], json!(["t:hut", "t:street", "t:well"]));
    assert!(one["structures"][0]["blocks"].to_string().contains("minecraft:mossy_cobblestone"));
    assert_eq!(
        (&one["sets"][0]["cell"], &one["warnings"][0]["subject"]),
        (&json!(192), &json!("t:lost"))
    );

    folder.ok("inspect hamlet.zip --id t:crypt --width 64 -o crypt.png");
    folder.ok("inspect hamlet.zip --width 64 -o hamlet.png");
    assert!(differing_pixels(&folder, ["crypt.png", "hamlet.png"]) > 500);
}

#[test]
fn inspect_takes_a_part_for_its_pack_and_goes_on_past_a_bad_checksum() {
    let (folder, pack) =
        (folder(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/hamlet"));
    for (path, bytes) in files_under(&pack, "p") {
        fs::create_dir_all(folder.0.path().join(&path).parent().unwrap()).unwrap();
        folder.write(&path, bytes);
    }
    folder.write("p/pack.mcmeta", "{}");
    let whole = folder.ok("inspect p");
    assert_eq!([folder.ok("inspect p/data"), folder.ok("inspect p/pack.mcmeta")], [&*whole; 2]);

    let mut damaged = archive(&[]);
    let name = b"main/data/t/structure/street.nbt";
    let at = damaged.windows(name.len()).rposition(|bytes| bytes == name).unwrap();
    damaged[at - 30] ^= 1;
    folder.write("damaged.zip", damaged);
    assert_eq!(folder.ok("inspect damaged.zip").matches("of the archive is damaged").count(), 1);
}

#[test]
fn init_puts_our_trees_in_place_of_the_usual_features() {
    let (folder, features) =
        (Folder::new(), ["minecraft:spruce", "minecraft:pile_hay", "t:fallen_oak"]);
    let pool = json!({ "elements": features.map(|id| json!({ "element": { "feature": id } })) })
        .to_string();
    let structure = json!({ "start_pool": "t:trees" }).to_string();
    let more = [
        ("main/data/t/worldgen/template_pool/trees.json", pool.as_bytes()),
        ("main/data/t/worldgen/structure/grove.json", structure.as_bytes()),
    ];
    folder.write("grove.zip", archive(&more));
    folder.ok("init --pack grove.zip --id t:grove demo");
    let text = String::from_utf8(folder.read("demo/world.toml")).unwrap();
    assert!(text.contains("features.\"minecraft:spruce\" = \"feature-conifer\"\n"), "{text}");
    assert!(text.contains("features.\"minecraft:pile_hay\" = \"feature-hay\"\n"), "{text}");
    assert_eq!(text.matches("features.").count(), 2);
}

#[test]
fn two_commands_lead_from_a_pack_to_a_picture_of_its_village() {
    let folder = folder();
    let outcome = folder.run("init --pack hamlet.zip demo");
    assert!(
        outcome.stdout.ends_with("voxstamp preview demo/world.toml\n") || cfg!(windows),
        "{}",
        outcome.stderr
    );
    assert!(
        outcome.stderr.contains("`t:coded` is left out") && outcome.stderr.contains("`t:lost`")
    );
    let text = String::from_utf8(folder.read("demo/world.toml")).unwrap();
    for part in [
        "pack = \"../hamlet.zip\"",
        "cell = 192\nmargin = 32",
        "{ layer = \"tombs\", gap = 32 }",
        "biomes = [\"forest\", \"plains\"], frequency = 0.5",
        "depth = [42, 62], distance = { min = 352, max = 1440 }",
    ] {
        assert!(text.contains(part), "{part}: {text}");
    }
    let listed = folder.json("list demo/world.toml --min -16,-99,-16 --size 32,199,32");
    assert!(
        listed[0]["structure"] == "hamlet" && listed[0]["pieces"].as_array().unwrap().len() > 12
    );
    assert_eq!(folder.json("locate demo/world.toml crypt")["layer"], "tombs");
    assert_eq!(folder.json("locate demo/world.toml hamlet --near 9000,0,0")["layer"], "hamlets");

    let shown =
        folder.ok("preview demo/world.toml --around hamlet --width 64 --backend cpu -o with.png");
    let numbers: Vec<_> =
        shown.split(|c: char| !c.is_ascii_digit() && c != '-').filter(|n| !n.is_empty()).collect();
    let (min, size) = (numbers[..3].join(","), numbers[3..].join(","));
    folder.write("land.toml", &text[..text.find("[structures").unwrap()]);
    folder.ok(&format!(
        "preview land.toml --min {min} --size {size} --width 64 --backend cpu -o without.png"
    ));
    assert!(differing_pixels(&folder, ["with.png", "without.png"]) > 50);
}

#[test]
fn a_buried_structure_is_shown_cut_open() {
    let folder = folder();
    assert!(folder.ok("init --pack hamlet.zip --id t:crypt").ends_with("--around crypt\n"));
    let crypt = folder.json("locate world.toml crypt");
    let shown = folder.ok("preview world.toml --around crypt --width 64 --backend cpu");
    let numbers =
        shown.split(|c: char| !c.is_ascii_digit() && c != '-').filter_map(|n| n.parse().ok());
    let numbers: Vec<i64> = numbers.collect();
    assert_eq!(numbers[1] + numbers[4], crypt["anchor"][1].as_i64().unwrap() + 3, "{shown}");
}

#[test]
fn a_bad_archive_exits_2_with_its_cause_and_writes_nothing() {
    let folder = folder();
    folder.write("climbs.zip", archive(&[("../../outside.txt", b"")]));
    folder.write("cut.jar", &archive(&[])[..900]);
    folder.write("deep.zip", archive(&[("main/data/t/worldgen/structure/deep.json", &[b'['; 99])]));
    let files = folder.files();
    for (line, cause) in [
        ("inspect climbs.zip", "may lead outside it"),
        ("init --pack climbs.zip demo", "may lead outside it"),
        ("init --pack cut.jar demo", "not a sound .zip or .jar"),
        ("inspect deep.zip", "passes the limit of 64 levels"),
        ("init --pack none.zip demo", "cannot read none.zip"),
        ("inspect .", "give a Java Edition data pack"),
        ("init --pack hamlet.zip --id hamlet demo", "it has t:hamlet"),
        ("inspect hamlet.zip -o a.npy", "end it in .png"),
        ("inspect hut.vox --id t:hamlet", "only for data packs"),
        ("inspect hut.vox post.nbt", "only for data packs"),
        ("preview flat.toml --around oka", "did you mean `oak`?"),
    ] {
        let outcome = folder.run(line);
        assert!(outcome.code == 2 && outcome.stderr.contains(cause), "{line}: {}", outcome.stderr);
        assert_eq!((outcome.stdout.as_str(), folder.files()), ("", files), "{line}");
    }
}
