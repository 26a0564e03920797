//! Image files as grids of 16-bit values.

use std::{fmt, io::Cursor};

use png::{BitDepth, DecodingError, Transformations};

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// The shares of red, green and blue in a grey (Rec. 709), out of 65,536. They sum to that, so a grey
/// that was saved as a colour keeps its value.
const LUMA: [u32; 3] = [13_933, 46_871, 4_732];

/// An image that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// It has no pixels.
    #[error("the image is empty; copy or export it again")]
    Empty,
    /// It is above [`Pixels::MAX_PIXELS`] or [`Pixels::MAX_SIDE`].
    #[error(
        "the image is {width} × {height}, and the limit is {} pixels (8192 × 8192) with at most {} a side; \
         scale it down, and raise its `scale`",
        Pixels::MAX_PIXELS,
        Pixels::MAX_SIDE
    )]
    #[non_exhaustive]
    TooLarge {
        /// Its columns.
        width: u32,
        /// Its rows.
        height: u32,
    },
    /// The number of values is not the width times the height.
    #[error("an image of {width} × {height} has {found} values; give one for each pixel")]
    #[non_exhaustive]
    WrongCount {
        /// Its columns.
        width: u32,
        /// Its rows.
        height: u32,
        /// The values that were given.
        found: usize,
    },
    /// A file without a header is no square of 16-bit values.
    #[error(
        "the file has {bytes} bytes, which make no square of 16-bit values{}; export it as 16-bit \
         little-endian with equal sides and no header, or as a PNG",
        likely_shape(*bytes)
    )]
    #[non_exhaustive]
    NotSquare {
        /// The file's size.
        bytes: usize,
    },
    /// The file is no PNG, and its name does not say that it has no header.
    #[error(
        "the format is not recognised; use a PNG, or 16-bit values in a file named .raw or .r16"
    )]
    UnknownFormat,
    /// A PNG breaks its format. Holds the fault.
    #[error("the PNG is damaged ({0}); copy or export it again")]
    Damaged(String),
}

/// What a file of this size may be, in words for a message.
fn likely_shape(bytes: usize) -> String {
    let side = bytes.isqrt();
    match side * side == bytes {
        true => format!(", though they would be {side} × {side} of 8 bits"),
        false => String::new(),
    }
}

/// The values of an image, from 0 for black to 65,535 for white.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pixels {
    width: u32,
    height: u32,
    values: Vec<u16>,
}

impl Pixels {
    /// The most pixels in an image.
    pub const MAX_PIXELS: u64 = 1 << 26;
    /// The most pixels along a side.
    pub const MAX_SIDE: u32 = 1 << 15;
    /// The most bytes of an image file that are worth reading.
    pub const MAX_FILE_BYTES: u64 = 1 << 28;

    /// An image of these values, row after row.
    pub fn new(width: u32, height: u32, values: Vec<u16>) -> Result<Self, ImageError> {
        if count(width, height)? != values.len() {
            return Err(ImageError::WrongCount { width, height, found: values.len() });
        }
        Ok(Self { width, height, values })
    }

    /// Reads a PNG of any kind, or a square of little-endian 16-bit values if `name` ends in `.raw` or `.r16`.
    ///
    /// A colour counts by its brightness. Alpha and gamma are ignored, since the values are data.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, ImageError> {
        let name = name.to_ascii_lowercase();
        if bytes.is_empty() {
            Err(ImageError::Empty)
        } else if bytes.starts_with(PNG_SIGNATURE) {
            Self::from_png(bytes)
        } else if name.ends_with(".raw") || name.ends_with(".r16") {
            Self::from_raw(bytes)
        } else {
            Err(ImageError::UnknownFormat)
        }
    }

    fn from_raw(bytes: &[u8]) -> Result<Self, ImageError> {
        let side = (bytes.len() / 2).isqrt();
        if 2 * side * side != bytes.len() {
            return Err(ImageError::NotSquare { bytes: bytes.len() });
        }
        let side = side as u32;
        count(side, side)?;
        Self::new(side, side, bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect())
    }

    fn from_png(bytes: &[u8]) -> Result<Self, ImageError> {
        let damaged = |error| match error {
            DecodingError::IoError(_) => ImageError::Damaged("it ends early".into()),
            error => ImageError::Damaged(error.to_string()),
        };
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        // Palettes become colours, and fewer than 8 bits are stretched to 8.
        decoder.set_transformations(Transformations::EXPAND);
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
        count(width, height)?;

        let mut reader = decoder.read_info().map_err(damaged)?;
        let size = reader.output_buffer_size().ok_or(ImageError::TooLarge { width, height })?;
        let mut samples = vec![0; size];
        let frame = reader.next_frame(&mut samples).map_err(damaged)?;
        let sample_bytes = if frame.bit_depth == BitDepth::Sixteen { 2 } else { 1 };
        let channels = frame.color_type.samples();
        let value = |pixel: &[u8]| {
            // A byte taken twice is that byte times 257, which turns 255 into 65,535.
            let sample = |channel: usize| {
                let bytes = &pixel[channel * sample_bytes..][..sample_bytes];
                u16::from_be_bytes([bytes[0], bytes[sample_bytes - 1]])
            };
            if channels < 3 {
                return sample(0);
            }
            let sum: u32 = (0..3).map(|channel| LUMA[channel] * u32::from(sample(channel))).sum();
            ((sum + (1 << 15)) >> 16) as u16
        };
        let pixels = samples[..frame.buffer_size()].chunks_exact(channels * sample_bytes);
        Self::new(frame.width, frame.height, pixels.map(value).collect())
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The values, row after row.
    pub fn values(&self) -> &[u16] {
        &self.values
    }
}

/// The pixels in an image of this size, if it is allowed.
fn count(width: u32, height: u32) -> Result<usize, ImageError> {
    match u64::from(width) * u64::from(height) {
        0 => Err(ImageError::Empty),
        count if count > Pixels::MAX_PIXELS || width.max(height) > Pixels::MAX_SIDE => {
            Err(ImageError::TooLarge { width, height })
        }
        count => Ok(count as usize),
    }
}

impl fmt::Debug for Pixels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pixels({} × {})", self.width, self.height)
    }
}

#[cfg(test)]
mod tests {
    use png::{BitDepth::*, ColorType, ColorType::*, Encoder, Info, chunk::IDAT};

    use super::*;

    /// A PNG whose rows are given as they are stored, each without its filter byte.
    fn png(
        size: [u32; 2],
        color: ColorType,
        bits: BitDepth,
        passes: bool,
        rows: &[&[u8]],
    ) -> Vec<u8> {
        let mut info = Info::with_size(size[0], size[1]);
        (info.color_type, info.bit_depth, info.interlaced) = (color, bits, passes);
        if color == Indexed {
            info.palette = Some(vec![255, 255, 255, 0, 0, 0, 51, 51, 51].into());
            info.trns = Some(vec![0].into());
        }
        // One stored block of zlib, and its Adler-32 checksum.
        let data: Vec<u8> = rows.iter().flat_map(|row| [&[0], *row].concat()).collect();
        let (low, high) = data
            .iter()
            .fold((1, 0), |(a, b), &byte| (a + u32::from(byte), b + a + u32::from(byte)));
        let (len, sum) = (data.len() as u16, (high % 65_521) << 16 | (low % 65_521));
        let zlib = [
            &[0x78, 1, 1][..],
            &len.to_le_bytes(),
            &(!len).to_le_bytes(),
            &data,
            &sum.to_be_bytes(),
        ];
        let mut file = Vec::new();
        let mut writer = Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
        writer.write_chunk(IDAT, &zlib.concat()).unwrap();
        drop(writer);
        file
    }

    fn message(name: &str, bytes: &[u8]) -> String {
        Pixels::decode(name, bytes).unwrap_err().to_string()
    }

    #[test]
    fn every_kind_of_png_gives_its_greys() {
        let cases: [(ColorType, BitDepth, &[u8], [u16; 2]); 13] = [
            (Grayscale, One, &[0b0100_0000], [0, 0xFFFF]),
            (Grayscale, Two, &[0b0111_0000], [0x5555, 0xFFFF]),
            (Grayscale, Four, &[0x3F], [0x3333, 0xFFFF]),
            (Grayscale, Eight, &[0x12, 0xFF], [0x1212, 0xFFFF]),
            (Grayscale, Sixteen, &[0x12, 0x34, 0, 1], [0x1234, 1]),
            (GrayscaleAlpha, Eight, &[0x12, 0, 0x34, 0xFF], [0x1212, 0x3434]),
            (GrayscaleAlpha, Sixteen, &[1, 2, 0, 0, 3, 4, 9, 9], [0x0102, 0x0304]),
            (Rgb, Eight, &[7, 7, 7, 0, 255, 0], [0x0707, 46_870]),
            (Rgb, Sixteen, &[1, 2, 1, 2, 1, 2, 255, 255, 255, 255, 255, 255], [0x0102, 0xFFFF]),
            (Rgba, Eight, &[255, 0, 0, 0, 9, 9, 9, 200], [13_933, 0x0909]),
            (Rgba, Sixteen, &[1, 2, 1, 2, 1, 2, 0, 0, 0, 0, 0, 0, 0, 0, 9, 9], [0x0102, 0]),
            (Indexed, Two, &[0b1000_0000], [0x3333, 0xFFFF]),
            (Indexed, Eight, &[1, 2], [0, 0x3333]),
        ];
        for (color, bits, row, expected) in cases {
            let pixels = Pixels::decode("a.png", &png([2, 1], color, bits, false, &[row])).unwrap();
            assert_eq!((pixels.width(), pixels.height()), (2, 1));
            assert_eq!(pixels.values(), expected, "{color:?} of {bits:?} bits");
        }
    }

    #[test]
    fn an_interlaced_png_comes_out_row_after_row() {
        let file = png([3, 2], Grayscale, Eight, true, &[&[1], &[3], &[2], &[4, 5, 6]]);
        assert_eq!(
            Pixels::decode("a.png", &file).unwrap().values(),
            [1, 2, 3, 4, 5, 6].map(|v| v * 257)
        );
    }

    #[test]
    fn a_file_without_a_header_is_a_square_by_its_name() {
        let bytes = [1, 0, 0, 1, 255, 255, 0, 0];
        for name in ["a.raw", "maps/A.R16"] {
            assert_eq!(Pixels::decode(name, &bytes), Pixels::new(2, 2, vec![1, 256, 65_535, 0]));
        }
        assert_eq!(Pixels::decode("a.jpg", &bytes), Err(ImageError::UnknownFormat));
        assert_eq!(Pixels::decode("a.raw", &[]), Err(ImageError::Empty));
        assert!(message("a.raw", &[0; 12]).contains("has 12 bytes"));
        assert!(message("a.raw", &[0; 9]).contains("3 × 3 of 8 bits"));
    }

    #[test]
    fn a_size_is_refused_from_the_header_alone() {
        let claim = |size| message("a.png", &png(size, Grayscale, Eight, false, &[]));
        assert!(claim([8192, 8193]).contains("8192 × 8193"));
        assert!(claim([1 << 30, 1]).contains("the limit"));
        assert!(claim([4097, 4097]).contains("damaged"));
        assert!(matches!(
            Pixels::new(2, 2, vec![0; 3]),
            Err(ImageError::WrongCount { found: 3, .. })
        ));
    }

    #[test]
    fn a_damaged_png_gives_an_error_or_the_same_pixels() {
        let file = png([2, 2], Indexed, Eight, false, &[&[0, 1], &[2, 0]]);
        let (sound, mut refused) = (Pixels::decode("a.png", &file).unwrap(), 0);
        for at in 0..file.len() {
            let mut flipped = file.clone();
            flipped[at] ^= 0x10;
            for bytes in [&file[..at], &flipped] {
                match Pixels::decode("a.png", bytes) {
                    Ok(pixels) => assert_eq!(pixels, sound, "at {at}"),
                    Err(_) => refused += 1,
                }
            }
        }
        assert!(refused > file.len());
    }
}
