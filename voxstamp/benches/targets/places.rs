//! What graded streets, loops and locks, and the walker cost.

use std::{hint::black_box, time::Instant};

use voxstamp::{
    GridBox, Hash, Pipeline, Region, World, WorldFile, check, struct_assemble::Assembler,
};

use crate::{
    Result,
    measure::{Target, median_round, micros, millis, pool, row},
    pieces::{mean_alone, village_chunks},
};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/cases");
const STREETS: &str = include_str!("../../tests/fixtures/cases/streets.toml");
const WAYS: &str = include_str!("../../tests/fixtures/cases/loops-and-locks.toml");

fn load(text: &str) -> Result<World> {
    Ok(WorldFile::from_text(text, CASES).builder()?.build()?)
}

pub(crate) fn rows() -> Result {
    graded()?;
    ways()?;
    pool(1)?.install(walker)
}

fn graded() -> Result {
    let time = |text: String| -> Result<_> {
        let chunks = village_chunks(&load(&text)?)?;
        // Each round has a new world, whose cache of layouts is empty.
        Ok(move || mean_alone(&load(&text)?, &chunks))
    };
    let old = STREETS.replace("version = 3", "version = 2");
    let [new, old] = median_round([&mut time(STREETS.into())?, &mut time(old)?])?;
    let name = "a chunk of a version 3 village with assembly, against version 2";
    row(name, &micros(new, old), new / old, Target::AtMost(1.3));
    Ok(())
}

fn ways() -> Result {
    let plain = WAYS.lines().filter(|line| !line.starts_with("lo")).collect::<Vec<_>>().join("\n");
    let [with, without] = [load(WAYS)?, load(&plain)?];
    let per_piece = |world: &World| -> Result<f64> {
        let index = world.pruner().structure_index("dungeon")?;
        let assembler: &Assembler = world.pruner().assembler(index).ok_or("it has no pieces")?;
        let (terrain, start, mut pieces) = (world.terrain()?, Instant::now(), 0);
        for (seed, turn) in (0..200).zip(assembler.orientations().cycle()) {
            let layout = assembler.assemble(terrain, Hash::new(seed), [0, -120, 0].into(), turn);
            pieces += black_box(layout).map_or(0, |layout| layout.pieces().len());
        }
        Ok(start.elapsed().as_secs_f64() / pieces as f64)
    };
    let [with, without] = median_round([&mut || per_piece(&with), &mut || per_piece(&without)])?;
    let name = "assembling a piece with loops and locks, against without";
    row(name, &micros(with, without), with / without, Target::AtMost(5.0));
    Ok(())
}

fn walker() -> Result {
    let world = load(STREETS)?;
    let mut villages = world.instances(GridBox::new([0, -256, 0], [2048, 512, 2048])?)?;
    villages.truncate(8);
    let mut walk = || {
        let start = Instant::now();
        villages
            .iter()
            .try_for_each(|village| check::faults(village).map(|own| _ = black_box(own)))?;
        Ok(start.elapsed().as_secs_f64())
    };
    let mut generate = || {
        let start = Instant::now();
        for bounds in villages.iter().map(|village| village.bounds()) {
            let region = Region::full(bounds.min(), bounds.size())?;
            Pipeline::new(&world).for_each_chunk(region, |_, words| _ = black_box(words))?;
        }
        Ok(start.elapsed().as_secs_f64())
    };
    let [walked, generated] = median_round([&mut walk, &mut generate])?;
    let name = "`check` of eight villages, against generating their boxes";
    row(name, &millis(walked, generated), walked / generated, Target::AtMost(3.0));
    Ok(())
}
