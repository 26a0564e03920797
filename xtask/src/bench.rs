//! Runs the benchmark of the speed targets, and builds a revision to compare with.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{Result, drivers, foreign, shell, web};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Runs only the rows whose names contain one of these, such as `simd`. `foreign` is C and C#, and `web`
    /// the npm package.
    rows: Vec<String>,
    /// A folder whose forest.toml and ruins.toml replace the built-in stand-ins.
    #[arg(long, value_name = "DIR")]
    worlds: Option<PathBuf>,
    /// A git revision whose command line is built, and timed in turns with this one.
    #[arg(long, value_name = "REV")]
    against: Option<String>,
    /// Builds that revision, prints where its program lies, and times nothing.
    #[arg(long, requires = "against")]
    build_only: bool,
}

type Benchmark = fn() -> Result;

/// The names of the rows that have a benchmark of their own.
const APART: [(&str, Benchmark); 2] = [("foreign", foreign::bench), ("web", web::bench)];

/// The files in which revisions without `VOXSTAMP_SIMD` choose their SIMD level.
const CHOOSERS: [&str; 3] = [
    "terrain-field/src/noise/mod.rs",
    "struct-place/src/placer.rs",
    "struct-prune/src/compile/mod.rs",
];

/// Takes the place of `Level::new()` there, so that one build serves for every level.
const HELD_LEVEL: &str = r#"match std::env::var("VOXSTAMP_SIMD").as_deref() {
    #[cfg(target_arch = "x86_64")]
    Ok("sse2") => Level::Sse2(Level::new().as_sse2().unwrap()),
    #[cfg(target_arch = "x86_64")]
    Ok("sse4.2") => Level::Sse4_2(Level::new().as_sse4_2().unwrap()),
    #[cfg(target_arch = "x86_64")]
    Ok("avx2") => Level::Avx2(Level::new().as_avx2().unwrap()),
    _ => Level::new(),
}"#;

pub(crate) fn run(options: &Options) -> Result {
    let against = options.against.as_deref().map(build).transpose()?;
    if let Some(folder) = against.as_ref().filter(|_| options.build_only) {
        println!("{}", folder.join("target/release/voxstamp").display());
        return Ok(());
    }
    let rows: Vec<_> =
        options.rows.iter().filter(|row| APART.iter().all(|(name, _)| name != row)).collect();
    let is_all = options.rows.is_empty();
    if is_all || !rows.is_empty() {
        targets(options, &rows, against)?;
    }
    let is_wanted = |name: &str| is_all || options.rows.iter().any(|row| row == name);
    APART.iter().filter(|(name, _)| is_wanted(name)).try_for_each(|(_, bench)| bench())
}

fn targets(options: &Options, rows: &[&String], against: Option<PathBuf>) -> Result {
    drivers::ensure()?;
    let worlds = options.worlds.as_ref().map(std::path::absolute).transpose()?;
    let mut command = shell::cargo("bench --package voxstamp --bench targets --");
    command.args(rows).envs(worlds.map(|folder| ("VOXSTAMP_WORLDS", folder)));
    shell::run(command.envs(against.map(|folder| ("VOXSTAMP_AGAINST", folder))))
}

fn git() -> Command {
    let mut command = Command::new("git");
    command.current_dir(shell::root());
    command
}

/// The folder of a revision's sources, with its command line built. It is kept for the next run.
fn build(revision: &str) -> Result<PathBuf> {
    let name = format!("{revision}^{{commit}}");
    let commit = shell::output(git().args(["rev-parse", "--verify", "--end-of-options", &name]))
        .ok_or_else(|| format!("git has no commit `{revision}`; give one that `git log` shows"))?;
    let folder = shell::root().join("target/against").join(&commit);
    if !folder.exists() {
        export(&commit, &folder)?;
    }
    let mut cargo = shell::cargo(
        "build --release --package voxstamp --no-default-features --features cli --target-dir target",
    );
    shell::run(cargo.current_dir(&folder))?;
    Ok(folder)
}

/// Unpacks beside `folder` first, so that a run that was stopped leaves no half of one.
fn export(commit: &str, folder: &Path) -> Result {
    let (part, archive) = (folder.with_extension("part"), folder.with_extension("tar"));
    fs::create_dir_all(&part)?;
    shell::run(git().arg("archive").arg("--output").arg(&archive).arg(commit))?;
    shell::run(Command::new("tar").arg("-xf").arg(&archive).current_dir(&part))?;
    fs::remove_file(archive)?;
    for path in CHOOSERS.map(|file| part.join(file)).iter().filter(|path| path.exists()) {
        fs::write(path, fs::read_to_string(path)?.replace("Level::new()", HELD_LEVEL))?;
    }
    Ok(fs::rename(part, folder)?)
}
