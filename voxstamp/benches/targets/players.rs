//! A streamer with many viewers.

use std::{
    collections::HashMap,
    hint::black_box,
    process::Command,
    time::{Duration, Instant},
};

use voxstamp::{
    GridPos,
    stream::{Streamer, View},
};

use crate::{
    Result,
    measure::{Target, cold_copy, median_round, micros, peak_memory, row},
    streaming::{FILL_ONLY, view as far_view},
};

/// With [`FILL_ONLY`], makes this program fill the views of a crowd.
pub(crate) const TOGETHER: &str = "--together";
const VIEWERS: i32 = 100;
/// With a frame of a millisecond, this keeps the workers busy.
const BUDGET: u32 = 256;

/// A streamer with its viewers.
struct Server {
    streamer: Streamer,
    viewers: Vec<(u64, GridPos)>,
    steps: usize,
}

impl Server {
    /// Fills the views of viewers who stand on a square grid.
    fn new(view: View, count: i32, apart: i32) -> Result<Self> {
        let place = |nth: i32| GridPos::new(nth % 10 * apart, 20, nth / 10 * apart);
        let viewers = (0..).zip((0..count).map(place)).collect();
        let mut server = Self {
            streamer: Streamer::new(&crate::worlds::countryside()?, view)?,
            viewers,
            steps: 0,
        };
        server.settle()?;
        Ok(server)
    }

    /// The seconds of one update.
    fn update(&mut self, budget: u32) -> Result<f64> {
        let start = Instant::now();
        black_box(self.streamer.update_many(&self.viewers, budget, &mut HashMap::new())?);
        Ok(start.elapsed().as_secs_f64())
    }

    /// The seconds in all updates until every view is complete.
    fn settle(&mut self) -> Result<f64> {
        let mut seconds = self.update(BUDGET)?;
        while !self.streamer.is_settled() {
            std::thread::sleep(Duration::from_millis(1));
            seconds += self.update(BUDGET)?;
        }
        Ok(seconds)
    }

    /// The mean cost of a step of one chunk east, which the viewers take by turns.
    fn step(&mut self) -> Result<f64> {
        const STEPS: usize = 8;
        let mut seconds = 0.0;
        for _ in 0..STEPS {
            let turn = self.steps % self.viewers.len();
            self.viewers[turn].1.x += 32;
            self.steps += 1;
            seconds += self.settle()?;
        }
        Ok(seconds / STEPS as f64)
    }

    fn idle(&mut self) -> Result<f64> {
        (0..1000).map(|_| Ok(self.update(BUDGET)? / 1000.0)).sum()
    }
}

/// The whole crowd stands within 18 voxels, across the corner of a chunk.
pub(crate) fn fill_together() -> Result {
    let mut server = Server::new(far_view(), 0, 0)?;
    let place = |nth: i32| GridPos::new(nth % 10 * 2 - 9, 20, nth / 10 * 2 - 9);
    server.viewers = (0..).zip((0..VIEWERS).map(place)).collect();
    server.settle().map(drop)
}

pub(crate) fn rows() -> Result {
    let view = View::new([6, 2, 6]).with_full_detail(1);
    // A whole number of views apart, so that all want the same slots.
    let (mut many, mut lone) =
        (Server::new(view, VIEWERS, 10 * 13 * 32)?, Server::new(view, 1, 0)?);

    let [idle, copy] = median_round([&mut || many.idle(), &mut cold_copy()])?;
    let copies = copy * f64::from(VIEWERS);
    let name = "100 viewers apart: an idle update, against a cold copy of a chunk for each";
    row(name, &micros(idle, copies), idle / copies, Target::AtMost(1.0));

    let [crowded, alone] = median_round([&mut || many.step(), &mut || lone.step()])?;
    let name = "100 viewers apart: all updates of a step, against a lone viewer's";
    row(name, &micros(crowded, alone), crowded / alone, Target::AtMost(1.5));

    let program = std::env::current_exe()?;
    let together = peak_memory(Command::new(&program).args([FILL_ONLY, TOGETHER]))?;
    if let Some((many, one)) = together.zip(peak_memory(Command::new(&program).arg(FILL_ONLY))?) {
        let name =
            "100 viewers together: peak memory with a view of a kilometre, against one viewer's";
        row(name, &format!("{many:.0} MiB against {one:.0} MiB"), many / one, Target::AtMost(1.2));
    }
    Ok(())
}
