#![doc = include_str!("../README.md")]

mod args;
mod boxes;
mod camera;
mod controls;
mod device;
mod failure;
mod hud;
mod job;
mod map;
mod naming;
mod pace;
mod render;
mod screenshot;
mod tour;
mod viewer;
mod walking;
mod window;

use std::process::ExitCode;

use clap::Parser;

use crate::args::Args;

fn main() -> ExitCode {
    let args = Args::parse();
    let outcome = match &args.screenshot {
        Some(file) => screenshot::run(&args, file),
        None => window::run(&args),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
