//! Goes from the world file that the last argument names to the meshes of a view of a kilometre each way.
//!
//! It is also built as a program of another revision, so it uses only what release 2 has.

use std::{collections::HashMap, error::Error, time::Duration};

use rayon::prelude::*;
use voxstamp::{
    World,
    map_mesh::{Mesher, Padded},
    stream::{Streamer, View},
};

/// Prints the number of meshes, which does not depend on how faces merge.
pub(crate) fn main() -> Result<(), Box<dyn Error + Send + Sync>> {
    let world = World::open(std::env::args_os().next_back().ok_or("name a world file")?)?;
    let mut streamer = Streamer::new(&world, View::new([32, 3, 32]).with_full_detail(3))?;
    let mut saved = HashMap::new();
    while !streamer.is_settled() {
        streamer.update([0, 20, 0], 256, &mut saved)?;
        std::thread::sleep(Duration::from_millis(1));
    }
    let mesher = Mesher::new(world.materials(), world.iso()).with_sea_level(0);
    let (table, chunks) = (streamer.table(), Vec::from_iter(streamer.table().chunks()));
    // The outermost chunks lack neighbours, and get no mesh.
    let padded = chunks.par_iter().filter_map(|chunk| Padded::copy(table, chunk.pos()).ok());
    let meshes: Vec<_> = padded.map(|chunk| mesher.mesh(&chunk)).collect();
    println!("{}", meshes.iter().flat_map(|meshes| meshes.iter()).count());
    Ok(())
}
