//! Follows each page of the manual as a reader would. `xtask/src/lib.rs` has the pages with Rust.
//!
//! | block | what is done |
//! |---|---|
//! | `toml` that starts `# FILE.toml` or `# Add to FILE.toml` | It is written there, and must place something |
//! | Other `toml` with layers | The same, as `world.toml` |
//! | `diff` that starts `# In FILE` | Each `-` line is replaced, wherever it stands, by the `+` lines below it |
//! | `sh` | Lines that start with `voxstamp` or `cp` are run |
//! | A table's row that ends in a formula and a picture | The formula is drawn |

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::Folder;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

fn pages() -> Vec<(PathBuf, String)> {
    let paths = files_in("docs").filter(|path| path.extension().is_some_and(|end| end == "md"));
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap().replace('\r', ""));
    paths.chain([root().join("README.md")]).map(read).collect()
}

/// A reader of one page, in a folder with the sample models and a pack.
struct Reader<'a> {
    folder: Folder,
    page: &'a str,
    steps: usize,
}

impl<'a> Reader<'a> {
    fn new(page: &'a str) -> Self {
        let folder = Folder::new();
        for path in files_in("voxstamp/tests/fixtures/cases/models").chain(files_in("docs/models"))
        {
            folder.write(path.file_name().unwrap().to_str().unwrap(), fs::read(&path).unwrap());
        }
        folder.write("villages.zip", crate::packs::archive(&[]));
        Self { folder, page, steps: 0 }
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.folder.read(name)).unwrap()
    }

    fn toml(&mut self, block: &str) {
        let title = block.lines().next().and_then(|line| line.strip_prefix("# ")).unwrap_or("");
        let (name, text) = match title.strip_prefix("Add to ") {
            Some(name) => (name, format!("{}\n{block}", self.text(name))),
            None if title.ends_with(".toml") => (title, block.to_owned()),
            None if !block.contains("[[layers]]") => return,
            None if block.starts_with("version") => ("world.toml", block.to_owned()),
            None => ("world.toml", format!("version = 3\n{block}")),
        };
        // The sample pack stands in for a published one.
        self.folder.write(name, text.replace("mcs:village_ganlan", "t:hamlet"));
        let world = voxstamp::World::open(self.folder.0.path().join(name)).unwrap();
        for entry in block.lines().filter(|line| line.starts_with("entries = [")) {
            let Some(structure) = entry.split('"').nth(1) else { continue };
            assert!(world.locate(structure, [0; 3], 4000).unwrap().is_some(), "no {structure}");
        }
        self.steps += 1;
    }

    fn diff(&mut self, block: &str) {
        let (title, changes) = block.split_once("\n-").unwrap();
        let name = title.strip_prefix("# In ").unwrap();
        let mut text = self.text(name);
        for change in changes.trim_end().split("\n-") {
            let (old, new) = change.split_once("\n+").unwrap();
            assert!(text.contains(old), "{name} lacks `{old}`");
            text = text.replace(old, &new.replace("\n+", "\n"));
        }
        self.folder.write(name, text);
    }

    fn shell(&mut self, line: &str) {
        let line = line.split(" #").next().unwrap();
        match *line.split_whitespace().collect::<Vec<_>>() {
            ["cp", from, to] => self.folder.write(to, self.folder.read(from)),
            ["voxstamp", "verify", ..] if !cfg!(feature = "gpu") => {}
            ["voxstamp", "preview" | "map", ..] => self.draw(line["voxstamp".len()..].trim(), 720),
            ["voxstamp", ref rest @ ..] => _ = self.folder.ok(&rest.join(" ")),
            _ => return,
        }
        self.steps += 1;
    }

    /// Draws the formula of a row that ends ``| `FORMULA` | ![](pictures/NAME) |``.
    fn formula(&mut self, row: &str) {
        let Some((rest, name)) = row.split_once("` | ![](pictures/") else { return };
        let (formula, name) = (rest.rsplit('`').next().unwrap(), name.trim_end_matches(") |"));
        let keys = match formula.contains("noise3") {
            true => format!("height = '30'\nhollow = '{formula}'"),
            false => format!("height = '{formula}'"),
        };
        let rings = |index: i32| {
            ((index / 16 * 2 - 15).abs().max((index % 16 * 2 - 15).abs()) / 4 % 2 * 0xFFFF) as u16
        };
        self.folder.write(
            "drawn.r16",
            (0..256).flat_map(|index| rings(index).to_le_bytes()).collect::<Vec<_>>(),
        );
        let image =
            "{ file = 'drawn.r16', at = [-38, -38], scale = 5, range = [14, 26], fade = 36 }";
        let world = format!(
            "version = 3\n[terrain]\nkind = 'formula'\nsea_level = -99\nimages.drawn = {image}\n{keys}"
        );
        self.folder.write("formula.toml", world);
        self.draw(
            &format!("preview formula.toml --min -96,-40,-96 --size 192,96,192 -o {name}"),
            240,
        );
        self.steps += 1;
    }

    /// `cargo xtask pictures` sets the variable, to keep the pictures that the page shows.
    fn draw(&self, arguments: &str, width: u32) {
        let name = arguments.rsplit(' ').next().unwrap();
        let is_kept = std::env::var_os("VOXSTAMP_PICTURES").is_some()
            && self.page.contains(&format!("(pictures/{name})"));
        self.folder.ok(&format!("{arguments} --width {}", if is_kept { width } else { 64 }));
        if is_kept {
            fs::write(root().join("docs/pictures").join(name), self.folder.read(name)).unwrap();
        }
    }
}

#[test]
fn every_world_file_and_command_works() {
    let mut steps = 0;
    for (path, page) in pages() {
        println!("{}", path.display());
        let mut reader = Reader::new(&page);
        for block in page.split("\n```").skip(1).step_by(2) {
            match block.split_once('\n').unwrap() {
                ("toml", block) => reader.toml(block),
                ("diff", block) => reader.diff(block),
                ("sh", block) => block.lines().for_each(|line| reader.shell(line)),
                _ => {}
            }
        }
        page.lines().for_each(|row| reader.formula(row));
        steps += reader.steps;
    }
    assert!(steps > 40, "only {steps} steps");
}

#[test]
fn every_link_leads_somewhere() {
    let slug = |heading: &str| {
        let kept = heading.trim_start_matches('#').trim().chars();
        let kept = kept.filter(|c| c.is_alphanumeric() || " -_".contains(*c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    let mut broken = Vec::new();
    for (path, page) in pages() {
        let links = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let text = fs::read_to_string(&target).unwrap_or_default();
            let mut headings = text.lines().filter(|line| line.starts_with('#'));
            if !target.exists() || !(anchor.is_empty() || headings.any(|own| slug(own) == anchor)) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// Bevy is not built here, so the plugin's own example and tests hold these snippets.
#[test]
fn the_rust_for_bevy_is_what_the_plugin_compiles() {
    let read = |path: &str| fs::read_to_string(root().join(path)).unwrap();
    let words = |text: &str| text.split_whitespace().collect::<String>();
    let plugin = |path| read(&format!("integrations/bevy-voxstamp/{path}"));
    let compiled = words(&(plugin("examples/minimal.rs") + &plugin("tests/it/manual.rs")));
    let pages = read("docs/bevy.md") + &plugin("README.md");
    let blocks = pages.split("```").filter(|block| block.starts_with("rust"));
    let snippets: Vec<_> = blocks.map(|block| block.split_once('\n').unwrap().1).collect();
    assert!(snippets.len() >= 4);
    for snippet in snippets {
        assert!(compiled.contains(&words(snippet)), "no test or example has\n{snippet}");
    }
}
