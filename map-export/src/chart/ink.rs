//! Shapes and letters with soft edges. Places are in pixels, and colours are sRGB from 0 to 255.

use glam::{DVec2, UVec2, Vec3};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

use crate::preview::Picture;

const HEIGHT: RasterHeight = RasterHeight::Size20;
/// The size of a letter.
pub(super) const LETTER: DVec2 =
    DVec2::new(get_raster_width(FontWeight::Regular, HEIGHT) as f64, HEIGHT.val() as f64);

pub(super) const fn rgb(hex: u32) -> Vec3 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Vec3::new(red as f32, green as f32, blue as f32)
}

pub(super) fn from_bytes(color: [u8; 3]) -> Vec3 {
    color.map(f32::from).into()
}

pub(super) fn to_bytes(color: Vec3) -> [u8; 3] {
    color.to_array().map(|channel| (channel + 0.5) as u8)
}

pub(super) fn text_size(text: &str) -> DVec2 {
    LETTER * DVec2::new(text.chars().count() as f64, 1.0)
}

/// A picture that is being drawn.
pub(super) struct Ink {
    pub(super) size: UVec2,
    pub(super) pixels: Vec<[u8; 3]>,
    clip: [DVec2; 2],
}

impl Ink {
    pub(super) fn new(size: UVec2, paper: Vec3) -> Self {
        let pixels = vec![to_bytes(paper); size.x as usize * size.y as usize];
        Self { size, pixels, clip: [DVec2::ZERO, size.as_dvec2()] }
    }

    pub(super) fn into_picture(self) -> Picture {
        Picture { width: self.size.x, height: self.size.y, pixels: self.pixels }
    }

    /// Keeps what follows within a box, or within the picture.
    pub(super) fn clip_to(&mut self, window: Option<[DVec2; 2]>) {
        self.clip = window.unwrap_or([DVec2::ZERO, self.size.as_dvec2()]);
    }

    /// Blends a colour into the pixels that a box meets. `cover` gets each one's middle.
    fn paint(&mut self, area: [DVec2; 2], color: Vec3, cover: impl Fn(DVec2) -> f64) {
        self.change(area, |at, old| old.lerp(color, cover(at).clamp(0.0, 1.0) as f32));
    }

    fn change(&mut self, [min, max]: [DVec2; 2], new: impl Fn(DVec2, Vec3) -> Vec3) {
        let first = min.max(self.clip[0]).floor().as_uvec2();
        let end = max.min(self.clip[1]).ceil().as_uvec2();
        for y in first.y..end.y {
            for x in first.x..end.x {
                let pixel = &mut self.pixels[y as usize * self.size.x as usize + x as usize];
                *pixel = to_bytes(new(UVec2::new(x, y).as_dvec2() + 0.5, from_bytes(*pixel)));
            }
        }
    }

    /// Blends in the mean of a few samples of each pixel that a box meets. Where `color` gives none it is clear.
    pub(super) fn image(
        &mut self,
        area: [DVec2; 2],
        opacity: f32,
        color: impl Fn(DVec2) -> Option<Vec3>,
    ) {
        const SAMPLES: [[f64; 2]; 4] =
            [[-0.375, -0.125], [0.125, -0.375], [0.375, 0.125], [-0.125, 0.375]];
        self.change(area, |at, old| {
            let sample =
                |offset| color(at + DVec2::from(offset)).map_or(old, |new| old.lerp(new, opacity));
            SAMPLES.map(sample).into_iter().sum::<Vec3>() / 4.0
        });
    }

    pub(super) fn rect(&mut self, [min, max]: [DVec2; 2], color: Vec3, opacity: f64) {
        let overlap = |at: DVec2| ((at + 0.5).min(max) - (at - 0.5).max(min)).max(DVec2::ZERO);
        self.paint([min, max], color, |at| opacity * overlap(at).element_product());
    }

    /// A line of one pixel around a box.
    pub(super) fn outline(&mut self, [min, max]: [DVec2; 2], color: Vec3, opacity: f64) {
        let (low, high) = (min - 1.0, max + 1.0);
        let sides = [
            [low, high.with_y(min.y)],
            [low.with_y(max.y), high],
            [low.with_y(min.y), min.with_y(max.y)],
            [max.with_y(min.y), high.with_y(max.y)],
        ];
        sides.into_iter().for_each(|side| self.rect(side, color, opacity));
    }

    pub(super) fn disc(&mut self, middle: DVec2, radius: f64, color: Vec3) {
        let area = [middle - radius - 1.0, middle + radius + 1.0];
        self.paint(area, color, |at| radius + 0.5 - at.distance(middle));
    }

    /// A line of text from its top left corner. A letter beyond Latin-1 is a question mark.
    pub(super) fn text(&mut self, corner: DVec2, text: &str, color: Vec3) {
        self.letters(corner.round(), text, color, false);
    }

    /// Text that reads upward, from its bottom left corner.
    pub(super) fn upright_text(&mut self, corner: DVec2, text: &str, color: Vec3) {
        self.letters(corner.round(), text, color, true);
    }

    fn letters(&mut self, corner: DVec2, text: &str, color: Vec3, is_upright: bool) {
        let raster = |letter| get_raster(letter, FontWeight::Regular, HEIGHT);
        let glyphs: Vec<_> =
            text.chars().filter_map(|c| raster(c).or_else(|| raster('?'))).collect();
        let size = text_size(text);
        let area = match is_upright {
            true => [corner - DVec2::Y * size.x, corner + DVec2::X * size.y],
            false => [corner, corner + size],
        };
        self.paint(area, color, |at| {
            let at = at - corner;
            let [along, down] =
                if is_upright { [-at.y, at.x] } else { at.into() }.map(|n| n as usize);
            let glyph = glyphs.get(along / LETTER.x as usize);
            let ink = glyph.and_then(|glyph| glyph.pixel(along % LETTER.x as usize, down));
            // The font is thin at this size.
            (f64::from(ink.unwrap_or(0)) / 255.0).powf(0.7)
        });
    }
}
