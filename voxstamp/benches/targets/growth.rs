//! How the time and the memory of assembled structures follow the size of the job.

use std::{fs, process::Command};

use voxstamp::{Pipeline, Region, World};

use crate::{
    Result,
    measure::{Target, median_round, millis, peak_memory, pool, row, seconds},
    worlds::Worlds,
};

/// Flat land, so that a box ten times as long has ten times the structures.
const WORLD: &str = "version = 2
terrain = { kind = 'flat' }
structures.thing = { generator = 'KIND' }
layers = [{ name = 'things', kind = 'grid', cell = 256, entries = [{ structure = 'thing' }] }]";

pub(crate) fn pieces(worlds: &Worlds) -> Result {
    let one = pool(1)?;
    for kind in ["village", "dungeon"] {
        let file = worlds.scratch.path().join(kind).with_extension("toml");
        fs::write(&file, WORLD.replace("KIND", kind))?;
        // Each round has a new world, whose cache of layouts is empty.
        let time = |length| {
            let region = Region::full([0, -64, 0], [length, 96, 1024])?;
            seconds(&one, &mut Pipeline::new(&World::open(&file)?), region)
        };
        let [large, small] = median_round([&mut || time(10_240), &mut || time(1024)])?;
        let name = format!("{kind}s: ten times the box");
        row(&name, &millis(large, small), large / small, Target::AtMost(11.0));

        let mut command = Command::new(env!("CARGO_BIN_EXE_voxstamp"));
        command.arg("generate").arg(&file);
        command.args(["--min=0,-64,0", "--size=102400,96,1024", "--backend=cpu", "--threads=2"]);
        if let Some(peak) = peak_memory(&mut command)? {
            let figure = format!("{peak:.0} MiB against 256 MiB");
            row("its peak memory at a hundred times", &figure, peak / 256.0, Target::AtMost(1.0));
        }
    }
    Ok(())
}
