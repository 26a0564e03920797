use std::{
    fmt,
    io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom},
};

trait Stream: Read + Seek + Send {}
impl<T: Read + Seek + Send> Stream for T {}

/// A file that is ready to be read. It can seek, so a large archive is never held whole.
pub struct OpenFile {
    stream: Box<dyn Stream>,
    size: u64,
}

impl OpenFile {
    /// A file whose bytes are at hand.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + 'static) -> Self {
        let size = bytes.as_ref().len() as u64;
        Self::from_stream(Cursor::new(bytes), size)
    }

    /// A file of `size` bytes that is read piece by piece. The stream stands at its start.
    pub fn from_stream(stream: impl Read + Seek + Send + 'static, size: u64) -> Self {
        Self { stream: Box::new(stream), size }
    }

    /// Its size in bytes, as its source gave it. A pipe says 0.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// All its bytes. More than `limit` give [`ErrorKind::FileTooLarge`], and are never held.
    pub fn read_all(self, limit: u64) -> io::Result<Vec<u8>> {
        let too_large = || {
            let cause = format!("it is above the limit of {limit} bytes");
            io::Error::new(ErrorKind::FileTooLarge, cause)
        };
        let size = usize::try_from(self.size).ok().filter(|_| self.size <= limit);
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size.ok_or_else(too_large)?)?;
        // The size may be wrong, so the read is bounded too. The byte that tells whether there is more is
        // read apart, or the buffer would double for it.
        let mut stream = self.stream.take(limit);
        stream.read_to_end(&mut bytes)?;
        let has_more = stream.limit() == 0 && stream.into_inner().read(&mut [0])? > 0;
        if has_more { Err(too_large()) } else { Ok(bytes) }
    }
}

impl Read for OpenFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer)
    }
}

impl Seek for OpenFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.stream.seek(to)
    }
}

impl fmt::Debug for OpenFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OpenFile").field("size", &self.size).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_holds_whatever_size_is_claimed() {
        for claimed in [0, 3, 4] {
            let file = || OpenFile::from_stream(Cursor::new(*b"four"), claimed);
            assert_eq!(file().read_all(4).unwrap(), b"four");
            assert_eq!(file().read_all(3).unwrap_err().kind(), ErrorKind::FileTooLarge);
        }
        let vast = OpenFile::from_stream(Cursor::new([]), 1 << 60);
        assert_eq!(vast.read_all(4).unwrap_err().kind(), ErrorKind::FileTooLarge);
    }
}
