//! Runs the suites and the examples.

use crate::{
    Result,
    drivers::{self, Driver},
    shell::{cargo, run as shell},
};

const CPU_EXAMPLES: [&str; 4] = ["stream", "multiplayer", "own_terrain", "mesh"];
const GPU_EXAMPLES: [&str; 2] = ["raymarch", "stream -- gpu"];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Adds the heavy sweeps, and runs four times as many cases of each property.
    #[arg(long)]
    thorough: bool,
    /// Leaves out everything that needs a GPU adapter.
    #[arg(long, conflicts_with = "also")]
    no_gpu: bool,
    /// Runs the GPU suites again on these software drivers, without the heavy sweeps, installing them if need be.
    #[arg(long, value_delimiter = ',', value_name = "DRIVERS")]
    also: Vec<Driver>,
}

pub(crate) fn run(options: &Options) -> Result {
    let test = |arguments: &str| {
        let mut command = cargo(&format!("test --no-fail-fast {arguments}"));
        command.envs(options.thorough.then_some(("VOXSTAMP_THOROUGH", "1")));
        command
    };
    if options.no_gpu {
        crate::shaders(true)?;
        let packages = "--workspace --exclude gpu-runtime --exclude xtask --exclude voxstamp-view";
        let features = "--no-default-features --features voxstamp/cli,voxstamp/disk";
        shell(&mut test(&format!("{packages} {features}")))?;
        return examples(features, &CPU_EXAMPLES);
    }
    // Everything is built in one go, which keeps all cores busy. The later commands find it done.
    shell(&mut cargo("test --no-run"))?;
    crate::shaders(true)?;
    let adapter = drivers::ensure()?;
    shell(test("").envs(drivers::precautions(&adapter)))?;
    examples("", &[&CPU_EXAMPLES[..], &GPU_EXAMPLES].concat())?;
    for driver in &options.also {
        let environment = driver.select()?;
        let adapter = drivers::adapter(&environment).unwrap_or_default();
        eprintln!("Adapter: {adapter}");
        // The heavy sweeps have run on the first driver, and would double the time here.
        let mut suites = cargo("test --no-fail-fast --test world");
        shell(suites.envs(environment).envs(drivers::precautions(&adapter)))?;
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
