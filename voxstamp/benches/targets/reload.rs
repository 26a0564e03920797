//! From saving a world file with one entry changed to the new world, against a whole load.

use std::{
    fs,
    hint::black_box,
    thread,
    time::{Duration, Instant},
};

use voxstamp::{World, WorldWatcher};

use crate::{
    Result,
    measure::{Target, median_round, millis, pool, row},
    worlds::{COUNTRYSIDE, Worlds},
};

pub(crate) fn rows(worlds: &Worlds) -> Result {
    // No living world has this seed, so a first load finds nothing to share.
    let text = COUNTRYSIDE.replace("seed = 5913", "seed = 5914");
    let edited = text.replace("frequency = 0.85", "frequency = 0.8");
    let (path, one) = (worlds.scratch.path().join("edited.toml"), pool(1)?);
    let load = || one.install(|| World::open(&path));
    for (name, is_watched) in [
        ("reload: the countryside", false),
        ("reload: the same from the save, through a watcher", true),
    ] {
        let mut whole = || {
            fs::write(&path, &text)?;
            let start = Instant::now();
            let _world = black_box(load()?);
            Ok(start.elapsed().as_secs_f64())
        };
        let mut again = || {
            fs::write(&path, &text)?;
            let (watcher, _old) = (WorldWatcher::new(&path)?, load()?);
            fs::write(&path, &edited)?;
            let start = Instant::now();
            while is_watched && !watcher.take_change() {
                thread::sleep(Duration::from_micros(200));
            }
            let _new = black_box(load()?);
            Ok(start.elapsed().as_secs_f64())
        };
        let [again, whole] = median_round([&mut again, &mut whole])?;
        let name = format!("{name}, against a whole load");
        row(&name, &millis(again, whole), again / whole, Target::AtMost(0.25));
    }
    Ok(())
}
