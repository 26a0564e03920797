//! Edits as bytes. Version 1 is frozen:
//!
//! ```text
//! 0xED | version: u8 | world: u32 | log2 of the chunk size: u8 | x, y, z: i32 | runs: n | each run
//! run:  voxels skipped: n | voxels - 1: n | 0 and a word: u32, or k: n for the k-th word spelt out before
//! ```
//!
//! Each `n` is an unsigned LEB128 number, and the others are little-endian.

use std::collections::HashMap;

use map_format::{ChunkPos, Lod, Word};

use super::{Edits, EditsError, Run};
use crate::ChunkSize;

const MARK: u8 = 0xED;
const VERSION: u8 = 1;

impl Edits {
    /// The most bytes that the edits of one chunk can take. Refuse a longer message before reading it.
    pub const fn max_bytes(size: ChunkSize) -> usize {
        // At worst each voxel is a run of its own, with a new word.
        32 + 7 * size.voxels()
    }

    /// The bytes to send. They are the same on every platform, and later releases read them.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![MARK, VERSION];
        bytes.extend(self.world.to_le_bytes());
        bytes.push(self.size.shift() as u8);
        bytes.extend(self.pos.to_array().map(i32::to_le_bytes).as_flattened());
        put_number(&mut bytes, self.runs.len() as u32);
        let (mut end, mut spelt) = (0, HashMap::new());
        for run in &self.runs {
            put_number(&mut bytes, run.first - end);
            put_number(&mut bytes, run.end - run.first - 1);
            end = run.end;
            let known = spelt.get(&run.word.bits()).copied();
            put_number(&mut bytes, known.unwrap_or(0));
            if known.is_none() {
                bytes.extend(run.word.bits().to_le_bytes());
                spelt.insert(run.word.bits(), spelt.len() as u32 + 1);
            }
        }
        bytes
    }

    /// Reads bytes from anywhere. Its memory follows their length, whatever they claim.
    ///
    /// Whether they suit a world is checked when they are applied.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, EditsError> {
        let mut reader = Reader(bytes);
        let mut edits = reader.header()?;
        if bytes.len() > Self::max_bytes(edits.size) {
            return Err(EditsError::Oversized);
        }
        let region = edits.size.region(edits.pos, Lod::FULL);
        let region = region.map_err(|_| EditsError::Malformed("the chunk is outside the world"))?;
        let (voxels, mut spelt) = (edits.size.voxels() as u32, Vec::new());
        for _ in 0..reader.number(voxels)? {
            let first = edits.end() + reader.number(voxels)?;
            let end = first + reader.number(voxels)? + 1;
            if end > voxels {
                return Err(EditsError::Oversized);
            }
            edits.push(Run { first, end, word: reader.word(&mut spelt)? });
        }
        // The chunks at the world's far edges are one voxel thick.
        let is_thin = region.voxels() < voxels.into();
        if !reader.0.is_empty() {
            Err(EditsError::Oversized)
        } else if edits.runs.is_empty() {
            Err(EditsError::Malformed("they have no voxel"))
        } else if is_thin && edits.voxels().any(|(at, _)| !region.bounds().contains(at)) {
            Err(EditsError::Malformed("a voxel is outside the world"))
        } else {
            Ok(edits)
        }
    }
}

fn put_number(bytes: &mut Vec<u8>, number: u32) {
    leb128::write::unsigned(bytes, number.into()).expect("a vector takes any bytes");
}

/// The bytes that are left.
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    /// Edits with no runs yet.
    fn header(&mut self) -> Result<Edits, EditsError> {
        match self.take()? {
            [MARK, VERSION] => {}
            [MARK, newer] if newer > VERSION => return Err(EditsError::Newer(newer)),
            _ => return Err(EditsError::Malformed("they start wrongly")),
        }
        let (world, [shift]) = (u32::from_le_bytes(self.take()?), self.take()?);
        let size = 1u32.checked_shl(shift.into()).and_then(|size| ChunkSize::new(size).ok());
        let size = size.ok_or(EditsError::Malformed("the chunk size is too large"))?;
        let pos =
            ChunkPos::from([self.take()?, self.take()?, self.take()?].map(i32::from_le_bytes));
        Ok(Edits { world, size, pos, runs: Vec::new() })
    }

    fn word(&mut self, spelt: &mut Vec<Word>) -> Result<Word, EditsError> {
        let Some(earlier) = self.number(u32::MAX)?.checked_sub(1) else {
            let word = Word::from_bits(u32::from_le_bytes(self.take()?)).with_flag(true);
            spelt.push(word);
            return Ok(word);
        };
        spelt.get(earlier as usize).copied().ok_or(EditsError::Malformed("a word is unknown"))
    }

    fn number(&mut self, most: u32) -> Result<u32, EditsError> {
        match leb128::read::unsigned(&mut self.0) {
            Ok(number) if number <= most.into() => Ok(number as u32),
            Ok(_) | Err(leb128::read::Error::Overflow) => Err(EditsError::Oversized),
            Err(leb128::read::Error::IoError(_)) => Err(EditsError::Truncated),
        }
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N], EditsError> {
        let (taken, rest) = self.0.split_first_chunk().ok_or(EditsError::Truncated)?;
        self.0 = rest;
        Ok(*taken)
    }
}
