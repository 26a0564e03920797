//! JSON as packs write it: with comments, trailing commas, and numbers in quotes.

use std::fmt;

use file_source::{TextFault, decode_text};
use serde_json::Value;

use crate::{Limit, PackError, id::Id};

/// The value, or else what is wrong with the text. Only a passed limit is an error.
pub(crate) fn parse(
    bytes: &[u8],
    place: impl fmt::Display + Copy,
) -> Result<Result<Value, String>, PackError> {
    // Bytes that are no character mostly stand in comments, where they do no harm.
    let (text, flaw) = decode_text(bytes);
    let mut text = text.into_owned().into_bytes();
    let (depth, values) = make_strict(&mut text);
    Limit::Nesting.check(depth, place)?;
    Limit::JsonValues.check(values, place)?;
    // The game stops reading at the end of the first value, so packs get away with a stray brace.
    Ok(match serde_json::Deserializer::from_slice(&text).into_iter().next() {
        Some(value) => value.map_err(|error| match flaw {
            Some((TextFault::Zero, _)) => format!("{}; save it as UTF-8", TextFault::Zero),
            _ => format!("the JSON is not valid ({error})"),
        }),
        None => Err("the file is empty".into()),
    })
}

/// Puts spaces in place of comments and trailing commas, which keeps the lines and columns of errors.
/// Returns the deepest nesting, and about how many values there are.
fn make_strict(text: &mut [u8]) -> (usize, usize) {
    let (mut depth, mut deepest, mut values) = (0_usize, 0, 0);
    // The last comma, while nothing but space has followed it.
    let mut comma = None;
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        let comment = match rest {
            [b'/', b'/', ..] | [b'#', ..] => {
                rest.iter().take_while(|b| !b"\r\n".contains(b)).count()
            }
            [b'/', b'*', body @ ..] => {
                body.windows(2).position(|end| end == b"*/").map_or(rest.len(), |len| len + 4)
            }
            _ => 0,
        };
        if comment > 0 {
            text[at..at + comment].iter_mut().filter(|b| **b != b'\n').for_each(|b| *b = b' ');
            at += comment;
            continue;
        }
        let byte = text[at];
        match byte {
            b'"' => at = end_of_string(text, at),
            b'[' | b'{' => (depth, deepest) = (depth + 1, deepest.max(depth + 1)),
            b']' | b'}' => {
                depth = depth.saturating_sub(1);
                comma.into_iter().for_each(|comma| text[comma] = b' ');
            }
            _ => {}
        }
        values += usize::from(b"[{,".contains(&byte));
        if !byte.is_ascii_whitespace() {
            comma = (byte == b',').then_some(at);
        }
        at += 1;
    }
    (deepest, values)
}

/// The position of the closing quote. Raw tabs and line breaks on the way become spaces.
fn end_of_string(text: &mut [u8], start: usize) -> usize {
    let mut at = start + 1;
    while at < text.len() && text[at] != b'"' {
        text[at] = text[at].max(b' ');
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    at
}

/// Lenient readings of a value. A key that is absent reads as null, which is none of these.
pub(crate) trait Lenient {
    fn number(&self) -> Option<f64>;

    /// A whole number, which saturates.
    fn int(&self) -> Option<i32> {
        self.number().map(|number| number as i32)
    }

    fn flag(&self) -> Option<bool>;

    /// A string that is short enough to be a name.
    fn name(&self) -> Option<&str>;

    fn id(&self) -> Option<Id> {
        self.name().map(Id::new)
    }

    /// The items of a list. Any other value is a list of itself.
    fn items(&self) -> &[Value];
}

impl Lenient for Value {
    fn number(&self) -> Option<f64> {
        let quoted = || self.as_str()?.trim().parse().ok();
        self.as_f64().or_else(quoted).filter(|number: &f64| number.is_finite())
    }

    fn flag(&self) -> Option<bool> {
        let quoted = || self.as_str()?.parse().ok();
        self.as_bool().or_else(quoted).or_else(|| Some(self.number()? != 0.0))
    }

    fn name(&self) -> Option<&str> {
        self.as_str().filter(|name| name.len() as u64 <= Limit::NameBytes.max())
    }

    fn items(&self) -> &[Value] {
        match self {
            Self::Null => &[],
            Self::Array(items) => items,
            other => std::slice::from_ref(other),
        }
    }
}
