//! The voxstamp command line.

mod args;
mod backend;
mod bench;
mod check;
mod diff;
mod failure;
mod generate;
mod generator;
mod init;
mod inspect;
mod json;
mod lock;
mod map;
mod output;
mod pack;
mod plan;
mod preview;
mod query;
mod race;
mod verify;

use std::process::ExitCode;

use clap::Parser;

use crate::failure::Failure;

/// Puts structures into endless voxel worlds.
///
/// WORLD is a world file; without one, the built-in showcase is used. Triples are X,Y,Z with Y up.
/// The exit code is 0 on success, 1 for "none found", a fault or a difference, 2 for bad input and 3 for other failures.
#[derive(Parser)]
#[command(name = "voxstamp", version)]
enum Command {
    /// Renders a shaded picture of a box.
    Preview(preview::Preview),
    /// Draws land, water and structures from above, or plots one field of the terrain.
    Map(map::Map),
    /// Generates a box, and writes it as .npy, .vox, .schem or .glb.
    Generate(generate::Generate),
    /// Lists the structures that touch a box.
    List(query::List),
    /// Finds the nearest instance of a structure.
    #[command(allow_missing_positional = true)]
    Locate(query::Locate),
    /// Counts the candidates that each rule dropped, to show why a structure is rare.
    Explain(query::Explain),
    /// Walks the villages and dungeons that touch a box, and names what cannot be reached, floats or shows.
    Check(check::Check),
    /// Counts what an update to a world file keeps, adds, removes and changes in a box.
    Diff(diff::Compare),
    /// Checks that this machine's GPU computes the same world as its CPU.
    Verify(verify::Verify),
    /// Times this machine's CPU and GPU, and prints a report to paste into an issue.
    Bench(bench::Bench),
    /// Describes a structure file, a data pack or a generator, or converts it to .npy or .png.
    Inspect(inspect::Inspect),
    /// Records every material's id beside a world file, so that no update moves one.
    Lock(lock::Lock),
    /// Writes a commented world.toml to start from, or one of a data pack's structures.
    Init(init::Init),
}

fn main() -> ExitCode {
    let command = Command::parse();
    if let Err(error) = voxstamp::map_format::simd::held() {
        return Failure::bad_input(error).report();
    }
    let result = match command {
        Command::Preview(command) => command.run(),
        Command::Map(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::List(command) => command.run(),
        Command::Locate(command) => command.run(),
        Command::Explain(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Diff(command) => command.run(),
        Command::Verify(command) => command.run(),
        Command::Bench(command) => command.run(),
        Command::Inspect(command) => command.run(),
        Command::Lock(command) => command.run(),
        Command::Init(command) => command.run(),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
