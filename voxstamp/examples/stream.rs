//! A flight over the showcase with edits and a teleport. Pass `gpu` to generate on the GPU.

use std::{collections::HashMap, error::Error, time::Duration};

use voxstamp::{
    GridPos, Word, World,
    stream::{Streamer, View},
};

fn main() -> Result<(), Box<dyn Error>> {
    let (world, view) = (World::showcase()?, View::new([4, 1, 4]).with_full_detail(2));
    let mut streamer = match std::env::args().nth(1).as_deref() {
        None => Streamer::new(&world, view)?,
        #[cfg(feature = "gpu")]
        Some("gpu") => Streamer::on_gpu(&world, view, &voxstamp::Gpu::new()?)?,
        Some(other) => return Err(format!("this build has no backend `{other}`").into()),
    };
    let lantern = Word::dry(255, world.materials().id("light").ok_or("no light")?);
    let (mut saved, mut lanterns) = (HashMap::new(), Vec::new());
    let (mut loads, mut markers) = (0, 0);

    // East in steps of 24, far away at once, and back to the start.
    let route = (0..12).map(|step| [24 * step, 20, 0]).chain([[-900_000, 20, 555], [0, 20, 0]]);
    for viewer in route.map(GridPos::from) {
        loop {
            let update = streamer.update(viewer, 32, &mut saved)?;
            loads += update.loaded().len();
            markers += update.loaded().iter().map(|chunk| chunk.markers().len()).sum::<usize>();
            if streamer.is_settled() {
                break;
            }
            std::thread::sleep(Duration::from_millis(1)); // The game draws its frame here.
        }
        streamer.set(viewer, lantern)?;
        lanterns.push(viewer);
    }

    // Every lantern is either in view or with the game, and everything else is as generated.
    let table = streamer.table();
    for at in &lanterns {
        let stored = || saved.get(&table.chunk_size().chunk_of(*at))?.map().get(*at);
        assert_eq!(table.get(*at).or_else(stored), Some(lantern.with_flag(true)));
    }
    for chunk in table.chunks() {
        let fresh = world.generate(chunk.map().region())?;
        assert!(
            chunk
                .map()
                .iter()
                .zip(fresh.words())
                .all(|((at, word), &new)| word == new || lanterns.contains(&at))
        );
    }
    assert!(markers > 0);
    println!(
        "{loads} chunks loaded with {markers} markers; all {} edits were kept.",
        lanterns.len()
    );
    Ok(())
}
