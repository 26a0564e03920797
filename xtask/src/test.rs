//! Runs the suites and the examples.

use crate::{
    Result,
    drivers::{self, Driver},
    shaders,
    shell::{cargo, run as shell},
};

const CPU_EXAMPLES: [&str; 3] = ["stream", "own_terrain", "mesh"];
const GPU_EXAMPLES: [&str; 2] = ["raymarch", "stream -- gpu"];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Leaves out everything that needs a GPU adapter.
    #[arg(long, conflicts_with = "also")]
    no_gpu: bool,
    /// Runs the GPU suites again on these software drivers, installing them if need be.
    #[arg(long, value_delimiter = ',', value_name = "DRIVERS")]
    also: Vec<Driver>,
}

pub(crate) fn run(options: &Options) -> Result {
    shaders::run(true)?;
    if options.no_gpu {
        let packages = "--workspace --exclude gpu-runtime --exclude xtask";
        let features = "--no-default-features --features voxstamp/cli";
        shell(&mut cargo(&format!("test {packages} {features} --no-fail-fast")))?;
        return examples(features, &CPU_EXAMPLES);
    }
    drivers::ensure()?;
    shell(&mut cargo("test --workspace --no-fail-fast"))?;
    examples("", &[&CPU_EXAMPLES[..], &GPU_EXAMPLES].concat())?;
    for driver in &options.also {
        let environment = driver.select()?;
        eprintln!("Adapter: {}", drivers::adapter(&environment).unwrap_or_default());
        shell(cargo("test --workspace --no-fail-fast --test world").envs(environment))?;
    }
    Ok(())
}

/// Each example checks its own result. They run in the build folder, where their files may stay.
fn examples(features: &str, examples: &[&str]) -> Result {
    for example in examples {
        let mut command = cargo(&format!("run --quiet {features} --example {example}"));
        let folder = crate::shell::root().join("target");
        std::fs::create_dir_all(&folder)?;
        shell(command.current_dir(folder))?;
    }
    Ok(())
}
