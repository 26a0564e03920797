//! A view of a kilometre each way: filling it, and stepping through it.

use std::{collections::HashMap, process::Command, time::Duration};

use voxstamp::{
    Gpu, World,
    bench::{self, BUDGET, Fill},
    stream::{Streamer, View},
    wgpu,
};

use crate::{
    Result,
    measure::{Target, millis, peak_memory, row},
};

/// Makes this program only fill the view, so that its peak memory is the view's.
pub(crate) const FILL_ONLY: &str = "--fill-view";
/// The most that a step may cost the calling thread, as a share of the time to fill the view.
const STEP_SHARE: f64 = 0.005;

pub(crate) fn view() -> View {
    bench::kilometre()
}

pub(crate) fn settle(streamer: &mut Streamer, viewer: [i32; 3]) -> Result<Fill> {
    Ok(bench::fill(streamer, viewer, BUDGET, Duration::MAX)?)
}

pub(crate) fn fill_only() -> Result {
    if std::env::args().any(|argument| argument == crate::players::TOGETHER) {
        return crate::players::fill_together();
    }
    if let Some(kilometres) = std::env::args().find(|argument| argument.ends_with("km")) {
        return crate::far::fill(&kilometres).map(drop);
    }
    settle(&mut Streamer::new(&crate::worlds::countryside()?, view())?, [0, 20, 0]).map(drop)
}

pub(crate) fn on_cpu() -> Result {
    let streamer = Streamer::new(&crate::worlds::countryside()?, view())?;
    fly("countryside on the CPU", streamer, Target::AtMost(1.0))?;
    if let Some(peak) = peak_memory(Command::new(std::env::current_exe()?).arg(FILL_ONLY))? {
        println!("| its peak memory, as a process of its own | {peak:.0} MiB | | | |");
    }
    Ok(())
}

/// `ruins` is made by the kernels alone, so it shows what reading back costs.
pub(crate) fn on_gpu(ruins: &World, gpu: &Gpu) -> Result {
    for (name, world, view) in [
        ("countryside on the adapter", &crate::worlds::countryside()?, view()),
        ("ruins on the adapter", ruins, view()),
        ("ruins, read back within 1 chunk", ruins, view().with_readback(1)),
    ] {
        fly(name, Streamer::on_gpu(world, view, gpu)?, Target::None)?;
    }
    Ok(())
}

/// The rates that `voxstamp bench` prints.
pub(crate) fn rates(countryside: &World, gpu: &Gpu) -> Result {
    let rate = |start: &dyn Fn(&World) -> std::result::Result<Streamer, voxstamp::Error>| {
        let world = bench::unvisited(countryside);
        bench::chunks_a_second(&world, &mut start(&world)?, Duration::from_secs(2))
    };
    let cpu = rate(&|world| Streamer::new(world, bench::slab()))?;
    for (name, view) in
        [("read back", bench::slab()), ("left there", bench::slab().with_readback(0))]
    {
        let own = rate(&|world| Streamer::on_gpu(world, view, gpu))?;
        let name = format!("countryside: chunks a second on the adapter, {name}, against the CPU");
        row(&name, &format!("{own:.0} against {cpu:.0}"), own / cpu, Target::None);
    }
    Ok(())
}

/// What the CPU spends on the countryside's view when the GPU generates it, against making whole chunks and
/// uploading them. Each fill gets a new world, whose cache is empty.
pub(crate) fn relief(gpu: &Gpu) -> Result {
    relief_of("exact", view(), gpu)?;
    relief_of("far look", view().with_far(true), gpu)
}

fn relief_of(look: &str, view: View, gpu: &Gpu) -> Result {
    type Start = fn(&World, View, &Gpu) -> std::result::Result<Streamer, voxstamp::Error>;
    let fill = |start: Start| -> Result<[f64; 3]> {
        let mut streamer = start(&crate::worlds::countryside()?, view.with_readback(2), gpu)?;
        let spent = || {
            let workers = rayon::broadcast(|_| thread_time()).into_iter().sum();
            [workers, thread_time(), gpu.uploaded_bytes() as f64 / f64::from(1 << 20)]
        };
        let before = spent();
        // A software driver is slow, and the updates that only wait for it are no cost of the view.
        let saved = &mut HashMap::new();
        while !streamer.is_settled() {
            streamer.update([0, 20, 0], BUDGET, saved)?;
            gpu.device().poll(wgpu::PollType::wait_indefinitely())?;
            std::thread::sleep(Duration::from_millis(4));
        }
        let after = spent();
        Ok([0, 1, 2].map(|i| after[i] - before[i]))
    };
    let (old, new) = (fill(Streamer::uploading)?, fill(Streamer::on_gpu)?);
    let name =
        &format!("countryside, {look}: the CPU's time for a view, against uploading whole chunks");
    let (now, then) = (new[0] + new[1], old[0] + old[1]);
    if then.is_finite() {
        row(name, &millis(now, then), now / then, Target::AtMost(0.25));
        row("the workers' part", &millis(new[0], old[0]), new[0] / old[0], Target::None);
        row("the calling thread's part", &millis(new[1], old[1]), new[1] / old[1], Target::None);
    } else {
        println!("| {name} | this system does not tell a thread's time | | ≤ 0.25× | |");
    }
    let figure = format!("{:.1} MiB against {:.1} MiB", new[2], old[2]);
    row("the bytes uploaded", &figure, new[2] / old[2], Target::AtMost(0.25));
    Ok(())
}

/// The seconds for which this thread has run, or NaN. A software driver's threads are thus left out.
fn thread_time() -> f64 {
    let text = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    text.split(' ').next().and_then(|nanos| nanos.parse().ok()).unwrap_or(f64::NAN) / 1e9
}

/// Fills the view, and then takes 15 steps of one chunk, east and south by turns.
fn fly(name: &str, mut streamer: Streamer, target: Target) -> Result {
    let fill = settle(&mut streamer, [0, 20, 0])?;
    let words: usize = streamer.table().chunks().map(|chunk| chunk.map().words().len()).sum();
    let on_gpu = streamer.resident().map(|map| format!(", {} MiB on the GPU", map.bytes() >> 20));
    println!(
        "| {name}: filling a view of a kilometre | {:.2} s, {} MiB of words in the table{}; \
         the longest update took {:.2} ms | | | |",
        fill.wall.as_secs_f64(),
        (4 * words) >> 20,
        on_gpu.unwrap_or_default(),
        fill.longest.as_secs_f64() * 1e3
    );
    let step = |nth: i32| settle(&mut streamer, [32 * ((nth + 1) / 2), 20, 32 * (nth / 2)]);
    let mut steps = (1..=15).map(step).collect::<Result<Vec<_>>>()?;
    steps.sort_by_key(|step| step.updates);
    let (step, limit) = (steps[steps.len() / 2], STEP_SHARE * fill.wall.as_secs_f64());
    let updates = step.updates.as_secs_f64();
    let figure = format!(
        "{:.2} ms against {:.2} ms; the longest update took {:.2} ms",
        updates * 1e3,
        limit * 1e3,
        step.longest.as_secs_f64() * 1e3
    );
    row("all updates of a step, against 0.5% of the fill", &figure, updates / limit, target);
    Ok(())
}
