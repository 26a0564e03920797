use proptest::prelude::*;
use voxstamp::{Error, World, WorldFile};

use crate::{fixtures, load};

/// Each is the text after `version = 1`, and a part of the message. `§` is a layer's start on lines 2 to 6,
/// and `¶` a scatter layer up to the middle of its entry on line 8.
const MISTAKES: &[(&str, &str)] = &[
    ("sede = 1", "line 2: sede: there is no key `sede`; did you mean `seed`?"),
    ("seed = 'one'", "line 2: seed: this is of type string; give a whole number"),
    ("seed = 1\nseed = 2", "line 3: this is not valid TOML: duplicate key"),
    ("seed =\u{A0}1", "it has a no-break or invisible space"),
    ("blend = “strongest”", "use straight quotes"),
    ("terrain.kind = 'ｎｏｉｓｅ'", "use one of: flat, "),
    (
        "structures.a = { generator = 'palm', material_sets.stone = ['sand'] }",
        "use one of: air, fronds, wood",
    ),
    (
        "terrain = { kind = 'perlin', octaves = 3 }",
        "terrain.kind: there is no terrain kind `perlin`",
    ),
    ("terrain = { kind = 'noise', sol = 3 }", "use one of: kind, sea_level, hills"),
    ("§kind = 'poisson'\nradius = 3", "line 7: layers[0].kind: there is no"),
    (
        "structures.a = { generator = 'palm', ground = { kind = 'dig', deep = 3 } }",
        "ground.kind: there is no kind of ground `dig`",
    ),
    (r#"structures.a.file = "art\tree.vox""#, r"write 'art\tree.vox' in single quotes"),
    (r#"structures.a.file = ["hut.vox", "my\big\new.vox"]"#, r"a.file[1]: in TOML's"),
    (r#"structures.a.pack = "packs\random\forest""#, r"write 'packs\random\forest' in single"),
    ("iso = 0", "line 2: iso: iso level 0 is out of range; use 1 to 255"),
    ("blend = 'strogest'", "did you mean `strongest`?"),
    ("\n[terrain]\nheight = 3", "line 3: terrain.kind: this key is missing"),
    (
        "[terrain]\nkind = 'noise'\nheight = 3",
        "line 4: terrain.height: this key is only for the kind `flat`",
    ),
    (
        "[terrain]\nkind = 'noise'\nhills = 999",
        "line 4: terrain.hills: the terrain's `hills` is 999; use 0 to 256",
    ),
    (
        "[materials]\nstnoe = { id = 3 }",
        "line 3: materials.stnoe: there is no material `stnoe`; did you mean `stone`?",
    ),
    ("materials.stone.id = 40000", "materials.stone.id: material id 40000 does not fit"),
    ("materials.air.id = 4", "materials.air: material `air` already has another id"),
    ("materials.gold.color = '#+12345'", "materials.gold.color: `#+12345` is not a colour"),
    ("[structures.a]\nrotate = 'yaw'", "line 2: structures.a.file: this key is missing"),
    ("[structures.a]\nfile = 'nope.vox'", "line 3: structures.a.file: cannot read"),
    ("[structures.a]\nfile = 'bare.toml'", "bare.toml: the format is not recognised"),
    ("[structures.a]\nfile = []", "line 2: structures.a: the structure is empty"),
    ("[structures.a]\nfile = \"C:\\models\\a.vox\"", "put a path with `\\` in 'single quotes'"),
    (
        "structures.a = { file = 'hut.vox', variants = 2 }",
        "structures.a.variants: this key is only for",
    ),
    (
        "structures.a = { file = 'hut.vox', anchor = [1, 2] }",
        "structures.a.anchor: this list has 2 items; give 3",
    ),
    (
        "structures.a = { file = 'hut.vox', checks = [{ at = [0, 0, 0] }] }",
        "every voxel passes this check",
    ),
    (
        "structures.a = { file = 'hut.vox', remap = [{ name = '*', skip = true }] }",
        "the structure is empty",
    ),
    (
        "structures.a = { file = 'hut.vox', remap = [{ indices = 99, id = 1 }] }",
        "remap[0]: this rule selects nothing",
    ),
    (
        "structures.a = { file = 'bush.mts', remap = [{ name = 'mod:laeves', id = 1 }] }",
        "did you mean `mod:leaves`?",
    ),
    (
        "structures.a = { file = 'hut.vox', foundation = { material = 'ston', depth = 1 } }",
        "did you mean `stone`?",
    ),
    ("structures.a = { generator = 'confer' }", "did you mean `conifer`?"),
    ("structures.a = { generator = 'palm', width = 9 }", "this one takes `height`"),
    ("structures.a = { generator = 'palm', height = [9, 7] }", "this range runs backwards"),
    (
        "structures.a = { generator = 'palm', height = 900 }",
        "structures.a.height: the least height is 900; use 6 to 32",
    ),
    (
        "structures.a = { generator = 'palm', variants = 0 }",
        "structures.a.variants: 0 is out of range; use 1 to 4096",
    ),
    ("[layers]\nname = 'a'", "line 2: layers: this is of type table; give a list"),
    (
        "§kind = 'grid'\ncel = 8",
        "line 8: layers[0].cel: there is no key `cel`; did you mean `cell`?",
    ),
    ("§kind = 'grid'", "line 3: layers[0].cell: this key is missing"),
    ("§kind = 'grid'\ncell = -8", "line 8: layers[0].cell: -8 is out of range"),
    (
        "§kind = 'grid'\ncell = 2\noverlap = false",
        "line 9: layers[0].overlap: `hut` is 5 voxels wide",
    ),
    (
        "§kind = 'grid'\ncell = 8\navoid = ['a']",
        "line 9: layers[0].avoid: `avoid` goes in a circle",
    ),
    (
        "§kind = 'grid'\ncell = 8\nchoice = 'fare'",
        "line 9: layers[0].choice: there is no way to choose `fare`",
    ),
    ("§kind = 'grid'\ncell = 8\nnear = ['a']", "line 9: layers[0].near[0]: this needs a distance"),
    (
        "§kind = 'grid'\ncell = 8\nnear = [{ layer = 'a', within = 3 }]",
        "line 9: layers[0].near: `avoid` goes in a circle, or `near` or `between` does: a → a",
    ),
    (
        "§kind = 'grid'\ncell = 8\navoid = [{ layer = 'a', gap = 70000 }]",
        "line 9: layers[0].avoid[0].gap: 70000 is out of range; use 0 to 65536",
    ),
    (
        "§kind = 'grid'\ncell = 1\n[[layers]]\nname = 'b'\nkind = 'fixed'\nat = [[0, 0]]\navoid = [{ layer = 'a', gap = 9000 }]\nentries = [{ structure = 'hut' }]",
        "line 9: layers[1]: a 32³ chunk would need",
    ),
    ("§kind = 'fixed'\nat = [0, 0]", "line 8: layers[0].at[0]: a place is [x, z] or [x, y, z]"),
    ("§kind = 'fixed'\nat = []", "line 8: layers[0].at: there are 0 of these; give 1 to 4096"),
    ("§kind = 'fixed'\nat = [[0, 2000000000]]", "line 8: layers[0].at[0]: the box is out of range"),
    (
        "§kind = 'fixed'\nat = [[0, 9, 0], [0, 9, 0]]",
        "line 8: layers[0].at[1]: this place is listed twice",
    ),
    (
        "§kind = 'fixed'\nat = [[0, 0]]\nsearch = 99999",
        "line 9: layers[0].search: 99999 is out of range",
    ),
    (
        "§kind = 'fixed'\nat = [[0, 0]]\ncell = 8",
        "line 9: layers[0].cell: this key is only for the kind `scatter`",
    ),
    ("¶weight = 2 }]", "line 8: layers[0].entries[0].weight: only a fair layer has bids"),
    ("¶priority = 40000 }]", "line 8: layers[0].entries[0].priority: 40000 is out of range"),
    ("¶search = 4 }]", "line 8: layers[0].entries[0].search: this entry searches for nothing"),
    ("¶snap = 'wall', search = 999 }]", "entries[0].search: 999 is out of range; use 0 to 128"),
    ("¶distance = { from = [0, 0] } }]", "entries[0].distance: every place lies in this band"),
    ("¶distance = { min = 9, max = 3 } }]", "entries[0].distance.max: 3 is out of range; use 9 to"),
    (
        "structures.a = { generator = 'palm', ground = 'lvel' }",
        "line 2: structures.a.ground: there is no kind of ground `lvel`",
    ),
    (
        "structures.a = { generator = 'palm', ground = { kind = 'level', blend = 65 } }",
        "the ground's `blend` is 65; use 0 to 64",
    ),
    ("§kind = 'grid'\ncell = 8\njitter = nan", "line 9: layers[0].jitter:"),
    (
        "§kind = 'scatter'\ncell = 8\npoints = 1e12",
        "line 9: layers[0].points: `points` is 1000000000000; use 0 to 65536",
    ),
    ("§kind = 'scatter'\ncell = 1\npoints = 60000", "line 3: layers[0]: a 32³ chunk would need"),
    (
        "§kind = 'grid'\ncell = 8\n[[layers]]\nname = 'b'\nkind = 'grid'\ncell = 8\nentries = [\n{ structure = 'hut' },\n{ structure = 'hat' }]",
        "line 15: layers[1].entries[1].structure: there is no structure `hat`; did you mean `hut`?",
    ),
];

#[test]
fn a_mistake_names_its_line_its_key_and_its_cure() {
    const LAYER: &str = "structures.hut.file = 'hut.vox'\n[[layers]]\nname = 'a'\nentries = [\n{ structure = 'hut' }]\n";
    const ENTRY: &str = "structures.hut.file = 'hut.vox'\n[[layers]]\nname = 'a'\nkind = 'scatter'\ncell = 32\nentries = [\n{ structure = 'hut', ";
    for (text, expected) in MISTAKES {
        let text = text.replace('¶', ENTRY);
        let error = load(&text.replace('§', LAYER)).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(expected), "{text}\n{error}");
    }
}

#[test]
fn a_missing_or_newer_version_is_refused_before_anything_else() {
    let message = |text| WorldFile::from_text(text, ".").builder().unwrap_err().to_string();
    assert!(message("").contains("add `version = 3`"));
    assert!(
        message("rivers = true\nversion = 4").starts_with("line 2: version: version 4 is newer")
    );
}

#[test]
fn an_error_in_a_file_gives_its_parts() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("world.toml");
    for (bytes, line, key) in
        [(&b"version = 1\r\n\r\niso = 900"[..], 3, "iso"), (b"version = 1\n# caf\xE9", 2, "")]
    {
        std::fs::write(&path, bytes).unwrap();
        let Err(Error::Definition(error)) = World::open(&path) else { panic!("it loaded") };
        assert_eq!(
            (error.file(), error.line(), &*error.key().to_string()),
            (Some(&*path), Some(line), key)
        );
        assert!(error.to_string().starts_with(&format!("{}:{line}: ", path.display())));
    }
    assert!(
        World::open(folder.path()).unwrap_err().to_string().contains("cannot read the world file")
    );
}

proptest! {
    #![proptest_config(test_kit::config(200))]

    #[test]
    fn an_extreme_number_anywhere_gives_a_world_or_an_error_with_a_line(
        which: prop::sample::Index,
        number in prop::sample::select(&["0", "-1", "1", "255", "4096", "1073741824", "-2147483648", "4294967295", "1e300", "nan"][..]),
    ) {
        // Generators are left out, since they take most of the time.
        let text = std::fs::read_to_string(fixtures().join("every-key.toml")).unwrap();
        let line = |line: &str| match line.split_once(" = { generator") {
            Some((name, _)) => format!("{name}.file = 'hut.vox'\n"),
            None => format!("{line}\n"),
        };
        let mut text: String = text.lines().skip(1).map(line).collect();
        let starts = text.match_indices([' ', '[']).map(|(at, _)| at + 1);
        let starts: Vec<_> = starts.filter(|&at| text[at..].starts_with(|c: char| c.is_ascii_digit() || c == '-')).collect();
        let start = *which.get(&starts);
        text.replace_range(start..start + text[start..].find([',', ' ', ']', '\n']).unwrap(), number);
        match WorldFile::from_text(&text, fixtures()).builder().and_then(|builder| builder.build()) {
            Ok(world) => prop_assert!(world.generate(voxstamp::Region::full([0; 3], [8; 3]).unwrap()).is_ok()),
            Err(error) => prop_assert!(matches!(error, Error::Definition(e) if e.line().is_some())),
        }
    }
}
