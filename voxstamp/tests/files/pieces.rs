//! Mistakes in pools, connectors and assembled structures.

use voxstamp::WorldFile;

use crate::load;

/// A valid file, whose lines are 2 to 5.
const FILE: &str = "\
structures.hut = { file = 'hut.vox', connectors = [{ at = [0, 0, 0], facing = 'down', kind = 'way', pool = 'huts' }] }
structures.town = { start = 'huts', depth = 2 }
pools.huts = { pieces = [{ structure = 'hut', weight = 4294967295 }], fallback = 'huts' }
layers = [{ name = 'towns', kind = 'grid', cell = 256, entries = [{ structure = 'town' }] }]";

/// Each is a part of the file, what replaces it, and a part of the message.
const MISTAKES: &[(&str, &str, &str)] = &[
    ("start = 'huts'", "start = 'hts'", "line 3: structures.town.start: there is no pool `hts`"),
    ("pool = 'huts'", "pool = 'x'", "line 2: structures.hut.connectors[0].pool: there is no pool"),
    ("kind = 'way', ", "", "connectors[0].kind: this key is missing"),
    ("at = [0, 0, 0]", "at = [0, 99, 0]", "line 2: structures.hut: "),
    ("depth = 2", "radius = 9999", "line 3: structures.town.radius: the radius is 9999"),
    (
        "depth = 2",
        "start_connector = 'wya'",
        "town.start_connector: no start piece has a connector",
    ),
    ("depth = 2", "depht = 2", "did you mean `depth`?"),
    ("depth = 2", "file = 'hut.vox'", "only for a structure without `start`"),
    ("depth = 2", "rotate = 'all'", "pieces stay upright"),
    ("depth = 2", "pieces = [9, 3]", "line 3: structures.town.pieces: "),
    ("structure = 'hut'", "structure = 'town'", "line 4: pools.huts.pieces[0].structure: this is"),
    ("4294967295", "4294967296", "line 4: pools.huts.pieces[0].weight: "),
    ("4294967295", "0", "line 4: pools.huts.pieces[0]: the weight is 0"),
    ("weight = 4294967295", "count = 99999", "the counts need 99999 pieces"),
    ("cell = 256", "cell = 2, overlap = true", "layouts could reach one 32³ chunk"),
    ("start = 'huts'", "generator = 'dungon'", "did you mean `dungeon`?"),
];

#[test]
fn a_mistake_names_its_line_and_its_cure() {
    let world = load(FILE).unwrap();
    assert!(world.warnings().is_empty());
    assert!(world.locate("town", [0; 3], 512).unwrap().is_some());
    let wrong = MISTAKES.iter().filter_map(|(old, new, expected)| {
        let message =
            load(&FILE.replacen(old, new, 1)).map_or_else(|e| e.to_string(), |_| "".into());
        (!message.contains(expected)).then(|| format!("{new}: {message}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_piece_that_stands_alone_shows_no_connector_as_a_marker() {
    let dungeon = std::fs::read_to_string(crate::fixtures().join("../cases/dungeon.toml")).unwrap();
    let alone = "[[layers]]\nname = 'halls'\nkind = 'fixed'\nat = [[0, 900, 0]]\n\
                 entries = [{ structure = 'hall' }]";
    let file =
        WorldFile::from_text(&format!("{dungeon}\n{alone}"), crate::fixtures().join("../cases"));
    let world = file.builder().unwrap().build().unwrap();
    let hall = world.locate("hall", [0, 900, 0], 8).unwrap().unwrap();
    assert!(hall.markers().all(|marker| !marker.name().starts_with("connector")));
}

#[test]
fn what_no_layout_uses_is_a_warning() {
    let spare =
        "pools.spare.pieces = ['hut']\nstructures.shed = { file = 'hut.vox', drape = true }";
    let world = load(&format!("{FILE}\n{spare}")).unwrap();
    let warnings: Vec<_> = world.warnings().iter().map(ToString::to_string).collect();
    assert_eq!(warnings.len(), 2, "{warnings:?}");
    assert!(warnings[0].contains("line 6: pools.spare: nothing draws from this pool"));
    assert!(warnings[1].contains("line 7: structures.shed.drape: this matters only to a piece"));
}
