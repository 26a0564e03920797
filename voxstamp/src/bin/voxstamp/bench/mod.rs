//! `voxstamp bench`.

#[cfg(feature = "gpu")]
mod gpu;
mod report;

use std::time::Duration;

use serde_json::json;
use voxstamp::{
    Error, World, bench,
    map_format::simd,
    stream::{Streamer, View},
};

use self::report::Report;
use crate::{args::WorldArgs, backend::spinner, failure::Result};

#[derive(clap::Args)]
pub(crate) struct Bench {
    /// Stops the filling of a view after about this long. Each rate is counted for a tenth of it.
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u16).range(1..=3600))]
    seconds: u16,
    /// Prints the report as JSON.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    world: WorldArgs,
}

/// Makes a streamer on some backend.
type Start<'a> = &'a dyn Fn(&World, View) -> std::result::Result<Streamer, Error>;

/// A kilometre each way, as a game would show it.
fn far_view() -> View {
    bench::kilometre().with_far(true)
}

/// Measures one world, and writes each figure into the report.
struct Run {
    world: World,
    limit: Duration,
    report: Report,
}

impl Bench {
    pub(crate) fn run(self) -> Result {
        let (world, limit) = (self.world.load()?, Duration::from_secs(self.seconds.into()));
        let mut run = Run { world, limit, report: Report::new(self.json) };
        let is_showcase = self.world.is_showcase();
        run.describe(is_showcase)?;
        let rate = run.rate("CPU", ["cpu", "chunks_per_second"], &Streamer::new, bench::slab())?;
        run.fill("CPU", "cpu", &Streamer::new, far_view(), rate)?;
        #[cfg(feature = "gpu")]
        let outcome = run.on_gpu(is_showcase);
        #[cfg(not(feature = "gpu"))]
        let outcome = run.without_adapter("this build lacks the feature `gpu`");
        // What was measured before a failure is worth an issue too.
        outcome.and(run.report.finish())
    }
}

impl Run {
    fn describe(&mut self, is_showcase: bool) -> Result {
        use std::env::consts::{ARCH, OS};
        let (version, system) = (env!("CARGO_PKG_VERSION"), format!("{OS} {ARCH}"));
        let build = if cfg!(debug_assertions) { ", a debug build, which is slow" } else { "" };
        let values = json!({ "version": version, "system": system, "debug": !build.is_empty() });
        self.report.add("voxstamp", format!("{version} on {system}{build}"), &[], values)?;

        let (name, threads) = (bench::processor(), rayon::current_num_threads());
        let kind = std::mem::discriminant(&simd::level());
        let level = simd::levels().into_iter().find(|own| std::mem::discriminant(&own.1) == kind);
        let level = level.map_or("no SIMD", |(name, _)| name);
        let text = format!("{}; {level}; threads: {threads}", name.as_deref().unwrap_or("unknown"));
        let values = json!({ "name": name, "simd": level, "threads": threads });
        self.report.add("processor", text, &["cpu"], values)?;

        // A path would put the user's folders into a public issue.
        let (seed, layers) = (self.world.seed(), self.world.pruner().layers().len());
        let kind = if is_showcase { "the showcase" } else { "a world file" };
        let values = json!({ "showcase": is_showcase, "seed": seed.to_string(), "layers": layers });
        self.report.add(
            "world",
            format!("{kind}; seed {seed}; layers: {layers}"),
            &["world"],
            values,
        )
    }

    fn rate(
        &mut self,
        label: &str,
        [backend, key]: [&str; 2],
        start: Start,
        view: View,
    ) -> Result<f64> {
        let (spinner, world) = (spinner("Counting chunks"), bench::unvisited(&self.world));
        let rate = bench::chunks_a_second(&world, &mut start(&world, view)?, self.limit / 10)?;
        drop(spinner);
        let text = format!("{rate:.0} chunks a second");
        self.report.add(label, text, &[backend], json!({ key: rate })).map(|()| rate)
    }

    /// `rate` is the backend's chunks a second.
    fn fill(&mut self, label: &str, backend: &str, start: Start, view: View, rate: f64) -> Result {
        let (spinner, world) = (spinner("Filling a view"), bench::unvisited(&self.world));
        let (mut streamer, budget) = (start(&world, view)?, bench::budget_for(rate));
        let fill = bench::fill(&mut streamer, bench::ground(&world, 0)?, budget, self.limit)?;
        let all = (2 * view.radius() + 1).element_product();
        drop((streamer, spinner));
        let (seconds, longest) = (fill.wall.as_secs_f64(), fill.longest.as_secs_f64());
        let time = match fill.is_complete {
            true => format!("{seconds:.2} s"),
            false => format!("stopped after {seconds:.1} s, with {} of {all} chunks", fill.chunks),
        };
        let text =
            format!("{time}; budget {budget}; the longest update took {:.1} ms", longest * 1e3);
        let values = json!({
            "seconds": seconds,
            "budget": budget,
            "complete": fill.is_complete,
            "chunks": fill.chunks,
            "longest_update_seconds": longest,
        });
        self.report.add(&format!("{label}, a kilometre each way"), text, &[backend, "fill"], values)
    }

    fn without_adapter(&mut self, reason: &str) -> Result {
        let text = format!("none, so only the CPU was measured; {reason}");
        self.report.add("adapter", text, &[], json!({ "gpu": null, "no_gpu": reason }))
    }
}
