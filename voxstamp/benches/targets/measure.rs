//! Clocks, and the printing of a row.

use std::{hint::black_box, process::Command, time::Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};
use voxstamp::{Pipeline, Region, Report};

use crate::Result;

const ROUNDS: usize = 15;

pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub(crate) fn row(workload: &str, figure: &str, ratio: f64, target: Target) {
    let verdict = |met| if met { "yes" } else { "NO" };
    let (target, met) = match target {
        Target::AtLeast(least) => (format!("≥ {least}×"), verdict(ratio >= least)),
        Target::AtMost(most) => (format!("≤ {most}×"), verdict(ratio <= most)),
        Target::None => (String::new(), ""),
    };
    println!("| {workload} | {figure} | {ratio:.2}× | {target} | {met} |");
}

pub(crate) fn millis(a: f64, b: f64) -> String {
    format!("{:.0} ms against {:.0} ms", a * 1e3, b * 1e3)
}

pub(crate) fn micros(a: f64, b: f64) -> String {
    format!("{:.1} µs against {:.1} µs", a * 1e6, b * 1e6)
}

/// The sides take turns, after one round to warm up. It gives the round in which the ratio of the first
/// two is the median, since a machine's speed drifts between rounds more than within one.
pub(crate) fn median_round<const N: usize>(
    mut sides: [&mut dyn FnMut() -> Result<f64>; N],
) -> Result<[f64; N]> {
    let mut rounds = [[0.0; N]; 1 + ROUNDS];
    for round in &mut rounds {
        for (figure, side) in round.iter_mut().zip(&mut sides) {
            *figure = side()?;
        }
    }
    rounds[1..].sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    Ok(rounds[1 + ROUNDS / 2])
}

pub(crate) fn pool(threads: usize) -> Result<ThreadPool> {
    Ok(ThreadPoolBuilder::new().num_threads(threads).build()?)
}

/// Computes a region and drops it, as `generate` does without `-o`.
pub(crate) fn run(pool: &ThreadPool, pipeline: &mut Pipeline, region: Region) -> Result<Report> {
    Ok(pool.install(|| pipeline.for_each_chunk(region, |_, words| _ = black_box(words)))?)
}

pub(crate) fn seconds(pool: &ThreadPool, pipeline: &mut Pipeline, region: Region) -> Result<f64> {
    Ok(run(pool, pipeline, region)?.total_time().as_secs_f64())
}

/// The median time of a chunk that is asked for alone, into a map that exists.
pub(crate) fn median_alone(pipeline: &mut Pipeline, chunks: &[Region]) -> Result<f64> {
    let (mut times, mut words) = (Vec::new(), Vec::new());
    for &chunk in chunks {
        let (start, mut map) = (Instant::now(), voxstamp::DenseMap::recycled(chunk, words)?);
        pipeline.fill(&mut map)?;
        times.push(start.elapsed().as_secs_f64());
        words = black_box(map).into_words();
    }
    times.sort_by(f64::total_cmp);
    Ok(times[times.len() / 2])
}

/// Times the copy of one 32³ chunk to memory that is mapped, but in no cache.
pub(crate) fn cold_copy() -> impl FnMut() -> Result<f64> {
    const CHUNK: usize = 32 * 32 * 32;
    const COUNT: usize = 4096;
    let (chunk, mut cold) = (vec![7u32; CHUNK], vec![1u32; COUNT * CHUNK]);
    move || {
        let start = Instant::now();
        cold.chunks_exact_mut(CHUNK).for_each(|slot| slot.copy_from_slice(black_box(&chunk)));
        black_box(&cold);
        Ok(start.elapsed().as_secs_f64() / COUNT as f64)
    }
}

/// The most memory that a command held, in MiB, where the system tells it.
pub(crate) fn peak_memory(command: &mut Command) -> Result<Option<f64>> {
    let (mut child, mut peak) = (command.stdout(std::process::Stdio::null()).spawn()?, None);
    while child.try_wait()?.is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak = line.and_then(|line| line.split_whitespace().next()?.parse::<f64>().ok()).or(peak);
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    if child.wait()?.success() {
        Ok(peak.map(|kib| kib / 1024.0))
    } else {
        Err("the command failed".into())
    }
}
