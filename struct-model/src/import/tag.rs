//! A view of big-endian NBT that copies nothing.
//!
//! A tree of values takes many times the memory of its file, and fastnbt recurses as deep as a file
//! nests. Here a tag is only the bytes that it spans, measured with a bound on depth.

use std::borrow::Cow;

use glam::IVec3;

use super::{
    cursor::Cursor,
    error::{ImportError, malformed},
    limit::Limit,
};
use crate::{MarkerData, MarkerValue};

const END: u8 = 0;
const BYTE: u8 = 1;
const SHORT: u8 = 2;
const INT: u8 = 3;
const LONG: u8 = 4;
const FLOAT: u8 = 5;
const DOUBLE: u8 = 6;
const BYTES: u8 = 7;
const STRING: u8 = 8;
const LIST: u8 = 9;
const COMPOUND: u8 = 10;
const INTS: u8 = 11;
const LONGS: u8 = 12;

const PART: &str = "the NBT data";

#[derive(Clone, Copy)]
pub(super) struct Tag<'a> {
    kind: u8,
    /// A list's items take the list's name.
    name: &'a [u8],
    payload: &'a [u8],
}

impl<'a> Tag<'a> {
    /// The outermost tag of a file.
    pub(super) fn root(bytes: &'a [u8]) -> Result<Self, ImportError> {
        let mut data = Cursor::new(bytes, PART);
        let (kind, name) = (data.u8()?, data.short_bytes()?);
        Self::next(&mut data, kind, name)
    }

    fn next(data: &mut Cursor<'a>, kind: u8, name: &'a [u8]) -> Result<Self, ImportError> {
        let start = data.rest();
        skip(data, kind, 1)?;
        Ok(Self { kind, name, payload: &start[..start.len() - data.rest().len()] })
    }

    pub(super) fn name(self) -> Result<Cow<'a, str>, ImportError> {
        text(self.name)
    }

    pub(super) fn is_compound(self) -> bool {
        self.kind == COMPOUND
    }

    pub(super) fn is_string(self) -> bool {
        self.kind == STRING
    }

    /// An integer of any width, since writers differ.
    pub(super) fn int(self) -> Result<i64, ImportError> {
        if !(BYTE..=LONG).contains(&self.kind) {
            return Err(self.is_not("an integer"));
        }
        Ok(signed(self.payload))
    }

    /// An integer whose 16-bit form has no sign.
    pub(super) fn unsigned(self) -> Result<u64, ImportError> {
        let value = if self.kind == SHORT { self.int()? & 0xffff } else { self.int()? };
        value.try_into().map_err(|_| self.is_not("zero or more"))
    }

    pub(super) fn string(self) -> Result<Cow<'a, str>, ImportError> {
        text(&self.payload_of(STRING, "a string")?[2..])
    }

    pub(super) fn bytes(self) -> Result<&'a [u8], ImportError> {
        Ok(&self.payload_of(BYTES, "a byte array")?[4..])
    }

    pub(super) fn longs(self) -> Result<&'a [[u8; 8]], ImportError> {
        Ok(self.payload_of(LONGS, "a long array")?[4..].as_chunks().0)
    }

    fn float(self) -> Option<f64> {
        match self.kind {
            FLOAT => Some(f32::from_be_bytes(self.payload.try_into().ok()?).into()),
            DOUBLE => Some(f64::from_be_bytes(self.payload.try_into().ok()?)),
            _ => self.int().ok().map(|int| int as f64),
        }
    }

    /// A list of exactly `N` numbers.
    pub(super) fn floats<const N: usize>(self) -> Option<[f64; N]> {
        let items = self.list().ok().filter(|items| items.len() == N)?;
        items.map(|item| item.ok()?.float()).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// A copy of the tag and all within it. Each value takes one of `room` before it takes any memory.
    pub(super) fn value(self, room: &mut u64) -> Result<MarkerValue, ImportError> {
        spend(room, 1)?;
        Ok(match self.kind {
            BYTE..=LONG => self.int()?.into(),
            FLOAT | DOUBLE => self.float().unwrap_or_default().into(),
            STRING => lossy_text(&self.payload[2..]).into(),
            COMPOUND => self.compound()?.data(&[], room)?.into(),
            LIST => {
                let items = self.list()?.map(|item| item?.value(room));
                items.collect::<Result<Vec<_>, _>>()?.into()
            }
            _ => {
                let width = if self.kind == BYTES {
                    1
                } else if self.kind == INTS {
                    4
                } else {
                    8
                };
                let items = self.payload[4..].chunks(width);
                spend(room, items.len())?;
                items.map(|bytes| signed(bytes).into()).collect::<Vec<MarkerValue>>().into()
            }
        })
    }

    /// Three integers, as a list or as an array.
    pub(super) fn triple(self) -> Result<IVec3, ImportError> {
        match (self.kind, self.payload) {
            (LIST, [INT, 0, 0, 0, 3, values @ ..]) | (INTS, [0, 0, 0, 3, values @ ..]) => {
                let values = values.as_chunks::<4>().0;
                Ok([0, 1, 2].map(|axis| i32::from_be_bytes(values[axis])).into())
            }
            _ => Err(self.is_not("three integers")),
        }
    }

    pub(super) fn list(
        self,
    ) -> Result<impl ExactSizeIterator<Item = Result<Self, ImportError>>, ImportError> {
        let mut data = Cursor::new(self.payload_of(LIST, "a list")?, PART);
        let (kind, len) = (data.u8()?, length(&mut data)?);
        Ok((0..len).map(move |_| Self::next(&mut data, kind, self.name)))
    }

    pub(super) fn compound(self) -> Result<Compound<'a>, ImportError> {
        let mut data = Cursor::new(self.payload_of(COMPOUND, "a compound")?, PART);
        let mut fields = Vec::new();
        while let kind @ 1.. = data.u8()? {
            Limit::Entries.check(fields.len() + 1)?;
            let name = data.short_bytes()?;
            fields.push(Self::next(&mut data, kind, name)?);
        }
        Ok(Compound { fields })
    }

    fn payload_of(self, kind: u8, what: &str) -> Result<&'a [u8], ImportError> {
        if self.kind == kind { Ok(self.payload) } else { Err(self.is_not(what)) }
    }

    fn is_not(self, what: &str) -> ImportError {
        malformed(format!("the tag `{}` is not {what}", self.name.escape_ascii()))
    }
}

pub(super) struct Compound<'a> {
    pub(super) fields: Vec<Tag<'a>>,
}

impl<'a> Compound<'a> {
    pub(super) fn get(&self, name: &str) -> Option<Tag<'a>> {
        self.fields.iter().rfind(|field| field.name == name.as_bytes()).copied()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub(super) fn require(&self, name: &str) -> Result<Tag<'a>, ImportError> {
        self.get(name).ok_or_else(|| malformed(format!("the tag `{name}` is missing")))
    }

    /// A copy of the fields, but for those named in `except`. See [`Tag::value`].
    pub(super) fn data(&self, except: &[&str], room: &mut u64) -> Result<MarkerData, ImportError> {
        let is_kept = |field: &&Tag| !except.iter().any(|key| key.as_bytes() == field.name);
        let pair = |field: &Tag| Ok((lossy_text(field.name), field.value(room)?));
        self.fields.iter().filter(is_kept).map(pair).collect()
    }
}

fn signed(bytes: &[u8]) -> i64 {
    let high = i64::from(bytes[0] as i8);
    bytes[1..].iter().fold(high, |value, &byte| value << 8 | i64::from(byte))
}

fn spend(room: &mut u64, values: usize) -> Result<(), ImportError> {
    *room = room.checked_sub(values as u64).ok_or(ImportError::TooLarge(Limit::DataValues))?;
    Ok(())
}

/// Text that is only carried along, such as a book's, and so may be long or badly encoded.
fn lossy_text(bytes: &[u8]) -> String {
    cesu8::from_java_cesu8(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes)).into_owned()
}

/// Moves past one payload. Every turn of a loop takes at least a byte, whatever the counts claim.
fn skip(data: &mut Cursor, kind: u8, depth: u32) -> Result<(), ImportError> {
    Limit::Nesting.check(depth)?;
    let len = match kind {
        BYTE => 1,
        SHORT => 2,
        INT | FLOAT => 4,
        LONG | DOUBLE => 8,
        STRING => data.u16_be()?.into(),
        BYTES => length(data)?,
        INTS => length(data)?.saturating_mul(4),
        LONGS => length(data)?.saturating_mul(8),
        LIST => {
            let (kind, len) = (data.u8()?, length(data)?);
            return (0..len).try_for_each(|_| skip(data, kind, depth + 1));
        }
        COMPOUND => {
            while let kind @ 1.. = data.u8()? {
                data.short_bytes()?;
                skip(data, kind, depth + 1)?;
            }
            0
        }
        END => return Err(malformed("an NBT list has items but no type")),
        _ => return Err(malformed(format!("an NBT tag has the unknown type {kind}"))),
    };
    data.take(len).map(drop)
}

fn length(data: &mut Cursor) -> Result<usize, ImportError> {
    data.i32_be()?.try_into().map_err(|_| malformed("an NBT list has a negative length"))
}

fn text(bytes: &[u8]) -> Result<Cow<'_, str>, ImportError> {
    Limit::NameBytes.check(bytes.len())?;
    cesu8::from_java_cesu8(bytes).map_err(|_| malformed("an NBT string is not valid text"))
}
