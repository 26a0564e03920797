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
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
    let zero = text.find('\0').map(|at| (TextFault::Zero, at));
    let malformed =
        is_malformed.then(|| (TextFault::Malformed, text.find('\u{FFFD}').unwrap_or(0)));
    (text, zero.or(malformed))
}
