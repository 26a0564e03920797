//! Where a file's bytes go.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};

trait File: Write + Seek {}

impl<T: Write + Seek> File for T {}

/// A buffered writer that knows how far into its file it is.
pub struct Sink<'a> {
    writer: BufWriter<Box<dyn File + 'a>>,
    at: u64,
    can_seek: bool,
}

impl<'a> Sink<'a> {
    /// A file that starts where the writer stands. A pipe will do, though it refuses to seek.
    pub fn new(mut writer: impl Write + Seek + 'a) -> Self {
        let can_seek = writer.stream_position().is_ok();
        Self { writer: BufWriter::with_capacity(1 << 16, Box::new(writer)), at: 0, can_seek }
    }

    /// A file that must be written from start to end.
    pub fn forward(writer: impl Write + 'a) -> Self {
        Self::new(Forward(writer))
    }

    pub(crate) fn can_seek(&self) -> bool {
        self.can_seek
    }

    /// Any writer can move to where it already is.
    pub(crate) fn move_to(&mut self, at: u64) -> io::Result<()> {
        if at != self.at {
            self.writer.seek(SeekFrom::Current(at as i64 - self.at as i64))?;
            self.at = at;
        }
        Ok(())
    }
}

impl Write for Sink<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).inspect(|&written| self.at += written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

struct Forward<W>(W);

impl<W: Write> Write for Forward<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W> Seek for Forward<W> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::NotSeekable.into())
    }
}
