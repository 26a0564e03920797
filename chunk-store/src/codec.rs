//! A chunk as bytes. It is one zlib stream of:
//!
//! ```text
//! level: u32 | names: u32 | (length: u32, UTF-8) for each name | byte 0 of each word | byte 1 | 2 | 3
//! ```
//!
//! Numbers are little-endian. A word's material is an index into the names. Like bytes lie together,
//! since they compress better so.

use std::io::{Read, Write};

use chunk_hash::{Chunk, ChunkSize};
use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};
use map_format::{ChunkPos, Lod, Material, Word};

use crate::{
    error::{Result, damaged},
    names::{Colors, Names},
};

/// More than the words of the largest chunk and its names. It stops a stream that inflates without end.
const MAX_BYTES: u64 = 1 << 27;

/// Adds the names that the chunk uses to `used`.
pub(crate) fn encode(chunk: &Chunk, names: &Names, used: &mut Colors) -> Vec<u8> {
    let words = chunk.map().words();
    let (mut palette, mut planes) = (Vec::new(), vec![0; 4 * words.len()]);
    let mut indices = vec![None; usize::from(Material::MAX.id()) + 1];
    for (at, word) in words.iter().enumerate() {
        let index = *indices[usize::from(word.material().id())].get_or_insert_with(|| {
            palette.push(word.material());
            Material::from_bits(palette.len() as u32 - 1)
        });
        for (plane, byte) in word.with_material(index).bits().to_le_bytes().into_iter().enumerate()
        {
            planes[plane * words.len() + at] = byte;
        }
    }
    let mut head = [chunk.lod().level(), palette.len() as u32].map(u32::to_le_bytes).concat();
    for (name, color) in palette.into_iter().map(|id| names.describe(id)) {
        head.extend((name.len() as u32).to_le_bytes());
        head.extend(name.bytes());
        used.insert(name, color);
    }
    let mut stream = ZlibEncoder::new(Vec::new(), Compression::new(3));
    let written = stream.write_all(&head).and_then(|()| stream.write_all(&planes));
    written.and_then(|()| stream.finish()).expect("a vector takes any bytes")
}

pub(crate) fn decode(bytes: &[u8], size: ChunkSize, pos: ChunkPos, names: &Names) -> Result<Chunk> {
    let mut plain = Vec::new();
    let inflated = ZlibDecoder::new(bytes).take(MAX_BYTES).read_to_end(&mut plain);
    let chunk = inflated.ok().and_then(|_| parse(&plain, size, pos, names));
    chunk.ok_or_else(|| damaged(format!("chunk ({pos}) cannot be read")))
}

fn parse(mut rest: &[u8], size: ChunkSize, pos: ChunkPos, names: &Names) -> Option<Chunk> {
    let lod = Lod::new(number(&mut rest)?).ok()?;
    let mut palette = Vec::new();
    for _ in 0..number(&mut rest)? {
        let length = number(&mut rest)? as usize;
        palette.push(names.id(str::from_utf8(rest.split_off(..length)?).ok()?)?);
    }
    let count = size.region(pos, lod).ok()?.voxels() as usize;
    if rest.len() != 4 * count {
        return None;
    }
    let mut words = Vec::with_capacity(count);
    for at in 0..count {
        let bytes = std::array::from_fn(|plane| rest[plane * count + at]);
        let word = Word::from_bits(u32::from_le_bytes(bytes));
        words.push(word.with_material(*palette.get(usize::from(word.material().id()))?));
    }
    Chunk::from_words(size, pos, lod, words).ok()
}

fn number(rest: &mut &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?))
}
