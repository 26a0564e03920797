//! Runs the parity suites on this machine's adapter.
//!
//! A stage is whatever follows `parity::` in the name of a test in `voxstamp/tests/world`, so a new stage
//! joins by having a test or a module there.

use std::{collections::BTreeMap, num::NonZeroU32, process::Stdio};

use crate::{Result, drivers, shell};

/// With the default packages selected, this shares its build with `cargo xtask test`.
const SUITES: &str = "test --quiet --test world --";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// One stage, such as hash, terrain, plan, prune, ground or place. The default is all of them.
    stage: Option<String>,
    /// How many random cases each suite runs. The default is what `test --thorough` runs.
    #[arg(long, value_name = "N")]
    cases: Option<NonZeroU32>,
    /// Draws other cases.
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

pub(crate) fn run(options: &Options) -> Result {
    let mut stages = stages()?;
    if let Some(stage) = &options.stage {
        if !stages.contains_key(stage) {
            let names = stages.into_keys().collect::<Vec<_>>().join(", ");
            return Err(format!("there is no stage `{stage}`; use one of {names}").into());
        }
        stages.retain(|name, _| name == stage);
    }
    let adapter = drivers::ensure()?;
    let mut command = shell::cargo(SUITES);
    // One at a time, so that each suite's counts stand on the line of its name.
    command.args(["--exact", "--nocapture", "--test-threads=1", "--format=pretty"]);
    command.args(stages.values().flatten()).env("VOXSTAMP_THOROUGH", "1");
    command.envs(options.cases.map(|cases| ("VOXSTAMP_CASES", cases.to_string())));
    command.envs(options.seed.map(|seed| ("VOXSTAMP_SEED", seed.to_string())));
    if !command.status()?.success() {
        return Err(format!("a parity suite failed on {adapter}").into());
    }
    let names = stages.into_keys().collect::<Vec<_>>().join(", ");
    println!("Equal to the reference on {adapter}: {names}");
    Ok(())
}

/// The names of each stage's tests.
fn stages() -> Result<BTreeMap<String, Vec<String>>> {
    let list = shell::cargo(SUITES).arg("--list").stderr(Stdio::inherit()).output()?;
    if !list.status.success() {
        return Err("the parity suites do not build".into());
    }
    let mut stages = BTreeMap::<_, Vec<_>>::new();
    for test in String::from_utf8(list.stdout)?.lines().filter_map(|l| l.strip_suffix(": test")) {
        if let Some(stage) = test.strip_prefix("parity::").and_then(|rest| rest.split("::").next())
        {
            stages.entry(stage.to_owned()).or_default().push(test.to_owned());
        }
    }
    Ok(stages)
}
