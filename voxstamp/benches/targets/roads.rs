//! What roads add to a world's cost.

use std::time::Instant;

use voxstamp::{GridBox, Pipeline, Region, World, WorldFile, stream::Streamer};

use crate::{
    Result,
    measure::{Target, median_round, millis, pool, row},
    streaming,
};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/cases");
const ROADS: &str = include_str!("../../tests/fixtures/cases/roads.toml");

/// Each has an empty cache.
fn load(text: &str) -> Result<World> {
    Ok(WorldFile::from_text(text, CASES).builder()?.build()?)
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    work().map(|_| start.elapsed().as_secs_f64())
}

pub(crate) fn rows() -> Result {
    let layers = ROADS.split("[[layers]]").filter(|layer| !layer.contains("kind = \"roads\""));
    let without = layers.collect::<Vec<_>>().join("[[layers]]");
    let fill = |text: &str| {
        let mut streamer = Streamer::new(&load(text)?, streaming::view())?;
        timed(|| streaming::settle(&mut streamer, [0, 20, 0]))
    };
    let on_road = load(ROADS)?.locate("roads", [0; 3], 4000)?.ok_or("there is no road")?.anchor();
    let mut first = || {
        let (world, chunk) = (load(ROADS)?, Region::full(on_road.to_vec() & !31_i32, [32; 3])?);
        timed(|| Ok(world.generate(chunk)?))
    };
    let [with, without, first] =
        median_round([&mut || fill(ROADS), &mut || fill(&without), &mut first])?;
    let name = "filling a view of a kilometre with roads, against without";
    row(name, &millis(with, without), with / without, Target::AtMost(2.0));
    row(
        "its first chunk on a road, against that fill",
        &millis(first, with),
        first / with,
        Target::AtMost(0.5),
    );

    let (threads, area) = (pool(2)?, |length| GridBox::new([0, -256, 0], [length, 512, 4096]));
    let list = |length: u32| {
        let mut pipeline = Pipeline::new(&load(ROADS)?).with_min_size(64);
        timed(|| threads.install(|| Ok(pipeline.instances(area(length)?)?)))
    };
    let [large, small] = median_round([&mut || list(20_480), &mut || list(2048)])?;
    row("routing ten times the area", &millis(large, small), large / small, Target::AtMost(11.0));
    Ok(())
}
