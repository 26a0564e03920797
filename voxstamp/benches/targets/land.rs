//! Formula land against its peer, and against the noise terrain.

use std::{fs, process::Command};

use voxstamp::{DenseMap, Pipeline, Region, World, WorldFile};

use crate::{
    Result,
    measure::{Target, median_round, micros, millis, peak_memory, pool, row, seconds},
};

/// Names a program that prints FastNoise2's `ns_per_2d_chunk` and `ns_per_3d_chunk` as JSON: the time of its
/// Perlin fBm for 32² floats of 8 octaves at a wavelength of 1,024, and for 32³ of 3 octaves at 96.
const PEER: &str = "VOXSTAMP_FASTNOISE2";
const HILLS: &str = "version = 3
terrain = { kind = 'formula', height = '14 * noise(1024, 8)', sea_level = -100 }";
const CAVES: &str = "version = 3
terrain = { kind = 'formula', height = '0', hollow = 'noise3(96, 3) > 0.1', sea_level = -1000 }";
const CONTINENT: &str = include_str!("../../tests/world/land/continent.toml");

fn load(text: &str) -> Result<World> {
    Ok(WorldFile::from_text(text, ".").builder()?.build()?)
}

pub(crate) fn rows() -> Result {
    against_peer()?;
    surface()?;
    growth()
}

fn against_peer() -> Result {
    let (one, peer) = (pool(1)?, std::env::var_os(PEER));
    for (name, text, bottom, side, key, least) in [
        (
            "a chunk of words of 2D noise, against FastNoise2's 32² floats",
            HILLS,
            -16,
            4096,
            "ns_per_2d_chunk",
            1.0,
        ),
        (
            "a chunk of words of 3D noise, against its 32³ floats",
            CAVES,
            -512,
            1024,
            "ns_per_3d_chunk",
            5.0,
        ),
    ] {
        let world = load(text)?;
        let corners =
            (0..side / 32).flat_map(|x| (0..side / 32).map(move |z| [32 * x, bottom, 32 * z]));
        let chunks = corners
            .map(|min| Region::full(min, [32; 3]))
            .collect::<std::result::Result<Vec<_>, _>>()?;
        let mut ours = || one.install(|| mean_fill(&world, &chunks));
        let Some(peer) = &peer else {
            let [time, _] = median_round([&mut ours, &mut || Ok(1.0)])?;
            println!("| {name} | {:.1} µs; set {PEER} to compare | | ≥ {least}× | |", time * 1e6);
            continue;
        };
        let mut theirs = || {
            let figures: serde_json::Value =
                serde_json::from_slice(&Command::new(peer).output()?.stdout)?;
            Ok(figures[key].as_f64().ok_or("the peer gave no figure")? * 1e-9)
        };
        let [ours, theirs] = median_round([&mut ours, &mut theirs])?;
        row(name, &micros(ours, theirs), theirs / ours, Target::AtLeast(least));
    }
    Ok(())
}

/// The mean time in which a world's terrain fills a chunk.
fn mean_fill(world: &World, chunks: &[Region]) -> Result<f64> {
    let (terrain, start, mut kept) = (world.terrain()?, std::time::Instant::now(), None);
    for &chunk in chunks {
        let mut map = DenseMap::aligned(chunk, kept)?;
        terrain.fill(&mut map);
        kept = Some(std::hint::black_box(map));
    }
    Ok(start.elapsed().as_secs_f64() / chunks.len() as f64)
}

fn surface() -> Result {
    let time = |text: &'static str| -> Result<_> {
        let (world, mut chunks) = (load(text)?, Vec::new());
        for [x, z] in (-32..32).flat_map(|x| (-32..32).map(move |z| [32 * x, 32 * z])) {
            let top = world.terrain()?.column(x + 16, z + 16).soil();
            chunks.push(Region::full([x, top & !31, z], [32; 3])?);
        }
        // Each round has a new world, which has yet to find its rivers.
        Ok(move || mean_fill(&load(text)?, &chunks))
    };
    let [continent, noise] = median_round([&mut time(CONTINENT)?, &mut time("version = 3")?])?;
    let name = "a surface chunk of a continent with rivers and caves, against one of `noise`";
    row(name, &micros(continent, noise), continent / noise, Target::AtMost(3.0));
    Ok(())
}

fn growth() -> Result {
    let one = pool(1)?;
    // Ten strips, each by itself, hold the same land as the long box.
    let time = |first: i32, length: u32| {
        let region = Region::full([first, -32, 0], [length, 192, 512])?;
        seconds(&one, &mut Pipeline::new(&load(CONTINENT)?.without_structures()), region)
    };
    let mut tenth = || (0..10).map(|strip| Ok(time(1024 * strip, 1024)? / 10.0)).sum();
    let [large, small] = median_round([&mut || time(0, 10_240), &mut tenth])?;
    row(
        "the continent: ten times the box",
        &millis(large, small),
        large / small,
        Target::AtMost(11.0),
    );

    let folder = tempfile::tempdir()?;
    let file = folder.path().join("land.toml");
    fs::write(&file, CONTINENT.split("[structures]").next().unwrap_or_default())?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_voxstamp"));
    command.arg("generate").arg(&file);
    command.args([
        "--min=0,0,0",
        "--size=65536,64,65536",
        "--lod=5",
        "--backend=cpu",
        "--threads=2",
    ]);
    if let Some(peak) = peak_memory(&mut command)? {
        let figure = format!("{peak:.0} MiB against 256 MiB");
        row("its peak memory over 65,536² at level 5", &figure, peak / 256.0, Target::AtMost(1.0));
    }
    Ok(())
}
