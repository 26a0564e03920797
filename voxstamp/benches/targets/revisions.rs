//! Times the command line at each SIMD level, in turns with that of another revision if one is given.

use std::{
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
/// The level for which the targets are set. They hold against release 1.
const TARGET_LEVEL: &str = "avx2";

/// One run of `generate` on one thread.
struct Workload {
    name: &'static str,
    world: PathBuf,
    options: &'static [&'static str],
    /// Which of the reported `seconds` add up to its time.
    stages: &'static [&'static str],
    gain: f64,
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
            gain: 1.6,
        },
        Workload {
            name: "ruins: a whole chunk",
            world: worlds.ruins_file.clone(),
            options: &["--min=-256,-64,-256", "--size=512,192,512"],
            stages: &["terrain", "structures"],
            gain: 1.5,
        },
        Workload {
            name: "showcase: a chunk's structures at level 3",
            world: showcase,
            options: &["--min=0,0,0", "--size=4096,256,4096", "--lod=3"],
            stages: &["structures"],
            gain: 2.0,
        },
    ];
    let ours = Path::new(env!("CARGO_BIN_EXE_voxstamp"));
    let theirs = against.map(|folder| folder.join("target/release/voxstamp"));
    let levels = simd::levels();
    let (best, _) = levels[levels.len() - 1];
    for (workload, &(level, _)) in workloads.iter().flat_map(|w| levels.iter().map(move |l| (w, l)))
    {
        let (other, other_level, side, target) = match &theirs {
            Some(theirs) if level == TARGET_LEVEL => {
                (&**theirs, level, "the other revision", Target::AtLeast(workload.gain))
            }
            Some(theirs) => (&**theirs, level, "the other revision", Target::None),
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
        row(&name, &millis(ours, theirs), theirs / ours, Target::AtLeast(gain));
    }
    Ok(())
}
