//! The keys of a structure that say how its files are imported.

use struct_model::{Anchor, import::ImportOptions};

use super::node::{Result, Table};
use crate::Version;

type Switch = fn(ImportOptions, bool) -> ImportOptions;

const SWITCHES: [(&str, Switch); 7] = [
    ("trim", ImportOptions::with_trim),
    ("outer_air", ImportOptions::with_outer_air),
    ("states", ImportOptions::with_states),
    ("namespace", ImportOptions::with_namespace),
    ("block_data", ImportOptions::with_block_data),
    ("final_states", ImportOptions::with_final_states),
    ("imap", ImportOptions::with_imap),
];

/// The version's defaults, with what the structure's keys change.
pub(super) fn options(table: &Table, version: Version) -> Result<ImportOptions> {
    let mut options = version.import_options();
    for (key, switch) in SWITCHES {
        options = table.set(options, key, switch)?;
    }
    if table.get::<String>("anchor").is_err() {
        return table.set(options, "anchor", |options, at: [i32; 3]| options.with_anchor(at));
    }
    let rules = [("center", Anchor::Center), ("footing", Anchor::Footing)];
    let rule = table.choice("anchor", "rule for the anchor", &rules)?;
    Ok(rule.into_iter().fold(options, ImportOptions::with_default_anchor))
}

/// Fails if a structure without files has any of these keys.
pub(super) fn refuse(table: &Table) -> Result<()> {
    let keys = [&SWITCHES.map(|(key, _)| key)[..], &["anchor", "remap"]].concat();
    table.refuse(&keys, "a structure with `file`")
}
