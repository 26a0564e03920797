//! Runs the viewer as a user does. The tests need a GPU adapter, and those of the window Xvfb and xdotool.

mod screenshots;
#[cfg(target_os = "linux")]
mod window;

use std::{fs, path::PathBuf, process::Command};

use tempfile::TempDir;
use test_kit::vox_cube;

/// Green ground at height 0, with one magenta hut whose anchor is at (40, 1, -30).
const WORLD: &str = r##"
version = 2
terrain = { kind = "flat", height = 0 }
materials.grass.color = "#00c000"
materials.wall.color = "#ff00ff"
structures.hut = { file = "hut.vox", remap = [{ name = "*", to = "wall" }] }

[[layers]]
name = "landmark"
kind = "fixed"
at = [[40, -30]]
entries = [{ structure = "hut" }]
"##;

/// A folder with a world file and its model.
struct Project(TempDir);

impl Project {
    fn new(world: &str) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write("world.toml", world);
        project.write("hut.vox", vox_cube(5));
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// The viewer, with no display.
    fn viewer(&self, flags: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_voxstamp-view"));
        command.current_dir(self.0.path()).env_remove("DISPLAY");
        command.args("world.toml --radius 2 --resolution 160,120".split(' '));
        command.args(flags.split_whitespace());
        command
    }
}
