//! Builds the npm package and the playground.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{Result, shell};

const TARGET: &str = "wasm32-unknown-unknown";
/// What is fetched where rustup cannot add the target.
const CONDA_PACKAGES: [&str; 2] = ["rust=1.96.0", "rust-std-wasm32-unknown-unknown=1.96.0"];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Then serves the playground on this machine, and prints its address.
    #[arg(long)]
    serve: bool,
}

fn source() -> PathBuf {
    shell::root().join("integrations/web")
}

/// A program in the folder of the sources, with arguments that contain no spaces.
fn tool(program: &str, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split_whitespace()).current_dir(source());
    command
}

fn npm(arguments: &str) -> Command {
    tool(if cfg!(windows) { "npm.cmd" } else { "npm" }, arguments)
}

/// Writes `target/web/package` and `target/web/site`.
pub(crate) fn run(options: &Options) -> Result {
    if shell::output(&mut npm("--version")).is_none() {
        return Err("there is no `npm` on the path; install Node.js 20.19 or later".into());
    }
    let arguments = format!("build --release --locked --target {TARGET} --target-dir target");
    shell::run(wasm_cargo(&arguments)?.current_dir(source()))?;
    install()?;
    let module = source().join("target").join(TARGET).join("release/voxstamp_web.wasm");
    shell::run(tool("node", "scripts/build.js").arg(module).arg(env!("CARGO_PKG_VERSION")))?;
    let output = shell::root().join("target/web");
    println!("The package and the playground are in {}", output.display());
    if options.serve { shell::run(&mut npm("run --silent serve")) } else { Ok(()) }
}

/// Cargo with a compiler that has the target. It adds the target if need be, or else fetches another compiler.
fn wasm_cargo(arguments: &str) -> Result<Command> {
    let has_target = || {
        let folder =
            shell::output(&mut tool("rustc", &format!("--print target-libdir --target {TARGET}")));
        folder.is_some_and(|folder| Path::new(&folder).is_dir())
    };
    let (mut cargo, fetched) = (shell::cargo(arguments), shell::root().join("target/wasm-rust"));
    let rustc = fetched.join("bin/rustc");
    if has_target() {
        return Ok(cargo);
    } else if !rustc.exists() {
        if shell::run(&mut tool("rustup", &format!("target add {TARGET}"))).is_ok() && has_target()
        {
            return Ok(cargo);
        }
        let mut fetch = tool("micromamba", "create --quiet --yes --channel conda-forge --prefix");
        shell::run(fetch.arg(&fetched).args(CONDA_PACKAGES)).map_err(|error| {
            format!("Rust lacks the target {TARGET}, and {error}; add it with rustup, or install micromamba")
        })?;
    }
    cargo.env("RUSTC", rustc);
    Ok(cargo)
}

/// Installs the locked npm packages, unless they are there.
fn install() -> Result {
    let (lock, copy) =
        (source().join("package-lock.json"), source().join("node_modules/.installed"));
    let wanted = fs::read(lock)?;
    if fs::read(&copy).is_ok_and(|installed| installed == wanted) {
        return Ok(());
    }
    shell::run(&mut npm("ci --no-audit --no-fund"))?;
    Ok(fs::write(copy, wanted)?)
}

/// Times the package and the playground, in turns with the Rust library.
pub(crate) fn bench() -> Result {
    run(&Options { serve: false })?;
    let mut native =
        shell::cargo("build --profile native --locked --example native --target-dir target/host");
    shell::run(native.current_dir(source()))?;
    let program = format!("target/host/native/examples/native{}", env::consts::EXE_SUFFIX);
    shell::run(tool("node", "scripts/bench.js").arg(source().join(program)))
}
