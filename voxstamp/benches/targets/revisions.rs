//! Times the command line at each SIMD level, in turns with that of another revision if one is given.

use std::{
    env::consts::EXE_EXTENSION,
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use voxstamp::map_format::simd;

use crate::{
    Result,
    measure::{Target, median_round, millis, row},
    worlds::Worlds,
};

const SHOWCASE: &str = "voxstamp/src/file/showcase.toml";
/// The level for which the targets are set.
pub(crate) const TARGET_LEVEL: &str = "avx2";
/// The commits of releases 1 and 2, against which the targets are set.
const RELEASES: [&str; 2] = ["0a6fe2b", "d781ab2"];
/// Makes this program run `view_meshes.rs`.
pub(crate) const VIEW_MESHES: &str = "--view-meshes";

/// The least gain over each of the [`RELEASES`], where there is a target.
type Gains = [Option<f64>; 2];

/// The target against the revision in a folder, which is named after its commit.
fn target(gains: Gains, against: &Path) -> Target {
    let name = against.file_name().unwrap_or_default().to_string_lossy();
    let release = RELEASES.iter().position(|commit| name.starts_with(commit));
    release.and_then(|release| gains[release]).map_or(Target::None, Target::AtLeast)
}

/// One run of `generate` on one thread.
struct Workload {
    name: &'static str,
    world: PathBuf,
    options: &'static [&'static str],
    /// Which of the reported `seconds` add up to its time.
    stages: &'static [&'static str],
    gains: Gains,
}

impl Workload {
    /// The time for each chunk.
    fn seconds(&self, program: &Path, level: &str) -> Result<f64> {
        let mut command = Command::new(program);
        command.arg("generate").arg(&self.world).args(self.options).env(simd::VARIABLE, level);
        let output = command.args(["--backend=cpu", "--threads=1", "--json"]).output()?;
        if !output.status.success() {
            let said = String::from_utf8_lossy(&output.stderr);
            return Err(format!("{} failed: {said}", program.display()).into());
        }
        let report: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        let times = self.stages.iter().map(|&stage| report["seconds"][stage].as_f64());
        let (time, chunks) = (times.sum::<Option<f64>>().zip(report["chunks"].as_f64()))
            .ok_or("`generate --json` gave no times")?;
        Ok(time / chunks)
    }
}

/// `VOXSTAMP_AGAINST` names the other revision's folder, in which its command line is built for release.
pub(crate) fn levels(worlds: &Worlds) -> Result {
    let against = std::env::var_os("VOXSTAMP_AGAINST").map(PathBuf::from);
    // Both sides get the other revision's showcase, since the built-in one grows with each release.
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let showcase = fs::canonicalize(against.as_ref().unwrap_or(&own).join(SHOWCASE))?;
    let workloads = [
        Workload {
            name: "forest: a chunk's structures",
            world: worlds.ruins_file.with_file_name("forest.toml"),
            options: &["--min=0,0,0", "--size=4096,32,4096"],
            stages: &["structures"],
            gains: [Some(1.6), Some(2.0)],
        },
        Workload {
            name: "generated trees: a chunk's structures",
            world: worlds.scratch.path().join("trees.toml"),
            options: &["--min=0,0,0", "--size=4096,32,4096"],
            stages: &["structures"],
            gains: [None, Some(1.3)],
        },
        Workload {
            name: "ruins: a whole chunk",
            world: worlds.ruins_file.clone(),
            options: &["--min=-256,-64,-256", "--size=512,192,512"],
            stages: &["terrain", "structures"],
            gains: [Some(1.5), Some(1.4)],
        },
        Workload {
            name: "showcase: a chunk's structures at level 3",
            world: showcase,
            options: &["--min=0,0,0", "--size=4096,256,4096", "--lod=3"],
            stages: &["structures"],
            gains: [Some(2.0), None],
        },
    ];
    let ours = Path::new(env!("CARGO_BIN_EXE_voxstamp"));
    let theirs = against.map(|folder| (folder.join("target/release/voxstamp"), folder));
    let levels = simd::levels();
    let (best, _) = levels[levels.len() - 1];
    for (workload, &(level, _)) in workloads.iter().flat_map(|w| levels.iter().map(move |l| (w, l)))
    {
        let (other, other_level, side, target) = match &theirs {
            Some((theirs, folder)) if level == TARGET_LEVEL => {
                (&**theirs, level, "the other revision", target(workload.gains, folder))
            }
            Some((theirs, _)) => (&**theirs, level, "the other revision", Target::None),
            None => (ours, best, best, Target::None),
        };
        let [time, other] = median_round([&mut || workload.seconds(ours, level), &mut || {
            workload.seconds(other, other_level)
        }])?;
        let figure = format!("{:.1} µs against {:.1} µs", time * 1e6, other * 1e6);
        row(
            &format!("{} with {level}, against {side}", workload.name),
            &figure,
            other / time,
            target,
        );
    }
    Ok(())
}

/// From nothing to the meshes of a view of release 2's showcase, as a whole process on two threads.
pub(crate) fn meshed_view(worlds: &Worlds) -> Result {
    let against = std::env::var_os("VOXSTAMP_AGAINST").map(PathBuf::from);
    let Some(against) = against.filter(|folder| folder.join("map-mesh").exists()) else {
        println!("| meshed view | it needs `--against` release 2 or a later one | | | |");
        return Ok(());
    };
    let programs = [std::env::current_exe()?, view_meshes_of(&against)?];
    for (level, _) in simd::levels() {
        let mut counts = [Vec::new(), Vec::new()];
        let seconds = |program: &Path, counts: &mut Vec<u8>| {
            let (mut command, start) = (Command::new(program), Instant::now());
            command.arg(VIEW_MESHES).arg(worlds.scratch.path().join("countryside.toml"));
            let output =
                command.env(simd::VARIABLE, level).env("RAYON_NUM_THREADS", "2").output()?;
            *counts = output.stdout;
            match output.status.success() {
                true => Ok(start.elapsed().as_secs_f64()),
                false => Err(String::from_utf8_lossy(&output.stderr).into()),
            }
        };
        let [our_counts, their_counts] = &mut counts;
        let [ours, theirs] =
            median_round([&mut || seconds(&programs[0], our_counts), &mut || {
                seconds(&programs[1], their_counts)
            }])?;
        if our_counts != their_counts {
            return Err("the two revisions made different numbers of meshes".into());
        }
        let gains = [None, Some(2.0).filter(|_| level == TARGET_LEVEL)];
        let name = format!("the meshes of a view with {level}, against the other revision");
        row(&name, &millis(ours, theirs), theirs / ours, target(gains, &against));
    }
    Ok(())
}

/// Builds `view_meshes.rs` as a program of the revision in a folder, unless that was done before.
fn view_meshes_of(revision: &Path) -> Result<PathBuf> {
    const SOURCE: &str = include_str!("view_meshes.rs");
    let source = revision.join("voxstamp/src/bin/view-meshes.rs");
    let program = revision.join("target/release/view-meshes").with_extension(EXE_EXTENSION);
    if program.exists() && fs::read_to_string(&source).is_ok_and(|text| text == SOURCE) {
        return Ok(program);
    }
    fs::write(source, SOURCE)?;
    let build = "build --release --package voxstamp --no-default-features --features cli \
                 --bin view-meshes --target-dir target";
    match Command::new(env!("CARGO")).args(build.split(' ')).current_dir(revision).status()? {
        status if status.success() => Ok(program),
        status => Err(format!("building the other revision ended with {status}").into()),
    }
}

/// The waits that people feel, each as a whole process on one thread.
pub(crate) fn waits(worlds: &Worlds) -> Result {
    let Some(against) = std::env::var_os("VOXSTAMP_AGAINST").map(PathBuf::from) else {
        println!("| waits | they need `--against` | | | |");
        return Ok(());
    };
    let programs =
        [PathBuf::from(env!("CARGO_BIN_EXE_voxstamp")), against.join("target/release/voxstamp")];
    let (showcase, oak) = (fs::read_to_string(against.join(SHOWCASE))?, r#"{ structure = "oak","#);
    let impossible = showcase.replace(oak, &format!("{oak} elevation = [5000, 5001],"));
    fs::write(worlds.scratch.path().join("showcase.toml"), showcase)?;
    fs::write(worlds.scratch.path().join("impossible.toml"), impossible)?;
    for (name, line, code, gain) in [
        ("loading the showcase", "list showcase.toml --min=0,0,0 --size=1,1,1", 0, 3.0),
        ("`preview` of the showcase", "preview showcase.toml --backend=cpu", 0, 2.0),
        ("`locate` of an impossible oak", "locate impossible.toml oak", 1, 20.0),
    ] {
        let seconds = |program: &PathBuf| -> Result<f64> {
            let (mut command, start) = (Command::new(program), Instant::now());
            command.args(line.split(' ')).arg("--threads=1").current_dir(worlds.scratch.path());
            match command.output()?.status {
                status if status.code() == Some(code) => Ok(start.elapsed().as_secs_f64()),
                status => Err(format!("`{line}` ended with {status}").into()),
            }
        };
        // These take seconds, so three rounds must do.
        let round = |_| Ok([seconds(&programs[0])?, seconds(&programs[1])?]);
        let mut rounds = (0..3).map(round).collect::<Result<Vec<_>>>()?;
        rounds.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
        let ([ours, theirs], name) = (rounds[1], format!("{name}, against the other revision"));
        row(&name, &millis(ours, theirs), theirs / ours, target([Some(gain), None], &against));
    }
    Ok(())
}
