//! The letters of Latin-1 in one texture, 16 to a row, with a band for each of two sizes.

use glam::{DVec2, UVec2};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

/// Each letter has a square of this side, which leaves room around the larger ones.
const CELL: u32 = 34;
pub(super) const ATLAS: UVec2 = UVec2::new(16 * CELL, 32 * CELL);

#[derive(Clone, Copy)]
pub(super) struct Font {
    is_large: bool,
}

impl Font {
    /// Letters are drawn pixel for pixel, so a dense display gets the larger ones.
    pub(super) fn for_zoom(zoom: f64) -> Self {
        Self { is_large: zoom >= 1.75 }
    }

    fn height(self) -> RasterHeight {
        if self.is_large { RasterHeight::Size32 } else { RasterHeight::Size16 }
    }

    /// The size of a letter.
    pub(super) fn size(self) -> DVec2 {
        let width = get_raster_width(FontWeight::Regular, self.height());
        DVec2::new(width as f64, self.height().val() as f64)
    }

    /// The top left pixel of a letter in the atlas.
    pub(super) fn corner(self, letter: char) -> UVec2 {
        let code = u32::from(u8::try_from(letter).unwrap_or(b'?'));
        UVec2::new(code % 16, code / 16 + 16 * u32::from(self.is_large)) * CELL
    }
}

/// One byte of ink for each pixel.
pub(super) fn atlas() -> Vec<u8> {
    let mut pixels = vec![0; ATLAS.element_product() as usize];
    for font in [false, true].map(|is_large| Font { is_large }) {
        for letter in (0..=u8::MAX).map(char::from) {
            let Some(glyph) = get_raster(letter, FontWeight::Regular, font.height()) else {
                continue;
            };
            let corner = font.corner(letter);
            for (y, row) in (corner.y..).zip(glyph.rows()) {
                pixels[(y * ATLAS.x + corner.x) as usize..][..row.len()].copy_from_slice(row);
            }
        }
    }
    pixels
}
