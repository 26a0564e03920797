use std::{fs, path::PathBuf};

use tempfile::TempDir;
use voxstamp::{Error, Flat, Lock, Material, Stamp, Voxel, World, WorldFile};

/// A world file of flat ground in a folder of its own.
struct Game(TempDir);

impl Game {
    fn new(materials: &str) -> Self {
        let game = Self(TempDir::new().unwrap());
        game.write(materials);
        game
    }

    fn write(&self, materials: &str) {
        let text = format!("version = 2\nterrain.kind = 'flat'\n[materials]\n{materials}");
        fs::write(self.file(), text).unwrap();
    }

    fn file(&self) -> PathBuf {
        self.0.path().join("my.game.toml")
    }

    fn lock_file(&self) -> PathBuf {
        self.0.path().join("my.game.lock")
    }

    /// The names that locking adds, each with its id.
    fn lock(&self) -> String {
        let added = Lock::update(self.file()).unwrap();
        added.iter().map(|(name, id)| format!("{name}={} ", id.id())).collect()
    }

    fn id(&self, name: &str) -> u16 {
        World::open(self.file()).unwrap().materials().id(name).unwrap().id()
    }

    #[track_caller]
    fn mistake(&self) -> voxstamp::DefinitionError {
        let before = fs::read(self.lock_file()).ok();
        let Err(Error::Definition(error)) = World::open(self.file()) else { panic!("it loads") };
        assert_eq!(Lock::update(self.file()).unwrap_err().to_string(), error.to_string());
        assert_eq!(fs::read(self.lock_file()).ok(), before);
        error
    }
}

fn colored(names: &[&str]) -> String {
    names.iter().map(|name| format!("{name}.color = '#808080'\n")).collect()
}

#[test]
fn a_lock_only_adds_and_loading_never_writes() {
    let game = Game::new(&colored(&["gold", "tin"]));
    let unlocked = World::open(game.file()).unwrap();
    assert!(!game.lock_file().exists());
    assert_eq!(game.lock(), "air=0 stone=1 dirt=2 grass=3 water=4 gold=5 tin=6 ");
    assert_eq!(World::open(game.file()).unwrap().materials(), unlocked.materials());

    let first = fs::read_to_string(game.lock_file()).unwrap();
    game.write(&colored(&["amber", "tin"]));
    assert_eq!(["amber", "tin"].map(|name| game.id(name)), [7, 6]);
    assert_eq!(fs::read_to_string(game.lock_file()).unwrap(), first);
    assert_eq!(game.lock(), "amber=7 ");
    let second = fs::read_to_string(game.lock_file()).unwrap();
    assert!(first.lines().all(|line| second.lines().any(|kept| kept == line)));

    game.write(&colored(&["gold"]));
    fs::write(game.lock_file(), format!("# Mine.\n{second}")).unwrap();
    assert_eq!((game.id("gold"), game.lock()), (5, String::new()));
    assert!(fs::read_to_string(game.lock_file()).unwrap().starts_with("# Mine."));
    assert_eq!(fs::read_dir(game.0.path()).unwrap().count(), 2);
}

#[test]
fn the_terrain_writes_the_locked_ids() {
    let lock = Lock::from_text(
        "version = 1\nmaterials = [{ id = 1, name = 'gone' }, { id = 9, name = 'stone' }]",
    );
    let file =
        WorldFile::from_text("version = 1\nterrain.kind = 'flat'", ".").with_lock(lock.unwrap());
    let world = file.builder().unwrap().build().unwrap();
    let id_at = |y| world.terrain().unwrap().word([0, y, 0].into()).material().id();
    assert_eq!([-50, -1, 0].map(id_at), [9, 2, 3]);
    let text = "version = 1\nstructures.a = { generator = 'boulder', foundation = { material = 'gone', depth = 1 } }";
    let uses_gone = WorldFile::from_text(text, ".").with_lock(Lock::of(&world));
    assert!(uses_gone.builder().unwrap().build().is_err(), "a lock defines no material");
}

#[test]
fn any_name_and_shared_ids_survive_the_text() {
    let names = ["#ff0000", "a[b=c]", "q\"\\'", "two\nlines\r\t\0\u{7F}", "", "é🌲"];
    let world = names
        .iter()
        .fold(World::builder(1), |world, name| world.with_material_color(*name, [0; 3]));
    let shared = Material::from_bits(32767);
    let lock = Lock::of(
        &world.with_material_id("", shared).with_material_id("snow", shared).build().unwrap(),
    );
    let read = Lock::from_text(&lock.to_string()).unwrap();
    assert!(read == lock && names.iter().all(|name| read.id(name).is_some()));
    assert_eq!((read.id(""), read.id("snow")), (Some(shared), Some(shared)));
}

#[test]
fn a_fixed_id_must_agree_with_the_lock() {
    let game = Game::new("gold = { color = '#808080', id = 8 }");
    game.lock();
    for (materials, key, locked_at) in [
        ("gold = { color = '#808080', id = 9 }", "materials.gold", "my.game.lock:9 locks it at 8"),
        (
            "tin = { color = '#808080', id = 8 }",
            "materials.tin",
            "my.game.lock:9 keeps that for `gold`",
        ),
        (
            "tin = { color = '#808080', id = 1 }",
            "materials.tin",
            "my.game.lock:5 keeps that for `stone`",
        ),
        ("dirt.id = 20", "materials.dirt", "my.game.lock:6 locks it at 2"),
    ] {
        game.write(materials);
        let error = game.mistake();
        assert_eq!((error.file(), error.line()), (Some(&*game.file()), Some(4)));
        assert!(error.key().to_string() == key && error.to_string().contains(locked_at), "{error}");
    }
    game.write("gold = { color = '#808080', id = 8 }\ntin = { color = '#808080', id = 8 }");
    assert_eq!(game.lock(), "tin=8 ");

    let locked = || World::builder(1).with_lock(Lock::open(game.lock_file()).unwrap());
    let raw = Stamp::builder().set([0; 3], Voxel::solid(Material::from_bits(8))).build().unwrap();
    assert!(
        locked().with_structure("raw", raw).build().unwrap_err().to_string().contains("`gold`")
    );
    let mut own = voxstamp::Materials::new();
    own.insert(Material::from_bits(30), "stone", [0; 3]).unwrap();
    let terrain = Flat::builder().with_materials(own).build().unwrap();
    assert!(
        locked().with_terrain(terrain).build().unwrap_err().to_string().starts_with("terrain: ")
    );
}

#[test]
fn a_damaged_or_newer_lock_gives_file_line_and_cure() {
    let game = Game::new("");
    game.lock();
    let good = fs::read_to_string(game.lock_file()).unwrap();
    for (from, to, line, cure) in [
        ("version = 1", "version = 2\nnew = 1", 2, "upgrade voxstamp"),
        ("version = 1", "version = 0", 2, "restore it"),
        ("id = 2,", "id = 1,", 6, "already belongs to `stone`"),
        ("\"dirt\"", "\"stone\"", 6, "already has the id 1"),
        ("\"dirt\"", "[]", 6, "no name"),
        ("id = 2,", "id = 32768,", 6, "restore it"),
        ("id = 2,", "", 6, "missing"),
        ("id = 0,", "id = 9,", 4, "already has the id 0"),
        ("  { id = 3", "<<<<<<< ours\n  { id = 3", 7, "a merge left a conflict"),
    ] {
        fs::write(game.lock_file(), good.replace(from, to)).unwrap();
        let error = game.mistake();
        assert_eq!((error.file(), error.line()), (Some(&*game.lock_file()), Some(line)), "{error}");
        assert!(error.to_string().contains(cure), "{error}");
    }
    for end in 0..good.trim_end().len() {
        assert!(Lock::from_text(&good[..end]).is_err(), "it passes when cut to {end} bytes");
    }
    fs::remove_file(game.lock_file()).unwrap();
    fs::create_dir(game.lock_file()).unwrap();
    assert!(game.mistake().to_string().contains("cannot read the lock file"));
}

#[test]
fn a_lock_is_never_its_own_world_file() {
    let names = ["a.toml", "a.TOML", "a.lock", "a"].map(Lock::path_for);
    assert_eq!(names, ["a.lock", "a.lock", "a.lock.lock", "a.lock"].map(PathBuf::from));
}

/// The fixture is frozen: every later release must read it, and give these ids.
#[test]
fn a_version_1_lock_gives_its_released_ids() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/lock-1/world.toml");
    let world = World::open(file).unwrap();
    let ids = [
        ("air", 0),
        ("water", 1),
        ("amber", 2),
        ("grass", 3),
        ("dirt", 4),
        ("mod:log[axis=x]", 5),
        ("basalt", 6),
        ("ruby\té", 7),
        ("stone", 300),
        ("fool's \"gold\"", 32767),
        ("gold", 32767),
    ];
    assert_eq!(Vec::from_iter(Lock::of(&world).iter().map(|(name, id)| (name, id.id()))), ids);
    let id_at = |y| world.terrain().unwrap().word([0, y, 0].into()).material().id();
    assert_eq!([-50, -1, 0].map(id_at), [300, 4, 3]);
}
