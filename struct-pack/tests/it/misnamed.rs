//! Packs that are given by one of their parts, or whose files have capitals in their names.

use struct_pack::{Pack, Reading};

use crate::kit::*;

const ROW: &str = "hall room room room";

fn grown(pack: &mut Pack) -> String {
    names(&grow(&pack.structure("t:s").unwrap()))
}

#[test]
fn its_data_folder_or_its_mcmeta_stands_for_a_pack_with_its_overlays() {
    let meta = r#"{ "overlays": { "entries": [{ "directory": "new" }] } }"#;
    let in_overlay =
        |path: &str| path.replace("data/t/structure/room", "new/data/t/structure/room");
    let folder = Files::row().renamed(in_overlay).file("pack.mcmeta", meta).folder();
    for part in ["data", "pack.mcmeta"] {
        assert_eq!(grown(&mut Pack::open(folder.path().join(part)).unwrap()), ROW, "{part}");
    }
    let bare = Files::row().renamed(|path| path.replace("data/", ""));
    assert_eq!(grown(&mut bare.open()), ROW);
    assert_eq!(grown(&mut Pack::open(Files::row().folder().path().join("data")).unwrap()), ROW);
    let error = Pack::open(folder.path().join("data/t")).unwrap_err().to_string();
    assert!(error.contains("the folder that holds its `data`"), "{error}");
}

#[test]
fn capitals_in_a_path_do_not_hide_a_structure() {
    let spellings: [fn(&str) -> String; 5] = [
        |path| path.replace("data/", "Data/"),
        |path| path.replace(".json", ".JSON"),
        |path| path.replace(".nbt", ".NBT"),
        |path| path.replace("worldgen/template_pool", "WorldGen/Template_Pool"),
        |path| path.to_uppercase(),
    ];
    for spelling in spellings {
        let (files, folder) =
            (Files::row().renamed(spelling), Files::row().renamed(spelling).folder());
        for mut pack in [files.open(), files.open_full(), Pack::open(&folder).unwrap()] {
            assert!(pack.structure_ids().eq(["t:s"]));
            assert_eq!(grown(&mut pack), ROW, "{:?}", files.0.keys());
            assert_eq!(pack.structure("t:s").unwrap().warnings(), []);
        }
    }
}

#[test]
fn a_structure_that_loads_without_misnamed_files_keeps_its_pieces_and_is_told_of_them() {
    let capitals = Files::row().renamed(|path| path.replace("room.nbt", "room.NBT")).folder();
    let mut rest = Files::row();
    let room = rest.0.remove_entry("data/t/structure/room.nbt").unwrap();
    let (rest, room) = (rest.folder(), Files([room].into()).folder());
    for paths in [vec![capitals.path()], vec![rest.path(), &room.path().join("data")]] {
        let mut pack = Pack::open_all(&paths).unwrap();
        let structure = pack.structure("t:s").unwrap();
        assert_eq!(names(&grow(&structure)), "hall");
        assert!(
            structure.warnings()[1].to_string().contains("files such as `data/t/structure/room.")
        );
        assert_eq!(grown(&mut pack.with_reading(Reading::Full).unwrap()), ROW);
    }
}
