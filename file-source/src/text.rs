//! Bytes as text.

use std::borrow::Cow;

/// Why some bytes are not sound text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TextFault {
    /// It has the character 0, as UTF-16 has when it is read as UTF-8.
    #[error("this has zero bytes, so it is no text, or is UTF-16 without a byte order mark")]
    Zero,
    /// It has bytes that are no character.
    #[error("this is not UTF-8 or UTF-16 text")]
    Malformed,
}

/// Reads UTF-8, or what a byte order mark names. Bytes that are no character become U+FFFD.
/// It also gives the text's fault, if there is one, and the offset of that in the text.
pub fn decode_text(bytes: &[u8]) -> (Cow<'_, str>, Option<(TextFault, usize)>) {
    let (text, is_malformed) = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => {
            let text = String::from_utf8_lossy(rest);
            let is_malformed = matches!(text, Cow::Owned(_));
            (text, is_malformed)
        }
    };
    let zero = text.find('\0').map(|at| (TextFault::Zero, at));
    let malformed =
        is_malformed.then(|| (TextFault::Malformed, text.find('\u{FFFD}').unwrap_or(0)));
    (text, zero.or(malformed))
}

/// The text, and whether any of it is malformed.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (Cow<'_, str>, bool) {
    let (pairs, odd) = bytes.as_chunks();
    // An odd byte at the end counts as half of a surrogate pair, which is no character either.
    let units = pairs.iter().copied().map(unit).chain(odd.iter().map(|_| 0xD800));
    let units: Vec<_> = units.collect();
    let is_malformed = char::decode_utf16(units.iter().copied()).any(|own| own.is_err());
    (String::from_utf16_lossy(&units).into(), is_malformed)
}
