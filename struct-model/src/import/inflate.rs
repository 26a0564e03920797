//! Decompression that stops at a stated size.

use std::io::{self, Read};

use super::{
    error::{ImportError, malformed},
    limit::Limit,
};

/// The content of a gzip file, which may have several members.
#[cfg(any(feature = "schem", feature = "nbt", feature = "litematic"))]
pub(super) fn gzip(mut bytes: &[u8]) -> Result<Vec<u8>, ImportError> {
    let limit = Limit::DecompressedBytes;
    let mut data = Vec::new();
    while bytes.starts_with(b"\x1f\x8b") {
        let room = limit.max() + 1 - data.len() as u64;
        let member = flate2::bufread::GzDecoder::new(&mut bytes);
        member.take(room).read_to_end(&mut data).map_err(explained)?;
        limit.check(data.len())?;
    }
    Ok(data)
}

/// The content of a zlib stream, which must be `len` bytes.
#[cfg(feature = "mts")]
pub(super) fn zlib(bytes: &[u8], len: u64) -> Result<Vec<u8>, ImportError> {
    Limit::DecompressedBytes.check(len)?;
    let mut data = Vec::new();
    let stream = flate2::bufread::ZlibDecoder::new(bytes);
    stream.take(len + 1).read_to_end(&mut data).map_err(explained)?;
    match (data.len() as u64).cmp(&len) {
        std::cmp::Ordering::Less => Err(ImportError::Truncated("the node data")),
        std::cmp::Ordering::Equal => Ok(data),
        std::cmp::Ordering::Greater => Err(malformed("it holds more nodes than its size says")),
    }
}

fn explained(error: io::Error) -> ImportError {
    if error.kind() == io::ErrorKind::UnexpectedEof {
        ImportError::Truncated("the compressed data")
    } else if error.to_string().contains("checksum") {
        // flate2 gives this fault no kind of its own.
        ImportError::Checksum
    } else {
        malformed(format!("it cannot be decompressed ({error})"))
    }
}
