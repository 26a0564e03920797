//! One function for each target.

use std::{collections::BTreeMap, num::NonZeroU32, process::Command, time::Duration};

use voxstamp::{Gpu, GridBox, Lod, Pipeline, Region, World, map_format::Batch};

use crate::{
    Result, luanti,
    measure::{
        Target, cold_copy, median_alone, median_round, millis, peak_memory, pool, row, run, seconds,
    },
    worlds::Worlds,
};

const CHUNK: NonZeroU32 = NonZeroU32::new(32).unwrap();

fn ruins_box() -> Result<Region> {
    Ok(Region::full([-256, -64, -256], [512, 192, 512])?)
}

fn micros(a: f64, b: f64) -> String {
    format!("{:.1} µs against {:.1} µs", a * 1e6, b * 1e6)
}

pub(crate) fn forest(worlds: &Worlds) -> Result {
    let (region, base) =
        (Region::full([0; 3], [4096, 32, 4096])?, worlds.forest.without_structures());
    let mut changed = 0;
    for chunk in region.chunks(CHUNK) {
        let (with, without) = (worlds.forest.generate(chunk)?, base.generate(chunk)?);
        changed += with.words().iter().zip(without.words()).filter(|(a, b)| a != b).count();
    }
    let (one, mut pipeline) = (pool(1)?, Pipeline::new(&worlds.forest));
    let [ours, peer] = median_round([
        &mut || {
            let time = run(&one, &mut pipeline, region)?.structures_time().unwrap_or_default();
            Ok(time.as_secs_f64() / changed as f64)
        },
        &mut || Ok(luanti::seconds_per_voxel()?.unwrap_or(f64::INFINITY)),
    ])?;
    let (name, figure) =
        ("forest: a changed voxel, against Luanti", format!("{:.1} ns", ours * 1e9));
    match peer.is_finite() {
        true => row(
            name,
            &format!("{figure} against {:.1} ns", peer * 1e9),
            peer / ours,
            Target::AtLeast(8.0),
        ),
        false => println!("| {name} | {figure}; minetest-server is not installed | | ≥ 8× | |"),
    }
    Ok(())
}

pub(crate) fn ruins(worlds: &Worlds) -> Result {
    let (one, mut pipeline, region) = (pool(1)?, Pipeline::new(&worlds.ruins), ruins_box()?);
    let chunks = region.chunks(CHUNK).count() as f64;
    let [chunk, copy] = median_round([
        &mut || Ok(seconds(&one, &mut pipeline, region)? / chunks),
        &mut cold_copy(),
    ])?;
    row(
        "ruins: a chunk, against a cold copy",
        &micros(chunk, copy),
        chunk / copy,
        Target::AtMost(12.0),
    );
    Ok(())
}

/// The chunks of 32 samples in a slab around y = 0 whose middle column has its surface within them.
pub(crate) fn surface_chunks(world: &World, level: u32) -> Result<(Region, Vec<Region>)> {
    let (span, terrain) = (32 << level, world.terrain()?);
    let bottom = if level == 0 { 0 } else { -span / 4 };
    let slab = GridBox::new([-8 * span, bottom, -8 * span], [16, 1, 16].map(|n| n * span as u32))?;
    let mut chunks = Vec::new();
    for cell in GridBox::from_corners([-8, 0, -8], [8, 1, 8]).positions() {
        let (x, z) = (cell.x * span, cell.z * span);
        if (bottom..bottom + span).contains(&terrain.column(x + span / 2, z + span / 2).soil()) {
            chunks.push(Region::new(
                GridBox::new([x, bottom, z], [span as u32; 3])?,
                Lod::new(level)?,
            )?);
        }
    }
    Ok((Region::new(slab, Lod::new(level)?)?, chunks))
}

pub(crate) fn alone(worlds: &Worlds) -> Result {
    let (one, (slab, chunks)) = (pool(1)?, surface_chunks(&worlds.countryside, 0)?);
    let pipeline = || Pipeline::new(&worlds.countryside);
    let [alone, share] =
        median_round([&mut || median_alone(&mut pipeline(), &chunks), &mut || {
            Ok(seconds(&one, &mut pipeline(), slab)? / slab.chunks(CHUNK).count() as f64)
        }])?;
    let name = "countryside: a surface chunk alone, against its share of a batch";
    row(name, &micros(alone, share), alone / share, Target::AtMost(4.0));
    Ok(())
}

pub(crate) fn threads(worlds: &Worlds) -> Result {
    let (one, other, two) = (pool(1)?, pool(1)?, pool(2)?);
    let wood = Region::full([0; 3], [4096, 32, 4096])?;
    for (name, world, region) in
        [("ruins", &worlds.ruins, ruins_box()?), ("forest", &worlds.forest, wood)]
    {
        let time = |pool| seconds(pool, &mut Pipeline::new(world), region);
        let mut apart = || {
            std::thread::scope(|scope| {
                let second = scope.spawn(|| time(&other));
                Ok(time(&one)?.max(second.join().map_err(|_| "a thread panicked")??) / 2.0)
            })
        };
        let [single, double, apart] =
            median_round([&mut || time(&one), &mut || time(&two), &mut apart])?;
        let name = format!("{name}: two threads, against one");
        row(&name, &millis(double, single), single / double, Target::AtLeast(1.8));
        let name = "the machine's own gain, from two such jobs at once";
        row(name, &millis(apart, single), single / apart, Target::None);
    }
    Ok(())
}

pub(crate) fn detail(worlds: &Worlds) -> Result {
    let (fine, coarse) =
        (surface_chunks(&worlds.countryside, 0)?.1, surface_chunks(&worlds.countryside, 3)?.1);
    let time = |chunks, size| {
        median_alone(&mut Pipeline::new(&worlds.countryside).with_min_size(size), chunks)
    };
    let [fine, thinned, exact] =
        median_round([&mut || time(&fine, 0), &mut || time(&coarse, 32), &mut || {
            time(&coarse, 0)
        }])?;
    let name = "countryside: a chunk at level 3 without structures under 32, against level 0";
    row(name, &micros(thinned, fine), thinned / fine, Target::AtMost(8.0));
    row("the same, exact", &micros(exact, fine), exact / fine, Target::None);
    Ok(())
}

fn gpu_workloads(worlds: &Worlds) -> Result<[(&'static str, &World, Region); 3]> {
    let forest = Region::full([0; 3], [1024, 32, 1024])?;
    Ok([
        ("ruins", &worlds.ruins, ruins_box()?),
        ("countryside", &worlds.countryside, ruins_box()?),
        ("forest", &worlds.forest, forest),
    ])
}

pub(crate) fn gpu(worlds: &Worlds, gpu: &Gpu) -> Result {
    let two = pool(2)?;
    for (name, world, region) in gpu_workloads(worlds)? {
        let (mut kernels, mut cpu) = (Pipeline::on_gpu(world, gpu)?, Pipeline::new(world));
        let [slow, fast] =
            median_round([&mut || seconds(&two, &mut kernels, region), &mut || {
                seconds(&two, &mut cpu, region)
            }])?;
        let target = if name == "ruins" { Target::AtMost(15.0) } else { Target::None };
        row(
            &format!("{name}: the adapter, against two threads"),
            &millis(slow, fast),
            slow / fast,
            target,
        );
    }
    Ok(())
}

pub(crate) fn gpu_stages(worlds: &Worlds, gpu: &Gpu) -> Result {
    println!("\nTime on the adapter for each stage:");
    for (name, world, region) in gpu_workloads(worlds)? {
        let (mut kernels, mut times) = (world.gpu_pipeline(gpu)?, BTreeMap::<_, Duration>::new());
        let batches = Batch::group(CHUNK.get(), &region.chunks(CHUNK).collect::<Vec<_>>())?;
        // The first run grows the buffers.
        kernels.generate(batches.clone(), |_| {})?;
        kernels.set_timed(true);
        kernels.generate(batches, |readback| {
            readback
                .times()
                .iter()
                .for_each(|&(stage, time)| *times.entry(stage).or_default() += time);
        })?;
        let times: Vec<_> =
            times.iter().map(|(stage, time)| format!("{stage:?} {time:.1?}")).collect();
        println!(
            "- {name}: {}",
            if times.is_empty() { "no timestamps".into() } else { times.join(", ") }
        );
    }
    Ok(())
}

pub(crate) fn scale(worlds: &Worlds) -> Result {
    let (two, long) = (pool(2)?, Region::full([-256, -64, -256], [5120, 192, 512])?);
    let time = |region| seconds(&two, &mut Pipeline::new(&worlds.ruins), region);
    let [large, small] = median_round([&mut || time(long), &mut || time(ruins_box()?)])?;
    row("ruins: ten times the box", &millis(large, small), large / small, Target::AtMost(11.0));

    let slab = (32 * 192 * 512 * 4) as f64 / f64::from(1 << 20);
    for (name, file, limit) in
        [("without a file", None, 256.0), ("to .npy", Some("a.npy"), 256.0 + slab)]
    {
        let mut command = Command::new(env!("CARGO_BIN_EXE_voxstamp"));
        command.arg("generate").arg(&worlds.ruins_file);
        command.args([
            "--min=-256,-64,-256",
            "--size=5120,192,512",
            "--backend=cpu",
            "--threads=2",
        ]);
        command.args(
            file.into_iter().flat_map(|file| ["-o".into(), worlds.scratch.path().join(file)]),
        );
        if let Some(peak) = peak_memory(&mut command)? {
            let figure = format!("{peak:.0} MiB against {limit} MiB");
            row(&format!("its peak memory {name}"), &figure, peak / limit, Target::AtMost(1.0));
        }
    }
    Ok(())
}
