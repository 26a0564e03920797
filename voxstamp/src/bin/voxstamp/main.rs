//! The voxstamp command line.

mod args;
mod backend;
mod failure;
mod generate;
mod init;
mod inspect;
mod json;
mod output;
mod preview;
mod query;

use std::process::ExitCode;

use clap::Parser;

use crate::failure::Failure;

/// Puts structures into endless voxel worlds.
///
/// WORLD is a world file; without one, the built-in showcase is used. Triples are X,Y,Z with Y up.
/// The exit code is 0 on success, 1 for "none found", 2 for bad input and 3 for other failures.
#[derive(Parser)]
#[command(name = "voxstamp", version)]
enum Command {
    /// Renders a shaded picture of a box.
    Preview(preview::Preview),
    /// Generates a box, and writes it as .npy, .vox or .glb.
    Generate(generate::Generate),
    /// Lists the structures that touch a box.
    List(query::List),
    /// Finds the nearest instance of a structure.
    #[command(allow_missing_positional = true)]
    Locate(query::Locate),
    /// Counts the candidates that each rule dropped, to show why a structure is rare.
    Explain(query::Explain),
    /// Describes a structure file, or converts it to .npy or .png.
    Inspect(inspect::Inspect),
    /// Writes a commented world.toml to start from.
    Init(init::Init),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Preview(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::List(command) => command.run(),
        Command::Locate(command) => command.run(),
        Command::Explain(command) => command.run(),
        Command::Inspect(command) => command.run(),
        Command::Init(command) => command.run(),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
