//! Times a chunk through C and through C#, in turns with the Rust call. `docs/performance.md` gives the method.

#![expect(unsafe_code, reason = "it calls the C interface")]

use std::{
    hint::black_box,
    io::{BufRead, BufReader, Write},
    process::{Command, Stdio},
    time::Instant,
};

use voxstamp::{DenseMap, Pipeline, Region, World, WorldFile};
use voxstamp_c::{VS_OK, vs_world_free, vs_world_generate, vs_world_showcase};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 61;
const SIZE: [u32; 3] = [32; 3];

/// The seconds for one of the 16×16 chunks around the origin. `Bench/Program.cs` takes the same ones.
fn time(mut generate: impl FnMut([i32; 3]) -> Result) -> Result<f64> {
    let start = Instant::now();
    (0..256).try_for_each(|index| generate([(index / 16 - 8) * 32, 0, (index % 16 - 8) * 32]))?;
    Ok(start.elapsed().as_secs_f64() / 256.0)
}

/// Prints the round whose ratio is the median.
fn row(name: &str, target: Option<f64>, mut round: impl FnMut() -> Result<[f64; 2]>) -> Result {
    round()?;
    let mut rounds = (0..ROUNDS).map(|_| round()).collect::<Result<Vec<_>>>()?;
    rounds.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    let [ours, rust] = rounds[ROUNDS / 2].map(|seconds| seconds * 1e6);
    let verdict = |most| format!("≤ {most}× | {}", if ours / rust <= most { "yes" } else { "NO" });
    let verdict = target.map_or("|".into(), verdict);
    println!("| {name} | {ours:.1} µs against {rust:.1} µs | {:.2}× | {verdict} |", ours / rust);
    Ok(())
}

fn main() -> Result {
    let world: World = WorldFile::showcase().builder()?.build()?;
    let rust = || time(|min| Ok(black_box(world.generate(Region::full(min, SIZE)?)).map(drop)?));
    let mut spare = None;
    let mut rust_in_place = || {
        time(|min| {
            let mut map = DenseMap::aligned(Region::full(min, SIZE)?, spare.take())?;
            Pipeline::new(&world).fill(&mut map)?;
            spare = Some(black_box(map));
            Ok(())
        })
    };

    let (handle, mut words) = (vs_world_showcase(), vec![0; 32 * 32 * 32]);
    let mut c = || {
        time(|min| {
            let (room, count) = (words.as_mut_ptr(), words.len());
            // SAFETY: the world is alive or null, and each array has the length that the call reads or writes.
            let status =
                unsafe { vs_world_generate(handle, min.as_ptr(), SIZE.as_ptr(), 0, room, count) };
            if status == VS_OK { Ok(()) } else { Err(format!("C gave the status {status}").into()) }
        })
    };
    println!("| workload | figure | ratio | target | met |\n|---|---|---|---|---|");
    row("A chunk through C, against `World::generate`", Some(1.05), || Ok([c()?, rust()?]))?;
    row("The same, against `Pipeline::fill`", None, || Ok([c()?, rust_in_place()?]))?;
    // SAFETY: nothing uses it any more.
    unsafe { vs_world_free(handle) };

    let Some(program) = std::env::var_os("VOXSTAMP_CSHARP_BENCH") else { return Ok(()) };
    let mut dotnet = Command::new("dotnet");
    let mut child = dotnet.arg(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut ask = child.stdin.take().ok_or("no pipe")?;
    let mut answers = BufReader::new(child.stdout.take().ok_or("no pipe")?).lines();
    row("A chunk through C#, against `World::generate`", Some(1.1), || {
        writeln!(ask)?;
        Ok([answers.next().ok_or("the C# program has ended")??.parse()?, rust()?])
    })?;
    drop(ask);
    Ok(child.wait().map(drop)?)
}
