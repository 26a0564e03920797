//! The tasks that need the stage crates and wgpu. `cargo xtask` runs this program for them.
//!
//! It is an example, so that cargo builds it with the tests' features. As a part of `xtask` itself it would
//! make a second build of wgpu and of every stage.

mod inlining;
mod shaders;

use std::process::ExitCode;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let result = match std::env::args().nth(1).as_deref() {
        Some("adapter") => print_adapter(),
        Some("write-shaders") => shaders::write(),
        Some("check-shaders") => shaders::check(),
        _ => Err("run this program through `cargo xtask`".into()),
    };
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn print_adapter() -> Result {
    println!("{}", gpu_runtime::Gpu::new()?.adapter());
    Ok(())
}
