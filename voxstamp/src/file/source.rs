//! The text of a world file or a lock file: decoding it, and finding a key's line.

use std::{
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use file_source::{OpenFile, decode_text};
use struct_prune::Key;
use toml::de::{DeTable, DeValue};

use crate::DefinitionError;

const MAX_BYTES: u64 = 16 << 20;

pub(crate) struct Source {
    pub(super) text: String,
    pub(super) folder: PathBuf,
    pub(super) path: Option<PathBuf>,
}

impl Source {
    pub(super) fn new(text: &str, folder: &Path, path: Option<&Path>) -> Self {
        // Old Mac editors end lines with a bare CR, which TOML lacks.
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        Self { text, folder: folder.to_owned(), path: path.map(Path::to_owned) }
    }

    /// Reads what opening `path` gave. `kind` is what messages call the file.
    pub(super) fn read(
        file: io::Result<OpenFile>,
        path: &Path,
        kind: &str,
    ) -> Result<Self, DefinitionError> {
        let fault = |line, cause: String| {
            DefinitionError::new(Key::default(), cause).in_file(Some(path), line)
        };
        let bytes = file.and_then(|file| file.read_all(MAX_BYTES)).map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::FileTooLarge => {
                    format!("this is above the limit of 16 MiB; give a {kind}")
                }
                _ => format!("cannot read the {kind}: {error}; check the path"),
            };
            fault(None, cause)
        })?;
        let (text, flaw) = decode_text(&bytes);
        if let Some((flaw, at)) = flaw {
            let line = lines(&text.as_bytes()[..at]);
            return Err(fault(Some(line), format!("{flaw}; give a {kind}, saved as UTF-8")));
        }
        Ok(Self::new(&text, path.parent().unwrap_or(Path::new("")), Some(path)))
    }

    pub(super) fn parse(&self) -> Result<DeValue<'_>, DefinitionError> {
        let table = DeTable::parse(&self.text).map_err(|error| {
            let line = error.span().map(|span| self.line_at(span.start));
            let text = line.and_then(|line| self.text.lines().nth(line as usize - 1)).unwrap_or("");
            let shown: String = text.trim().chars().filter(|c| !c.is_control()).take(80).collect();
            let cure = syntax_cure(text);
            let cause = format!("this is not valid TOML: {}, in `{shown}`{cure}", error.message());
            DefinitionError::new(Key::default(), cause).in_file(self.path.as_deref(), line)
        })?;
        Ok(DeValue::Table(table.into_inner()))
    }

    /// Gives an error the line of its key, or else of the nearest key above it that the file has.
    pub(crate) fn locate(&self, error: DefinitionError) -> DefinitionError {
        let Ok(document) = self.parse() else { return error };
        let (mut value, mut start) = (&document, 0);
        for step in error.key().steps() {
            let next = match value {
                DeValue::Table(table) => table.get_key_value(step).map(|(key, v)| (key.span(), v)),
                DeValue::Array(items) => step
                    .parse()
                    .ok()
                    .and_then(|i: usize| items.get(i))
                    .map(|item| (item.span(), item)),
                _ => None,
            };
            let Some((span, next)) = next else { break };
            (value, start) = (next.get_ref(), span.start);
        }
        error.in_file(self.path.as_deref(), Some(self.line_at(start)))
    }

    /// The first line that starts with some text.
    pub(super) fn line_that_starts(&self, start: &str) -> Option<u32> {
        (1..)
            .zip(self.text.lines())
            .find(|(_, line)| line.starts_with(start))
            .map(|(number, _)| number)
    }

    /// A fault of a line, and of no key.
    pub(super) fn at_line(&self, line: u32, cause: &str) -> DefinitionError {
        DefinitionError::new(Key::default(), cause.to_owned())
            .in_file(self.path.as_deref(), Some(line))
    }

    /// The line on which each item of a list at the top starts.
    pub(super) fn item_lines(&self, field: &str) -> Vec<u32> {
        let Ok(document) = self.parse() else { return Vec::new() };
        let items = document.get(field).and_then(|list| list.get_ref().as_array());
        let (mut counted, mut line) = (0, 1);
        let next = |item: &toml::Spanned<_>| {
            line += lines(&self.text.as_bytes()[counted..item.span().start]) - 1;
            counted = item.span().start;
            line
        };
        items.into_iter().flatten().map(next).collect()
    }

    fn line_at(&self, offset: usize) -> u32 {
        lines(&self.text.as_bytes()[..offset.min(self.text.len())])
    }

    /// Where a path of the file points. Either slash parts folders, on every platform.
    pub(super) fn resolve(folder: &Path, path: &str) -> PathBuf {
        folder.join(path.replace('\\', "/"))
    }
}

/// Advice for the slips that a line does not show, or that TOML words obscurely.
fn syntax_cure(line: &str) -> &'static str {
    if line.contains(|c: char| !c.is_ascii() && (c.is_whitespace() || c == '\u{200B}')) {
        "; it has a no-break or invisible space, so type its spaces again"
    } else if line.contains(['“', '”', '‘', '’']) {
        "; use straight quotes"
    } else if line.contains('\\') {
        "; put a path with `\\` in 'single quotes'"
    } else {
        ""
    }
}

fn lines(before: &[u8]) -> u32 {
    before.iter().filter(|&&byte| byte == b'\n').count() as u32 + 1
}
