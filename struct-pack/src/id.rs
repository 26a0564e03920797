//! The names by which a pack's files refer to each other.

use std::fmt;

/// A name such as `minecraft:village/plains`, always with its namespace.
///
/// An id is only ever looked up in the list of a pack's files. It never becomes a path, so it cannot
/// lead out of the pack.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(String);

impl Id {
    pub(crate) fn new(text: &str) -> Self {
        let (namespace, path) = text.trim().split_once(':').unwrap_or(("", text.trim()));
        Self(format!("{}:{path}", if namespace.is_empty() { "minecraft" } else { namespace }))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The part after the namespace, if that is the game's own.
    pub(crate) fn vanilla(&self) -> Option<&str> {
        self.0.strip_prefix("minecraft:")
    }

    /// Whether it names the built-in pool or processor list that holds nothing.
    pub(crate) fn is_empty(&self) -> bool {
        matches!(self.vanilla(), Some("empty" | ""))
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Whether the path of an id or a tag has one of some words, which spaces part.
pub fn has_word(name: &str, words: &str) -> bool {
    let mut own = name.rsplit(':').next().unwrap_or(name).split(['_', '/']);
    own.any(|own| words.split(' ').any(|word| word == own))
}
