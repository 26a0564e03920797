//! `cargo xtask interface`: holds the published crates and the C header to the lists in `released/`.
//!
//! A list has one line for each promise, such as a function's signature. The check works out the same
//! lines for today's code, and fails on each released line that is no longer among them.

mod header;
mod promises;
mod rustdoc;
#[path = "../shell.rs"]
#[expect(dead_code, reason = "the other tasks use the rest")]
mod shell;

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::Parser;

use crate::{promises::Promise, rustdoc::Workspace};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The folder of the plugin's own workspace, and its crate.
const BEVY: (&str, &str) = ("integrations/bevy-voxstamp", "bevy-voxstamp");
const HEADER: &str = "# Written by `cargo xtask interface --record`.";

/// Checks that every public item of the last release is still there, with its signature.
#[derive(Parser)]
#[command(bin_name = "cargo xtask interface")]
struct Options {
    /// Takes the Bevy plugin in place of the other crates.
    #[arg(long)]
    bevy: bool,
    /// Writes the lists anew from a release's checkout, such as `.`.
    #[arg(long, value_name = "CHECKOUT")]
    record: Option<PathBuf>,
}

fn main() -> ExitCode {
    let result = if rustdoc::is_called_by_cargo() { rustdoc::run() } else { run(Options::parse()) };
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(options: Options) -> Result {
    let checkout = options.record.as_deref().unwrap_or(shell::root());
    let workspace = Workspace::at(&checkout.join(if options.bevy { BEVY.0 } else { "" }))?;
    let mut crates = BTreeMap::new();
    for (package, promises) in workspace.with_all_features()? {
        let features = package.features.iter().map(|name| Promise::new(format!("feature {name}")));
        let mut kept: Vec<_> = features.collect();
        // The plugin without features would have cargo check Bevy a second time.
        if package.features.is_empty() || options.bevy {
            kept.extend(promises);
        } else {
            let bare: BTreeSet<_> = workspace.without_features(package)?.into_iter().collect();
            kept.extend(promises.into_iter().map(|promise| {
                let needs_feature = !bare.contains(&promise);
                promise.behind_feature(needs_feature)
            }));
        }
        crates.insert(package.name.as_str(), kept);
    }
    if !options.bevy {
        crates.insert(header::NAME, header::promises(checkout)?);
    }
    let folder = shell::root().join("released");
    match options.record {
        Some(_) => crates.iter().try_for_each(|(name, promises)| record(&folder, name, promises)),
        None => check(&folder, &crates, options.bevy),
    }
}

fn record(folder: &Path, name: &str, promises: &[Promise]) -> Result {
    let mut seen = BTreeSet::new();
    let lines = promises.iter().map(Promise::line).filter(|line| seen.insert(*line));
    let text = [HEADER].into_iter().chain(lines).collect::<Vec<_>>().join("\n");
    Ok(fs::write(folder.join(name).with_extension("txt"), text + "\n")?)
}

/// It goes by the lists, so a crate that is gone has broken every promise, and a new one has made none.
fn check(folder: &Path, crates: &BTreeMap<&str, Vec<Promise>>, bevy: bool) -> Result {
    let (mut released, mut broken) = (0, 0);
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        if (name == BEVY.1) != bevy {
            continue;
        }
        let today = crates.get(&*name).into_iter().flatten();
        let kept: BTreeSet<_> = today.flat_map(Promise::lines_kept).collect();
        for line in fs::read_to_string(&path)?.lines().filter(|line| *line != HEADER) {
            released += 1;
            if !kept.contains(line) {
                broken += 1;
                println!("{name} no longer has: {line}");
            }
        }
    }
    match (released, broken) {
        (0, _) => Err(format!("{} has no list for these crates", folder.display()).into()),
        (_, 0) => {
            println!("All {released} lines of the released interface hold.");
            Ok(())
        }
        _ => Err(format!(
            "{broken} of the {released} lines in released/ no longer hold; put each back as it was, \
             and add the new form beside it"
        )
        .into()),
    }
}
