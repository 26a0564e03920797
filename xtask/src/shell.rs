//! Runs other programs.

use std::{
    path::Path,
    process::{Command, Stdio},
};

use crate::Result;

/// The workspace's folder.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

/// Cargo in the workspace, with arguments that contain no spaces.
pub(crate) fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments.split_whitespace()).current_dir(root());
    // Build scripts watch these, so passing on our own would rebuild their crates.
    let own = |key: &String| key.starts_with("CARGO_PKG_") || key.starts_with("CARGO_MANIFEST_");
    for key in std::env::vars_os().filter_map(|(key, _)| key.into_string().ok()).filter(own) {
        command.env_remove(key);
    }
    command
}

/// The program in `src/gpu_tool`. No package is named, so it shares its build with the tests.
pub(crate) fn gpu_tool(task: &str) -> Command {
    cargo(&format!("run --quiet --example gpu-tool -- {task}"))
}

pub(crate) fn run(command: &mut Command) -> Result {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    eprintln!("$ {line}");
    let status = command.status().map_err(|error| format!("cannot run `{line}`: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("`{line}` failed: {status}").into()) }
}

/// What a command prints, if it succeeds.
pub(crate) fn output(command: &mut Command) -> Option<String> {
    let output = command.stderr(Stdio::null()).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
