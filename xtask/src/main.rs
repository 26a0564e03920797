//! The shader, test and benchmark tasks of the voxstamp workspace.

mod drivers;
mod shaders;
mod shell;
mod test;

use std::{path::PathBuf, process::ExitCode};

use clap::Parser;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Tasks of the voxstamp workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Writes the WGSL that Rust is the source of, then validates and translates every kernel.
    Shaders {
        /// Writes nothing, and fails if a generated file is stale.
        #[arg(long)]
        check: bool,
    },
    /// Runs every test and example. On Debian it installs a software Vulkan driver if there is no adapter.
    Test(test::Options),
    /// Prints this machine's figures beside the speed targets.
    Bench {
        /// A folder whose forest.toml and ruins.toml replace the built-in stand-ins.
        #[arg(long, value_name = "DIR")]
        worlds: Option<PathBuf>,
    },
    /// Prints the adapter that the tests would use.
    #[command(hide = true)]
    Adapter,
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Shaders { check } => shaders::run(check),
        Task::Test(options) => test::run(&options),
        Task::Bench { worlds } => bench(worlds),
        Task::Adapter => drivers::print_adapter(),
    };
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn bench(worlds: Option<PathBuf>) -> Result {
    drivers::ensure()?;
    let worlds = worlds.map(std::path::absolute).transpose()?;
    let mut command = shell::cargo("bench --package voxstamp --bench targets");
    shell::run(command.envs(worlds.map(|folder| ("VOXSTAMP_WORLDS", folder))))
}
