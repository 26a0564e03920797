//! What fair choice, cave snapping and ground cost.

use voxstamp::{
    Check, Choice, Entry, Flat, Grid, GridBox, Hash, Layer, Pipeline, Region, Rotate, Scatter,
    Snap, Stamp, Structure, Voxel, World, WorldFile,
    struct_model::generate::{Broadleaf, Generator},
};

use crate::{
    Result,
    measure::{Target, median_round, millis, pool, row, run, seconds},
};

/// Kinds of tree with equal shares of a grid.
fn wood(kinds: u32, choice: Choice) -> Result<World> {
    let mut world = World::builder(1).with_flat_terrain(Flat::builder());
    let mut layer = Layer::new("wood", Grid::new(8)).with_choice(choice);
    let stamps = Broadleaf::new().with_height(7..=7).pool(Hash::new(1), kinds)?;
    let mut stamps: Vec<_> = stamps.into_iter().map(Structure::new).collect();
    stamps.sort_by_key(|tree| std::cmp::Reverse(tree.longest_side()));
    for (kind, tree) in (0..).zip(stamps) {
        let frequency = if choice == Choice::Fair { 1.0 } else { 1.0 / f64::from(kinds - kind) };
        world = world.with_structure(kind.to_string(), tree.with_rotate(Rotate::Yaw));
        layer = layer.with_entry(Entry::new(kind.to_string()).with_frequency(frequency));
    }
    Ok(world.with_layer(layer).build()?)
}

pub(crate) fn kinds() -> Result {
    let (one, region) = (pool(1)?, Region::full([0; 3], [2048, 32, 2048])?);
    let time = |world: &World| {
        let report = run(&one, &mut Pipeline::new(world), region)?;
        Ok(report.structures_time().unwrap_or_default().as_secs_f64())
    };
    let (longest, fair) = (Choice::LongestFirst, Choice::Fair);
    for (name, [a, b], most) in [
        ("longest-first: 1,000 kinds of tree, against 10", [(1000, longest), (10, longest)], 2.0),
        ("fair: 10 kinds of tree, against longest-first", [(10, fair), (10, longest)], 1.2),
        ("fair: 1,000 kinds of tree, against 10", [(1000, fair), (10, fair)], 3.0),
    ] {
        let (a, b) = (wood(a.0, a.1)?, wood(b.0, b.1)?);
        let [a, b] = median_round([&mut || time(&a), &mut || time(&b)])?;
        row(name, &millis(a, b), a / b, Target::AtMost(most));
    }
    Ok(())
}

pub(crate) fn caves() -> Result {
    let mut stamp = Stamp::builder();
    let voxel = Voxel::solid(stamp.material("spike", [90; 3])?);
    stamp.set([0; 3], voxel);
    let spike = Structure::new(stamp.build()?);
    let world = |spike: Structure, entry: Entry| {
        let layer = Layer::new("caves", Scatter::new(16).with_points(24.0));
        let layer = layer.with_entry(entry.with_depth(8..=200));
        World::builder(3).with_structure("spike", spike).with_layer(layer).build()
    };
    let checked = spike.clone().with_check(Check::air([0; 3])).with_check(Check::solid([0, -1, 0]));
    let checked = world(checked, Entry::new("spike"))?;
    let snapped = world(spike, Entry::new("spike").with_snap(Snap::Floor))?;
    let (one, area) = (pool(1)?, GridBox::new([0, -96, 0], [384, 96, 384])?);
    let time = |world: &World| {
        let start = std::time::Instant::now();
        let found = one.install(|| world.instances(area))?.len();
        Ok(start.elapsed().as_secs_f64() / found as f64 * 1000.0)
    };
    let [snap, check] = median_round([&mut || time(&snapped), &mut || time(&checked)])?;
    let name = "caves: 1,000 floor sites by snapping, against `checks`";
    row(name, &millis(snap, check), check / snap, Target::AtLeast(10.0));
    Ok(())
}

pub(crate) fn ground() -> Result {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/cases");
    let text = std::fs::read_to_string(format!("{folder}/huts-on-hills.toml"))?;
    let load = |text: &str| -> Result<World> {
        Ok(WorldFile::from_text(text, folder).builder()?.build()?)
    };
    let (with, without) = (load(&text)?, load(&text.replace("ground = {", "# {"))?);
    let (one, land) = (pool(1)?, |length| Region::full([0, -64, 0], [length, 192, 512]));
    let time = |world, length| seconds(&one, &mut Pipeline::new(world), land(length)?);
    let [a, b] = median_round([&mut || time(&with, 1024), &mut || time(&without, 1024)])?;
    row("ground: huts on hills, against none", &millis(a, b), a / b, Target::AtMost(1.5));
    let [a, b] = median_round([&mut || time(&with, 10_240), &mut || time(&with, 1024)])?;
    row("ground: ten times the box", &millis(a, b), a / b, Target::AtMost(11.0));
    Ok(())
}
