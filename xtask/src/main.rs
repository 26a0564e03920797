//! The shader, test, packaging and benchmark tasks of the voxstamp workspace.

mod bench;
mod drivers;
mod foreign;
mod parity;
mod shell;
mod test;
mod web;

use std::{ffi::OsString, process::ExitCode};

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
    /// Compares each stage's GPU kernel with its reference, on this machine's adapter.
    Parity(parity::Options),
    /// Checks that every public item of the last release is still there, with its signature.
    #[command(disable_help_flag = true)]
    Interface {
        #[arg(allow_hyphen_values = true)]
        options: Vec<OsString>,
    },
    /// Writes the C header and the C# declarations from the source of `voxstamp-c`.
    Bindings {
        /// Writes nothing, and fails if either is stale.
        #[arg(long)]
        check: bool,
    },
    /// Builds the C library, and installs it with its header, its CMake package and its pkg-config file.
    C(foreign::Options),
    /// Builds the C# binding as a NuGet package and as a Unity package's folder. It needs the .NET SDK.
    Csharp(foreign::CsharpOptions),
    /// Builds the npm package and the playground, into `target/web`. It needs Node.js.
    Web(web::Options),
    /// Draws the manual's pictures, by following its pages.
    Pictures,
    /// Prints this machine's figures beside the speed targets.
    Bench(bench::Options),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Shaders { check } => shaders(check),
        Task::Test(options) => test::run(&options),
        Task::Parity(options) => parity::run(&options),
        Task::Interface { options } => shell::run(
            shell::cargo("run --quiet --package xtask --features interface --bin interface --")
                .args(options),
        ),
        Task::Bindings { check } => shell::run(
            shell::cargo("run --quiet --package xtask --features bindings --bin bindings --")
                .args(check.then_some("--check")),
        ),
        Task::C(options) => foreign::c(&options),
        Task::Csharp(options) => foreign::csharp(&options),
        Task::Web(options) => web::run(&options),
        Task::Pictures => shell::run(
            shell::cargo("test --test cli manual::every_world").env("VOXSTAMP_PICTURES", "1"),
        ),
        Task::Bench(options) => bench::run(&options),
    };
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn shaders(check: bool) -> Result {
    if !check {
        shell::run(&mut shell::gpu_tool("write-shaders"))?;
    }
    // This is a second run, since the program holds the generated text from before it wrote.
    shell::run(&mut shell::gpu_tool("check-shaders"))
}
