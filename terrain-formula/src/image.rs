//! An image laid over the land. Its twin is `shaders/image.wgsl`.

use std::sync::{Arc, OnceLock};

use map_format::{Hash, WORLD_LIMIT, below};

use crate::{
    FormulaError, Pixels, Problem,
    error::key,
    fixed::{self, FAR, ONE, mul},
};

/// The most voxels along an image's side, so that a fine offset within it fits 31 bits.
const MAX_EXTENT: i32 = 1 << 21;

/// Pixels, with their place in the world and the values that they stand for.
///
/// A formula reads it by its name. Beyond its edges it repeats the nearest pixel, and `over(image, base)`
/// eases into `base` there.
#[derive(Clone, Debug)]
pub struct Image {
    pixels: Arc<Pixels>,
    at: [i32; 2],
    scale: f64,
    range: [f64; 2],
    fade: u32,
    smooth: bool,
}

impl Image {
    /// An image that starts at 0,0, has one voxel to a pixel, and runs from 0 for black to 1 for white.
    pub fn new(pixels: impl Into<Arc<Pixels>>) -> Self {
        Self {
            pixels: pixels.into(),
            at: [0; 2],
            scale: 1.0,
            range: [0.0, 1.0],
            fade: 64,
            smooth: true,
        }
    }

    /// Sets the X and Z of the first pixel. Columns run along X, and rows along Z.
    #[must_use]
    pub fn with_at(self, x: i32, z: i32) -> Self {
        Self { at: [x, z], ..self }
    }

    /// Sets the voxels from one pixel to the next, from 1/16 to 1024. It is rounded to a 256th.
    #[must_use]
    pub fn with_scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// Sets the values of black and of white, within ±16,000. Either may be the greater.
    #[must_use]
    pub fn with_range(self, black: f64, white: f64) -> Self {
        Self { range: [black, white], ..self }
    }

    /// Sets the voxels outside its edges over which `over` eases into its base. The default is 64.
    #[must_use]
    pub fn with_fade(self, fade: u32) -> Self {
        Self { fade, ..self }
    }

    /// Sets whether values between pixels are smooth. Otherwise they are those of the nearest pixel, which
    /// suits an image that paints biomes. The default is true.
    #[must_use]
    pub fn with_smooth(self, smooth: bool) -> Self {
        Self { smooth, ..self }
    }

    pub(crate) fn lowest(&self) -> f64 {
        self.range[0].min(self.range[1])
    }

    /// `owner` is the key of the table that has its settings.
    pub(crate) fn compile(&self, owner: &[&str]) -> Result<Raster, FormulaError> {
        let check = |name, value: f64, limits: [f64; 2]| {
            Problem::in_range("this", value, limits)
                .map_err(|problem| problem.at(&key(&[owner, &[name]].concat())))
        };
        let (far, world) = (f64::from(FAR), f64::from(WORLD_LIMIT));
        let side = f64::from(self.pixels.width().max(self.pixels.height()));
        self.at.iter().try_for_each(|&at| check("at", at.into(), [-world, world]))?;
        self.range.iter().try_for_each(|&end| check("range", end, [-far, far]))?;
        check("scale", self.scale, [0.0625, (f64::from(MAX_EXTENT) / side).floor().min(1024.0)])?;
        check("fade", self.fade.into(), [0.0, far])?;
        let [black, white] = self.range.map(|end| (end * f64::from(ONE)).round() as i32);
        Ok(Raster {
            pixels: self.pixels.clone(),
            at: self.at,
            scale: (self.scale * 256.0).round() as i32,
            low: black.min(white),
            span: (white - black).abs(),
            flip: if black > white { u16::MAX } else { 0 },
            fade: self.fade,
            smooth: self.smooth,
            digest: OnceLock::new(),
        })
    }
}

/// An image in integers.
#[derive(Clone)]
pub(crate) struct Raster {
    pub(crate) pixels: Arc<Pixels>,
    pub(crate) at: [i32; 2],
    /// A fine length.
    pub(crate) scale: i32,
    /// The least value, and how much greater the greatest is.
    pub(crate) low: i32,
    pub(crate) span: i32,
    /// Turns a pixel's bits so that 0 is the least value.
    pub(crate) flip: u16,
    pub(crate) fade: u32,
    pub(crate) smooth: bool,
    digest: OnceLock<u64>,
}

impl Raster {
    /// The last column and row.
    pub(crate) fn last(&self) -> [i32; 2] {
        [self.pixels.width(), self.pixels.height()].map(|count| count as i32 - 1)
    }

    /// Tells its pixels from others.
    pub(crate) fn pixel_digest(&self) -> u64 {
        let add = |hash: Hash, pair: &[u16]| {
            hash.with(pair.iter().fold(0, |bits, &pixel| bits << 16 | u32::from(pixel)))
        };
        *self.digest.get_or_init(|| self.pixels.values().chunks(2).fold(Hash::new(0), add).bits())
    }

    /// The fine offset from the first pixel, and that of the nearest place within the image.
    fn offsets(&self, at: [i32; 2], by: [i32; 2]) -> [[i32; 2]; 2] {
        let offset =
            [0, 1].map(|axis| fixed::offset(at[axis], by[axis], self.at[axis], MAX_EXTENT + FAR));
        [offset, [0, 1].map(|axis| offset[axis].clamp(0, self.last()[axis] * self.scale))]
    }

    pub(crate) fn outside(&self, at: [i32; 2], by: [i32; 2]) -> i32 {
        let [offset, inside] = self.offsets(at, by);
        let [x, z] = [0, 1].map(|axis| (offset[axis] - inside[axis]).abs().min(FAR << 8));
        fixed::distance(x, z)
    }

    pub(crate) fn value(&self, at: [i32; 2], by: [i32; 2]) -> i32 {
        let ([_, inside], [right, bottom]) = (self.offsets(at, by), self.last());
        let nudge = if self.smooth { 0 } else { self.scale / 2 };
        let [(column, across), (row, down)] = inside.map(|offset| {
            let part = if self.smooth { ((offset % self.scale) << 12) / self.scale } else { 0 };
            ((offset + nudge) / self.scale, part << 4)
        });
        let pixel = |column: i32, row: i32| {
            let index = row.clamp(0, bottom) * (right + 1) + column.clamp(0, right);
            i32::from(self.pixels.values()[index as usize] ^ self.flip) << 8
        };
        let level = curve(|z| curve(|x| pixel(column + x, row + z), across), down);
        // Times 65,537 is over 65,535, as a fraction of 32 bits. So each pixel gives its exact share.
        let whole = match level >> 8 {
            0xFFFF => self.span,
            whole => below(whole as u32 * 0x1_0001 + 1, self.span as u32) as i32,
        };
        self.low + whole + (((self.span >> 16) * (level & 0xFF)) >> 8)
    }
}

/// A cubic from the value at 0 to that at 1, whose slopes suit the values at −1 and 2. They are limited so
/// that it never overshoots, which would dig a ditch along the foot of every cliff.
#[inline]
fn curve(value: impl Fn(i32) -> i32, share: i32) -> i32 {
    let from = value(0);
    if share == 0 {
        return from;
    }
    let slope = |a: i32, b: i32| ((a + b) >> 1).clamp(3 * a.max(b).min(0), 3 * a.min(b).max(0));
    let to = value(1);
    let rise = to - from;
    let (start, end) = (slope(from - value(-1), rise), slope(rise, value(2) - to));
    let bend = mul(start + end - 2 * rise, share) + 3 * rise - 2 * start - end;
    (from + mul(mul(bend, share) + start, share)).clamp(from.min(to), from.max(to))
}

impl std::fmt::Debug for Raster {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Raster").field("at", &self.at).finish_non_exhaustive()
    }
}
