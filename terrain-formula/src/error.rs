//! What can be wrong with a definition.

use std::{fmt, ops::Range};

/// A mistake in the definition of a [`Formula`](crate::Formula) terrain.
///
/// It prints its key, the cause and the cure, and under them the place in the formula.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct FormulaError {
    key: Vec<Step>,
    // Boxed, since every step of compiling returns a result.
    problem: Box<Problem>,
    place: Option<Box<Place>>,
}

/// A part of a key, such as `biomes` or the `2` of `biomes[2].where`.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Name(String),
    Item(usize),
}

#[derive(Clone, Debug, PartialEq)]
struct Place {
    formula: String,
    span: Range<usize>,
}

/// The kinds of mistake.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// The text is not a formula.
    #[error("{0}")]
    Syntax(String),
    /// No field, image or function has this name.
    #[error("there is no {what} `{name}`; {cure}")]
    #[non_exhaustive]
    Unknown {
        /// What was looked for.
        what: &'static str,
        /// The name.
        name: String,
        /// The nearest name, or else all of them.
        cure: String,
    },
    /// Fields depend on each other in a circle.
    #[error("{} is a cycle; work out one of them without the next", .0.join(" → "))]
    Cycle(Vec<String>),
    /// A value can leave the range of a number.
    #[error(
        "this can reach {0:.0}, and a number lies within ±32767; divide sooner, or bound a part with `clamp`"
    )]
    Overflow(f64),
    /// A divisor can be zero.
    #[error(
        "this divisor lies from {low} to {high}, so it can be zero; keep it away from zero, as with `max(it, 0.01)`"
    )]
    #[non_exhaustive]
    DivisionByZero {
        /// Its least value.
        low: f64,
        /// Its greatest.
        high: f64,
    },
    /// There is too much of something.
    #[error("this passes the limit of {limit} {what}; {cure}")]
    #[non_exhaustive]
    Limit {
        /// What is counted.
        what: &'static str,
        /// How many there can be.
        limit: usize,
        /// What to change.
        cure: &'static str,
    },
    /// A setting or an argument is outside its range.
    #[error("{what} is {value}; use {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which one.
        what: &'static str,
        /// What it was.
        value: f64,
        /// The least allowed.
        min: f64,
        /// The most allowed.
        max: f64,
    },
    /// Something is used where it cannot be.
    #[error("{0}")]
    Misuse(String),
}

impl Problem {
    pub(crate) fn unknown<'a>(
        what: &'static str,
        name: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> Self {
        Self::Unknown { what, name: name.to_owned(), cure: map_format::advice(what, name, known) }
    }

    pub(crate) fn misuse(text: impl Into<String>) -> Self {
        Self::Misuse(text.into())
    }

    /// Fails unless `value` lies from `min` to `max`. A NaN does not.
    pub(crate) fn in_range(
        what: &'static str,
        value: impl Into<f64>,
        [min, max]: [impl Into<f64>; 2],
    ) -> Result<(), Self> {
        let (value, min, max) = (value.into(), min.into(), max.into());
        let fits = (min..=max).contains(&value);
        if fits { Ok(()) } else { Err(Self::OutOfRange { what, value, min, max }) }
    }

    /// Fails unless `count` is at most `limit`.
    pub(crate) fn within(
        count: usize,
        limit: usize,
        what: &'static str,
        cure: &'static str,
    ) -> Result<(), Self> {
        if count <= limit { Ok(()) } else { Err(Self::Limit { what, limit, cure }) }
    }

    /// The mistake of a key.
    pub(crate) fn at(self, key: &[Step]) -> FormulaError {
        FormulaError { key: key.to_vec(), problem: self.into(), place: None }
    }

    /// The mistake of some bytes of a key's formula.
    pub(crate) fn inside(self, key: &[Step], formula: &str, span: Range<usize>) -> FormulaError {
        FormulaError { place: Some(Place { formula: formula.into(), span }.into()), ..self.at(key) }
    }
}

/// A key that has only names.
pub(crate) fn key(names: &[&str]) -> Vec<Step> {
    names.iter().map(|&name| Step::Name(name.to_owned())).collect()
}

/// The key of a biome's setting.
pub(crate) fn biome_key(index: usize, name: &str) -> Vec<Step> {
    vec![Step::Name("biomes".into()), Step::Item(index), Step::Name(name.into())]
}

impl FormulaError {
    /// What is wrong.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The bytes of the formula that hold the mistake, if it lies in one.
    pub fn span(&self) -> Option<Range<usize>> {
        self.place.as_ref().map(|place| place.span.clone())
    }

    /// Takes the key out, for a caller that prints it as part of a longer one.
    #[doc(hidden)]
    pub fn take_key(&mut self) -> Vec<Step> {
        std::mem::take(&mut self.key)
    }
}

impl fmt::Display for FormulaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, step) in self.key.iter().enumerate() {
            match step {
                Step::Name(name) => write!(f, "{}{name}", if index > 0 { "." } else { "" })?,
                Step::Item(item) => write!(f, "[{item}]")?,
            }
        }
        write!(f, "{}{}", if self.key.is_empty() { "" } else { ": " }, self.problem)?;
        self.place.iter().try_for_each(|place| place.fmt(f))
    }
}

impl fmt::Display for Place {
    /// Shows the span with a little of the formula on each side, and a line of marks under it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const BESIDE: usize = 30;
        const MARKED: usize = 40;
        let letters = |end: usize| self.formula[..end].chars().count();
        let (start, end) = (letters(self.span.start), letters(self.span.end));
        let (skipped, marked) = (start.saturating_sub(BESIDE), (end - start).clamp(1, MARKED));
        let mut rest = self.formula.chars().skip(skipped);
        let shown = rest.by_ref().take(start - skipped + marked + BESIDE);
        let shown: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
        let [before, after] =
            [skipped > 0, rest.next().is_some()].map(|cut| &"..."[..3 * usize::from(cut)]);
        let indent = " ".repeat(before.len() + start - skipped);
        write!(f, "\n    {before}{shown}{after}\n    {indent}{}", "^".repeat(marked))?;
        write!(f, " at character {}", start + 1)
    }
}
