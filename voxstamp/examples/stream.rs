//! A flight over the showcase that leaves lanterns behind, saves, quits and resumes.
//!
//! Pass `gpu` to generate on the GPU. Pass a path that ends in `.save` to keep the save, so that the next
//! run flies on from where this one stopped.

use std::{error::Error, path::Path, time::Duration};

use voxstamp::{
    GridPos, Word, World,
    stream::{DiskStore, Streamer, View},
};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The stops in each sitting.
const STOPS: i32 = 6;

fn main() -> Result {
    let folder = tempfile::tempdir()?;
    let (mut path, mut on_gpu) = (folder.path().join("flight.save"), false);
    for argument in std::env::args().skip(1) {
        match argument.as_str() {
            "gpu" => on_gpu = true,
            save if save.ends_with(".save") => path = save.into(),
            other => return Err(format!("`{other}` is neither `gpu` nor NAME.save").into()),
        }
    }
    // The second sitting shares nothing with the first but the file.
    let stopped = play(&path, on_gpu)?.end;
    assert_eq!(play(&path, on_gpu)?.start, stopped);
    Ok(())
}

/// Where the viewer is at a stop: east in steps of 24, with a teleport to every fifth.
fn place_of(stop: i32) -> GridPos {
    GridPos::new(24 * stop, 20, if stop % 5 == 4 { -900_000 } else { 0 })
}

/// One sitting, from opening the save to quitting. It gives the stops that it made.
fn play(path: &Path, on_gpu: bool) -> Result<std::ops::Range<i32>> {
    let (world, view) = (World::showcase()?, View::new([4, 1, 4]).with_full_detail(2));
    let mut streamer = match on_gpu {
        false => Streamer::new(&world, view)?,
        #[cfg(feature = "gpu")]
        true => Streamer::on_gpu(&world, view, &voxstamp::Gpu::new()?)?,
        #[cfg(not(feature = "gpu"))]
        true => return Err("this build has no GPU backend".into()),
    };
    let mut store = DiskStore::open(path, &world, view.chunk_size())?;
    if store.world_changed() {
        println!("The world has changed since this save. Its chunks load as they were.");
        store.accept_world();
    }
    let lantern = Word::dry(255, world.materials().id("light").ok_or("no light")?);
    let first = store.record("stop").map_or(Ok([0; 4]), <[u8; 4]>::try_from)?;
    let first = i32::from_le_bytes(first);

    // The last lanterns of the sitting before are still there.
    for at in ((first - STOPS).max(0)..first).map(place_of) {
        arrive(&mut streamer, &mut store, at)?;
        assert_eq!(streamer.table().get(at), Some(lantern.with_flag(true)));
    }
    for at in (first..first + STOPS).map(place_of) {
        arrive(&mut streamer, &mut store, at)?;
        streamer.set(at, lantern)?;
    }

    // Everything but the edits is as generated.
    for chunk in streamer.table().chunks() {
        let fresh = world.generate(chunk.map().region())?;
        let mut pairs = chunk.map().words().iter().zip(fresh.words());
        assert!(pairs.all(|(word, fresh)| word == fresh || word.flag()));
    }

    streamer.save(&mut store)?;
    store.set_record("stop", &(first + STOPS).to_le_bytes())?;
    store.flush()?;
    println!(
        "Flew from stop {first} to {}, and quit. The save has {} chunks, and {} markers have spawned.",
        first + STOPS,
        store.positions().len(),
        store.records("spawned/").count()
    );
    Ok(first..first + STOPS)
}

/// Runs frames until the view around `viewer` is complete.
fn arrive(streamer: &mut Streamer, store: &mut DiskStore, viewer: GridPos) -> Result {
    loop {
        streamer.update(viewer, 32, store)?;
        // The save remembers a marker that was met, so it comes only once.
        for spawn in streamer.unmet(store) {
            let key = format!("spawned/{}", spawn.key());
            store.set_record(&key, spawn.marker().name().as_bytes())?; // The game spawns something here.
            streamer.meet(&spawn, store)?;
        }
        if streamer.is_settled() {
            return Ok(());
        }
        std::thread::sleep(Duration::from_millis(1)); // The game draws its frame here.
    }
}
