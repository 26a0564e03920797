//! Reads bytes in order, and never past their end.

use super::error::ImportError;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    rest: &'a [u8],
    /// What an error calls these bytes.
    part: &'static str,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(bytes: &'a [u8], part: &'static str) -> Self {
        Self { rest: bytes, part }
    }

    pub(super) fn rest(self) -> &'a [u8] {
        self.rest
    }

    pub(super) fn take(&mut self, len: usize) -> Result<&'a [u8], ImportError> {
        let Some((taken, rest)) = self.rest.split_at_checked(len) else {
            return Err(ImportError::Truncated(self.part));
        };
        self.rest = rest;
        Ok(taken)
    }

    pub(super) fn array<const N: usize>(&mut self) -> Result<[u8; N], ImportError> {
        Ok(self.take(N)?.try_into().expect("N bytes were taken"))
    }

    pub(super) fn u8(&mut self) -> Result<u8, ImportError> {
        Ok(self.take(1)?[0])
    }

    pub(super) fn u16_be(&mut self) -> Result<u16, ImportError> {
        self.array().map(u16::from_be_bytes)
    }

    pub(super) fn i32_be(&mut self) -> Result<i32, ImportError> {
        self.array().map(i32::from_be_bytes)
    }

    pub(super) fn i32_le(&mut self) -> Result<i32, ImportError> {
        self.array().map(i32::from_le_bytes)
    }

    /// A little-endian count or length.
    pub(super) fn len_le(&mut self) -> Result<usize, ImportError> {
        self.array().map(|bytes| u32::from_le_bytes(bytes) as usize)
    }

    /// Bytes that follow their big-endian 16-bit length.
    pub(super) fn short_bytes(&mut self) -> Result<&'a [u8], ImportError> {
        let len = self.u16_be()?;
        self.take(len.into())
    }
}
