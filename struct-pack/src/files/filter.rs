//! The `filter` of a `pack.mcmeta`, which hides files of the packs before it.

use regex_lite::{Regex, RegexBuilder};
use serde_json::Value;

use crate::json::Lenient;

/// The most bytes of a compiled pattern, which bounds the time that a match takes.
const MAX_BYTES: usize = 1 << 16;

/// Patterns for a file's namespace and for its path within that. One that is left out fits all.
pub(super) struct Filter([Regex; 2]);

impl Filter {
    /// Each filter of a pack, or the pattern that cannot be read.
    pub(super) fn all(meta: &Value) -> impl Iterator<Item = Result<Self, &str>> {
        meta["filter"]["block"].items().iter().map(|entry| {
            let pattern = |key: &str| {
                let text = entry[key].as_str().unwrap_or("");
                RegexBuilder::new(text).size_limit(MAX_BYTES).build().map_err(|_| text)
            };
            Ok(Self([pattern("namespace")?, pattern("path")?]))
        })
    }

    /// As in the game, a pattern may match any part of its text.
    pub(super) fn hides(&self, namespace: &str, path: &str) -> bool {
        self.0[0].is_match(namespace) && self.0[1].is_match(path)
    }
}
