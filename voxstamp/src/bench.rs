//! The measurements of streaming that `voxstamp bench` and the project's own benchmark share.

use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

use map_format::GridPos;
use sysinfo::{CpuRefreshKind, RefreshKind, System};

use crate::{
    Error, World,
    stream::{Streamer, View},
};

/// The chunks that an update may start. With a frame of a millisecond, this keeps the workers busy.
pub const BUDGET: u32 = 256;
/// What the slowest backend gets.
const LEAST_BUDGET: u32 = 8;
/// The pause between two updates of a fill.
const FRAME: Duration = Duration::from_millis(1);
/// The pause while chunks are counted. A whole frame would cap the rate of a fast GPU.
const SHORT_FRAME: Duration = Duration::from_micros(100);

/// A view that reaches a kilometre each way.
pub fn kilometre() -> View {
    View::new([32, 3, 32]).with_full_detail(3)
}

/// 867 chunks at full detail, which just fit wgpu's default limits.
pub fn slab() -> View {
    View::new([8, 1, 8]).with_full_detail(8)
}

/// The processor's name, as the system gives it.
pub fn processor() -> Option<String> {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
    Some(system.ok()?.cpus().first()?.brand().trim().to_owned()).filter(|name| !name.is_empty())
}

/// The same world, with nothing left of earlier surveys to speed a measurement up.
pub fn unvisited(world: &World) -> World {
    world.with_empty_cache()
}

/// The ground at a point of the X axis.
pub fn ground(world: &World, x: i32) -> Result<GridPos, Error> {
    Ok(GridPos::new(x, world.terrain()?.column(x, 0).soil(), 0))
}

/// The budget for a backend that makes this many chunks a second: at most half a second's work.
///
/// Work that has started cannot be called off, so a slow driver with the whole [`BUDGET`] would run far past
/// any limit on time.
pub fn budget_for(chunks_a_second: f64) -> u32 {
    ((chunks_a_second / 2.0) as u32).clamp(LEAST_BUDGET, BUDGET)
}

/// What it took from a move until the view was complete, or until the time was up.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fill {
    /// From the first update to the last.
    pub wall: Duration,
    /// In all of the updates.
    pub updates: Duration,
    /// In the longest one.
    pub longest: Duration,
    /// The chunks that were loaded.
    pub chunks: usize,
    /// Whether the view became complete.
    pub is_complete: bool,
}

/// Updates a streamer once a millisecond until it has settled, for about `limit` at most.
pub fn fill(
    streamer: &mut Streamer,
    viewer: impl Into<GridPos>,
    budget: u32,
    limit: Duration,
) -> Result<Fill, Error> {
    let (viewer, start, mut fill) = (viewer.into(), Instant::now(), Fill::default());
    loop {
        let frame = Instant::now();
        fill.chunks += streamer.update(viewer, budget, &mut HashMap::new())?.loaded().len();
        let time = frame.elapsed();
        (fill.updates, fill.longest) = (fill.updates + time, fill.longest.max(time));
        (fill.wall, fill.is_complete) = (start.elapsed(), streamer.is_settled());
        if fill.is_complete || fill.wall >= limit {
            return Ok(fill);
        }
        std::thread::sleep(FRAME);
    }
}

/// The chunks that a streamer of the [`slab`] loads in a second, while its viewer leaps east to new land
/// whenever the view is complete. It counts for at least `time`.
///
/// The clock starts when the first chunks have landed, since those pay for buffers and for a driver's
/// lazy compiling. The budget starts small, and grows to [what suits the rate](budget_for).
pub fn chunks_a_second(
    world: &World,
    streamer: &mut Streamer,
    time: Duration,
) -> Result<f64, Error> {
    let leap = (2 * slab().radius().x + 1) * slab().chunk_size().get();
    let (mut viewer, mut start, mut chunks) = (ground(world, 0)?, None::<Instant>, 0);
    let mut budget = LEAST_BUDGET;
    loop {
        let loaded = streamer.update(viewer, budget, &mut HashMap::new())?.loaded().len();
        match start {
            _ if loaded == 0 => std::thread::sleep(SHORT_FRAME),
            None => start = Some(Instant::now()),
            Some(start) => {
                chunks += loaded;
                let rate = chunks as f64 / start.elapsed().as_secs_f64();
                if start.elapsed() >= time {
                    return Ok(rate);
                }
                // The first few landings can come in a burst, so it grows by steps.
                budget = budget_for(rate).min(2 * budget);
            }
        }
        if streamer.is_settled() {
            viewer = ground(world, viewer.x + leap as i32)?;
        }
    }
}
