//! What a pack lacks or says in a way that is not understood, which does not stop the rest from loading.

use std::{collections::BTreeSet, fmt};

/// Something that was left out or read as something else.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Warning {
    kind: WarningKind,
    subject: String,
    message: String,
}

/// The cause of a [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum WarningKind {
    /// A file is named and is not in the pack.
    Missing,
    /// A type is a mod's own, or is not supported.
    Unknown,
    /// A file, or a value in it, breaks its format.
    Damaged,
}

impl WarningKind {
    /// The name in lower case, such as `missing`.
    pub fn name(self) -> &'static str {
        ["missing", "unknown", "damaged"][self as usize]
    }
}

impl Warning {
    /// The cause.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The id of the file or the type that it is about.
    pub fn subject(&self) -> &str {
        &self.subject
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Holds each warning once, however often its cause is met.
#[derive(Clone, Default)]
pub(crate) struct Warnings {
    seen: BTreeSet<Warning>,
    overflowed: bool,
}

impl Warnings {
    const MOST: usize = 1000;

    /// `what` is the kind of file, and `effect` what becomes of those that name it.
    pub(crate) fn missing(&mut self, what: &str, id: impl fmt::Display, effect: &str) {
        let message = format!("the {what} `{id}` is missing, so {effect}");
        self.add(WarningKind::Missing, id, &message);
    }

    pub(crate) fn unknown(&mut self, what: &str, id: impl fmt::Display, effect: &str) {
        let message = format!("the {what} `{id}` is not supported, so {effect}");
        self.add(WarningKind::Unknown, id, &message);
    }

    pub(crate) fn damaged(&mut self, what: &str, id: impl fmt::Display, fault: impl fmt::Display) {
        let message = format!("in the {what} `{id}`, {fault}");
        self.add(WarningKind::Damaged, id, &message);
    }

    pub(crate) fn add(&mut self, kind: WarningKind, subject: impl fmt::Display, message: &str) {
        // Names come from the pack, and must not steer the terminal that shows them.
        let shown = |text: &str| text.chars().filter(|c| !c.is_control()).take(1000).collect();
        let warning =
            Warning { kind, subject: shown(&subject.to_string()), message: shown(message) };
        if self.seen.len() < Self::MOST {
            self.seen.insert(warning);
        } else {
            self.overflowed |= !self.seen.contains(&warning);
        }
    }

    /// The warnings, by kind and then by subject.
    pub(crate) fn finish(self) -> Vec<Warning> {
        let more = self.overflowed.then(|| Warning {
            kind: WarningKind::Damaged,
            subject: String::new(),
            message: format!("there are more warnings than these {}", Self::MOST),
        });
        self.seen.into_iter().chain(more).collect()
    }
}
