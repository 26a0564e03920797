//! A bar for loading, which shows only if that takes long.

use std::{
    sync::{
        atomic::{AtomicU64, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError::Timeout},
    },
    thread,
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};

/// How long work may take before the bar shows, and how often it is drawn from then on.
const PATIENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

/// Runs work that tells how many of its steps are done, and how many there are.
pub(crate) fn with_bar<T>(
    what: &'static str,
    work: impl FnOnce(&(dyn Fn(u64, u64) + Sync)) -> T,
) -> T {
    let (done, steps) = (&AtomicU64::new(0), &AtomicU64::new(1));
    let (running, ended) = mpsc::channel::<()>();
    // A thread draws it, so that it keeps turning through one long step.
    let draw = move || {
        if ended.recv_timeout(PATIENCE) != Err(Timeout) {
            return;
        }
        let style = ProgressStyle::with_template("{spinner} {msg} {wide_bar} {pos} of {len}");
        let bar = ProgressBar::new(1).with_style(style.expect("it is valid")).with_message(what);
        while ended.recv_timeout(TICK) == Err(Timeout) {
            bar.set_length(steps.load(Relaxed));
            bar.set_position(done.load(Relaxed));
            bar.tick();
        }
        bar.finish_and_clear();
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the work goes on without a bar.
        _ = thread::Builder::new().spawn_scoped(scope, draw);
        let _running = running;
        work(&|now, all| {
            done.fetch_max(now, Relaxed);
            steps.store(all, Relaxed);
        })
    })
}
