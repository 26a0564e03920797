//! The text of one formula in, a tree out.

use std::ops::Range;

use crate::Problem;

const MAX_BYTES: usize = 4096;
/// Of brackets, calls and signs.
const MAX_NESTING: usize = 48;

/// Constants have 32 bits of fraction until they meet a value that varies.
pub(super) const UNIT: i64 = 1 << 32;

pub(super) type Span = Range<usize>;
type Result<T> = std::result::Result<T, (Problem, Span)>;

/// Terms refer to earlier ones by index, and the last is the whole.
#[derive(Debug)]
pub(super) struct Tree<'a>(pub(super) Vec<(Term<'a>, Span)>);

#[derive(Debug)]
pub(super) enum Term<'a> {
    Constant(i64),
    Name(&'a str),
    /// A function or an operator, with its arguments.
    Call(&'a str, Vec<usize>),
}

/// The operators with two sides, from the loosest to the tightest. Longer spellings come first.
const LEVELS: [&[&str]; 5] =
    [&["||"], &["&&"], &["<=", ">=", "==", "!=", "<", ">"], &["+", "-"], &["*", "/"]];
/// The level of the comparisons.
const COMPARISONS: usize = 2;

pub(super) fn parse(text: &str) -> Result<Tree<'_>> {
    let cut = text.floor_char_boundary(MAX_BYTES)..text.len();
    Problem::within(text.len(), MAX_BYTES, "bytes in a formula", "move parts of it into fields")
        .map_err(|problem| (problem, cut))?;
    let mut parser = Parser { text, at: 0, nesting: 0, terms: Vec::new() };
    parser.level(0)?;
    match parser.rest().chars().next() {
        None => Ok(Tree(parser.terms)),
        Some(')') => Err(parser.mistake("this `)` closes nothing; remove it")),
        Some(_) => Err(parser.stray("the end")),
    }
}

/// Whether a formula can spell this name.
pub(super) fn is_name(name: &str) -> bool {
    name.starts_with(starts_name) && name.chars().all(continues_name)
}

fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

fn continues_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    nesting: usize,
    terms: Vec<(Term<'a>, Span)>,
}

impl<'a> Parser<'a> {
    /// Skips spaces, and gives what is left.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest().starts_with(symbol);
        self.at += if found { symbol.len() } else { 0 };
        found
    }

    fn take_while(&mut self, is_part: fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|letter| !is_part(letter)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// The span of the next letter.
    fn here(&mut self) -> Span {
        let len = self.rest().chars().next().map_or(0, char::len_utf8);
        self.at..self.at + len
    }

    fn mistake(&mut self, text: impl Into<String>) -> (Problem, Span) {
        (Problem::Syntax(text.into()), self.here())
    }

    /// The mistake of finding something else than an operator or `wanted`.
    fn stray(&mut self, wanted: &str) -> (Problem, Span) {
        let text = match self.rest().chars().next() {
            None => "the formula ends too soon; add a `)`".into(),
            Some('^') => "there is no `^`; multiply, as in `a * a`".into(),
            Some(letter @ ('&' | '|' | '=')) => format!("write `{letter}{letter}` for this"),
            Some(_) => format!("an operator or {wanted} should come here; add one"),
        };
        self.mistake(text)
    }

    fn push(&mut self, term: Term<'a>, span: Span) -> usize {
        self.terms.push((term, span));
        self.terms.len() - 1
    }

    fn level(&mut self, level: usize) -> Result<usize> {
        let Some(operators) = LEVELS.get(level) else { return self.nested() };
        let mut left = self.level(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            let right = self.level(level + 1)?;
            let span = self.terms[left].1.start..self.terms[right].1.end;
            left = self.push(Term::Call(operator, vec![left, right]), span);
            // A condition counts as 1 or 0, so `0 < a < 9` would hold everywhere.
            let rest = self.rest();
            if level == COMPARISONS && operators.iter().any(|&next| rest.starts_with(next)) {
                let why = "comparisons do not chain; join them, as in `0 < a && a < 9`";
                return Err(self.mistake(why));
            }
        }
        Ok(left)
    }

    fn nested(&mut self) -> Result<usize> {
        self.nesting += 1;
        let cure = "move parts of it into fields";
        Problem::within(self.nesting, MAX_NESTING, "levels of nesting", cure)
            .map_err(|problem| (problem, self.here()))?;
        let term = self.operand();
        self.nesting -= 1;
        term
    }

    fn operand(&mut self) -> Result<usize> {
        let (rest, start) = (self.rest(), self.at);
        if let Some(sign) = ["-", "!"].into_iter().find(|sign| self.eat(sign)) {
            let inner = self.nested()?;
            Ok(self.push(Term::Call(sign, vec![inner]), start..self.terms[inner].1.end))
        } else if self.eat("(") {
            let inner = self.level(0)?;
            self.close("`)`")?;
            self.terms[inner].1 = start..self.at;
            Ok(inner)
        } else if rest.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.') {
            let digits = self.take_while(|letter| continues_name(letter) || letter == '.');
            let value = constant(digits).map_err(|problem| (problem, start..self.at))?;
            Ok(self.push(Term::Constant(value), start..self.at))
        } else if rest.starts_with(starts_name) {
            let name = self.take_while(continues_name);
            if !self.eat("(") {
                return Ok(self.push(Term::Name(name), start..start + name.len()));
            }
            let mut arguments = Vec::new();
            if !self.rest().starts_with(')') {
                arguments.push(self.level(0)?);
                while self.eat(",") {
                    arguments.push(self.level(0)?);
                }
            }
            self.close("`,` or `)`")?;
            Ok(self.push(Term::Call(name, arguments), start..self.at))
        } else {
            Err(self.mistake("a number, a name or a `(` should come here; add one"))
        }
    }

    fn close(&mut self, wanted: &str) -> std::result::Result<(), (Problem, Span)> {
        if self.eat(")") { Ok(()) } else { Err(self.stray(wanted)) }
    }
}

/// Reads a decimal with integers alone, so that every machine gets the same bits.
fn constant(text: &str) -> std::result::Result<i64, Problem> {
    /// Later digits are far below a constant's last bit.
    const DIGITS: usize = 18;
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    if text == "." || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return Err(Problem::Syntax("this is not a number; write one like `12` or `0.25`".into()));
    }
    let read = |digits: &str| {
        let add = |sum: i128, digit| (sum * 10 + i128::from(digit - b'0')).min(i64::MAX.into());
        digits.bytes().fold(0, add)
    };
    let fraction = &fraction[..fraction.len().min(DIGITS)];
    let (unit, tenths) = (i128::from(UNIT), 10i128.pow(fraction.len() as u32));
    narrow(read(whole) * unit + (read(fraction) * unit + tenths / 2) / tenths)
}

/// A constant, if it is small enough for its negative to be one too.
pub(super) fn narrow(value: i128) -> std::result::Result<i64, Problem> {
    let narrow = i64::try_from(value).ok().filter(|&value| value != i64::MIN);
    narrow.ok_or(Problem::Overflow(value as f64 / UNIT as f64))
}
