//! `--backend auto`: times both backends on a sample of the job.
//!
//! Starting a GPU takes from a fraction of a second to many, and reading voxels back can cost more than
//! making them on the CPU. Neither can be told from the adapter's name.

use std::{
    fmt, iter,
    sync::{
        atomic::{AtomicU32, Ordering},
        mpsc,
    },
    thread,
    time::{Duration, Instant},
};

use voxstamp::{GridBox, Pipeline, Region, UVec3};

use crate::failure::Result;

/// No GPU is opened for a job that the CPU does in less.
const SHORT_JOB: Duration = Duration::from_secs(10);
/// The GPU has this share of the CPU's time to start and to run the sample. No more is lost if it loses.
const PATIENCE: f64 = 0.1;
/// Samples are noisy, so the GPU must need no more than this share of the CPU's time.
const MARGIN: f64 = 0.8;
/// The first and the largest sample, as one part in so many of the job. They grow until one takes `ENOUGH`.
const FIRST_SHARE: u128 = 1 << 15;
const LAST_SHARE: u128 = 1 << 6;
/// The first sample has at most this many voxels, so that a vast job starts, or is refused, at once.
const FIRST_VOXELS: u128 = 1 << 24;
const ENOUGH: Duration = Duration::from_millis(50);
/// The boxes of a sample, and the fewest samples along one.
const BOXES: u32 = 3;
const LEAST_SIDE: u32 = 32;

/// A backend, as far as the race needs one.
pub(crate) trait Runner {
    fn lap(&mut self, sample: &[Region]) -> Result<Lap>;
}

pub(crate) struct Lap {
    time: Duration,
    /// The sum of the words.
    sum: u32,
}

impl Runner for Pipeline {
    fn lap(&mut self, sample: &[Region]) -> Result<Lap> {
        let (start, sum) = (Instant::now(), AtomicU32::new(0));
        for &region in sample {
            // Every word is read, as an output would read it.
            self.for_each_chunk(region, |_, words| {
                let own = words.iter().fold(0, |own: u32, word| own.wrapping_add(word.bits()));
                sum.fetch_add(own, Ordering::Relaxed);
            })?;
        }
        Ok(Lap { time: start.elapsed(), sum: sum.into_inner() })
    }
}

/// Why the CPU does the job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Short,
    Unable,
    Slower,
    Differs,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Short => "the job is too small for a GPU to gain",
            Self::Unable => "no hardware GPU can run this",
            Self::Slower => "the GPU did not prove faster on this job",
            Self::Differs => "the GPU gives other voxels; see `voxstamp verify`",
        })
    }
}

/// What `open` gives, if that would finish the job sooner than `cpu`, its start included.
pub(crate) fn faster<G: Runner + Send + 'static, Name: Send + 'static>(
    job: Region,
    cpu: &mut impl Runner,
    open: impl FnOnce() -> Result<(G, Name)> + Send + 'static,
) -> std::result::Result<(G, Name), Reason> {
    let (sample, ours) = long_sample(job, cpu).ok_or(Reason::Short)?;
    let (scale, start) = (scale(job, &sample), Instant::now());
    let on_cpu = ours.time.as_secs_f64() * scale;
    let trial = move || -> Result<_> {
        let (mut gpu, name) = open()?;
        // The first lap makes the buffers, and on some drivers compiles the kernels.
        let lap = gpu.lap(&sample).and_then(|_| gpu.lap(&sample))?;
        Ok((gpu, name, lap))
    };
    // A compiler cannot be stopped, so it gets a thread that can be left behind.
    let (sender, result) = mpsc::channel();
    thread::Builder::new().spawn(move || _ = sender.send(trial())).map_err(|_| Reason::Unable)?;
    let patience = Duration::try_from_secs_f64(on_cpu * PATIENCE).unwrap_or(Duration::MAX);
    let result = result.recv_timeout(patience).map_err(|_| Reason::Slower)?;
    let (gpu, name, theirs) = result.map_err(|_| Reason::Unable)?;
    let on_gpu = start.elapsed().as_secs_f64() + theirs.time.as_secs_f64() * scale;
    match (theirs.sum == ours.sum, on_gpu <= on_cpu * MARGIN) {
        (false, _) => Err(Reason::Differs),
        (true, false) => Err(Reason::Slower),
        (true, true) => Ok((gpu, name)),
    }
}

/// A sample with the CPU's lap of it, unless the job is short. If it is wrong, the job itself will say why.
fn long_sample(job: Region, cpu: &mut impl Runner) -> Option<(Vec<Region>, Lap)> {
    let first = FIRST_SHARE.max(job.voxels().div_ceil(FIRST_VOXELS));
    let shares = iter::successors(Some(first), |share| Some(share / 8));
    let mut timed = None;
    for sample in shares.take_while(|&n| n >= LAST_SHARE).filter_map(|n| sample(job, n)) {
        // A first lap pays for cold caches and is too slow, so only the second counts against the CPU.
        let is_long =
            |lap: &Lap| lap.time.as_secs_f64() * scale(job, &sample) >= SHORT_JOB.as_secs_f64();
        cpu.lap(&sample).ok().filter(is_long)?;
        let lap = cpu.lap(&sample).ok().filter(is_long)?;
        if timed.insert((sample, lap)).1.time >= ENOUGH {
            break;
        }
    }
    timed
}

/// Boxes along the job's diagonal that hold at most one part in `share` of it. They keep its height as
/// long as they can, since sky, surface and rock differ in cost.
fn sample(job: Region, share: u128) -> Option<Vec<Region>> {
    let voxels = |shape: UVec3| shape.to_array().map(u128::from).iter().product::<u128>();
    let mut shape = job.shape();
    while voxels(shape) * u128::from(BOXES) > job.voxels() / share {
        let wider = if shape.x >= shape.z { 0 } else { 2 };
        let axis = [wider, 1].into_iter().find(|&axis| shape[axis] >= 2 * LEAST_SIDE)?;
        shape[axis] /= 2;
    }
    let (level, room) = (job.lod().level(), job.shape() - shape);
    let part = |nth: u32| {
        let skip = (room / (2 * BOXES) * (2 * nth + 1)) << level;
        let min = job.first().to_vec().wrapping_add(skip.as_ivec3());
        job.clipped(GridBox::new(min, ((shape - 1) << level) + 1).ok()?)
    };
    (0..BOXES).map(part).collect()
}

/// How many such samples make the job.
fn scale(job: Region, sample: &[Region]) -> f64 {
    job.voxels() as f64 / sample.iter().map(|part| part.voxels()).sum::<u128>() as f64
}

#[cfg(test)]
mod tests {
    use voxstamp::Lod;

    use super::*;
    use crate::failure::Failure;

    /// Claims to need this many seconds for the whole job, and takes none.
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct Fake(f64, u32);

    impl Runner for Fake {
        fn lap(&mut self, sample: &[Region]) -> Result<Lap> {
            Ok(Lap { time: Duration::from_secs_f64(self.0 / scale(job(), sample)), sum: self.1 })
        }
    }

    fn job() -> Region {
        Region::full([-4000, -64, 77], [8000, 192, 9000]).unwrap()
    }

    #[test]
    fn the_gpu_is_taken_only_if_it_is_clearly_faster_and_agrees() {
        let race = |gpu: Fake| faster(job(), &mut Fake(1e4, 1), move || Ok((gpu, ()))).err();
        assert_eq!(race(Fake(5e3, 1)), None);
        assert_eq!(race(Fake(9e3, 1)), Some(Reason::Slower));
        assert_eq!(race(Fake(3e4, 1)), Some(Reason::Slower));
        assert_eq!(race(Fake(5e3, 2)), Some(Reason::Differs));
        let absent = || Err::<(Fake, ()), _>(Failure::Other("no adapter".into()));
        assert_eq!(faster(job(), &mut Fake(1e4, 1), absent), Err(Reason::Unable));
    }

    #[test]
    fn a_short_job_opens_no_gpu() {
        let instant = || Ok((Fake(0.0, 1), ()));
        assert_eq!(faster(job(), &mut Fake(9.0, 1), instant), Err(Reason::Short));
    }

    #[test]
    fn a_slow_compiler_is_not_waited_for() {
        let (_never, compiled) = mpsc::channel::<()>();
        let open = move || Ok((Fake(0.0, 1), compiled.recv()));
        assert_eq!(faster(job(), &mut Fake(11.0, 1), open).err(), Some(Reason::Slower));
    }

    #[test]
    fn the_samples_of_a_vast_job_stay_small() {
        /// Counts voxels, and claims a nanosecond for each.
        struct Counter(u128);
        impl Runner for Counter {
            fn lap(&mut self, sample: &[Region]) -> Result<Lap> {
                let voxels: u128 = sample.iter().map(|part| part.voxels()).sum();
                self.0 += voxels;
                Ok(Lap { time: Duration::from_nanos(voxels as u64), sum: 0 })
            }
        }
        for size in [[9999; 3], [999_999, 999_999, 999], [1 << 30; 3]] {
            let mut cpu = Counter(0);
            let (_, lap) = long_sample(Region::full([0; 3], size).unwrap(), &mut cpu).unwrap();
            assert!(lap.time >= ENOUGH && cpu.0 < 1 << 30, "{size:?}: {} voxels", cpu.0);
        }
    }

    #[test]
    fn a_sample_is_a_small_part_of_its_job() {
        let world = Region::new(GridBox::WORLD, Lod::MAX).unwrap();
        let shaft = Region::full([5, -900_000, 5], [3, 2_000_000, 40]).unwrap();
        for job in [job(), world, shaft] {
            let sample = sample(job, 64).unwrap();
            assert!((64.0..200.0).contains(&scale(job, &sample)));
            assert!(sample.iter().all(|&part| job.clipped(part.bounds()) == Some(part)));
        }
        assert_eq!(sample(Region::full([0; 3], [128; 3]).unwrap(), 64), None);
    }
}
