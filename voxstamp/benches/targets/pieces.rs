//! What a village adds to its chunks.

use std::{collections::BTreeSet, hint::black_box, time::Instant};

use voxstamp::{
    Assembly, DenseMap, Entry, Grid, GridBox, Hash, Layer, Noise, Pipeline, Region, Version, World,
    struct_assemble::generate::{PieceGenerator, Village},
};

use crate::{
    Result,
    measure::{Target, median_round, row},
    rows::surface_chunks,
    worlds::Worlds,
};

/// How many villages a round goes through.
const VILLAGES: usize = 8;

/// The mean time of a chunk that is asked for alone. Unlike a median, it counts those that assemble.
pub(crate) fn mean_alone(world: &World, chunks: &[Region]) -> Result<f64> {
    let (mut pipeline, mut words, start) = (Pipeline::new(world), Vec::new(), Instant::now());
    for &chunk in chunks {
        let mut map = DenseMap::recycled(chunk, words)?;
        pipeline.fill(&mut map)?;
        words = black_box(map).into_words();
    }
    Ok(start.elapsed().as_secs_f64() / chunks.len() as f64)
}

/// Every chunk of 32³ that a piece's box meets.
pub(crate) fn village_chunks(world: &World) -> Result<Vec<Region>> {
    let villages = world.instances(GridBox::new([0, -256, 0], [4096, 512, 4096])?)?;
    let pieces = villages.iter().take(VILLAGES).flat_map(|village| village.pieces());
    let cells = pieces.flat_map(|piece| {
        let (min, end) = (piece.bounds().min().to_vec(), piece.bounds().end().to_vec());
        GridBox::from_corners(min >> 5, ((end - 1) >> 5) + 1).positions()
    });
    let cells: BTreeSet<_> = cells.collect();
    cells.iter().map(|cell| Ok(Region::full(cell.to_vec() << 5, [32; 3])?)).collect()
}

/// The row of one kind of village, on hills.
pub(crate) fn chunks(worlds: &Worlds, name: &str, assembly: Assembly) -> Result {
    let layer = Layer::new("villages", Grid::new(384)).with_entry(Entry::new("village"));
    let builder = World::builder(11).with_version(Version::V2).with_noise_terrain(Noise::builder());
    let builder = builder.with_assembly("village", assembly).with_layer(layer.with_spacing(16));
    let inside = village_chunks(&builder.clone().build()?)?;
    let surface = surface_chunks(&worlds.countryside, 0)?.1;
    // Each round has a new world, whose cache of layouts is empty.
    let [village, countryside] =
        median_round([&mut || mean_alone(&builder.clone().build()?, &inside), &mut || {
            mean_alone(&worlds.countryside, &surface)
        }])?;
    row(
        &format!("{name}: a chunk inside it with assembly, against a countryside surface chunk"),
        &format!("{:.0} µs against {:.0} µs", village * 1e6, countryside * 1e6),
        village / countryside,
        Target::AtMost(4.0),
    );
    Ok(())
}

pub(crate) fn village(worlds: &Worlds) -> Result {
    chunks(worlds, "village", Village::new().assembly(Hash::new(1))?)
}
